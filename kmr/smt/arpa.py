"""Language models in the ARPA text format: for each n-gram, log10 probability and back-off."""

import math
import re
from array import array
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from kmr.corpus.text import stream_lines
from kmr.errors import KmrError
from kmr.smt.language_model import MARKERS, UNKNOWN, LanguageModel
from kmr.smt.moses_text import escape_tokens, split_fields, unescape, write_gzipped
from kmr.smt.trie import ROOT, Trie, Vocabulary
from kmr.smt.weights import LOWEST_SCORE

_COUNT = re.compile(r"ngram\s+([0-9]+)\s*=\s*([0-9]+)")
_SECTION = re.compile(r"\\([1-9][0-9]*)-grams:")
_LN_10 = math.log(10)


def write_arpa(model: LanguageModel, path: Path) -> None:
    """Write a gzipped ARPA file with escaped tokens."""
    write_gzipped(path, _lines(model, [*MARKERS, *escape_tokens(model.words)]))


def _lines(model: LanguageModel, words: list[str]) -> Iterator[str]:
    levels = list(enumerate(model.ngrams.levels, 1))
    yield "\\data\\"
    yield from (f"ngram {order}={level.stop - level.start}" for order, level in levels)
    for order, level in levels:
        yield f"\n\\{order}-grams:"
        for ngram, probability, backoff in zip(
            model.ngrams.phrases(np.arange(level.start, level.stop), words),
            (model.log_probabilities[level] / _LN_10).tolist(),
            (model.log_backoffs[level] / _LN_10).tolist(),
            strict=True,
        ):
            line = f"{probability:.8g}\t{' '.join(ngram)}"
            yield line if order == model.order else f"{line}\t{backoff:.8g}"
    yield "\n\\end\\"


def read_arpa(path: Path) -> LanguageModel:
    """Read an ARPA file, gzipped or not. Without <unk>, unknown words get KenLM's log10 of -100."""
    spellings = Vocabulary({marker: number for number, marker in enumerate(MARKERS)})
    words, lengths, values = array("i"), array("i"), array("f")
    for ngram, probability, backoff in _entries(path):
        words.extend(map(spellings.__getitem__, ngram))
        lengths.append(len(ngram))
        values.extend((probability, backoff))
    vocabulary = Vocabulary()
    unescaped = vocabulary.numbers(map(unescape, list(spellings)[len(MARKERS) :]))
    numbers = np.concatenate([np.arange(len(MARKERS)), unescaped + len(MARKERS)])
    # Every word gets a unigram node first, so that one the file leaves out is noticed.
    size = len(MARKERS) + len(vocabulary)
    ngrams, nodes = Trie.of_phrases(
        np.concatenate([np.arange(size), numbers[np.asarray(words)]]),
        np.concatenate([np.ones(size, int), lengths]),
    )
    logs = np.full((len(ngrams), 2), np.nan, np.float32)
    logs[ROOT], logs[1 + UNKNOWN] = 0, (LOWEST_SCORE, 0)
    logs[nodes[size:]] = np.reshape(values, (-1, 2))
    lacking = np.flatnonzero(np.isnan(logs[:, 0]))
    if len(lacking):
        [first] = ngrams.phrases(lacking[:1], [*MARKERS, *vocabulary])
        raise KmrError(f"the model needs the n-gram {' '.join(first)!r}, but lacks it", path)
    probabilities, backoffs = np.ascontiguousarray(logs.T * _LN_10)
    return LanguageModel(list(vocabulary), ngrams, probabilities, backoffs)


def _entries(path: Path) -> Iterator[tuple[list[str], float, float]]:
    announced: Counter[int] = Counter()
    found: Counter[int] = Counter()
    order = 0
    for number, line in enumerate(stream_lines(path), 1):
        fields = split_fields(line)
        if fields == ["\\end\\"]:
            if found != announced:
                raise KmrError(
                    "the n-grams do not add up to the counts in the header", path, number
                )
            return
        if section := _SECTION.match(line):
            order = int(section[1])
        elif not order and (count := _COUNT.match(line)):
            announced[int(count[1])] = int(count[2])
        elif order and fields:
            found[order] += 1
            try:
                yield _entry(fields, order)
            except ValueError:
                cause = f"expected a log probability, a {order}-gram and perhaps a back-off"
                raise KmrError(cause, path, number) from None
    raise KmrError("is not a whole ARPA file: it has no \\end\\ line", path)


def _entry(fields: list[str], order: int) -> tuple[list[str], float, float]:
    (backoff,) = fields[order + 1 :] or ["0"]
    logs = [max(float(field), LOWEST_SCORE) for field in (fields[0], backoff)]
    if len(fields) <= order or not all(log < -LOWEST_SCORE for log in logs):
        raise ValueError
    return fields[1 : order + 1], logs[0], logs[1]
