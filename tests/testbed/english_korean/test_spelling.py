"""Morphemes to written Korean, against real text and the standard conjugations."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kmr.analysis.allomorphs import lexical_tokens
from kmr.analysis.korean import tag_lines
from kmr.sentence import TAGS, Morpheme, Sentence
from kmr.testbed.english_korean.spelling import spell
from kmr.testbed.english_korean.style import STYLES, restyle

LOOSE = re.compile("[\u1100-\u11ff\u3131-\u318e]|\\|[A-Z]")


def spelt(tagged):
    return spell(Sentence.parse(tagged))


@pytest.mark.parametrize(
    ("stem", "forms"),
    [
        ("먹|VV", "먹어요 먹었어 먹으면 먹은 먹습니다 먹으세요"),
        ("가|VV", "가요 갔어 가면 간 갑니다 가세요"),
        ("하|VV", "해요 했어 하면 한 합니다 하세요"),
        ("마시|VV", "마셔요 마셨어 마시면 마신 마십니다 마시세요"),
        ("살|VV", "살아요 살았어 살면 산 삽니다 사세요"),
        ("듣|VV", "들어요 들었어 들으면 들은 듣습니다 들으세요"),
        ("닫|VV", "닫아요 닫았어 닫으면 닫은 닫습니다 닫으세요"),
        ("돕|VV", "도와요 도왔어 도우면 도운 돕습니다 도우세요"),
        ("춥|VA", "추워요 추웠어 추우면 추운 춥습니다 추우세요"),
        ("입|VV", "입어요 입었어 입으면 입은 입습니다 입으세요"),
        ("짓|VV", "지어요 지었어 지으면 지은 짓습니다 지으세요"),
        ("씻|VV", "씻어요 씻었어 씻으면 씻은 씻습니다 씻으세요"),
        ("그렇|VA", "그래요 그랬어 그러면 그런 그렇습니다 그러세요"),
        ("좋|VA", "좋아요 좋았어 좋으면 좋은 좋습니다 좋으세요"),
        ("모르|VV", "몰라요 몰랐어 모르면 모른 모릅니다 모르세요"),
        ("바쁘|VA", "바빠요 바빴어 바쁘면 바쁜 바쁩니다 바쁘세요"),
        ("쓰|VV", "써요 썼어 쓰면 쓴 씁니다 쓰세요"),
        ("책|NNG 이|VCP", "책이에요 책이었어 책이면 책인 책입니다 책이세요"),
        ("차|NNG 이|VCP", "차예요 차였어 차면 차인 차입니다 차세요"),
    ],
)
def test_regular_and_irregular_stems(stem, forms):
    endings = ["어요|EF", "었|EP 어|EF", "면|EC", "ㄴ|ETM", "습니다|EF", "세|EP 요|EF"]
    assert [spelt(f"{stem} {ending}") for ending in endings] == forms.split()


@pytest.mark.parametrize(
    ("noun", "forms"),
    [
        ("책|NNG", "책이 책을 책은 책과 책으로 책이랑"),
        ("차|NNG", "차가 차를 차는 차와 차로 차랑"),
        ("물|NNG", "물이 물을 물은 물과 물로 물이랑"),
        ("나|NP", "내가 나를 나는 나와 나로 나랑"),
        ("3|SN", "3이 3을 3은 3과 3으로 3이랑"),
    ],
)
def test_a_particle_agrees_however_it_was_given(noun, forms):
    for given_as in ("가 를 는 과 로 랑", "이 을 은 와 으로 이랑"):
        particles = zip(given_as.split(), ["JKS", "JKO", "JX", "JC", "JKB", "JC"], strict=True)
        assert [spelt(f"{noun} {form}|{tag}") for form, tag in particles] == forms.split()


def test_spaces_and_punctuation():
    line = '그|NP 는|JX "|SS 3|SN 시|NNB 이|VCP 야|EF "|SS 라고|JKQ 말|NNG 하|XSV 었|EP 다|EF .|SF'
    assert spelt(line) == '그는 "3시야"라고 말했다.'
    assert spelt("가|VV ㄹ|ETM 까요|EF ?|SF 네|IC ,|SP 가|VV ㄹ|ETM 거|NNB 이|VCP 습니다|EF") == (
        "갈까요? 네, 갈 겁니다"
    )


def test_four_in_five_real_sentences_come_back_from_the_translators_tokens(shared):
    lines = (shared / "benchmark/everyday/tune.ko").read_text("utf-8").splitlines()
    tokens = (" ".join(lexical_tokens(sentence)) for sentence in tag_lines(lines))
    assert sum(map(str.__eq__, map(spelt, tokens), lines)) >= 0.8 * len(lines)


FORMS = "가 먹 듣 살 하 르 이 거 터 말 시 세 요 어 었 겠 ㄴ ㄹ ㅁ ㅂ니다 ㄴ다 ㄹ까 까요 어야 는 를"
FORMS += ' ㅋㅋ ㄴx ㅆ \u11af 을 으 안녕 Tom 3 " ( . ? -'


@settings(max_examples=400, derandomize=True, deadline=None)
@given(
    st.lists(st.builds(Morpheme, st.sampled_from(FORMS.split()), st.sampled_from(sorted(TAGS)))),
    st.sampled_from(STYLES),
)
def test_no_sequence_leaves_a_loose_letter_or_a_tag(morphemes, style):
    assert not LOOSE.search(spell(morphemes))
    assert not LOOSE.search(spell(restyle(morphemes, style)))
