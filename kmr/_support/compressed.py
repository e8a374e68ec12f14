"""The bytes of a stream, a block at a time, out of gzip, bzip2 or xz if need be."""

import bz2
import gzip
import lzma
import re
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from io import RawIOBase
from typing import IO, Any

from kmr.errors import KmrError

BLOCK = 1 << 16
_COMPRESSIONS: dict[str, tuple[bytes, Callable[[Any], Any]]] = {
    "gzip": (rb"\x1f\x8b", gzip.open),
    "bzip2": (rb"BZh[1-9](1AY&SY|\x17rE8P)", bz2.open),
    "xz": (rb"\xfd7zXZ\0", lzma.open),
}


def unpacked_blocks(source: IO[bytes], name: str) -> Iterator[bytes]:
    """Read `source` to its end. Its first bytes, not its `name`, tell the compression."""
    first = source.read(BLOCK)
    whole = _Rewound(first, source)
    for kind, (magic, unpacked) in _COMPRESSIONS.items():
        if re.match(magic, first):
            try:
                with unpacked(whole) as stream:
                    yield from iter(partial(stream.read, BLOCK), b"")
            except (EOFError, OSError, zlib.error, lzma.LZMAError):
                raise KmrError(f"this {kind} file is damaged or cut short", name) from None
            return
    yield from iter(partial(whole.read, BLOCK), b"")


class _Rewound(RawIOBase):
    """A stream with its first block put back, since a pipe cannot seek."""

    def __init__(self, first: bytes, rest: IO[bytes]) -> None:
        self.first, self.rest = first, rest

    def read(self, size: int = -1) -> bytes:
        taken, self.first = self.first[:size], self.first[size:]
        return taken or self.rest.read(size)
