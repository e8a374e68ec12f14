"""From bytes to lines of text. Every file that a user brings comes in through here."""

import codecs
import io
import os
import re
import sys
import unicodedata
from collections import deque
from collections.abc import Generator, Iterable, Iterator
from contextlib import ExitStack, closing
from functools import partial
from itertools import chain
from pathlib import Path
from typing import IO

from kmr._support import limits
from kmr._support.compressed import BLOCK, unpacked_blocks
from kmr._support.encoding import choose_encoding, known_encoding
from kmr._support.kinds import binary_kind
from kmr.errors import KmrError

_ORDINARY = re.compile("[ -~가-힣]*")
_BARE_CR = re.compile(r"\r[^\r\n]")
_EMOJI = "[\u231a-\u2328\u232b-\u23ff\u2600-\u27bf\u2b00-\u2bff\U0001f000-\U0001faff]"
# Colour codes, controls, zero-width and direction marks, fillers, selectors and lone surrogates.
_INVISIBLE = re.compile(
    "\x1b\\[[0-9;]{0,20}[mK]|"
    "[\x00-\x08\x0e-\x1b\x7f-\x84\x86-\x9f\xad\u034f\u061c\u115f\u1160\u180e\u200b\u200c\u200e\u200f"
    "\u202a-\u202e\u2060-\u206f\ud800-\udfff\ufe00-\ufe0e\ufeff\ufff9-\ufffc]|"
    # A selector or a joiner stays where it is part of an emoji, such as a red heart or a family.
    f"\ufe0f(?<!{_EMOJI}.)|\u200d(?:(?!{_EMOJI})|(?<!{_EMOJI}.)(?<!{_EMOJI}\ufe0f.))"
)


def clean_text(text: str) -> str:
    """The one spacing rule: nothing invisible, single spaces, composed syllables (NFC).

    >>> clean_text(" ten \\u00a0 won  only"), clean_text("십\\u200b 원")
    ('ten won only', '십 원')
    """
    if _ORDINARY.fullmatch(text):
        return " ".join(text.split())
    visible = _INVISIBLE.sub("", text).replace("\u3164", " ")  # the Hangul filler is a blank
    return unicodedata.normalize("NFC", " ".join(visible.split()))


def read_lines(path: str | Path, encoding: str | None = None) -> list[str]:
    """The lines of a file, or of standard input for `-`, without their ends."""
    return TextFile(path, encoding).lines()


def stream_lines(path: str | Path, encoding: str | None = None) -> Iterator[str]:
    """The same lines as `read_lines`, in bounded memory and from a file of any size."""
    file = TextFile(path, encoding, limited=False)
    return split_lines(file.pieces(), file.name)


def is_typed(path: str | Path) -> bool:
    """Is this a terminal, where a person waits for an answer to each line?"""
    return str(path) == "-" and sys.stdin.isatty()


def name_of(path: str | Path) -> str:
    """What a message calls a file."""
    return "standard input" if str(path) == "-" else str(path)


