"""Sentence style, domains and English tags."""

import pytest

from kmr.errors import KmrError
from kmr.sentence import Sentence
from kmr.testbed.english_korean.domains import Domains, learn_domains
from kmr.testbed.english_korean.english import moods, tag
from kmr.testbed.english_korean.generation import generate
from kmr.testbed.english_korean.spelling import spell
from kmr.testbed.english_korean.style import STYLES, restyle


@pytest.mark.parametrize(
    ("english", "tagged", "expected"),
    [
        ("I go.", "저|NP 는|JX 가|VV 어요|EF .|SF", "나는 간다./나는 가./저는 가요./저는 갑니다."),
        ("Do you go?", "가|VV 세|EP 요|EF ?|SF", "가니?/가?/가세요?/가십니까?"),
        ("Go.", "가|VV 어|EF .|SF", "가라./가./가세요./가십시오."),
        ("Let's go.", "가|VV 어요|EF .|SF", "가자./가자./가요./갑시다."),
        ("Don't.", "가|VV 지|EC 말|VX 어|EF", "가지 마라/가지 마/가지 마세요/가지 마십시오"),
        ("It's good.", "좋|VA 습니다|EF", "좋다/좋아/좋아요/좋습니다"),
        ("Not good.", "좋|VA 지|EC 않|VX 어|EF", "좋지 않다/좋지 않아/좋지 않아요/좋지 않습니다"),
        ("I won't.", "먹|VV 지|EC 않|VX 어|EF", "먹지 않는다/먹지 않아/먹지 않아요/먹지 않습니다"),
        ("I ate.", "먹|VV 었|EP 다|EF", "먹었다/먹었어/먹었어요/먹었습니다"),
        ("A book.", "책|NNG 이|VCP 야|EF", "책이다/책이야/책이에요/책입니다"),
        ("I will.", "하|VV ㄹ|ETM 게|EF", "하겠다/할게/할게요/하겠습니다"),
        ("Hello.", "안녕|NNG 하|XSA 세|EP 요|EF", "안녕/안녕/안녕하세요/안녕하십니까"),
        # A decoder can stop at any ending, or at none.
        ("He comes.", "오|VV 는|ETM .|SF", "온다./와./와요./옵니다."),
        ("He came. Go!", "오|VV 었|EP .|SF 가|VV !|SF",
         "왔다. 가라!/왔어. 가!/왔어요. 가세요!/왔습니다. 가십시오!"),
    ],
)  # fmt: skip
def test_each_mood_in_each_style(english, tagged, expected):
    korean, its_moods = Sentence.parse(tagged), moods(tag(english))
    assert [spell(restyle(korean, style, its_moods)) for style in STYLES] == expected.split("/")


def test_quoted_speech_keeps_its_style():
    said = Sentence.parse('"|SS 나|NP 도|JX 가|VV 어|EF "|SS 라고|JKQ 하|VV 었|EP 다|EF .|SF')
    assert spell(restyle(said, "formal")) == '"나도 가"라고 했습니다.'


def test_an_unknown_style_is_refused():
    with pytest.raises(KmrError, match="plain, casual, polite, formal"):
        restyle(Sentence(), "royal")


def test_the_domain_chooses_the_style_and_which_driver_is_meant():
    """Section 2 of Choi et al."""
    pairs = {
        "computers": ("The device driver came.", "드라이버|NNG 오|VV 었|EP 다|EF"),
        "travel": ("The taxi driver came.", "기사|NNG 오|VV 었|EP 습니다|EF"),
    }
    english = [tag(text) for text, _ in pairs.values()] * 9
    korean = [Sentence.parse(tagged) for _, tagged in pairs.values()] * 9
    domains = learn_domains(english, korean, [[(2, 0)]] * 18, [*pairs] * 9)
    draft = Sentence.parse("기사|NNG 가|JKS 없|VA 어|EF")
    assert generate(draft, tag("no driver for this device"), domains) == "드라이버가 없다"
    assert generate(draft, tag("no driver in this taxi"), domains) == "기사가 없습니다"
    assert (
        generate(draft, tag("no driver for this device"), domains, "polite") == "드라이버가 없어요"
    )


def test_a_corpus_in_one_style_or_none_needs_no_recogniser():
    for tagged, style in ("가|VV 어|EF", "casual"), ("책|NNG", "polite"):
        domains = learn_domains([tag("go")], [Sentence.parse(tagged)], [[]])
        assert domains.styles[domains.recognise(tag("anything"))] == style


@pytest.mark.parametrize("tree", [[], [("a", 0, 0)], [("a", 1, 5), "plain"], ["law"]])
def test_a_damaged_recogniser_is_refused(tree):
    with pytest.raises(KmrError, match="leads nowhere"):
        Domains(tree, {"plain": "plain"}, {})


@pytest.mark.parametrize(
    ("text", "tags"),
    [
        ("Book a room.", "VB DT NN SF"),
        ("I love her book.", "PRP VBP PRP$ NN SF"),
        ("Does Tom like her?", "VBZ NNP VB PRP SF"),
        ("She has walked there.", "PRP VBZ VBN RB SF"),
        ("It's Tom's match.", "PRP VBZ NNP POS NN SF"),
    ],
)
def test_context_chooses_among_a_words_tags(text, tags):
    assert [word.tag for word in tag(text)] == tags.split()
