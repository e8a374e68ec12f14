"""What reading a rule file takes in either notation: its bytes, its list marks, its mistakes."""

import io
import re
from collections.abc import Callable, Iterable
from pathlib import Path

from kmr._support.kinds import document_kind
from kmr._support.text import TextFile, clean_text, whole_lines
from kmr.errors import KmrError
from kmr.sentence import plain_jamo

# A list's number or bullet. In `- _ keep 8` the dash is all that the rule names, so it stays.
LIST_MARK = re.compile(
    r"(?:(?:rule ?)?\(?\d{1,4}[.):]|\(?[a-z]\)|[①-⑳•◦▪‣●\uf0b7])(?: |(?=[a-z_\[가-힣]))"
    r"|[-–—*+>] (?!_? ?(?:keep|swap|drop|delete|→|->))",
    re.IGNORECASE,
)
_WESTERN_RULE = re.compile(r"[\s -~‘’“”–…•]*(?:#.*)?")
_MOST_MISTAKES = 100  # a file with more is no rule file


def rule_lines(path: str | Path, content: bytes | None = None) -> list[str]:
    """Read the lines of a rule file, or of `content` under its name. A document is refused."""
    file = TextFile(path, content=None if content is None else io.BytesIO(content))
    data = file.binary().read()
    if kind := document_kind(data):
        raise KmrError(f"this is {kind}; save the rules as plain text", file.name)
    try:
        return TextFile(path, content=io.BytesIO(data)).lines()
    except KmrError as error:
        # Notepad's "ANSI" may be any code page. Which one cannot matter if only comments use it.
        lines = whole_lines([data.decode("cp1252", "replace")], file.name)
        if b"\0" not in data and all(map(_WESTERN_RULE.fullmatch, lines)):
            return lines
        cause = error.cause.split(", or name its encoding")[0]  # --encoding is the corpus's
        raise KmrError(cause, error.file, error.line) from None


def read_each(
    lines: Iterable[str], path: str | Path | None, read: Callable[[str, int], None]
) -> None:
    """Call `read` with each tidied line and its number, then raise all its mistakes as one."""
    mistakes: list[KmrError] = []
    for number, line in enumerate(lines, start=1):
        text = clean_text(plain_jamo(line))
        if mark := LIST_MARK.match(text):
            text = text[mark.end() :]
        try:
            read(text, number)
        except KmrError as error:
            mistakes.append(error.at(None, number))
            if text.startswith("#"):  # a newer format, whose other lines we cannot judge
                break
            if len(mistakes) == _MOST_MISTAKES:
                mistakes.append(KmrError("the lines after that one were not read"))
                break
    if mistakes:
        first, *others = mistakes
        raise KmrError("\n".join([first.cause, *map(str, others)]), path, first.line)
