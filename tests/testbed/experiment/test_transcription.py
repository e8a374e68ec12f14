"""--transcribe, and the count of the slips that it mends."""

import json
import re

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import kmr
from kmr.analysis.numbers import korean_numbers
from kmr.testbed.experiment.transcription import with_numbers_sealed

HANGUL = re.compile("[가-힣]")
PRICE, NAME = "이것은 30만 원이에요.", "저는 울릉도에 가요."
NUMERALS = ["0|SN", "007|SN", "1.50|SN", "30|SN", "1/2|SN", "만|NR", "스물|NR", "한|MM", "여|XSN"]
NUMERALS += ["~|SO", ",|SP", "원|NNB"]


@pytest.fixture(scope="module")
def model():
    return kmr.train("phrasebook", "starter")


def test_a_number_arrives_whole_and_a_name_in_latin_letters(model):
    before, after = (m.translate([PRICE, NAME]) for m in (model, model.transcribing()))
    assert "300,000" not in before[0] and "울릉도" in before[1]
    assert "300,000 won" in after[0] and "to Ulleungdo" in after[1]


def test_a_line_with_neither_is_translated_as_before(model):
    lines = ["물 좀 주세요.", "세 시에 만나요.", "", "😀"]
    assert model.transcribing().translate(lines) == model.translate(lines)


@pytest.mark.parametrize(("korean", "english"), [("2031년", "2031"), ("삼천오백 원", "3500")])
def test_a_year_gets_no_comma(model, korean, english):
    assert english in model.transcribing().translate([korean])[0].split()


@given(st.lists(st.sampled_from(NUMERALS), max_size=6))
def test_sealing_takes_any_numerals_and_leaves_no_large_one(tokens):
    sealed = with_numbers_sealed(kmr.Sentence.parse(" ".join(tokens)))
    assert all(value <= 12 for _, value in korean_numbers(sealed))
    for token in ("여|XSN", "~|SO", "원|NNB", "1/2|SN"):
        assert sealed.tokens().count(token) == tokens.count(token)


def test_a_run_keeps_the_option_and_translate_can_change_it(kmr_command, tmp_path):
    for name, flags in ("plain", []), ("latin", ["--transcribe"]):
        assert kmr_command("run", "--systems", "base", *flags, "-o", tmp_path / name).status == 0
    plain, latin = (tmp_path / name / "base" for name in ("plain", "latin"))
    assert HANGUL.search((plain / "test.dl6.en").read_text("utf-8"))
    assert not HANGUL.search((latin / "test.dl6.en").read_text("utf-8"))
    assert "transcribe" not in json.loads((plain / "model.json").read_bytes())

    def translate(model, *flags):
        return kmr_command("translate", "--model", model, *flags, stdin=NAME).out

    assert "Ulleungdo" in translate(latin) == translate(plain, "--transcribe")
    assert "울릉도" in translate(plain) == translate(latin, "--no-transcribe")


def test_it_is_refused_where_there_is_no_raw_korean(kmr_command, tmp_path):
    into_korean = kmr_command("run", "--direction", "en-ko", "--transcribe", "-o", tmp_path)
    assert "is for translating from Korean" in into_korean.err
    assert "from kmr run" in kmr_command("translate", "--model", "moses.ini", "--transcribe").err


def test_slips_are_counted_only_where_they_could_be_made():
    rows = [
        ("저는 안 가요.", "I’m not going.", "I am going."),
        ("저는 안 가요.", "I'm not going.", "I won't go."),
        ("시간이 없어요.", "I'm busy.", "I am busy."),  # the reference does without
        ("30만 엔이에요.", "It is 300,000 yen.", "It is 30 10,000 엔."),
        ("30만 엔이에요.", "It is 300,000 yen.", "Three hundred thousand yen."),
        ("5월이에요.", "It is May.", "It is June."),  # no number that we could look for
    ]
    lines = pd.DataFrame(rows, columns=["korean", "reference", "translation"])
    counts = kmr.slips(lines).set_index("slip")
    assert counts[["slips", "lines"]].T.to_dict("list") == {
        "Hangul left": [1, 6],
        "negation dropped": [1, 2],
        "number wrong": [1, 2],
    }
    assert (counts.low < counts.share).all() and (counts.share < counts.high).all()
    assert kmr.slips(lines[5:]).share.isna().tolist() == [False, True, True]
    with pytest.raises(kmr.KmrError, match="from Korean into English"):
        kmr.slips(lines.rename(columns={"korean": "english"}))
