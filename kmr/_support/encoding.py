"""Which encoding some bytes are in. Where they do not say, the user is asked, not guessed at."""

import codecs
import re

from kmr.errors import KmrError

HANGUL = re.compile("[가-힣\u1100-\u11ff\u3131-\u3163]")

_MARKS = {  # UTF-32 first: its little-endian mark begins with UTF-16's
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_PLAIN = re.compile("[\t\n\r -~가-힣\u1100-\u11ff\u4e00-\u9fff]")
_NOT_ASCII = re.compile("[^\x00-\x7f]")


def choose_encoding(sample: bytes, named: str | None = None) -> str | None:
    """The encoding of the text that begins with `sample`, or None if it cannot be told.

    A byte-order mark, or Hangul in valid UTF-8, outranks the encoding that the user `named`:
    one option serves both files of a corpus, and often only one of them needs it.

    >>> [choose_encoding("물 좀 주세요".encode(name)) for name in ("utf-8", "cp949", "utf-16-be")]
    ['utf-8', 'cp949', 'utf-16-be']
    >>> choose_encoding("I don’t".encode("cp1252")) is None
    True
    """
    named = known_encoding(named) if named else None
    for mark, encoding in _MARKS.items():
        if sample.startswith(mark):
            return encoding
    as_utf8 = _decode(sample, "utf-8")
    damaged = as_utf8.count("\ufffd") - sample.count("\ufffd".encode())
    if not damaged and HANGUL.search(as_utf8):
        return "utf-8"
    named = named or _declared(sample)
    if named not in (None, "utf-16"):
        return named
    if named or b"\0" in sample:
        return _utf16_order(sample)
    if not damaged:
        # A few syllables in CP949 are valid UTF-8 by chance: 책 reads as å.
        by_chance = not sample.isascii() and not re.search(rb"[A-Za-z]|[\xe0-\xff]", sample)
        return "cp949" if by_chance and _is_cp949(sample, r"[가-힣]") else "utf-8"
    if len(_NOT_ASCII.findall(as_utf8)) > 2 * damaged:
        return "utf-8"  # with a bad byte, whose line the decoder will name
    if _is_cp949(sample, _NOT_ASCII.pattern):
        return "cp949"
    return None if b"\n" in sample else _utf16_order(sample, only=HANGUL)


def known_encoding(name: str) -> str:
    """Python's name for an encoding. As in a browser, EUC-KR means its superset, CP949."""
    try:
        "x".encode(name)  # refuses codecs that are not for text, such as zlib
        name = codecs.lookup(name).name
    except (LookupError, ValueError):
        raise KmrError(f"unknown encoding {name!r}; try utf-8, utf-16 or cp949") from None
    return {"euc_kr": "cp949", "utf-8-sig": "utf-8"}.get(name, name)


def _declared(sample: bytes) -> str | None:
    """A legacy encoding that an XML file declares. A declared UTF often outlives a resaving."""
    match = re.match(rb"""<\?xml[^>]*encoding=["']((?:iso-8859|windows)-\d+)""", sample, re.I)
    return known_encoding(match[1].decode().lower().replace("windows-", "cp")) if match else None


def _decode(sample: bytes, encoding: str) -> str:
    """Decode all but a last character that the sample may have cut in two."""
    return codecs.getincrementaldecoder(encoding)("replace").decode(sample)


def _utf16_order(sample: bytes, only: re.Pattern[str] = _PLAIN) -> str | None:
    """The byte order in which unmarked UTF-16 reads as text."""

    def evidence(encoding: str) -> tuple[bool, int]:
        text = _decode(sample, encoding)
        readable = len(only.findall(text)) > 0.8 * len(text) and "\0" not in text
        # ASCII with its bytes swapped looks like Chinese, so Chinese cannot settle the order.
        return readable, len(text.encode("ascii", "ignore")) + len(HANGUL.findall(text))

    best = max(("utf-16-le", "utf-16-be"), key=evidence)
    return best if evidence(best)[0] else None


def _is_cp949(sample: bytes, expected: str) -> bool:
    """Western bytes often decode as CP949 too, but to rare syllables outside EUC-KR's core."""
    text = _decode(sample, "cp949")
    letters = [letter for letter in _NOT_ASCII.findall(text) if letter != "\ufffd"]
    if not all(re.match(expected, letter) for letter in letters):
        return False
    common = sum(min(letter.encode("cp949")) > 0xA0 for letter in letters)
    rare, damaged = len(letters) - common, text.count("\ufffd")
    # A rare syllable such as 똠 stands among Hangul; a misread ’ or é stands in a Latin word.
    in_latin_words = len(re.findall("[A-Za-z][가-힣]|[가-힣][a-z]", text))
    return bool(letters) and common >= 10 * damaged and (common > rare or not in_latin_words)
