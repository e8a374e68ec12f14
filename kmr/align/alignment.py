"""The links of one sentence pair, and the two one-way alignments of a whole corpus."""

import zipfile
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

import numpy as np

from kmr.align.symmetrize import DEFAULT_HEURISTIC, check_heuristic, symmetrize
from kmr.drawable import Drawable
from kmr.errors import KmrError
from kmr.files import replacing
from kmr.sentence import Links

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Alignment(Drawable):
    """A sentence pair and its links. In a notebook it draws itself as a grid.

    >>> school = Alignment(["학교|NNG", "에|JKB"], ["to", "school"], [(0, 1), (1, 0)])
    >>> [(school.korean[ko], school.english[en]) for ko, en in school.links]
    [('학교|NNG', 'school'), ('에|JKB', 'to')]
    """

    korean: list[str]
    english: list[str]
    links: Links

    def __post_init__(self) -> None:
        check_links(self.links, len(self.korean), len(self.english))


def check_links(links: Links, korean_length: int, english_length: int) -> None:
    """Refuse a link that points outside its sentence pair."""
    for ko, en in links:
        if not (0 <= ko < korean_length and 0 <= en < english_length):
            raise KmrError(
                f"the link {ko}-{en} is past the end of a pair with {korean_length} Korean and "
                f"{english_length} English tokens; links count from 0, Korean first"
            )


@dataclass(frozen=True, eq=False)
class PackedLinks:
    """The links of every pair of a corpus, in two integer arrays."""

    positions: np.ndarray  # one row of (Korean, English) for each link
    starts: np.ndarray  # pair i owns the rows from starts[i] up to starts[i + 1]

    @classmethod
    def pack(cls, corpus: Iterable[Links]) -> "PackedLinks":
        starts = [0]

        def flat() -> Iterator[int]:
            for links in corpus:
                starts.append(starts[-1] + len(links))
                yield from chain.from_iterable(sorted(links))

        return cls(np.fromiter(flat(), np.int32).reshape(-1, 2), np.array(starts, np.int64))

    def __len__(self) -> int:
        return len(self.starts) - 1

    def __getitem__(self, pair: int) -> Links:
        pair = range(len(self))[pair]
        rows = self.positions[self.starts[pair] : self.starts[pair + 1]]
        return list(map(tuple, rows.tolist()))

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, PackedLinks)
            and np.array_equal(self.positions, other.positions)
            and np.array_equal(self.starts, other.starts)
        )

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


@dataclass(frozen=True, repr=False)
class Directions:
    """Both one-way alignments of a corpus, with the Korean index first in both.

    In `korean_chose` each morpheme chose at most one English word; in `english_chose` each word
    chose at most one morpheme. Links that come already symmetrised stand for both directions, so
    that every heuristic returns them unchanged.

    >>> directions = Directions.of([[(0, 1), (1, 0)]], [[(0, 1), (0, 2)]])
    >>> directions[0]
    ([(0, 1), (1, 0)], [(0, 1), (0, 2)])
    >>> directions.links("intersect")
    [[(0, 1)]]
    """

    korean_chose: PackedLinks
    english_chose: PackedLinks

    def __post_init__(self) -> None:
        if len(self.korean_chose) != len(self.english_chose):
            raise KmrError(
                f"one direction has {len(self.korean_chose)} sentence pairs "
                f"and the other {len(self.english_chose)}"
            )

    @classmethod
    def of(cls, korean_chose: Iterable[Links], english_chose: Iterable[Links]) -> "Directions":
        """From each direction's links, one list for each sentence pair."""
        return cls(PackedLinks.pack(korean_chose), PackedLinks.pack(english_chose))

    def __len__(self) -> int:
        return len(self.korean_chose)

    def __getitem__(self, pair: int) -> tuple[Links, Links]:
        return self.korean_chose[pair], self.english_chose[pair]

    def __iter__(self) -> Iterator[tuple[Links, Links]]:
        return map(self.__getitem__, range(len(self)))

    def __repr__(self) -> str:
        return f"<Directions of {len(self):,} sentence pairs>"

    def links(self, heuristic: str = DEFAULT_HEURISTIC) -> list[Links]:
        """The symmetrised links of every pair."""
        check_heuristic(heuristic)
        one_of_each: dict = {}  # millions of links share a few thousand tuples
        return [
            [one_of_each.setdefault(link, link) for link in symmetrize(*both, heuristic)]
            for both in self
        ]

    def save(self, path: str | Path) -> None:
        """Write one `.npz` file."""
        with replacing(Path(path)) as scratch, scratch.open("wb") as file:
            np.savez_compressed(
                file,
                version=FORMAT_VERSION,
                korean_positions=self.korean_chose.positions,
                korean_starts=self.korean_chose.starts,
                english_positions=self.english_chose.positions,
                english_starts=self.english_chose.starts,
            )

    @classmethod
    def load(cls, path: str | Path) -> "Directions":
        """Read what `save` wrote."""
        damaged = KmrError("is damaged, or is not a file of alignments written by kmr", path)
        try:
            with open(path, "rb") as file, np.lib.npyio.NpzFile(file) as arrays:
                if (version := int(arrays["version"])) != FORMAT_VERSION:
                    raise KmrError(
                        f"has format {version}, but this kmr reads {FORMAT_VERSION}; align again",
                        path,
                    )
                korean, english = (
                    PackedLinks(arrays[f"{side}_positions"], arrays[f"{side}_starts"])
                    for side in ("korean", "english")
                )
        except OSError as error:
            raise KmrError(f"cannot be read: {error.strerror or error}", path) from error
        except (
            zipfile.BadZipFile, zlib.error, EOFError, KeyError, RuntimeError, TypeError, ValueError,
        ) as error:  # fmt: skip
            raise damaged from error
        if not (korean.is_sound() and english.is_sound() and len(korean) == len(english)):
            raise damaged
        return cls(korean, english)