class TextFile:
    """A text file, compressed or not. Once it has been read, `encoding` says what it was in.

    `content` stands in for the file's bytes when they come out of an archive.
    """

    def __init__(
        self,
        path: str | Path,
        encoding: str | None = None,
        limited: bool = True,
        content: IO[bytes] | None = None,
    ) -> None:
        self.path, self.name, self.limited, self._content = path, name_of(path), limited, content
        self._named = known_encoding(encoding) if encoding else None
        self.encoding = "utf-8"

    def lines(self) -> list[str]:
        """Every line."""
        return whole_lines(self.pieces(), self.name)

    def kind(self) -> str | None:
        """The name of its format, if that is a binary one. A pipe cannot be looked into."""
        if self._is_pipe():
            return None
        with closing(self._blocks()) as blocks:
            start = next(blocks, b"")
        if self._content:
            self._content.seek(0)
        return binary_kind(start)

    def binary(self) -> IO[bytes]:
        """All its bytes, unpacked and within the size limit, for a library that must seek."""
        self._measure()
        content = io.BytesIO()
        content.writelines(self._blocks())
        content.seek(0)
        return content

    def pieces(self) -> Iterator[str]:
        """The decoded text, a block at a time."""
        self._measure()
        blocks, line = self._blocks(), 1
        for block in blocks:
            # ASCII says nothing about the encoding, so the choice waits for a block that does.
            if self._named or not block.isascii() or b"\0" in block:
                more = b"" if is_typed(self.path) else next(blocks, b"")
                yield from self._decode(block + more, blocks, line)
                return
            line += block.count(b"\n")
            yield block.decode("ascii")

    def _is_pipe(self) -> bool:
        return self._content is None and (str(self.path) == "-" or not os.path.isfile(self.path))

    def _measure(self) -> None:
        """Read through once and keep nothing, so that a file over the limit takes no memory."""
        if self.limited and not self._is_pipe():
            deque(self._blocks(), maxlen=0)
            if self._content:
                self._content.seek(0)

    def _decode(self, sample: bytes, rest: Iterator[bytes], line: int) -> Iterator[str]:
        if kind := binary_kind(sample):
            raise KmrError(f"this is {kind}, not text; unpack it or save it as text", self.name)
        self.encoding = choose_encoding(sample, self._named) or "utf-8"
        decoder = codecs.getincrementaldecoder(self.encoding)()
        for block in chain([sample], rest, [b""]):
            try:
                text = decoder.decode(block, final=not block)
            except UnicodeError as error:
                raise self._undecodable(error, line) from None
            if "\0" in text:
                line += text.count("\n", 0, text.index("\0"))
                raise KmrError("a NUL byte: this is not a text file", self.name, line)
            yield text.lstrip("\ufeff") if block is sample else text
            line += text.count("\n")

    def _undecodable(self, error: UnicodeError, line: int) -> KmrError:
        what = "the text"
        if isinstance(error, UnicodeDecodeError):
            line += error.object[: error.start].decode(self.encoding, "replace").count("\n")
            what = f"byte 0x{error.object[error.start]:02X}"
        advice = "save the file as UTF-8, or name its encoding with --encoding (such as cp1252)"
        return KmrError(f"{what} is not valid {self.encoding.upper()}; {advice}", self.name, line)

    def _blocks(self) -> Generator[bytes, None, None]:
        try:
            if is_typed(self.path):
                yield from iter(partial(sys.stdin.buffer.readline, BLOCK), b"")
                return
            with ExitStack() as stack:
                source, size = self._content, 0
                if source is None and str(self.path) == "-":
                    source = sys.stdin.buffer
                elif source is None:
                    source = stack.enter_context(open(self.path, "rb"))
                for block in unpacked_blocks(source, self.name):
                    size += len(block)
                    if self.limited:
                        check_size(size, self.name)
                    yield block
        except FileNotFoundError:
            raise KmrError("no such file", self.name) from None
        except OSError as error:
            raise KmrError(f"cannot be read: {error.strerror or error}", self.name) from None


def check_size(size: int, name: str) -> None:
    """Refuse a file that unpacks to more than can be held in memory."""
    if size > limits.MAX_FILE_BYTES:
        raise KmrError(f"over the limit of {limits.MAX_FILE_BYTES:,} bytes, unpacked", name)


def whole_lines(pieces: Iterable[str], name: str) -> list[str]:
    """All the lines of a text that is to be held in memory."""
    lines: list[str] = []
    for batch in _batches(pieces, name):
        lines += batch
        if len(lines) > limits.MAX_LINES:
            raise KmrError(f"over the limit of {limits.MAX_LINES:,} lines", name)
    return lines


def split_lines(pieces: Iterable[str], name: str) -> Iterator[str]:
    """Only LF or CRLF ends a line, unless the text has CR ends throughout.

    >>> list(split_lines(["a\\rb\\r\\nc\\u2028d\\n"], "")), list(split_lines(["a\\rb\\r"], ""))
    (['a\\rb', 'c\\u2028d'], ['a', 'b'])
    """
    return chain.from_iterable(_batches(pieces, name))


def _batches(pieces: Iterable[str], name: str) -> Iterator[list[str]]:
    end, pending, count = "", "", 0
    for piece in pieces:
        pending += piece
        if not end and "\n" in pending:
            # An old Mac spreadsheet ends rows with CR, and breaks a line inside a cell with LF.
            end = "\r" if len(_BARE_CR.findall(pending)) > 3 * pending.count("\n") else "\n"
        elif not end and len(pending) > BLOCK and pending.count("\r") > 1:
            end = "\r"
        *lines, pending = pending.split(end or "\n")
        for number, line in enumerate([*lines, pending], count + 1):
            if len(line) > limits.MAX_LINE_CHARACTERS:
                cause = f"over the limit of {limits.MAX_LINE_CHARACTERS:,} characters in a line"
                raise KmrError(cause, name, number)
        count += len(lines)
        yield [line.strip("\r\n") for line in lines]
    if pending:
        yield pending.removesuffix("\r").split("\r") if not end else [pending.strip("\r\n")]
