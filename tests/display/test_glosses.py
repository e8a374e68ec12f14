import pytest
from hypothesis import given
from hypothesis import strategies as st

from kmr.display.font import HANGUL
from kmr.display.glosses import TAG_NAMES, gloss, glossary
from kmr.display.romanize import romanize
from kmr.experiment.study import Study
from kmr.resources import DATA
from kmr.rules.notation import thesis_rules
from kmr.sentence import TAGS, Morpheme, Sentence

# Examples from the National Institute of Korean Language's rules, without capitals and hyphens.
OFFICIAL = """구미 gumi, 영동 yeongdong, 백암 baegam, 옥천 okcheon, 합덕 hapdeok, 월곶 wolgot,
벚꽃 beotkkot, 한밭 hanbat, 구리 guri, 설악 seorak, 칠곡 chilgok, 울릉 ulleung, 백마 baengma,
대관령 daegwallyeong, 종로 jongno, 왕십리 wangsimni, 별내 byeollae, 신라 silla, 해돋이 haedoji,
같이 gachi, 굳히다 guchida, 좋고 joko, 놓다 nota, 낳지 nachi, 묵호 mukho, 집현전 jiphyeonjeon,
압구정 apgujeong, 낙동강 nakdonggang, 광희문 gwanghuimun, 독립문 dongnimmun, 속리산 songnisan"""


@pytest.mark.parametrize(("hangul", "latin"), [pair.split() for pair in OFFICIAL.split(",")])
def test_the_official_romanisations(hangul, latin):
    assert romanize(hangul) == latin


@given(
    st.text(st.characters(min_codepoint=0xAC00, max_codepoint=0xD7A3) | st.sampled_from("ㄹㅏㄸ"))
)
def test_no_hangul_is_left(text):
    assert not HANGUL.search(romanize(text))


def test_every_morpheme_that_ships_has_a_gloss(examples):
    study = Study.of("phrasebook")
    sentences = [*study.train.korean, *study.tune.korean, *study.test.korean]
    sentences += [Sentence.parse(example["tagged"]) for example in examples]
    sentences += [rule.unit for rule in thesis_rules()]
    morphemes = {morpheme for sentence in sentences for morpheme in sentence}
    assert len(morphemes) > 1000
    assert [m for m in morphemes if gloss(m).startswith("[")] == []
    assert [m for m in morphemes if m.tag == "NNP" and m not in glossary()] == []


def test_the_file_says_who_wrote_it_and_repeats_nothing():
    lines = (DATA / "glosses.tsv").read_text("utf-8").splitlines()
    assert "Model-written" in lines[0]
    assert len(glossary()) == sum(not line.startswith("#") for line in lines) - 1
    assert {morpheme.tag for morpheme in glossary()} <= TAGS == set(TAG_NAMES)


def test_spellings_share_a_gloss_and_homonyms_do_not():
    assert gloss(Morpheme("았", "EP")) == gloss(Morpheme("었", "EP")) == "(past)"
    assert [gloss(Morpheme("이", tag)) for tag in ("MM", "JKS", "VCP")] == [
        "this",
        "(subject)",
        "be",
    ]
