"""Finds negation in English and in Korean, so that a translation has it once, or not at all."""

import re
from collections.abc import Iterable

from kmr.sentence import Morpheme, Sentence
from kmr.testbed.english_korean._lists import LISTS, listed, rewritten
from kmr.testbed.english_korean.spelling import well_formed

NEGATIVE_WORD = re.compile(LISTS["english"]["negative"])


def is_negative(korean: Iterable[Morpheme]) -> bool:
    """Does any of these morphemes negate, as 안, 않, 없 and 모르 do?"""
    return any(re.fullmatch(LISTS["negation"]["negative"], str(word)) for word in korean)


def with_negation(korean: Sentence, english: Sentence) -> Sentence:
    """Give back a negation that was lost, and write 모르 for 알지 않, and 없 for 있지 않.

    Only a line of one clause gets its negation back, as nothing says which verb of two it is for.

    >>> print(with_negation(Sentence.parse("알|VV 어요|EF"), Sentence.parse("not|MAG know|VV")))
    모르|VV 어요|EF
    """
    words, forms = list(well_formed(korean)), [word.form for word in english]
    denies = sum(form in ("not", "n't", "never", "cannot") for form in forms) == 1
    one_clause = set(forms[:-1]).isdisjoint(listed("english", "joining")) and "?" not in forms
    implied = any(re.fullmatch(LISTS["negation"]["implied"], word.form) for word in words)
    if denies and one_clause and not implied and not is_negative(words):
        words = rewritten(words, "lost_negation")
    return Sentence(rewritten(words, "negation"))
