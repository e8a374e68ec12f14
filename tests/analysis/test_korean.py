import unicodedata

import pytest

from kmr.analysis.allomorphs import general_form, lexical_form
from kmr.analysis.cleanup import repair_parse, restore_final_mark
from kmr.analysis.korean import tag, tag_lines
from kmr.analysis.sentence_type import sentence_type, subject_person
from kmr.errors import KmrError
from kmr.sentence import VERBS, Morpheme, Sentence


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("갈 수 있다", "가|VV ㄹ|ETM 수|NNB 있|VV 다|EF"),
        ("여기 앉으세요.", "여기|NP 앉|VV 으세|EP 요|EF .|SF"),
        ("같이 갈까요?", "같이|MAG 가|VV ㄹ|ETM 까요|EF ?|SF"),
        ("겨울이 왔어.", "겨울|NNG 이|JKS 오|VV 았|EP 어|EF .|SF"),
        ("날씨 | 서울", "날씨|NNG ||SW 서울|NNP"),
        ("", ""),
    ],
)
def test_kiwi_is_mapped_to_the_thesis_conventions(text, expected):
    assert str(tag(text)) == expected


def test_but_is_split_from_the_formal_ending():
    assert "ㅂ니다|EC 만|JX" in str(tag("죄송합니다만 길 좀 물을게요."))


@pytest.mark.parametrize(("text", "stem"), [("음악을 들었다", "듣"), ("날씨가 추웠다", "춥")])
def test_irregular_verbs_count_as_verbs(text, stem):
    assert [m.form for m in tag(text) if m.tag in VERBS] == [stem]


@pytest.mark.parametrize("text", [unicodedata.normalize("NFD", "십 원을"), "십\u200b \u00a0원을"])
def test_invisible_differences_do_not_change_the_morphemes(text):
    assert tag(text) == tag("십 원을")


def test_tagging_many_lines_gives_one_sentence_for_each():
    lines = ["물을 주세요.", "", "  ", "a@b.com 으로 #태그 보내요 😀", "브래드 피트를 봤어요."]
    tagged = list(tag_lines(lines))
    assert tagged == [tag(line) for line in lines]
    assert [Sentence.parse(str(sentence)) for sentence in tagged] == tagged


def test_table_1():
    wrong = Sentence.parse("이태원/NNP 에/JKB 가/VV ㄹ까/EC 합/VV 니다/EF ./SF")
    assert str(repair_parse(wrong)).endswith("ㄹ까|EC 하|VV ㅂ니다|EF .|SF")
    unfinished = Sentence.parse("겨울/NNG 이/JKS 오/VV 았/EP 어/EC")
    assert str(restore_final_mark(unfinished)).endswith("오|VV 았|EP 어|EF .|SF")
    assert restore_final_mark(Sentence.parse("물|NNG")) == Sentence.parse("물|NNG")


def test_table_8():
    assert lexical_form(Morpheme("아", "EF")) == "어"
    assert lexical_form(Morpheme("으면", "EC")) == "면"
    assert lexical_form(Morpheme("이라서", "EC")) == "라서"
    for form in ("ㅂ니다", "에요", "야"):
        assert general_form(Morpheme(form, "EF"), after_copula=True) == "야"
    assert general_form(Morpheme("아이", "NNG")) == "아이"


@pytest.mark.parametrize(
    ("text", "kind", "person"),
    [
        ("저는 학생입니다.", "S", "1"),
        ("너는 어디 가니?", "Q", "2"),
        ("날씨가 정말 좋구나!", "E", "3"),
        ("창문을 여십시오.", "I", "NULL"),
        ("집에 갑시다.", "P", "NULL"),
    ],
)
def test_sentence_type_and_subject_person(text, kind, person):
    assert (sentence_type(tag(text)), subject_person(tag(text))) == (kind, person)


def test_tagged_text_splits_at_the_last_separator():
    sentence = Sentence.parse("1/2/SN //SP +/SW ||SW 갔/VV+EP \u11af/ETM")
    assert [m.form for m in sentence] == ["1/2", "/", "+", "|", "갔", "ㄹ"]
    assert sentence[4].tag == "VV"
    assert Sentence.parse(str(sentence)) == sentence
    with pytest.raises(KmrError, match="NOUN is not a Sejong tag"):
        Sentence.parse("물/NOUN")
