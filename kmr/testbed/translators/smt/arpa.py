"""Language models in the ARPA text format: for each n-gram, log10 probability and back-off."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np

from kmr._support.packed import ranges
from kmr.errors import KmrError
from kmr.testbed.translators.smt.fields import Fields, stream_fields
from kmr.testbed.translators.smt.language_model import MARKERS, UNKNOWN, LanguageModel
from kmr.testbed.translators.smt.moses_text import escape_tokens, unescape, write_gzipped
from kmr.testbed.translators.smt.trie import ROOT, Trie, Vocabulary
from kmr.testbed.translators.smt.weights import LOWEST_SCORE

_COUNT = re.compile(r"ngram\s+([0-9]+)\s*=\s*([0-9]+)")
_SECTION = re.compile(r"\\([1-9][0-9]*)-grams:")
_OTHER_FORMATS = {
    b"mmap lm ": "binary KenLM",
    b"SRILM_BINARY": "binary SRILM",
    b"blmt": "binary IRSTLM",
    b"Qblmt": "binary IRSTLM",
    b"iARPA": "IRSTLM's iARPA",
    b"qARPA": "IRSTLM's qARPA",
}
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
    _refuse_other_formats(path)
    spellings = Vocabulary({marker: number for number, marker in enumerate(MARKERS)})
    blocks = [_read_ngrams(*lines, spellings, path) for lines in _sections(path)]
    if not blocks:
        raise KmrError("the language model has no n-grams", path)
    words, lengths, values = map(np.concatenate, zip(*blocks, strict=True))
    vocabulary = Vocabulary()
    numbers = np.array(
        [*range(len(MARKERS))]
        + [
            UNKNOWN if word == "<UNK>" else len(MARKERS) + vocabulary[unescape(word)]  # as KenLM
            for word in list(spellings)[len(MARKERS) :]
        ]
    )
    # Every word gets a unigram node first, so that one the file leaves out is noticed.
    size = len(MARKERS) + len(vocabulary)
    ngrams, nodes = Trie.of_phrases(
        np.concatenate([np.arange(size), numbers[words]]),
        np.concatenate([np.ones(size, int), lengths]),
    )
    logs = np.full((len(ngrams), 2), np.nan, np.float32)
    logs[ROOT], logs[1 + UNKNOWN] = 0, (LOWEST_SCORE, 0)
    logs[nodes[size:]] = values
    lacking = np.flatnonzero(np.isnan(logs[:, 0]))
    if len(lacking):
        [first] = ngrams.phrases(lacking[:1], [*MARKERS, *vocabulary])
        raise KmrError(f"the model needs the n-gram {' '.join(first)!r}, but lacks it", path)
    probabilities, backoffs = np.ascontiguousarray(logs.T * _LN_10)
    return LanguageModel(list(vocabulary), ngrams, probabilities, backoffs)


def _refuse_other_formats(path: Path) -> None:
    with suppress(OSError):  # reading it in earnest will say why
        if not Path(path).is_file():  # a pipe can be read only once
            return
        with open(path, "rb") as file:
            start = file.read(32).lstrip()
        for magic, kind in _OTHER_FORMATS.items():
            if start.startswith(magic):
                raise KmrError(f"this is {kind}: give the ARPA file", path)


def _sections(path: Path) -> Iterator[tuple[Fields, np.ndarray, int]]:
    """Runs of lines that hold n-grams, each with its order."""
    announced: Counter[int] = Counter()
    found: Counter[int] = Counter()
    order = 0
    for fields in stream_fields(path):
        lines = np.flatnonzero(np.diff(fields.edges))
        marked = np.array([spelling[0] == "\\" for spelling in fields.spellings], bool)
        for run in np.split(lines, np.flatnonzero(marked[fields.numbers[fields.edges[lines]]])):
            head = " ".join(fields.line(run[0])) if len(run) else ""
            if head == "\\end\\":
                if found != announced:
                    cause = "the n-grams do not add up to the counts in the header"
                    raise KmrError(cause, path, fields.first_line + int(run[0]))
                return
            if section := _SECTION.match(head):
                order, run = int(section[1]), run[1:]
            if not order:
                counts = (_COUNT.match(" ".join(fields.line(line))) for line in run)
                announced.update({int(count[1]): int(count[2]) for count in counts if count})
            elif len(run):
                found[order] += len(run)
                yield fields, run, order
    raise KmrError("is not a whole ARPA file: it has no \\end\\ line", path)


def _read_ngrams(
    fields: Fields, lines: np.ndarray, order: int, spellings: Vocabulary, path: Path
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The words of these lines, the length of each n-gram, and its probability and back-off."""
    starts = fields.edges[lines]
    sizes, logs = fields.edges[lines + 1] - starts, np.zeros((len(lines), 2))
    backs_off = sizes == order + 2
    logs[:, 0] = fields.floats(starts)
    logs[backs_off, 1] = fields.floats(starts[backs_off] + order + 1)
    sound = (backs_off | (sizes == order + 1)) & (logs < -LOWEST_SCORE).all(axis=1)
    if not sound.all():
        cause = f"expected a log probability, a {order}-gram and perhaps a back-off"
        raise KmrError(cause, path, fields.first_line + int(lines[~sound][0]))
    lengths = np.full(len(lines), order)
    words = fields.words(ranges(starts + 1, lengths), spellings)
    return words, lengths, np.maximum(logs, LOWEST_SCORE).astype(np.float32)
