"""Compute the features of a morpheme's surroundings (the thesis's Table 7).

These functions take one sentence, not a line of several, so no context crosses a sentence's
edge. `first` and `last` are the positions of the morpheme, or of the two ends of a unit.
"""

from kmr.analysis._language import KOREAN, SourceLanguage
from kmr.analysis.allomorphs import names_at
from kmr.analysis.sentence_type import sentence_type, subject_person
from kmr.rules.rule import FEATURES, NULL, WINDOW, Feature
from kmr.sentence import Sentence


def values(
    name: str, sentence: Sentence, first: int, last: int, language: SourceLanguage = KOREAN
) -> tuple[str, ...]:
    """Return every value for which the feature `name` holds here, the most general last.

    >>> values("MP1", Sentence.parse("가|VV 았|EP 어요|EF"), 1, 1)
    ('어요', '어')
    """
    offset = WINDOW.get(name)
    if offset is None:
        if name == "SP":
            return (subject_person(sentence, language),)
        kind = sentence_type(sentence, language)
        # Appendix A writes ST(S) for commands and proposals too, and Table 22 depends on it.
        return ("S", kind) if kind in "IP" else (kind,)
    position = (first if offset < 0 else last) + offset
    if not 0 <= position < len(sentence):
        return (NULL,)
    return (sentence[position].tag,) if name[0] == "P" else names_at(sentence, position)


def holds(
    context: tuple[Feature, ...],
    sentence: Sentence,
    first: int,
    last: int,
    language: SourceLanguage = KOREAN,
) -> bool:
    """Does every feature of a rule's context hold here?"""
    for name, value in context:  # noqa: SIM110 - a generator costs a third of the matching time
        if value not in values(name, sentence, first, last, language):
            return False
    return True


def feature_set(
    sentence: Sentence, first: int, last: int, language: SourceLanguage = KOREAN
) -> tuple[Feature, ...]:
    """Return the ten features of one occurrence, with morphemes in their general forms.

    >>> print(*feature_set(Sentence.parse("집|NNG 에|JKB 가|VV 자|EF"), 1, 1))
    MM2(NULL) PM2(NULL) MM1(집) PM1(NNG) MP1(가) PP1(VV) MP2(자) PP2(EF) ST(P) SP(NULL)
    """
    where = sentence, first, last, language
    return tuple(Feature(name, values(name, *where)[-1]) for name in FEATURES)
