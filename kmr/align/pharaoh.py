"""Read and write Pharaoh files: a line such as `0-1 1-0` for each pair, from 0, Korean first."""

import gzip
import re
from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path

from kmr._support.files import replacing, write_lines
from kmr._support.text import read_lines
from kmr.errors import KmrError
from kmr.sentence import Link, Links

_LINK = re.compile(r"([0-9]{1,6})-([0-9]{1,6})")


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
    """Read the links of every pair. An empty line is a pair without links."""
    corpus = []
    for number, line in enumerate(read_lines(Path(path)), start=1):
        try:
            corpus.append(parse_links(line))
        except KmrError as error:
            raise error.at(path, number) from None
    return corpus


def write_pharaoh(path: str | Path, corpus: Iterable[Links]) -> None:
    """Write the links of every pair, gzipped if the name ends in `.gz`."""
    write_text(Path(path), map(format_links, corpus))


def write_text(path: Path, lines: Iterable[str]) -> None:
    """Write lines, gzipped if the name ends in `.gz`. The same lines give the same bytes."""
    if path.suffix != ".gz":
        write_lines(path, lines)
        return
    with (
        replacing(path) as scratch,
        scratch.open("wb") as file,
        gzip.GzipFile("", "wb", compresslevel=6, fileobj=file, mtime=0) as packed,
    ):
        packed.writelines(f"{line}\n".encode() for line in lines)


@lru_cache(maxsize=1 << 16)
def _parse_link(text: str) -> Link:
    if not (match := _LINK.fullmatch(text)):
        hint = "; A3 files come as a pair, one for each direction" if text.startswith("#") else ""
        raise KmrError(f"{text[:40]!r} is not a link such as 0-1{hint}")
    return int(match[1]), int(match[2])
