"""A corpus's tokens and links as integer arrays that read like lists.

As Python lists, a corpus costs an object for each sentence and a pointer for each token. Packed,
it costs four bytes a token, and is saved, compared and sent to another process in one piece.
"""

import hashlib
import json
from abc import abstractmethod
from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, count, pairwise
from pathlib import Path
from typing import Any, ClassVar, Self, TypeVar, overload

import numpy as np

from kmr._support.archives import open_arrays
from kmr.sentence import Link, Links, Morpheme, Sentence

Row = TypeVar("Row")
_BLOCK = 4096  # rows that are unpacked at a time


def ranges(starts: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    """Several ranges, end to end.

    >>> ranges(np.array([5, 0]), np.array([2, 3])).tolist()
    [5, 6, 0, 1, 2]
    """
    return np.repeat(starts - (np.cumsum(lengths) - lengths), lengths) + np.arange(lengths.sum())


def starts_of(lengths: Sequence[int] | np.ndarray) -> np.ndarray:
    """Where each of these rows begins if they lie end to end, and where the last one ends.

    >>> starts_of([2, 0, 3]).tolist()
    [0, 2, 2, 5]
    """
    return np.concatenate([np.zeros(1, np.int64), np.cumsum(lengths, dtype=np.int64)])


def _fingerprint(head: object, starts: np.ndarray, items: np.ndarray) -> str:
    digest = hashlib.sha256(json.dumps(head, default=repr).encode())
    digest.update(starts.astype("<i8").data)
    digest.update(items.astype("<i4").data)
    return digest.hexdigest()


class _Rows(Sequence[Row]):
    """Rows of unequal length, end to end. Row i has the items from starts[i] to starts[i + 1]."""

    starts: np.ndarray

    @classmethod
    @abstractmethod
    def pack(cls, rows: Iterable[Any]) -> Self: ...

    @classmethod
    @abstractmethod
    def join(cls, parts: Iterable[Self]) -> Self: ...

    @abstractmethod
    def _chosen(self, items: np.ndarray, starts: np.ndarray) -> Self: ...

    @abstractmethod
    def _unpacked(self, start: int, stop: int) -> list[Any]: ...

    _row: ClassVar[Callable[[list[Any]], Any]] = list

    @property
    def lengths(self) -> np.ndarray:
        return np.diff(self.starts)

    def take(self, rows: np.ndarray) -> Self:
        """The rows with these numbers."""
        lengths = self.starts[rows + 1] - self.starts[rows]
        return self._chosen(ranges(self.starts[rows], lengths), starts_of(lengths))

    def __len__(self) -> int:
        return len(self.starts) - 1

    @overload
    def __getitem__(self, index: int) -> Row: ...

    @overload
    def __getitem__(self, index: slice) -> Self: ...

    def __getitem__(self, index: int | slice) -> Row | Self:
        if isinstance(index, slice):
            return self.take(np.arange(*index.indices(len(self))))
        row = range(len(self))[index]
        return type(self)._row(self._unpacked(self.starts[row], self.starts[row + 1]))

    def __iter__(self) -> Iterator[Row]:
        make_row = type(self)._row
        for first in range(0, len(self), _BLOCK):
            starts = self.starts[first : first + _BLOCK + 1]
            items = self._unpacked(starts[0], starts[-1])
            for start, stop in pairwise((starts - starts[0]).tolist()):
                yield make_row(items[start:stop])

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, _Rows | list)
            and len(self) == len(other)
            and all(ours == theirs for ours, theirs in zip(self, other, strict=True))
        )

    def __add__(self, other: Iterable[Row]) -> Self:
        return self.join([self, self.pack(other)])

    def __radd__(self, other: Iterable[Row]) -> Self:
        return self.join([self.pack(other), self])

    def __mul__(self, times: int) -> Self:
        return self.join([self] * times)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {len(self):,} sentences>"


