"""--transcribe, and the count of the slips that it mends."""

import json
import re

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import kmr
from kmr.testbed.models.transcription import transcribed, with_numbers_sealed
from kmr.testbed.words.numbers import korean_numbers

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


def copied(line):
    """What a translator that knows no word at all would make of a line."""
    tokens = with_numbers_sealed(kmr.tag(line)).tokens()
    return " ".join(transcribed(tokens, tokens))


@pytest.mark.parametrize(
    ("korean", "english"),
    [
        ("저는 이천에 살아요.", "Icheon"),
        ("내일 이천으로 이사해요.", "Icheon"),
        ("이천 시에 살아요", "Icheon"),
        ("이 백 얼마예요?", "i baek"),
        ("이 백은 비싸요.", "i baek"),
        ("이 백 때문에 늦었어요.", "i baek"),
        ("고향은 이천이에요.", "cheon"),
    ],
)
def test_a_numeral_that_may_be_another_word_is_not_forced(korean, english):
    assert english in copied(korean) and not re.search(r"\d", copied(korean))


@pytest.mark.parametrize(
    ("korean", "english"),
    [
        ("이천 원이에요.", "2000"),
        ("이백 명이 왔어요.", "200"),
        ("값은 삼백이에요.", "300"),
        ("스물다섯이에요.", "25"),
        ("삼십육 점 오 도", "36.5"),
        ("삼 점 일사", "3.14"),
        ("삼 점 일이 킬로", "3.12"),
        ("영 점 영오 퍼센트", "0.05"),
        ("일 점 오만 명", "15,000"),
        ("구십 점 받았어요.", "90"),
        ("삼사만 원", "30,000 to 40,000"),
        ("이삼십 명", "20 to 30"),
        ("오륙백 명", "500 to 600"),
        ("삼사십만 원", "300,000 to 400,000"),
        ("십오륙 세", "15 to 16"),
        ("열두세 살", "12 to 13"),
        ("이삼 년", "2 to 3"),
    ],
)
def test_a_sure_reading_is_forced(korean, english):
    assert re.findall(r"\d[\d.,]*(?: to \d[\d,]*)?", copied(korean)) == [english]


@pytest.mark.parametrize("korean", ["그림 세 점 두 개", "두세 개", "서너 시간", "공일공 일이삼사"])
def test_what_is_no_decimal_or_large_range_is_left_to_the_translator(korean):
    assert with_numbers_sealed(kmr.tag(korean)) == kmr.tag(korean)


@pytest.mark.parametrize(
    ("korean", "english"),
    [
        ("박민수 씨", "Bak Minsu"),
        ("한복남 선생님", "Han Boknam"),
        ("제 이름은 정약용이에요.", "Jeong Yakyong"),
        ("남궁민수 씨", "Namgung Minsu"),
        ("최익현이 왔다.", "Choe Ikhyeon"),
        ("백록담에 가요.", "Baengnokdam"),
        ("신라 호텔", "Silla"),
        ("서울대 교수", "Seouldae"),
    ],
)
def test_sounds_run_together_in_a_place_but_not_in_a_person(korean, english):
    assert english in copied(korean)


def test_a_given_name_alone_is_one_word():
    assert transcribed(["복남|NNP"], ["복남|NNP", "씨|NNB"]) == ["Boknam"]


def test_these_readings_survive_a_real_translator(model):
    lines = ["저는 이천에 살아요.", "이 백 얼마예요?", "삼십육 점 오 도", "삼사만 원", "박민수 씨"]
    expected = ["Icheon", "this", "36.5", "30,000 to 40,000", "Bak Minsu"]
    for english, part in zip(model.transcribing().translate(lines), expected, strict=True):
        assert part.lower() in english.lower() and "hundred" not in english
