"""How files name a language, and how its text looks."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

from kmr._support.encoding import HANGUL
from kmr.analysis._language import KANA, SourceLanguage
from kmr.analysis.morphemes import looks_tagged
from kmr.errors import KmrError

_OTHER_LETTER = re.compile(r"[^\W\d_가-힣\u1100-\u11ff\u3131-\u3163]")
_LETTER = re.compile(r"[^\W\d_]")


class Language(NamedTuple):
    """A language, with what file names, column heads and TMX units call it."""

    name: str
    code: str
    aliases: tuple[str, ...]
    script: re.Pattern[str]

    @property
    def _letters(self) -> str:
        """What a message calls its text."""
        return "Hangul" if self.code == "ko" else f"{self.name} script"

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
    Language("Japanese", "ja", ("jpn", "jp", "japanese", "일본어", "日本語"), KANA),
)


_SOURCE = ContextVar("source", default=KOREAN)


@contextmanager
def _reading_language(source: SourceLanguage) -> Iterator[None]:
    """Make every reader look for this language. Their code calls it Korean, as a `Pair` does."""
    known = (each.aliases for each in (KOREAN, *_TARGETS) if each.code == source.code)
    aliases = next(known, (source.name.lower(),))
    token = _SOURCE.set(Language(source.name, source.code, aliases, re.compile(source.script)))
    try:
        yield
    finally:
        _SOURCE.reset(token)


def _being_read() -> Language:
    """Return the source language of the corpus that is being read."""
    return _SOURCE.get()


def _in_script(text: str) -> bool:
    """Does this text hold a letter of the source language?"""
    return _SOURCE.get().script.search(text) is not None


def _is_tagged(line: str) -> bool:
    """Is this tagged text of the source language?"""
    return looks_tagged(line, _SOURCE.get().script)


def target_language(code: str) -> Language:
    """The language of the side that is not the source."""
    if not re.fullmatch(r"[A-Za-z]{2,}([-_]\w+)*", code) or _being_read().is_called(code):
        raise KmrError(f"--target-language takes a code such as en or zh, not {code!r}")
    base = re.split("[-_]", code.lower())[0]
    known = (language for language in _TARGETS if language.is_called(base))
    return next(known, Language(base, base, (), _OTHER_LETTER))


def is_known_language(label: str) -> bool:
    """Is this a name or a code of Korean, English, Chinese or Japanese?"""
    return any(language.is_called(label) for language in (KOREAN, _being_read(), *_TARGETS))


def is_korean(text: str) -> bool:
    """Is this the source language, rather than another that quotes a word of it?

    >>> is_korean("KTX 타요"), is_korean("What does 물 mean?")
    (True, False)
    """
    others, syllables = _being_read().script.subn("", text)
    return syllables > 0 and 2 * syllables >= len(_LETTER.findall(others))
