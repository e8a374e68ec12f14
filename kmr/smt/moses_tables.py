"""Moses's phrase and reordering tables: lines of `source ||| target ||| scores`."""

import math
from array import array
from collections.abc import Iterator, Sequence
from itertools import chain
from pathlib import Path

import numpy as np

from kmr.corpus.text import stream_lines
from kmr.errors import KmrError
from kmr.smt.moses_text import escape_tokens, split_fields, unescape, write_gzipped
from kmr.smt.phrase_table import PHRASE_SCORES, SCORES, PhraseTable
from kmr.smt.trie import Trie, Vocabulary, pair_keys
from kmr.smt.weights import LOWEST_SCORE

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


def read_tables(phrases: Path, reordering: Path | None) -> PhraseTable:
    """Read a phrase table and its reordering table. As in Moses, a pair that the second lacks
    costs nothing in any orientation."""
    source_texts, target_texts = Vocabulary(), Vocabulary()
    keys, phrase_scores = _read_rows(phrases, PHRASE_SCORES, source_texts, target_texts)
    scores = np.zeros((len(keys), SCORES), np.float32)
    scores[:, :PHRASE_SCORES] = phrase_scores
    if reordering is not None:
        known, turns = _read_rows(reordering, SCORES - PHRASE_SCORES, source_texts, target_texts)
        listed, order = np.isin(keys, known), np.argsort(known, kind="stable")
        scores[listed, PHRASE_SCORES:] = turns[order[np.searchsorted(known[order], keys[listed])]]
    source_words, source_phrases, source_nodes = _parse_phrases(source_texts)
    target_words, target_phrases, target_nodes = _parse_phrases(target_texts)
    sources, targets = source_nodes[keys >> 32], target_nodes[keys & 0xFFFFFFFF]
    rows = np.argsort(sources, kind="stable")
    columns = sources[rows], targets[rows], scores[rows]
    return PhraseTable(source_words, target_words, source_phrases, target_phrases, *columns)


def _read_rows(
    path: Path, width: int, source_texts: Vocabulary, target_texts: Vocabulary
) -> tuple[np.ndarray, np.ndarray]:
    """For each line, the numbers of its two phrases as one key, and its log scores."""
    keys, values = array("i"), array("d")
    for number, line in enumerate(stream_lines(path), 1):
        if not line.strip():
            continue
        try:
            source, target, scores, *_ = line.split("|||", 3)
            probabilities = list(map(float, scores.split()))
            if len(probabilities) != width or min(probabilities) < 0:
                raise ValueError
            if not math.isfinite(sum(probabilities)):
                raise ValueError
        except ValueError:
            cause = f"expected 'source ||| target ||| scores', with {width} probabilities"
            raise KmrError(cause, path, number) from None
        keys.extend((source_texts[source.strip(" \t")], target_texts[target.strip(" \t")]))
        values.extend(probabilities)
    logs = np.log(np.maximum(np.reshape(values, (-1, width)), math.exp(LOWEST_SCORE)))
    return pair_keys(*np.reshape(keys, (-1, 2)).T), logs


def _parse_phrases(texts: Vocabulary) -> tuple[list[str], Trie, np.ndarray]:
    """The vocabulary of these phrases, their trie, and the node of each."""
    phrases = [split_fields(text) for text in texts]
    spellings, vocabulary = Vocabulary(), Vocabulary()
    words = spellings.numbers(chain.from_iterable(phrases))
    words = vocabulary.numbers(map(unescape, spellings))[words]
    return list(vocabulary), *Trie.of_phrases(words, np.array([len(p) for p in phrases], int))
