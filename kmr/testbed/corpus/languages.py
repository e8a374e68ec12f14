"""How files name a language, and how its text looks."""

import re
from typing import NamedTuple

from kmr._support.encoding import HANGUL
from kmr.errors import KmrError

_OTHER_LETTER = re.compile(r"[^\W\d_가-힣\u1100-\u11ff\u3131-\u3163]")


class Language(NamedTuple):
    """A language, with what file names, column heads and TMX units call it."""

    name: str
    code: str
    aliases: tuple[str, ...]
    script: re.Pattern[str]

    def is_called(self, label: str) -> bool:
        """Does this code name the language, in any case and with any region?

        >>> KOREAN.is_called("ko-KR"), KOREAN.is_called("KO"), KOREAN.is_called("kok")
        (True, True, False)
        """
        match = re.fullmatch(r"(\w+?)(?:[-_](?:[a-z]{2}|han[a-z]|latn|kore|jpan))*", label.lower())
        return bool(match and match[1] in (self.code, *self.aliases))


KOREAN = Language("Korean", "ko", ("kor", "kr", "korean", "한국어", "한글", "국문"), HANGUL)
_TARGETS = (
    Language("English", "en", ("eng", "english", "영어", "영문"), re.compile("[A-Za-z]")),
    Language(
        "Chinese", "zh", ("zho", "cmn", "cn", "chinese", "중국어", "中文"), re.compile("[一-鿿]")
    ),
    Language(
        "Japanese", "ja", ("jpn", "jp", "japanese", "일본어", "日本語"), re.compile("[ぁ-ヿ]")
    ),
)


def target_language(code: str) -> Language:
    """The language of the side that is not Korean."""
    if not re.fullmatch(r"[A-Za-z]{2,}([-_]\w+)*", code) or KOREAN.is_called(code):
        raise KmrError(f"--target-language takes a code such as en or zh, not {code!r}")
    base = re.split("[-_]", code.lower())[0]
    known = (language for language in _TARGETS if language.is_called(base))
    return next(known, Language(base, base, (), _OTHER_LETTER))


def is_known_language(label: str) -> bool:
    """Is this a name or a code of Korean, English, Chinese or Japanese?"""
    return any(language.is_called(label) for language in (KOREAN, *_TARGETS))


def is_korean(text: str) -> bool:
    """Is this Korean, rather than another language that quotes a Korean word?

    >>> is_korean("KTX 타요"), is_korean("What does 물 mean?")
    (True, False)
    """
    syllables = len(HANGUL.findall(text))
    return syllables > 0 and 2 * syllables >= len(_OTHER_LETTER.findall(text))
