"""Decide whether a bare noun modifies the word after it, or is a phrase of its own.

Korean compounds nouns by setting them side by side (특급 열차 "express train"), but speech also
drops the particle of a subject, and a time adverbial has none. The tags do not tell these apart,
so a few closed classes of words do.
"""

from kmr._support.resources import _read_toml
from kmr.sentence import NOUNS, Sentence

_WORDS = {name: frozenset(words) for name, words in _read_toml("language/bare-nouns.toml").items()}
_TIME_ADVERBIALS, PERIODS = _WORDS["time_adverbials"], _WORDS["periods"]
_DATE_A_PERIOD = _TIME_ADVERBIALS | _WORDS["date_a_period"]
_GO_ON_TELLING_TIME = _TIME_ADVERBIALS | PERIODS | _WORDS["go_on_telling_time"]


def stands_apart(sentence: Sentence, position: int) -> bool:
    """Is this a noun that does not modify the noun or determiner after it?

    >>> texts = ["나|NP 교외|NNG", "우리|NP 집|NNG", "내일|NNG 학교|NNG", "내일|NNG 아침|NNG"]
    >>> [stands_apart(Sentence.parse(text), 0) for text in texts]
    [True, False, True, False]
    """
    (form, tag), following = sentence[position : position + 2]
    if tag not in NOUNS or tag == "XPN":
        return False
    counts = following.tag in ("NR", "SN") or (
        following.tag == "MM" and following.form in _WORDS["numerals"]
    )
    if following.tag in ("NP", "MM") and not counts:  # a pronoun or determiner opens a phrase
        return True
    if (
        following.tag in ("NNB", "XSN") or following.form in _WORDS["reflexives"]
    ):  # these never open one
        return False
    if tag == "NP":
        return form not in _WORDS["owners"]
    goes_on = counts or following.form in _GO_ON_TELLING_TIME
    return not goes_on and _ends_time_adverbial(sentence, position)


def _ends_time_adverbial(sentence: Sentence, position: int) -> bool:
    if sentence[position].form in PERIODS and position > 0:
        before = sentence[position - 1]
        return before.form in _DATE_A_PERIOD or before.tag in ("MM", "ETM")
    return sentence[position].form in _TIME_ADVERBIALS
