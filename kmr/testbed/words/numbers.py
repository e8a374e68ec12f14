"""Read Korean and English numbers. Korean counts in ten thousands: 30만 is 300,000."""

import re
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from enum import Enum, auto
from itertools import pairwise, takewhile, zip_longest

from kmr.sentence import Morpheme, Sentence


def _values(words: str, first: int, step: int = 1) -> dict[str, int]:
    """Give counting words their values, in order. A slash separates the forms of one word."""
    return {w: first + n * step for n, forms in enumerate(words.split()) for w in forms.split("/")}


_KOREAN = _values(
    "일/하나/한 이/둘/두 삼/셋/세/서 사/넷/네/너 오/다섯 육/륙/여섯 칠/일곱 팔/여덟 구/아홉", 1
)
_KOREAN |= _values("열 스물/스무 서른 마흔 쉰 예순 일흔 여든 아흔", 10, 10)
_SINO_DIGITS = _values("영/공 일 이 삼 사 오 육/륙 칠 팔 구", 0)
_LONGEST_NUMBER = 40  # digits and units
_KOREAN_UNITS = {"십": 10, "백": 100, "천": 1000, "만": 10**4, "억": 10**8, "조": 10**12}
# Numerals that are tagged as determiners.
_BEFORE_COUNTERS = ("한", "두", "세", "네", "한두", "두세", "서너", "스무", "몇", "수")
_ENGLISH = _values(
    """one/first two/second/twice/both three/third four five/fifth six seven eight/eighth nine/ninth
    ten eleven twelve/twelfth thirteen fourteen fifteen sixteen seventeen eighteen nineteen""",
    1,
)
_ENGLISH |= _values("twenty thirty forty fifty sixty seventy eighty ninety", 20, 10)
_ENGLISH |= {re.sub("y$", "ie", word) + "th": value for word, value in _ENGLISH.items()}
_ENGLISH_UNITS = {"hundred": 100, "thousand": 1000, "million": 10**6, "billion": 10**9}
_ENGLISH_UNITS |= {"trillion": 10**12}
_DIGITS = r"[0-9]{1,3}(?:,[0-9]{3})+(?:\.[0-9]+)?|[0-9]+(?:\.[0-9]+)?"
_KOREAN_PART = re.compile("|".join([_DIGITS, *sorted(_KOREAN, key=len, reverse=True), r"\S"]))


class _Kind(Enum):
    """What a morpheme can be within a number."""

    NUMERAL = auto()  # 30, 열
    LARGE_UNIT = auto()  # a numeral that ends in 천, 만, 억 or 조
    MODIFIER = auto()  # a numeral in its form before a counter: 한, 두
    OVER = auto()  # 여
    OTHER = auto()


def korean_numbers(sentence: Sentence) -> Iterator[tuple[range, Decimal]]:
    """Yield the place and the value of each exact number. 수천, "thousands", has no value.

    >>> list(korean_numbers(Sentence.parse("30|SN 만|NR 엔|NNB 열|NR 네|MM 개|NNB 수천|NR")))
    [(range(0, 2), Decimal('300000')), (range(3, 5), Decimal('14'))]
    """
    runs, read_until = list(_runs(sentence)), 0
    for (span, parts), after in zip_longest(runs, runs[1:]):
        if span.start < read_until:
            continue
        if after and after[0].start == span.stop + 1:
            between = sentence[span.stop].form
            if between == "점" and (decimal := _decimal(parts, after[1])):
                span, parts = range(span.start, after[0].stop), decimal
            else:
                parts = parts + _shared_units(parts, between, after[1])
        read_until = span.stop
        if (value := _value(parts, _KOREAN, _KOREAN_UNITS)) is not None:
            yield span, value


def _decimal(before: list[str], after: list[str]) -> list[str]:
    """Join the two sides of a spoken decimal point: 일 점 오만 is 1.5 만. 점 also counts things."""
    whole = 0 if before == ["영"] else _value(before, _SINO_DIGITS, _KOREAN_UNITS)
    digits = [str(_SINO_DIGITS[part]) for part in takewhile(_SINO_DIGITS.__contains__, after)]
    units = after[len(digits) :]
    if whole is None or not digits or not set(units) <= set("만억조"):
        return []
    return [f"{whole}.{''.join(digits)}", *units]