@dataclass(frozen=True, eq=False, repr=False)
class PackedWords(_Rows[Row]):
    """Rows of any hashable words, numbered as they first occur, so that equal rows pack alike."""

    words: list[Any]
    numbers: np.ndarray
    starts: np.ndarray

    _word: ClassVar[Any] = str  # makes a word of what JSON gives back

    @classmethod
    def pack(cls, rows: Iterable[Iterable[Any]]) -> Self:
        """Pack sentences as they come, so that no list of them need exist."""
        if isinstance(rows, cls):
            return rows
        number: dict[Any, int] = defaultdict(count().__next__)
        numbers, starts = array("i"), array("q", [0])
        for row in rows:
            numbers.extend(map(number.__getitem__, row))
            starts.append(len(numbers))
        return cls(list(number), np.array(numbers, np.int32), np.array(starts, np.int64))

    @classmethod
    def join(cls, parts: Iterable[Self]) -> Self:
        """These texts, one after another."""
        number: dict[Any, int] = defaultdict(count().__next__)
        numbers, lengths = [np.empty(0, np.int32)], [np.empty(0, np.int64)]
        for part in parts:
            numbers.append(np.fromiter(map(number.__getitem__, part.words), np.int32)[part.numbers])
            lengths.append(part.lengths)
        return cls(list(number), np.concatenate(numbers), starts_of(np.concatenate(lengths)))

    def map_words(self, spelling: Callable[[Any], str]) -> "PackedText":
        """The text with each word replaced. `spelling` is asked once for each different word."""
        spelt = PackedText.pack([map(spelling, self.words)])
        return PackedText(spelt.words, spelt.numbers[self.numbers], self.starts)

    respelt = map_words  # its name in release 1.0

    @property
    def fingerprint(self) -> str:
        """The same for the same sentences, on any machine."""
        return _fingerprint([len(self), self.words], self.starts, self.numbers)

    def arrays(self, name: str) -> dict[str, np.ndarray]:
        """What to store, under names that begin with `name`."""
        words = np.frombuffer(json.dumps(self.words).encode(), np.uint8)
        return {f"{name}_words": words, f"{name}_ids": self.numbers, f"{name}_starts": self.starts}

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, np.ndarray], name: str) -> Self:
        words = list(map(cls._word, json.loads(arrays[f"{name}_words"].tobytes())))
        return cls(words, arrays[f"{name}_ids"], arrays[f"{name}_starts"])

    def _chosen(self, items: np.ndarray, starts: np.ndarray) -> Self:
        numbers = self.numbers[items]
        first_place = np.full(len(self.words), len(numbers))
        np.minimum.at(first_place, numbers, np.arange(len(numbers)))
        used = numbers[np.sort(first_place[first_place < len(numbers)])]
        renumbered = np.empty(len(self.words), np.int32)
        renumbered[used] = np.arange(len(used))
        return type(self)([self.words[n] for n in used.tolist()], renumbered[numbers], starts)

    def _unpacked(self, start: int, stop: int) -> list[Any]:
        return list(map(self.words.__getitem__, self.numbers[start:stop].tolist()))


class PackedText(PackedWords[list[str]]):
    """Sentences of tokens.

    >>> text = PackedText.pack([["To", "be"], ["or", "not", "to", "be"]])
    >>> text.words, text.numbers.tolist(), text.starts.tolist()
    (['To', 'be', 'or', 'not', 'to'], [0, 1, 2, 3, 4, 1], [0, 2, 6])
    >>> lower = text.map_words(str.lower)
    >>> lower[0], lower.numbers.tolist()
    (['to', 'be'], [0, 1, 2, 3, 0, 1])
    """


class PackedSentences(PackedWords[Sentence]):
    """Tagged Korean: its words are morphemes."""

    _row = Sentence
    _word: ClassVar[Any] = Morpheme._make


@dataclass(frozen=True, eq=False, repr=False)
class PackedLinks(_Rows[Links]):
    """The links of every pair of a corpus. Each pair's links are sorted.

    >>> list(PackedLinks.pack([[(1, 0), (0, 1)], []]))
    [[(0, 1), (1, 0)], []]
    """

    positions: np.ndarray  # one row of (Korean, English) for each link
    starts: np.ndarray

    @classmethod
    def pack(cls, corpus: Iterable[Iterable[Link]]) -> Self:
        if isinstance(corpus, cls):
            return corpus
        starts = array("q", [0])

        def flat() -> Iterator[int]:
            for links in map(sorted, corpus):
                starts.append(starts[-1] + len(links))
                yield from chain.from_iterable(links)

        return cls(np.fromiter(flat(), np.int32).reshape(-1, 2), np.array(starts, np.int64))

    @classmethod
    def join(cls, parts: Iterable[Self]) -> Self:
        """These corpora, one after another."""
        whole = [cls.pack([]), *parts]
        lengths = np.concatenate([part.lengths for part in whole])
        return cls(np.concatenate([part.positions for part in whole]), starts_of(lengths))

    @property
    def fingerprint(self) -> str:
        """The same for the same links, on any machine."""
        return _fingerprint(len(self), self.starts, self.positions.ravel())

    def is_sound(self) -> bool:
        """Could `pack` have made these arrays?"""
        return bool(
            self.positions.dtype.kind == self.starts.dtype.kind == "i"
            and self.positions.shape[1:] == (2,)
            and self.starts.ndim == 1
            and self.starts[:1].tolist() == [0]
            and self.starts[-1] == len(self.positions)
            and (np.diff(self.starts) >= 0).all()
            and (self.positions >= 0).all()
        )

    def save(self, path: Path) -> None:
        with path.open("wb") as file:
            np.savez(file, positions=self.positions, starts=self.starts)

    @classmethod
    def load(cls, path: Path) -> Self:
        with open_arrays(path, lambda _: "does not hold links") as arrays:
            return cls(arrays["positions"], arrays["starts"])

    def tolist(self) -> list[Links]:
        """Plain lists, in which millions of links share a few thousand tuples."""
        one_of_each: dict[Link, Link] = {}
        return [list(map(one_of_each.setdefault, links, links)) for links in self]

    def _chosen(self, items: np.ndarray, starts: np.ndarray) -> Self:
        return type(self)(self.positions[items], starts)

    def _unpacked(self, start: int, stop: int) -> list[Link]:
        return list(zip(*self.positions[start:stop].T.tolist(), strict=True))
