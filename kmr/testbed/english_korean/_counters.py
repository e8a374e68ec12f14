"""Counts things as Korean does: the noun, the numeral, and a counter that suits the noun."""

import re
from itertools import groupby

from kmr.sentence import Morpheme, Sentence
from kmr.testbed.english_korean._lists import LISTS, listed, rewritten

NUMERAL = re.compile(LISTS["classes"]["numeral"])
_NUMERALS = {word: listed("numerals", word) for word in LISTS["numerals"]}
_FORMS_OF = {form: forms for forms in _NUMERALS.values() for form in forms}


def numerals(word: str) -> list[Morpheme]:
    """Translate a number word such as "twenty-five". Any other word gives nothing."""
    parts = [_NUMERALS.get(part) for part in word.split("-")]
    return [Morpheme(forms[0], "NR") for forms in parts if forms] if all(parts) else []


def with_counters(korean: Sentence, english: Sentence) -> Sentence:
    """Move a number behind the noun that it counts, and give it a counter and the form for that.

    >>> from kmr.testbed.english_korean.english import tag
    >>> print(with_counters(Sentence.parse("삼|NR 책|NNG"), tag("three books")))
    책|NNG 세|MM 권|NNB
    """
    counts = re.search(LISTS["english"]["counting"], str(english))
    if not counts and not any(word.tag == "CD" or numerals(word.form) for word in english):
        return korean
    words = rewritten(korean, "counters") if counts else korean
    runs = [list(run) for _, run in groupby(words, lambda word: word.tag == "NR")]
    return Sentence(
        word for pair in zip(runs, [*runs[1:], []], strict=False) for word in _fitted(*pair)
    )


def _fitted(run: list[Morpheme], rest: list[Morpheme]) -> list[Morpheme]:
    """Write a number under a hundred in native numerals, unless its measure takes the others."""
    forms = [_FORMS_OF[word.form] for word in run if word.tag == "NR" and word.form in _FORMS_OF]
    form, tag = rest[0] if rest else ("", "SF")
    noun = tag in ("NNG", "NNP", "SL") and form not in listed("classes", "sino")
    counted, alone = noun or form in ("개", *listed("classes", "native")), tag[0] in "JV"
    small = len(forms) == len(run) and all("십" in tens[0] for tens in forms[:-1])
    if not small or not (counted or alone):
        return run
    native = [Morpheme(each[1], "NR") for each in forms]
    return [*native[:-1], Morpheme(forms[-1][2], "MM")] if counted else native
