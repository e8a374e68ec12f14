"""Large text files of blank-separated fields, read into arrays a block of lines at a time.

A model has millions of fields but few different ones, so Python sees each spelling only once.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import numpy as np

from kmr._support import limits
from kmr._support.text import TextFile, split_lines
from kmr.errors import KmrError
from kmr.testbed.translators.smt.compiled import kernel
from kmr.testbed.translators.smt.language_model import mix
from kmr.testbed.translators.smt.trie import Vocabulary

_PIECES_AT_ONCE = 16  # about a megabyte
_SPACE, _TAB, _NEWLINE = b" \t\n"


@dataclass(frozen=True)
class Fields:
    """Some lines. The fields of line `i` are `numbers[edges[i] : edges[i + 1]]`."""

    spellings: list[str]
    numbers: np.ndarray  # for each field, its place in `spellings`
    edges: np.ndarray
    first_line: int  # its number in the file

    def line(self, line: int) -> list[str]:
        return [self.spellings[n] for n in self.numbers[self.edges[line] : self.edges[line + 1]]]

    def floats(self, places: np.ndarray) -> np.ndarray:
        """The fields at these places as numbers. What is no number becomes NaN."""
        numbers, values = self.numbers[places], np.empty(len(self.spellings))
        used = np.flatnonzero(np.bincount(numbers.ravel()))
        texts = list(map(self.spellings.__getitem__, used.tolist()))
        try:
            values[used] = list(map(float, texts))
        except ValueError:
            values[used] = list(map(_float, texts))
        return values[numbers]

    def words(self, places: np.ndarray, vocabulary: Vocabulary) -> np.ndarray:
        """The fields at these places as numbers in `vocabulary`, which learns the new ones."""
        numbers, renumbered = self.numbers[places], np.empty(len(self.spellings), np.int32)
        first_use = np.full(len(self.spellings), len(numbers))
        np.minimum.at(first_use, numbers, np.arange(len(numbers)))
        used = numbers[np.sort(first_use[first_use < len(numbers)])].tolist()
        renumbered[used] = vocabulary.numbers(map(self.spellings.__getitem__, used))
        return renumbered[numbers]


def stream_fields(path: Path, mark: str = "") -> Iterator[Fields]:
    """The file's fields. Only spaces and tabs part them: to Moses, other blanks are letters.

    `mark` is a field of its own even where no blank surrounds it.
    """
    file, first_line = TextFile(path, limited=False), 1
    pieces, rest = file.pieces(), ""
    while (more := "".join(islice(pieces, _PIECES_AT_ONCE))) or rest:
        lines, end, rest = (rest + (more or "\n")).rpartition("\n")
        if len(rest) > limits.MAX_LINE_CHARACTERS:
            cause = f"over the limit of {limits.MAX_LINE_CHARACTERS:,} characters in a line"
            raise KmrError(cause, path, first_line + (lines + end).count("\n"))
        if "\r" in lines:
            lines = "\n".join(split_lines([lines + end], file.name))
        text = (lines + end).encode()
        if mark:
            text = text.replace(mark.encode(), f" {mark} ".encode())
        fields = _split(text, first_line)
        first_line += len(fields.edges) - 1
        yield fields


def _split(lines: bytes, first_line: int) -> Fields:
    text = np.frombuffer(lines, np.uint8)
    most = len(text) // 2
    numbers, edges = np.empty(most, np.int32), np.zeros(lines.count(b"\n") + 1, np.int64)
    table, starts = np.zeros(1 << most.bit_length(), np.int32), np.zeros(most + 1, np.int64)
    spelt = np.empty_like(text)
    size = _number_fields(text, numbers, edges, table, spelt, starts)
    spellings = spelt[:size].tobytes().decode().split("\n")[:-1]
    return Fields(spellings, numbers[: edges[-1]], edges, first_line)


def _float(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return np.nan


@kernel
def _number_fields(
    text: np.ndarray,
    numbers: np.ndarray,
    edges: np.ndarray,
    table: np.ndarray,
    spelt: np.ndarray,
    starts: np.ndarray,
) -> int:
    """Number the fields. Spelling `n` is a line of `spelt` from `starts[n]`; `table` has n + 1."""
    fields = lines = known = length = code = 0
    for byte in text:
        draft = starts[known]
        if byte != _SPACE and byte != _TAB and byte != _NEWLINE:
            spelt[draft + length] = byte
            length, code = length + 1, code * 257 + byte
            continue
        if length:
            spelt[draft + length] = _NEWLINE
            place = mix(code) & (len(table) - 1)
            while table[place]:
                other, same = starts[table[place] - 1], 0
                while same <= length and spelt[other + same] == spelt[draft + same]:
                    same += 1
                if same > length:
                    break
                place = (place + 1) & (len(table) - 1)
            if not table[place]:
                known += 1
                table[place], starts[known] = known, draft + length + 1
            numbers[fields] = table[place] - 1
            fields, length, code = fields + 1, 0, 0
        if byte == _NEWLINE:
            lines += 1
            edges[lines] = fields
    return starts[known]
