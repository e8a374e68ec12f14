import pytest
from hypothesis import given
from hypothesis import strategies as st

from kmr._support.resources import DATA
from kmr.analysis.allomorphs import names
from kmr.analysis.korean import tag_lines
from kmr.display.font import HANGUL
from kmr.display.glosses import TAG_NAMES, gloss, glossary
from kmr.display.romanize import romanize
from kmr.rules.notation import thesis_rules
from kmr.sentence import PUNCTUATION, TAGS, Morpheme, Sentence
from kmr.testbed.studies.study import Study
from kmr.testbed.words.glosses import guesses, use_guesses

# Examples from the National Institute of Korean Language's rules, without capitals and hyphens.
OFFICIAL = """구미 gumi, 영동 yeongdong, 백암 baegam, 옥천 okcheon, 합덕 hapdeok, 월곶 wolgot,
벚꽃 beotkkot, 한밭 hanbat, 구리 guri, 설악 seorak, 칠곡 chilgok, 울릉 ulleung, 백마 baengma,
대관령 daegwallyeong, 종로 jongno, 왕십리 wangsimni, 별내 byeollae, 신라 silla, 해돋이 haedoji,
같이 gachi, 굳히다 guchida, 좋고 joko, 놓다 nota, 낳지 nachi, 묵호 mukho, 집현전 jiphyeonjeon,
압구정 apgujeong, 낙동강 nakdonggang, 광희문 gwanghuimun, 독립문 dongnimmun, 속리산 songnisan,
잡혀 japyeo, 알약 allyak, 호법 hobeop, 임실 imsil, 죽변 jukbyeon, 낙성대 nakseongdae, 합정 hapjeong,
팔당 paldang, 샛별 saetbyeol, 울산 ulsan, 금강 geumgang, 경복궁 gyeongbokgung"""
# Spelling and sound by the Standard Pronunciation, which the romanisation follows. It never writes
# that a consonant is tensed, so these sounds leave that out.
SAID = """밝히다 발키다, 앉히다 안치다, 넓히다 널피다, 먹히다 머키다, 좁히다 조피다, 꽂히다 꼬치다,
닫히다 다치다, 읽고 일고, 맑게 말게, 묽고 물고, 맑다 막다, 늙지 늑지, 밟다 밥다, 밟는 밤는,
밟히다 발피다, 밟아 발바, 넓다 널다, 넓죽하다 넙죽하다, 닿소 다소, 많소 만소, 싫소 실소,
놓는 논는, 않네 안네, 뚫네 뚤레, 닭을 달글, 앉아 안자, 맛없다 마덥다, 솔잎 솔립, 담요 담뇨"""


@pytest.mark.parametrize(("spelt", "said"), [pair.split() for pair in SAID.split(",")])
def test_a_word_is_romanised_as_it_is_said(spelt, said):
    assert romanize(spelt) == romanize(said)


def test_stems_and_nouns_with_two_codas():
    forms = ["밝히", "앉히", "읽고", "닭고기"]
    assert list(map(romanize, forms)) == ["balki", "anchi", "ilgo", "dakgogi"]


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


def test_a_gloss_is_never_borrowed_from_another_tag():
    assert gloss(Morpheme("이", "NP")) == "this"
    forms = {morpheme.form for morpheme in glossary() if len(morpheme.form) == 1}
    for morpheme in (Morpheme(form, tag) for form in forms for tag in ("NP", "NNG", "VA", "JX")):
        if not any(Morpheme(name, morpheme.tag) in glossary() for name in names(morpheme)):
            assert gloss(morpheme).startswith("[")


def test_the_glossary_covers_the_benchmark(shared):
    """Measured on the test set: the entries were chosen from the training set."""
    lines = (shared / "benchmark/everyday/test.ko").read_text("utf-8").splitlines()
    free = PUNCTUATION | {"SN", "SL"}  # these need no gloss, so they would flatter the share
    morphemes = [m for each in tag_lines(lines) for m in each if m.tag not in free]
    covered = [any(Morpheme(n, m.tag) in glossary() for n in names(m)) for m in morphemes]
    print(f"{sum(covered) / len(covered):.1%} of {len(covered):,} morphemes")
    assert sum(covered) / len(covered) >= 0.95


def test_a_guess_is_marked_and_never_displaces_an_entry():
    korean = [Sentence.parse("도롱뇽|NNG 학교|NNG"), Sentence.parse("물|NNG")]
    english = [["the", "salamander", "college"], ["the", "water"]]
    use_guesses(guesses(korean, english, [[(0, 0), (0, 1), (1, 2)], [(0, 0), (0, 1)]]))
    try:
        assert list(map(gloss, korean[0])) == ["[guess: salamander]", "school"]
    finally:
        use_guesses({})
