import pytest

from kmr.analysis.korean import tag, tag_lines
from kmr.analysis.morphemes import parse_line
from kmr.analysis.sentence_type import sentence_type
from kmr.sentence import TAGS, sejong_tag

HONORIFIC = {
    "많이 드세요.": "드시|VV",
    "안녕히 주무세요.": "주무시|VV",
    "안녕히 계세요.": "계시|VV",
    "여기 계세요": "계시|VV",
    "안녕히계세요ㅎㅎ": "계시|VV",
    "맛있게드세요": "드시|VV",
    "할머니가 드세요.": "드시|VV",
    "지금 뭐 하고 계세요?": "계시|VX",
    "천천히 마시세요.": "마시|VV",
    "저를 아세요?": "알|VV",
    "여기서 노세요.": "놀|VV",
    "힘드세요?": "힘들|VA",
    "오른쪽으로 도세요.": "돌|VV",
    "마음에 드세요?": "들|VV",
}


@pytest.mark.parametrize(("text", "verb"), HONORIFIC.items())
def test_an_honorific_verb_is_a_verb_with_the_usual_ending(text, verb):
    assert f"{verb} 세|EP 요|EF" in str(tag(text))


def test_an_honorific_request_is_an_imperative():
    assert sentence_type(tag("많이 드세요.")) == "I"


def test_many_lines_and_long_lines_are_mended_alike():
    assert list(tag_lines(HONORIFIC)) == list(map(tag, HONORIFIC))
    assert str(tag("약을 드세요. 그리고 일찍 주무세요. " * 10)).count("시|VV 세|EP 요|EF") == 20


@pytest.mark.parametrize(
    ("text", "kept"),
    [
        ("힘이 세요.", "세|VA 어요|EF"),
        ("바람이 거세요.", "거세|VA 어요|EF"),
        ("성격이 드세요.", "드세|VA 어요|EF"),
        ("두 분 다 요리사세요.", "요리사|NNG 이|VCP"),
        ("누구세요?", "누구|NP 이|VCP"),
        ("이건 월세요.", "월세|NNG"),
        ("여보세요?", "여보세요|IC"),
        ("먹어 보세요.", "보|VX"),
        ("쉽지만은 않다.", "않|VX"),
        ("그래, 가자.", "그래|IC"),
    ],
)
def test_what_only_looks_like_a_misreading_is_kept(text, kept):
    assert kept in str(tag(text))


@pytest.mark.parametrize(
    ("text", "mended"),
    [
        ("아시겠어요", "알|VV 시|EP"),
        ("손을 높이 드세요.", "들|VV"),
        ("김치 만드는 법", "만들|VV"),
        ("이건 장난이 아냐.", "이|JKC 아니|VCN 야|EF"),
        ("좀 앉지 그래?", "그러|VV 어|EF"),
    ],
)
def test_a_tag_that_its_neighbours_rule_out_is_replaced(text, mended):
    assert mended in str(tag(text))


def test_every_tag_of_the_national_institute_is_mapped():
    tags = """NNG NNP NNB NP NR VV VA VX VCP VCN MMA MMD MMN MAG MAJ IC JKS JKC JKG JKO JKB JKV JKQ
        JX JC EP EF EC ETN ETM XPN XSN XSV XSA XR SF SP SS SE SO SW SL SH SN NA NF NV NAP"""
    assert set(map(sejong_tag, tags.split())) == TAGS
    assert str(parse_line("name1/NAP+이/JKS 새/MMA 책/NNG")) == "name1|NNP 이|JKS 새|MM 책|NNG"
