"""Reading numbers in both languages."""

from decimal import Decimal
from pathlib import Path

import pytest

from kmr import Sentence, tag
from kmr.testbed.words.numbers import english_numbers, korean_numbers


def values(sentence):
    return [value for _, value in korean_numbers(sentence)]


def test_what_num2words_spells_is_read_back():
    lines = (Path(__file__).parents[1] / "oracles/numbers.tsv").read_text("utf-8").splitlines()
    assert len(lines) == 100
    for number, korean, english in (line.split("\t") for line in lines):
        assert values(Sentence.parse(korean.replace(" ", "|NR ") + "|NR")) == [int(number)]
        assert english_numbers(english.replace(",", "")) == [int(number)]


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("월급은 30만엔입니다.", [300_000]),
        ("2만 5천 원에 샀어요.", [25_000]),
        ("인구는 1억 2천만 명이다.", [120_000_000]),
        ("1.5억 원이 들었다.", [150_000_000]),
        ("1,250원과 2.54센티미터", [1250, Decimal("2.54")]),
        ("동생은 스물세 살이고 형은 서른 살이다.", [23, 30]),
        ("30여만 명이 모였다.", [300_000]),
        ("20~30만 원이 든다.", [200_000, 300_000]),
        ("2, 3만 원이 든다.", [20_000, 30_000]),
        ("5000~1만 원이 든다.", [5000, 10_000]),
        ("학생이 수천 명 왔다.", []),
        ("몇 백 명이 왔다.", []),
        ("010-1234-5678로 전화하세요.", []),
    ],
)
def test_numbers_as_they_are_tagged(line, expected):
    assert values(tag(line)) == expected


def test_a_count_after_a_price_is_a_number_of_its_own():
    assert values(Sentence.parse("5|SN 만|NR 한|MM 장|NNB")) == [50_000, 1]


@pytest.mark.parametrize("text", ["삼|NR 사|NR", "2|SN 3|SN", "만|NR 만|NR", "천|NR 5000|SN"])
def test_numerals_side_by_side_are_not_one_number(text):
    assert values(Sentence.parse(text)) == []


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("30 10,000 yen", [30, 10_000]),
        ("US$20,000, or two million won", [20_000, 2_000_000]),
        ("three, four and twenty-first", [3, 4, 21]),
        ("the 5th of 2008", [5, 2008]),
        ("thirteenth or twentieth", [13, 20]),
        ("between two thousand and three thousand", [2000, 3000]),
        ("someone often lies", []),
    ],
)
def test_english_numbers(line, expected):
    assert english_numbers(line) == expected
