"""Moses's phrase and reordering tables: lines of `source ||| target ||| scores`."""

import math
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from kmr._support.packed import ranges
from kmr._support.threads import map_in_threads
from kmr.errors import KmrError
from kmr.testbed.translators.smt.fields import Fields, stream_fields
from kmr.testbed.translators.smt.moses_text import escape_tokens, unescape, write_gzipped
from kmr.testbed.translators.smt.phrase_table import (
    PHRASE_SCORES,
    SCORES,
    PhraseTable,
    orientation_columns,
)
from kmr.testbed.translators.smt.trie import Trie, Vocabulary, pair_keys
from kmr.testbed.translators.smt.weights import LOWEST_SCORE

_BARS = "|||"
_ROWS_AT_ONCE = 100_000


def write_tables(tables: Sequence[PhraseTable], phrases: Path, reordering: Path) -> None:
    """Write the tables as one. A later table adds only source phrases that earlier ones lack."""
    write_gzipped(phrases, _lines(tables, range(PHRASE_SCORES)))
    write_gzipped(reordering, _lines(tables, range(PHRASE_SCORES, SCORES)))


def _lines(tables: Sequence[PhraseTable], columns: range) -> Iterator[str]:
    layout = "%s ||| %s |||" + " %.7g" * len(columns)
    earlier: set[tuple[str, ...]] = set()
    for table in tables:
        source_words, target_words = map(escape_tokens, (table.source_words, table.target_words))
        taken = frozenset(earlier)
        for start in range(0, len(table), _ROWS_AT_ONCE):
            rows = slice(start, start + _ROWS_AT_ONCE)
            sources = table.source_phrases.phrases(table.sources[rows], source_words)
            targets = table.target_phrases.phrases(table.targets[rows], target_words)
            scores = np.exp(table.log_scores[rows, columns], dtype=np.float64).tolist()
            for source, target, numbers in zip(sources, targets, scores, strict=True):
                if source not in taken:
                    yield layout % (" ".join(source), " ".join(target), *numbers)
            if table is not tables[-1]:
                earlier.update(sources)


def read_tables(phrases: Path, reordering: Path | None, orientation: str = "msd") -> PhraseTable:
    """Read a phrase table and its reordering table, which is of the kind `orientation`.

    As in Moses, a pair that the second lacks costs nothing in any orientation.
    """
    source, target = _Side(), _Side()
    phrase_scores = _read_rows(phrases, PHRASE_SCORES, source, target)
    size, columns = len(phrase_scores), orientation_columns(orientation)
    scores = np.zeros((size, SCORES), np.float32)
    scores[:, :PHRASE_SCORES] = phrase_scores
    if reordering is not None:
        turns = _read_rows(reordering, len(set(columns)), source, target)[:, columns]
    (source_words, source_phrases, sources), (target_words, target_phrases, targets) = (
        map_in_threads(_Side.phrases, (source, target))
    )
    keys, known = np.split(pair_keys(sources, targets), [size])
    if len(known):
        order = np.argsort(known, kind="stable")
        nearest = order[np.minimum(np.searchsorted(known[order], keys), len(known) - 1)]
        listed = known[nearest] == keys
        scores[listed, PHRASE_SCORES:] = turns[nearest[listed]]
    rows = np.argsort(sources[:size], kind="stable")
    arrays = sources[rows], targets[rows], scores[rows]
    return PhraseTable(source_words, target_words, source_phrases, target_phrases, *arrays)


class _Side:
    """One language's phrases, one for each line read."""

    def __init__(self) -> None:
        self.spellings = Vocabulary()
        self.words, self.lengths = [np.empty(0, np.int32)], [np.empty(0, np.int32)]

    def add(self, fields: Fields, starts: np.ndarray, stops: np.ndarray) -> None:
        self.words.append(fields.words(ranges(starts, stops - starts), self.spellings))
        self.lengths.append(stops - starts)

    def phrases(self) -> tuple[list[str], Trie, np.ndarray]:
        """The vocabulary, the trie, and the node of each phrase."""
        vocabulary = Vocabulary()
        words = vocabulary.numbers(map(unescape, self.spellings))[np.concatenate(self.words)]
        return list(vocabulary), *Trie.of_phrases(words, np.concatenate(self.lengths))


def _read_rows(path: Path, width: int, source: _Side, target: _Side) -> np.ndarray:
    """Add each line's phrases to the two sides, and return its log scores."""
    logs = [np.empty((0, width), np.float32)]
    for fields in stream_fields(path, _BARS):
        lines = np.flatnonzero(np.diff(fields.edges))
        starts, stops = fields.edges[lines], fields.edges[lines + 1]
        number = fields.spellings.index(_BARS) if _BARS in fields.spellings else -1
        bars = np.append(np.flatnonzero(fields.numbers == number), [fields.edges[-1]] * 3)
        before = np.searchsorted(bars, starts)
        first, second, third = (np.minimum(bars[before + n], stops) for n in range(3))
        sound = third - second == width + 1
        scores = fields.floats(second[sound, np.newaxis] + 1 + np.arange(width))
        sound[sound] = ((scores >= 0) & (scores < np.inf)).all(axis=1)
        if not sound.all():
            cause = f"expected 'source ||| target ||| scores', with {width} probabilities"
            raise KmrError(cause, path, fields.first_line + int(lines[~sound][0]))
        source.add(fields, starts, first)
        target.add(fields, first + 1, second)
        logs.append(np.log(np.maximum(scores, math.exp(LOWEST_SCORE))).astype(np.float32))
    return np.concatenate(logs)
