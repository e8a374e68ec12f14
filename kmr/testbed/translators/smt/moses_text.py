"""What Moses's text files have in common: escaped tokens, spaces between them, and gzip."""

import re
from collections.abc import Iterable
from pathlib import Path

from kmr._support.files import _write_gzipped
from kmr.errors import KmrError
from kmr.testbed.translators.smt.trie import Tokens

_ESCAPES = {
    "&": "&amp;",
    "|": "&#124;",
    "<": "&lt;",
    ">": "&gt;",
    "[": "&#91;",
    "]": "&#93;",
    "'": "&apos;",
    '"': "&quot;",
}
_TRANSLATION = str.maketrans(_ESCAPES)
_CHARACTERS = {escaped: character for character, escaped in _ESCAPES.items()}
_ESCAPED = re.compile("|".join(_CHARACTERS))
_FIELD = re.compile(r"[^ \t]+")
_WHOLE_TOKEN = re.compile(r"[^ \t\n\r\f\v\0]+")


def escape(text: str) -> str:
    """Hide the characters that mean something to Moses, as its tokeniser does.

    >>> escape("학교|NNG R&D's")
    '학교&#124;NNG R&amp;D&apos;s'
    """
    return text.translate(_TRANSLATION)


def unescape(text: str) -> str:
    """Undo one round of `escape`. Characters that were never escaped stay as they are.

    >>> unescape("it &apos;s &amp;lt; R&D")
    "it 's &lt; R&D"
    """
    return _ESCAPED.sub(lambda match: _CHARACTERS[match[0]], text) if "&" in text else text


def escape_tokens(tokens: Tokens) -> list[str]:
    """Escape a vocabulary, refusing a token that Moses would read as two, or as none."""
    for token in tokens:
        if not _WHOLE_TOKEN.fullmatch(token):
            raise KmrError(f"Moses's files cannot hold the token {token!r}")
    return [escape(token) for token in tokens]


def split_fields(line: str) -> list[str]:
    """Split at spaces and tabs only: to Moses, any other blank is part of a token."""
    return _FIELD.findall(line)


def write_gzipped(path: Path, lines: Iterable[str]) -> None:
    """Write a model's lines. They are many, so they get the quickest compression."""
    _write_gzipped(path, lines, level=1)
