"""Undo what other tools leave in text: line numbers, <seg>, subword marks and factors."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from kmr.analysis.morphemes import _without_factors
from kmr.testbed.corpus.languages import _in_script
from kmr.testbed.corpus.report import name_lines

_SEG = re.compile(r"^\s*+<seg(?:\s[^<>]*?)?(?:/>|>(.*)</seg>)\s*+$", re.IGNORECASE | re.DOTALL)
_BYTES = re.compile(r"(?:<0x[0-9A-F]{2}>)+")
_LINE_NUMBER = re.compile(r"^ *+(?:[A-Za-z]++[-_.]?)?(\d{1,12})\t")
_TAG = r"[/_](?:[A-Z][A-Z0-9$]{0,5}|-[A-Z]{3,4}-|[.,:$#()\"]|``|'')(?!\S)"  # such as Penn's


def _from_pieces(text: str) -> str:
    """SentencePiece's spaces mean nothing, and it spells a rare character as its bytes."""
    return _BYTES.sub(
        lambda run: bytes.fromhex(re.sub("<0x|>", "", run[0])).decode(errors="replace"),
        text.replace(" ", "").replace("▁", " ").strip(),
    )


def _replacing(pattern: str | re.Pattern[str], new: str = "") -> Callable[[str], str]:
    return lambda text: re.sub(pattern, new, text)


def _every_token(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"^\s*+(?:{pattern}(?:\s++|$))++$")


class _Mark(NamedTuple):
    name: str
    sign: re.Pattern[str]
    undo: Callable[[str], str]
    share: float  # of the lines; in fewer, the sign is taken for part of the text


_MARKS = (
    _Mark("line numbers", _LINE_NUMBER, _replacing(_LINE_NUMBER), 0.9),
    _Mark("<seg> tags", _SEG, _replacing(_SEG, r"\1"), 0),
    _Mark("SentencePiece subword marks (▁)", re.compile("▁(?<![^ ]▁)"), _from_pieces, 0.05),
    _Mark(
        "BPE subword marks (@@)", re.compile(r"@@(?<=\S@@)(?: |$)"), _replacing("@@( |$)"), 0.005
    ),
    _Mark("WordPiece subword marks (##)", re.compile(r" ##\w"), _replacing(r" ##(?=\S)"), 0.1),
    _Mark("OpenNMT subword marks (￭)", re.compile("￭ | ￭"), _replacing(" ?￭ ?"), 0.1),
    _Mark("Moses's hyphen marks (@-@)", re.compile(" @-@ "), _replacing(" @-@ ", "-"), 0),
)
# The Korean keeps its tags, and its translation does not.
_KOREAN_FACTORS = _Mark(
    "factors such as form|lemma|TAG",
    _every_token(r"[^\s|]++(?:\|[^\s|]++){2,}+"),
    lambda text: " ".join(map(_without_factors, text.split())),
    0.8,
)
_TRANSLATION_MARKS = (
    _Mark(
        "factors such as word|TAG",
        _every_token(r"\S[^\s|]*+\|\S++"),
        _replacing(r"(?<=\S)\|\S+"),
        0.8,
    ),
    _Mark("tags such as word/TAG", _every_token(rf"\S+{_TAG}"), _replacing(_TAG), 0.8),
)


def undo_marks(
    texts: Sequence[str], numbers: Sequence[int] | None = None
) -> tuple[list[str], list[str]]:
    """One side of a corpus as plain text, and a notice for each kind of mark that it had.

    `numbers` are the line numbers of `texts`, if those are not 1, 2, 3...

    >>> undo_marks(["alre@@ ady here", "yes"])
    (['already here', 'yes'], ['BPE subword marks (@@) were undone: line 1'])
    >>> undo_marks(['<seg id="1">▁alre ady ▁here</seg>'])[0]
    ['already here']
    """
    plain, notices = list(texts), []
    is_korean = 2 * sum(_in_script(text) for text in plain) >= sum(map(bool, plain))
    factors = (_KOREAN_FACTORS,) if is_korean else _TRANSLATION_MARKS
    is_word_list = not any(" " in text.strip() for text in plain)  # of words such as AC/DC
    for mark in _MARKS if is_word_list else (*_MARKS, *factors):
        marked = [at for at, text in enumerate(plain) if mark.sign.search(text)]
        if marked and len(marked) >= mark.share * sum(map(bool, plain)):
            for at in marked:
                plain[at] = mark.undo(plain[at])
            lines = [numbers[at] if numbers else at + 1 for at in marked]
            notices.append(f"{mark.name} were undone: {name_lines(lines)}")
    return plain, notices
