"""Hold all that the method needs to know of a source language, in one value."""

import copy
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from pkgutil import resolve_name
from typing import Any

from kmr._support.resources import _read_toml
from kmr.errors import KmrError
from kmr.sentence import TAGS, Morpheme, Sentence

KANA = re.compile("[ぁ-ヿ]")  # tells Japanese from Chinese


@dataclass(frozen=True)
class SourceLanguage:
    """A language that is reordered, and then translated. Spaces part the words of a list.

    - `code`, `name`: such as ja and Japanese. The code names its files and columns.
    - `script`: a regular expression for one of its letters.
    - `tagger`: a function from a line of text to its (form, tag) pairs.
    - `tags`: the Sejong tag for each of the tagger's tags that is not one already.
    - `endings`: under Q, I and P, the final endings (EF) of a question, imperative and proposal.
    - `topics`: the auxiliary particles (JX) that mark a subject, as a subject particle does.
    - `first_person`, `second_person`: its pronouns (NP).
    """

    code: str
    name: str
    script: str
    tagger: Callable[[str], Iterable[tuple[str, str]]] = field(repr=False)
    _: KW_ONLY
    tags: Mapping[str, str] = field(default_factory=dict, hash=False, repr=False)
    endings: Mapping[str, str] = field(default_factory=dict, hash=False)
    topics: str = ""
    first_person: str = ""
    second_person: str = ""

    def __post_init__(self) -> None:
        lists = self.topics, self.first_person, self.second_person, *self.endings.values()
        if not (self.endings.keys() <= {*"QIP"} and all(isinstance(each, str) for each in lists)):
            raise KmrError('give words as in topics="은 는", and endings={"Q": "까", "I": "라"}')

    @cached_property
    def _type_of_ending(self) -> dict[str, str]:
        return {form: kind for kind, forms in self.endings.items() for form in forms.split()}

    def tag(self, line: str) -> Sentence:
        """Split one line into morphemes with Sejong tags."""
        found = [("_".join(form.split()), self.tags.get(t, t)) for form, t in self.tagger(line)]
        if wrong := [(form, tag) for form, tag in found if not form or tag not in TAGS]:
            need = "a morpheme needs a form, and a Sejong tag or one that is mapped in tags="
            raise KmrError(f"the {self.name} tagger gave {wrong[0]} for {line!r:.60}; {need}")
        return Sentence(map(Morpheme._make, found))

    def tag_lines(self, lines: Iterable[str]) -> Iterator[Sentence]:
        """Tag many lines, holding only a few in memory at a time."""
        if self == KOREAN:  # Kiwi shares the lines among the cores
            return resolve_name("kmr.analysis.korean:tag_lines")(lines)
        return map(self.tag, lines)

    def _refuse_unless_korean(self, what: str) -> None:
        if self != KOREAN:
            raise KmrError(f"{what} is only for Korean, and this is {self.name}")


def _kiwi(line: str) -> Sentence:
    # Named, not imported, so that what is cached depends on a tagger's code only if it tags.
    return resolve_name("kmr.analysis.korean:tag")(line)


def _janome(line: str) -> Sentence:
    return resolve_name("kmr.analysis._japanese:tag")(line)


_WORDS = _read_toml("language/languages.toml")
KOREAN = SourceLanguage("ko", tagger=_kiwi, **_WORDS["ko"])
JAPANESE = SourceLanguage("ja", tagger=_janome, **_WORDS["ja"])
LANGUAGES = {"ko": KOREAN, "ja": JAPANESE}


def source_language(language: str | SourceLanguage) -> SourceLanguage:
    """Return the language with the code ko or ja. A `SourceLanguage` is returned as it is."""
    if isinstance(language, str) and language not in LANGUAGES:
        raise KmrError(f"there is no language {language!r}; choose ko or ja, or add one in Python")
    return LANGUAGES[language] if isinstance(language, str) else language


def in_language(reorderer: Any, language: SourceLanguage) -> Any:
    """Return a reorderer for this language. Only those that look for a subject have one."""
    its_own = getattr(reorderer, "language", None)
    if isinstance(its_own, SourceLanguage) and its_own != language:
        reorderer = copy.copy(reorderer)
        reorderer.language = language
    return reorderer
