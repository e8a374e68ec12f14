"""Carry numbers past the translator, and romanise what it cannot translate: `--transcribe`.

It works on the tokens before and after, so it serves every translator alike.
"""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal

from kmr.sentence import FUNCTIONAL, Morpheme, Sentence
from kmr.testbed.models._names import romanized_name
from kmr.testbed.words.numbers import _korean_ranges, korean_numbers
from kmr.testbed.words.romanize import romanize

LARGEST_TRANSLATED = 12  # months and hours have words of their own: 5월 is May
# Tagging leaves no full-width character, so no translator knows one, and each copies it as unknown.
_WIDE = str.maketrans("0123456789", "０１２３４５６７８９")
_NARROW = {wide: plain for plain, wide in _WIDE.items()}
_TO = "～"  # joins the ends of a range into one token, which no reordering can part

# The numerals that spell other words too: 백 "bag", 이천 (a city), 오만 "Oman", 천사 "angel".
_ALSO_A_WORD = re.compile("이?[백천조]만?|[이사오구][천만조]|일조|[백천만조][일이사구조]")
# A counter is a dependent noun (NNB), but not every dependent noun counts, nor is each so tagged.
_COUNT_NOTHING = "것 거 때문 뿐 등 쪽 씨 님 양 군 시 측 중 내 외 간 따위 만큼 대로 말"
_ALSO_COUNT = "시간 킬로 칼로리 페이지 단어 글자 상자 가구 그루 송이 조각 걸음 바퀴 잔 병 곡 표 배"
_TO_OR_AT = ("에", "에서", "서", "로", "으로", "까지", "부터")
_VERBS_OF_PLACE = "살 가 오 있 계시 도착 출발 이사 여행 태어나 자라 다녀오 떠나 머물 머무르 만나"


def with_numbers_sealed(sentence: Sentence) -> Sentence:
    """Write each number whose reading is sure as one morpheme that a translator can only copy.

    >>> print(with_numbers_sealed(Sentence.parse("30|SN 만|NR 엔|NNB")))
    ３００,０００|SN 엔|NNB
    """
    morphemes = list(sentence)
    found = dict([*_sealed_ranges(sentence), *_sealed_numbers(sentence)])
    for span in sorted(found, key=lambda span: -span.start):
        morphemes[span.start : span.stop] = found[span]
    return Sentence(morphemes)


def _sealed_numbers(sentence: Sentence) -> Iterator[tuple[range, list[Morpheme]]]:
    for span, value in korean_numbers(sentence):
        forms = [form for form, _ in sentence[span.start : span.stop]]
        if _ALSO_A_WORD.fullmatch("".join(forms)) and not _is_counter(sentence, span.stop):
            yield span, _other_reading(sentence, span)
        elif value > LARGEST_TRANSLATED or "점" in forms:
            as_typed = forms[0].replace(",", "").lstrip("0") == str(value)
            written = forms[0] if as_typed else _in_digits(value)
            over = [word for word in sentence[span.start : span.stop] if word.form == "여"]
            yield span, [Morpheme(written.translate(_WIDE), "SN"), *over]


def _sealed_ranges(sentence: Sentence) -> Iterator[tuple[range, list[Morpheme]]]:
    """Seal rough numbers such as 삼사만. 두세, "two or three", is a word that translators know."""
    fractions = {span.stop for span, _ in korean_numbers(sentence)}  # the 일이 of 삼 점 일이
    for span, low, high in _korean_ranges(sentence):
        is_word = high <= LARGEST_TRANSLATED and sentence[span.stop - 1].tag == "MM"
        is_sure = len(span) > 2 or high > LARGEST_TRANSLATED or _is_counter(sentence, span.stop)
        if is_sure and not is_word and span.stop not in fractions:
            written = f"{_in_digits(low)}{_TO}{_in_digits(high)}"
            yield span, [Morpheme(written.translate(_WIDE), "SN")]


def _in_digits(value: Decimal) -> str:
    """Write a number with commas, but none below 10,000, as it may be a year."""
    return format(value.normalize(), ",f" if value >= 10_000 else "f")


def _is_counter(sentence: Sentence, position: int) -> bool:
    if position == len(sentence):
        return False
    form, tag = sentence[position]
    if tag == "NNB":
        return form not in _COUNT_NOTHING.split()
    return tag == "SL" or form in ("%", "여", *_ALSO_COUNT.split())


def _other_reading(sentence: Sentence, span: range) -> list[Morpheme]:
    """Retag a numeral that counts nothing, if its neighbours show a place or "this" and a noun.

    Otherwise the translator is left to choose.
    """
    numeral, after = sentence[span.start : span.stop], sentence[span.stop : span.stop + 6]
    word, following = "".join(form for form, _ in numeral), after[0].form if after else ""
    goes_there = following in _TO_OR_AT and any(m.form in _VERBS_OF_PLACE.split() for m in after)
    if len(word) == 2 and word[1] in "천만" and (goes_there or following == "시"):
        return [Morpheme(word, "NNP")]
    if len(numeral) == 2 and word in ("이백", "이천", "이조") and after and after[0].tag != "VCP":
        return [Morpheme("이", "MM"), Morpheme(word[1], "NNG")]
    return list(numeral)


def transcribed(output: Sequence[str], source: Sequence[str]) -> list[str]:
    """Write the output's copied tokens in Latin letters, and drop a copied particle or ending.

    >>> transcribed(["칠|NR", "to", "제주|NNP", "요|JX"], ["제주|NNP", "에|JKB", "칠|NR", "요|JX"])
    ['7', 'to', 'Jeju']
    """
    copied, words = {token: at for at, token in enumerate(source)}, []
    line = [token.rpartition("|")[0] for token in source]
    for token in output:
        form, _, tag = token.rpartition("|")
        if token not in copied:
            words.append(token)
        elif tag == "NR" and not _ALSO_A_WORD.fullmatch(form) and (digits := _numeral(form)):
            words.append(digits)
        elif tag == "NNP" and romanize(form) != form:
            at = copied[token]  # a reorderer may have put the title on either side
            words += romanized_name(form, line[at - 1 : at] + line[at + 1 : at + 2], line).split()
        elif tag not in FUNCTIONAL:
            words += romanize(form).translate(_NARROW).replace(_TO, " to ").split()
    return words


def _numeral(form: str) -> str:
    return "".join(str(value) for _, value in korean_numbers(Sentence([Morpheme(form, "NR")])))
