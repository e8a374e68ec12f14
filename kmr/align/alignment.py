"""Hold the links of one sentence pair, or the two one-way alignments of a whole corpus."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from kmr._support.archives import open_arrays
from kmr._support.drawable import Drawable
from kmr._support.files import replacing
from kmr._support.packed import PackedLinks
from kmr._support.processes import in_batches, map_in_processes
from kmr.align.symmetrize import DEFAULT_HEURISTIC, check_heuristic, symmetrize
from kmr.errors import KmrError
from kmr.sentence import Links

FORMAT_VERSION = 1
_BATCH = 1000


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
        """Pack each direction's links, given as one list for each sentence pair."""
        return cls(PackedLinks.pack(korean_chose), PackedLinks.pack(english_chose))

    def __len__(self) -> int:
        return len(self.korean_chose)

    def __getitem__(self, pair: int) -> tuple[Links, Links]:
        return self.korean_chose[pair], self.english_chose[pair]

    def __iter__(self) -> Iterator[tuple[Links, Links]]:
        return zip(self.korean_chose, self.english_chose, strict=True)

    def __repr__(self) -> str:
        return f"<Directions of {len(self):,} sentence pairs>"

    @property
    def fingerprint(self) -> str:
        """A digest of the links, which is the same on every machine."""
        return self.korean_chose.fingerprint + self.english_chose.fingerprint

    def links(self, heuristic: str = DEFAULT_HEURISTIC) -> list[Links]:
        """Symmetrise the links of every pair, and return them as lists."""
        return self.symmetrized(heuristic).tolist()

    def symmetrized(self, heuristic: str = DEFAULT_HEURISTIC) -> PackedLinks:
        """Symmetrise the links of every pair, and return them packed."""
        check_heuristic(heuristic)
        batches = in_batches(self.korean_chose, self.english_chose, size=_BATCH)
        return PackedLinks.join(map_in_processes(partial(_symmetrize_batch, heuristic), batches))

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
        damaged = "is damaged, or is not a file of alignments written by kmr"
        with open_arrays(path, lambda _: damaged) as arrays:
            if (version := int(arrays["version"])) != FORMAT_VERSION:
                cause = f"has format {version}, but this kmr reads {FORMAT_VERSION}; align again"
                raise KmrError(cause, path)
            korean, english = (
                PackedLinks(arrays[f"{side}_positions"], arrays[f"{side}_starts"])
                for side in ("korean", "english")
            )
        if not (korean.is_sound() and english.is_sound() and len(korean) == len(english)):
            raise KmrError(damaged, path)
        return cls(korean, english)


def _symmetrize_batch(heuristic: str, batch: tuple[PackedLinks, ...]) -> PackedLinks:
    pairs = zip(*batch, strict=True)
    return PackedLinks.pack(symmetrize(korean, english, heuristic) for korean, english in pairs)