def _korean_ranges(sentence: Sentence) -> Iterator[tuple[range, Decimal, Decimal]]:
    """Yield the place and both ends of each rough number, which says two digits in a row.

    >>> list(_korean_ranges(Sentence.parse("삼|NR 사|NR 만|NR 원|NNB")))
    [(range(0, 3), Decimal('30000'), Decimal('40000'))]
    """
    for span, parts in _runs(sentence):
        digits = [_KOREAN.get(part, 0) for part in parts]
        for at, (digit, following) in enumerate(pairwise(digits[:_LONGEST_NUMBER])):
            if digit and following == digit + 1 <= 9:
                low = _value(parts[: at + 1] + parts[at + 2 :], _KOREAN, _KOREAN_UNITS)
                high = _value(parts[:at] + parts[at + 1 :], _KOREAN, _KOREAN_UNITS)
                if low and high:
                    yield span, low, high


def _runs(sentence: Sentence) -> Iterator[tuple[range, list[str]]]:
    """Yield the place of each run of numerals, and its digits, words and units."""
    kinds = list(map(_kind, sentence))
    start = 0
    while start < len(sentence):
        if kinds[start] in (_Kind.OVER, _Kind.OTHER):
            start += 1
            continue
        stop = start + 1
        while _continues(kinds, stop) and not _is_second_number(kinds, start):
            stop += 1
        forms = (sentence[at].form for at in range(start, stop) if kinds[at] is not _Kind.OVER)
        yield range(start, stop), _KOREAN_PART.findall(" ".join(forms))
        start = stop


def _continues(kinds: list[_Kind], at: int) -> bool:
    """Say whether the morpheme at this position belongs to the number just before it."""
    if at == len(kinds):
        return False
    if kinds[at] is _Kind.OVER:  # only inside a number: 30여만 is "over 300,000"
        return kinds[at - 1 : at + 2] == [_Kind.NUMERAL, _Kind.OVER, _Kind.LARGE_UNIT]
    return kinds[at] is not _Kind.OTHER and not _is_second_number(kinds, at)


def _is_second_number(kinds: list[_Kind], at: int) -> bool:
    """In 5만 한 장, "one note of 50,000", 한 is a number by itself."""
    return at > 0 and kinds[at - 1 : at + 1] == [_Kind.LARGE_UNIT, _Kind.MODIFIER]


def _kind(morpheme: Morpheme) -> _Kind:
    form, tag = morpheme
    if tag in ("SN", "NR"):
        return _Kind.LARGE_UNIT if form[-1] in "천만억조" else _Kind.NUMERAL
    if tag == "MM" and form in _BEFORE_COUNTERS:
        return _Kind.MODIFIER
    return _Kind.OVER if form == "여" else _Kind.OTHER


def _shared_units(first: list[str], between: str, second: list[str]) -> list[str]:
    """Return the units that a range writes only once: 20~30만 begins at 20만, 2, 3만 at 2만."""
    low, high = (_value(parts, _KOREAN, {}) for parts in (first, second[:1]))
    if not (low and high and _KOREAN_UNITS.keys() >= set(second[1:])):
        return []
    is_range = high == low + 1 if between == "," else high > low and between in "~∼-"
    return second[1:] if is_range else []


def english_numbers(text: str) -> list[Decimal]:
    """Find the numbers in a line of English, in digits or in words.

    >>> list(map(int, english_numbers("At 7:30, two hundred and six paid $1.5 million.")))
    [7, 30, 206, 1500000]
    """
    # In "two thousand and three thousand", "and" parts two numbers.
    text = re.sub(r"(hundred|thousand|illion) and (?!\S+ \w*\1)", r"\1 ", text.lower())
    parts, start, found = re.findall(rf"{_DIGITS}|[a-z]+|[^\s-]", text), 0, []
    while start < len(parts):
        stop = start + 1
        while stop < len(parts) and _value(parts[start : stop + 1], _ENGLISH, _ENGLISH_UNITS):
            stop += 1
        found.append(_value(parts[start:stop], _ENGLISH, _ENGLISH_UNITS))
        start = stop
    return [value for value in found if value is not None]


def _value(
    parts: Sequence[str], words: Mapping[str, int], units: Mapping[str, int]
) -> Decimal | None:
    """Compute a number: its largest unit times what precedes it, plus a smaller rest."""
    unit, at = max((units.get(part, 0), at) for at, part in enumerate(parts))
    if not unit:
        if len(parts) == 1 and re.fullmatch(_DIGITS, parts[0]):
            return Decimal(parts[0].replace(",", ""))
        values = [words.get(part, 0) for part in parts]
        tens_and_ones = len(values) == 2 and values[0] % 10 == 0 and values[1] < 10
        return Decimal(sum(values)) if all(values) and (len(values) == 1 or tens_and_ones) else None
    if sum(units.get(part) == unit for part in parts) > 1:
        return None
    times = _value(parts[:at], words, units) if at else Decimal(1)
    rest = _value(parts[at + 1 :], words, units) if parts[at + 1 :] else Decimal(0)
    return None if times is None or rest is None or rest >= unit else times * unit + rest
