"""Decide whether a bare noun modifies the word after it, or is a phrase of its own.

Korean compounds nouns by setting them side by side (특급 열차 "express train"), but speech also
drops the particle of a subject, and a time adverbial has none. The tags do not tell these apart,
so a few closed classes of words do.
"""

from kmr.sentence import NOUNS, Sentence


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


# The pronouns that own without 의, as in 우리 집 "our house". Others need it: 나 의 집.
_OWNERS = _words("우리 저희 너희 자기 당신 누구 내 제 네 니 여기 거기 저기 어디")
_REFLEXIVES = _words("자신 자체 스스로")
_NUMERALS = _words("한 두 세 네 한두 두세 서너 스무 몇")  # they follow their noun: 물 한 잔
# Nouns that are a time adverbial by themselves ("today"), or that close one ("while").
_TIME_ADVERBIALS = _words(
    "오늘 내일 모레 어제 그제 그저께 어젯밤 지금 방금 요즘 요새 올해 작년 내년 "
    "지난해 지난달 지난주 매일 매주 매달 매년 그때 그날 때 후 동안 종일"
)
# Nouns that are one only once they are dated: 내일 아침 "tomorrow morning", but 아침 식사.
PERIODS = _words(
    "새벽 아침 오전 낮 점심 오후 저녁 밤 주 주말 달 봄 여름 가을 겨울 "
    "월요일 화요일 수요일 목요일 금요일 토요일 일요일"
)
_DATE_A_PERIOD = _TIME_ADVERBIALS | _words("이번 다음")
_GO_ON_TELLING_TIME = (
    _TIME_ADVERBIALS | PERIODS | _words("전 이전 이후 중 안 내 초 말 날 하루 시간 정오 자정")
)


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
        following.tag == "MM" and following.form in _NUMERALS
    )
    if following.tag in ("NP", "MM") and not counts:  # a pronoun or determiner opens a phrase
        return True
    if following.tag in ("NNB", "XSN") or following.form in _REFLEXIVES:  # these never open one
        return False
    if tag == "NP":
        return form not in _OWNERS
    goes_on = counts or following.form in _GO_ON_TELLING_TIME
    return not goes_on and _ends_time_adverbial(sentence, position)


def _ends_time_adverbial(sentence: Sentence, position: int) -> bool:
    if sentence[position].form in PERIODS and position > 0:
        before = sentence[position - 1]
        return before.form in _DATE_A_PERIOD or before.tag in ("MM", "ETM")
    return sentence[position].form in _TIME_ADVERBIALS
