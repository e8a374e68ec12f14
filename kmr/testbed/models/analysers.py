"""The ways to split Korean into tokens: ours, by their names, and a user's own tagger."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial, update_wrapper
from pkgutil import resolve_name

from kmr.analysis._language import KOREAN, SourceLanguage
from kmr.analysis.allomorphs import lexical_token
from kmr.analysis.cleanup import restore_final_mark
from kmr.errors import KmrError
from kmr.sentence import Morpheme, Sentence

Tagged = str | Iterable[tuple[str, str]]  # `학교|NNG 에|JKB`, or (form, tag) pairs
Tagger = Callable[[str], Tagged]
Analyser = Callable[[Iterable[str]], Iterator[Sentence]]
Analysis = str | Callable[[list[str]], Iterable[Tagged]]  # a name, or a tagger of many lines

MORPHEMES = "morphemes"
# Named, not imported, so that a related paper's method costs nothing until it is used.
ANALYSERS = {
    MORPHEMES: "kmr.testbed.models.analysers:morphemes",
    "words": "kmr.testbed.related.li_wong_chao:words",
    "coarse": "kmr.testbed.related.li_wong_chao:coarse_morphemes",
    "suffixes": "kmr.testbed.related.kim.tokenizer:analyse",
}


def morphemes(lines: Iterable[str], language: SourceLanguage = KOREAN) -> Iterator[Sentence]:
    """Tag lines with their language's own tagger, and apply the thesis's cleanup."""
    return map(restore_final_mark, language.tag_lines(lines))


def analyser(name: Analysis, language: SourceLanguage = KOREAN) -> Analyser:
    if callable(name):
        return lambda lines: _checked(name, list(lines))
    if name not in ANALYSERS:
        raise KmrError(f"there is no analysis {name!r}; choose from {', '.join(ANALYSERS)}")
    if name == MORPHEMES:
        return update_wrapper(partial(morphemes, language=language), morphemes)
    language._refuse_unless_korean(f"the analysis {name}")
    return resolve_name(ANALYSERS[name])


def spelling(surface_forms: bool) -> Callable[[Morpheme], str]:
    """How a morpheme is written for the aligner and translator. By default 을 is written 를."""
    return str if surface_forms else lexical_token


@dataclass(frozen=True)
class LineByLine:
    """A tagger of one line as an analysis of many."""

    __wrapped__: Tagger

    def __call__(self, lines: Iterable[str]) -> Iterator[Tagged]:
        return map(self.__wrapped__, lines)


def _checked(own: Callable[[list[str]], Iterable[Tagged]], lines: list[str]) -> Iterator[Sentence]:
    found = list(own(lines))
    if len(found) != len(lines):
        raise KmrError(f"your tagger gave {len(found):,} sentences for {len(lines):,} lines")
    return map(_sentence, found, lines)


def _sentence(tagged: Tagged, line: str) -> Sentence:
    if isinstance(tagged, str):
        return Sentence.parse(tagged)
    pairs = list(tagged) if isinstance(tagged, Iterable) else [tagged]
    for pair in pairs:
        is_pair = isinstance(pair, tuple | list) and len(pair) == 2
        if not (is_pair and all(isinstance(p, str) and p.split() == [p] for p in pair)):
            raise KmrError(
                f"your tagger gave {pair!r:.60} for {line!r:.60}; a morpheme is a pair such as "
                "('학교', 'NNG'), with no space in it"
            )
    return Sentence(map(Morpheme._make, pairs))
