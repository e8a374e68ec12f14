"""Read and write Pharaoh files: a line such as `0-1 1-0` for each pair, from 0, Korean first."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from pathlib import Path

from kmr._support.files import _write_gzipped, write_lines
from kmr._support.text import read_lines
from kmr.errors import KmrError, _placed
from kmr.sentence import Link, Links

_LINK = re.compile(r"([0-9]{1,6})-([0-9]{1,6})")
_NUMBER = re.compile(r" *([0-9]{1,12})(?:\t|$)")  # of the line, as SimAlign writes it


def parse_links(text: str) -> Links:
    """Read one line of links.

    >>> parse_links("1-0 0-1")
    [(0, 1), (1, 0)]
    """
    return sorted(set(map(_parse_link, text.split())))


def format_links(links: Links) -> str:
    """Write one line of links.

    >>> format_links([(0, 1), (1, 0)])
    '0-1 1-0'
    """
    return " ".join(f"{ko}-{en}" for ko, en in links)


def read_pharaoh(path: str | Path) -> list[Links]:
    """Read the links of every pair. An empty line is a pair without links.

    Each line may begin with its number and a tab.
    """
    corpus, lines, last = [], read_lines(Path(path)), -1
    is_numbered = all(_NUMBER.match(line) for line in lines if line)
    for number, line in enumerate(lines, start=1):
        with _placed(path, number):
            if is_numbered and (own := _NUMBER.match(line)):
                if int(own[1]) <= last:
                    raise KmrError(f"number {own[1]} follows {last}; keep the corpus's order")
                line, last = line[own.end() :], int(own[1])
            corpus.append(parse_links(line))
    return corpus


def _korean_chose_first(files: list[list[Links]], paths: Sequence[str | Path]) -> list[list[Links]]:
    """Order the two directions. A token chooses only once, which tells the files apart."""
    (first, second), (one, other) = files, paths
    if len(first) != len(second):
        cause = f"has the links of {len(second)} sentence pairs, but {one} has {len(first)}"
        raise KmrError(cause, other)
    choosers = _chooser(first, one), _chooser(second, other)
    if choosers[0] and choosers[0] == choosers[1]:
        cause = f"the {choosers[0]} chose both here and in {one}; give one file of each direction"
        raise KmrError(f"{cause}, with the Korean position first in both", other)
    return files[::-1] if choosers[0] == "English" or choosers[1] == "Korean" else files


def _chooser(corpus: list[Links], path: str | Path) -> str | None:
    """Name the side whose tokens have one link at most, or None if that holds for both."""
    sides = {"Korean": 0, "English": 1}
    for number, links in enumerate(corpus, start=1):
        sides = {name: at for name, at in sides.items() if _are_single(links, at)}
        if not sides:
            cause = "tokens of both languages have several links, so this is not one direction"
            raise KmrError(
                f"{cause}; links that are joined already need no second file", path, number
            )
    return None if len(sides) == 2 else next(iter(sides))


def _are_single(links: Links, side: int) -> bool:
    return len({link[side] for link in links}) == len(links)


def write_pharaoh(path: str | Path, corpus: Iterable[Links]) -> None:
    """Write the links of every pair, gzipped if the name ends in `.gz`."""
    write_text(Path(path), map(format_links, corpus))


def write_text(path: Path, lines: Iterable[str]) -> None:
    """Write lines, gzipped if the name ends in `.gz`. The same lines give the same bytes."""
    if path.suffix == ".gz":
        _write_gzipped(path, lines, level=6)
    else:
        write_lines(path, lines)


@lru_cache(maxsize=1 << 16)
def _parse_link(text: str) -> Link:
    if not (match := _LINK.fullmatch(text)):
        hint = "; A3 files come as a pair, one for each direction" if text.startswith("#") else ""
        raise KmrError(f"{text[:40]!r} is not a link such as 0-1{hint}")
    return int(match[1]), int(match[2])
