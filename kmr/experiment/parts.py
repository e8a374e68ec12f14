"""The training, tuning or test pairs once they are analysed: packed for work, or as lists."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np

from kmr.analysis.allomorphs import lexical_token, lexical_tokens
from kmr.analysis.cleanup import clean_up, match_final_mark
from kmr.analysis.english import tokenize
from kmr.archives import open_arrays
from kmr.corpus import Pair
from kmr.experiment import phrasebook
from kmr.experiment.analysers import MORPHEMES, analyser
from kmr.packed import PackedSentences, PackedText
from kmr.processes import batch_slices
from kmr.progress import progress
from kmr.sentence import Morpheme, Sentence

Tokens = list[str]


class Part(NamedTuple):
    """The training, tuning or test pairs, analysed."""

    pairs: list[Pair]
    korean: list[Sentence]
    english: list[Tokens]  # with their case
    target: list[Tokens]  # in lower case, as the aligner and the translator see them

    def source(self) -> list[Tokens]:
        return list(map(lexical_tokens, self.korean))


@dataclass(frozen=True, eq=False, repr=False)
class PackedPart:
    """A `Part` in integer arrays."""

    pairs: list[Pair]
    korean: PackedSentences
    english: PackedText
    target: PackedText

    @classmethod
    def of(cls, pairs: list[Pair], korean: PackedSentences, english: PackedText) -> "PackedPart":
        return cls(pairs, korean, english, english.respelt(str.lower))

    @classmethod
    def pack(cls, part: Part) -> "PackedPart":
        english, target = PackedText.pack(part.english), PackedText.pack(part.target)
        return cls(part.pairs, PackedSentences.pack(part.korean), english, target)

    def unpacked(self) -> Part:
        return Part(self.pairs, list(self.korean), list(self.english), list(self.target))

    @cached_property
    def source(self) -> PackedText:
        return self.korean.respelt(lexical_token)

    def take(self, rows: np.ndarray) -> "PackedPart":
        pairs = [self.pairs[row] for row in rows.tolist()]
        return PackedPart.of(pairs, self.korean.take(rows), self.english.take(rows))

    def save(self, path: Path) -> None:
        """Write the two texts, for the cache. The pairs are not written."""
        arrays = {}
        for side, text in ("korean", self.korean), ("english", self.english):
            arrays[f"{side}_words"] = np.frombuffer(json.dumps(text.words).encode(), np.uint8)
            arrays |= {f"{side}_numbers": text.numbers, f"{side}_starts": text.starts}
        with path.open("wb") as file:
            np.savez(file, allow_pickle=False, **arrays)

    @classmethod
    def load(cls, pairs: list[Pair], path: Path) -> "PackedPart":
        with open_arrays(path, lambda _: "is damaged; delete the cache") as arrays:

            def read(side: str) -> tuple[list, np.ndarray, np.ndarray]:
                words = json.loads(arrays[f"{side}_words"].tobytes())
                return words, arrays[f"{side}_numbers"], arrays[f"{side}_starts"]

            morphemes, numbers, starts = read("korean")
            korean = PackedSentences(list(map(Morpheme._make, morphemes)), numbers, starts)
            return cls.of(pairs, korean, PackedText(*read("english")))


def analyse(pairs: list[Pair], analysis: str, already_tokens: bool = False) -> PackedPart:
    """Tag the Korean and tokenise the English, packing a batch at a time as the tagger goes on."""
    split = str.split if already_tokens else tokenize
    sentences, korean, english = _tagged(pairs, analysis), [], []
    with progress("Tagging", len(pairs)) as advance:
        for batch in batch_slices(len(pairs), 2000):
            tagged, tokens = [], []
            for pair, sentence in zip(pairs[batch], sentences, strict=False):
                tagged.append(sentence)
                tokens.append(match_final_mark(sentence, split(pair.english)))
            korean.append(PackedSentences.pack(tagged))
            english.append(PackedText.pack(tokens))
            advance(len(tagged))
    return PackedPart.of(pairs, PackedSentences.join(korean), PackedText.join(english))


def _tagged(pairs: Sequence[Pair], analysis: str) -> Iterator[Sentence]:
    if analysis != MORPHEMES:
        return analyser(analysis)([pair.korean for pair in pairs])
    raw = [pair.korean for pair in pairs if pair.tagged is None]
    fresh = iter(phrasebook.stored_tags(raw) or analyser(analysis)(raw)) if raw else iter(())
    return (next(fresh) if pair.tagged is None else clean_up(pair.tagged) for pair in pairs)
