"""The phrase table: every known translation of every source phrase, with its ten scores."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import NamedTuple

import numpy as np

from kmr.errors import KmrError
from kmr.testbed.translators.smt.storage import loading, pack_words, require, save_arrays
from kmr.testbed.translators.smt.trie import MISSING, ROOT, Tokens, Trie

MONOTONE, SWAP, DISCONTINUOUS = range(3)
PHRASE_SCORES, SCORES = 4, 10
ORIENTATIONS = {"msd": (0, 1, 2, 3, 4, 5), "monotonicity": (0, 1, 1, 2, 3, 3)}
"""Moses's kinds of reordering model, and which of its scores fills each of our six columns."""


def orientation_columns(orientation: str) -> tuple[int, ...]:
    """The entry of `ORIENTATIONS` with this name."""
    if orientation not in ORIENTATIONS:
        raise KmrError(f"the orientation must be {' or '.join(ORIENTATIONS)}, not {orientation!r}")
    return ORIENTATIONS[orientation]


class PhrasePair(NamedTuple):
    """One entry of a phrase table, as probabilities in Moses's order.

    Direct scores are of the target given the source, and inverse ones the reverse. The last six
    say how the source phrase lies against the one translated before it, and the one after it.
    """

    source: tuple[str, ...]
    target: tuple[str, ...]
    inverse_phrase: float
    inverse_lexical: float
    direct_phrase: float
    direct_lexical: float
    previous_monotone: float
    previous_swap: float
    previous_discontinuous: float
    next_monotone: float
    next_swap: float
    next_discontinuous: float


@dataclass(frozen=True, eq=False, repr=False)
class PhraseTable:
    """Phrase pairs, one a row, sorted by source. `sources` and `targets` are nodes of the tries."""

    source_words: list[str]
    target_words: list[str]
    source_phrases: Trie
    target_phrases: Trie
    sources: np.ndarray
    targets: np.ndarray
    log_scores: np.ndarray

    def __len__(self) -> int:
        return len(self.sources)

    def __repr__(self) -> str:
        return f"PhraseTable({len(self):,} phrase pairs)"

    def lookup(self, source: Tokens) -> list[PhrasePair]:
        """The translations of one source phrase, the most probable first."""
        node = np.array([ROOT])
        for word in self.numbers(source):
            node = self.source_phrases.children(node, word)
        [first], [count] = self.rows(node)
        rows = slice(first, first + count)
        targets = self.target_phrases.phrases(self.targets[rows], self.target_words)
        pairs = [
            PhrasePair(tuple(source), target, *scores)
            for target, scores in zip(targets, np.exp(self.log_scores[rows]).tolist(), strict=True)
        ]
        return sorted(pairs, key=lambda pair: (-pair.direct_phrase, -pair.direct_lexical))

    def numbers(self, tokens: Iterable[str]) -> np.ndarray:
        """The table's number for each source token, or MISSING."""
        return np.array([self._numbers.get(token, MISSING) for token in tokens], np.int32)

    def rows(self, nodes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The first row of each of these source phrases, and how many rows it has."""
        nodes = nodes.astype(self.sources.dtype)
        first = np.searchsorted(self.sources, nodes)
        return first, np.searchsorted(self.sources, nodes, side="right") - first

    def save(self, path: str | PathLike[str]) -> None:
        """Write the table as one .npz file."""
        save_arrays(
            Path(path),
            "phrase table",
            source_words=pack_words(self.source_words),
            target_words=pack_words(self.target_words),
            source_phrases=self.source_phrases.keys,
            target_phrases=self.target_phrases.keys,
            sources=self.sources,
            targets=self.targets,
            log_scores=self.log_scores,
        )

    @classmethod
    def load(cls, path: str | PathLike[str]) -> "PhraseTable":
        """Read what `save` wrote."""
        with loading(Path(path), "phrase table") as stored:
            source_words, target_words = stored.words("source_words"), stored.words("target_words")
            source_phrases = Trie.stored(stored, "source_phrases", len(source_words))
            target_phrases = Trie.stored(stored, "target_phrases", len(target_words))
            sources = stored.array("sources", np.int32, None)
            targets = stored.array("targets", np.int32, len(sources))
            require((sources[1:] >= sources[:-1]).all(), "its rows are out of order")
            for nodes, phrases in (sources, source_phrases), (targets, target_phrases):
                require(((nodes >= 0) & (nodes < len(phrases))).all(), "a phrase is not listed")
            scores = stored.array("log_scores", np.float32, len(sources), SCORES)
        return cls(
            source_words, target_words, source_phrases, target_phrases, sources, targets, scores
        )

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {word: number for number, word in enumerate(self.source_words)}
