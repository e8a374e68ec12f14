"""Kim (1998): the paper's examples, his error measure on cases worked by hand, and the tagger."""

import unicodedata
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from kmr.errors import KmrError
from kmr.sentence import Sentence
from kmr.testbed.corpus import load_corpus
from kmr.testbed.corpus.tagged import TaggedSentence, Word, read_tagged
from kmr.testbed.experiment.systems import SYSTEMS
from kmr.testbed.related.kim import suffixes
from kmr.testbed.related.kim.brill import as_tokenized, train_tagger, unseen, with_brill_tags
from kmr.testbed.related.kim.measure import Errors, count_errors, tag_scores, verdict
from kmr.testbed.related.kim.tokenizer import EXTENDED, PRINTED, SuffixTokenizer, analyse
from kmr.testbed.studies.study import Study


def forms(sentence):
    return " ".join(morpheme.form for morpheme in sentence)


def gold(**words):
    return TaggedSentence(tuple(Word(w, Sentence.parse(ms)) for w, ms in words.items()), line=1)


@pytest.mark.parametrize("tokenizer", [PRINTED, EXTENDED], ids=["printed", "extended"])
@pytest.mark.parametrize(
    ("text", "tokens"),
    [
        ("집으로", "집 으로"),  # section 2.2, "to the house"
        ("부대들로부터의", "부대 들 로부터 의"),  # 3.3: one suffix from each layer
        ("부대들로부터", "부대 들 로부터"),  # 3.7
        ("부대들", "부대 들"),
        ("따라 내지 시간", "따라 내지 시간"),  # 3.1 and 3.4: exceptions
        ("177부대", "177 부대"),  # 3.5
        ("새벽 5시에", "새벽 5 시 에"),  # 3.4
        ("최근의 지휘관 보고가 필요하다", "최근 의 지휘관 보고 가 필요하 다"),  # 3.6
        ("최근 지휘관 보고 필요함", "최근 지휘관 보고 필요 함"),
        ("1급 조항 103전의지원대대에 관한", "1 급 조항 103 전의지원대대 에 관한"),  # 4.2
        ("149이다", "149 이 다"),
    ],
)
def test_the_papers_examples(tokenizer, text, tokens):
    if tokenizer is EXTENDED and "관한" in text:  # our lists also know the ending ㄴ
        tokens = tokens.replace("관한", "관하 ㄴ")
    assert forms(tokenizer.split(text)) == tokens


def test_one_layer_strips_only_the_outermost_suffix():
    one_pass = SuffixTokenizer([[each for layer in suffixes.TABLE_3_2 for each in layer]])
    assert forms(one_pass.split("부대들로부터의")) == "부대들로부터 의"  # the fault of section 3.3


def test_an_exception_is_all_that_saves_ttala():
    assert forms(replace(EXTENDED, exceptions=frozenset(), only_after={}).split("따라")) == "따 라"


def test_gi_is_cut_only_after_ha():
    assert forms(EXTENDED.split("공격하기 항공기")) == "공격하 기 항공기"  # section 3.6


@pytest.mark.parametrize(
    ("text", "tokens"),
    [
        ("갔습니다", "가 ㅆ 습니다"),
        ("갑니다", "가 ㅂ니다"),
        ("먹는다", "먹 는다"),
        ("가을 학교를", "가을 학교 를"),  # 을 cannot follow a vowel
        ("이 '가'", "이 ' 가 '"),  # a word is never all suffix
        ("Tom이 3,000.5원을?", "Tom 이 3,000.5 원 을 ?"),
        (unicodedata.normalize("NFD", "물을\u200b"), "물 을"),
        ("", ""),
    ],
)
def test_hangul_numbers_and_marks(text, tokens):
    assert forms(EXTENDED.split(text)) == tokens


@given(st.text("집부대들로터의갑니다했기|/.'3a ㄴ漢", max_size=20))
def test_no_letter_is_lost_and_the_tokens_can_be_stored(text):
    def letters(text):
        names = (unicodedata.name(c) for c in unicodedata.normalize("NFD", text) if c != " ")
        return [name.split()[-1] for name in names]

    tokens = EXTENDED.split(text)
    assert letters(forms(tokens)) == letters(text)
    assert Sentence.parse(str(tokens)) == tokens


@pytest.mark.parametrize(
    ("word", "morphemes", "ours", "expected"),
    [
        ("시간", "시간|NNG", "시|NA 간|NNB", "wrongly cut"),
        ("부대들로", "부대|NNG 들|XSN 로|JKB", "부대들|NA 로|JKB", "missed"),
        ("177부대", "177|SN 부대|NNG", "177부대|NA", "missed"),
        ("했다", "하|VV 았|EP 다|EF", "해|NA ㅆ|EP 다|EF", "right"),
        ("했다", "하|VV 았|EP 다|EF", "했|NA 다|EF", "missed"),
        ("같은", "같|VA ㄴ|ETM", "같|NA 은|JX", "right"),  # KAIST writes ㄴ for 은
        ("가", "가|VV 아|EC", "가|NA", "right"),  # nothing is left to cut off
        ("서울역에", "서울|NNP 역|NNG 에|JKB", "서울역|NA 에|JKB", "right"),
        ("서울역에", "서울역|NNP 에|JKB", "서울|NNP 역|NNG 에|JKB", "right"),
    ],
)
def test_verdicts(word, morphemes, ours, expected):
    assert verdict(Word(word, Sentence.parse(morphemes)), Sentence.parse(ours)) == expected


def test_errors_are_divided_by_the_words_that_needed_cutting():
    truth = gold(
        나는="나|NP 는|JX", 바로="바로|MAG", 집에="집|NNG 에|JKB", 책을="책|NNG 을|JKO",
        둔다="두|VV ㄴ다|EF",
    )  # fmt: skip
    ours = Sentence.parse("나|NP 는|JX 바|NA 로|JKB 집에|NA 책|NNG 을|JX 두|VV ㄴ다|EF")
    errors = count_errors([truth], [ours])
    assert (errors, errors.accuracy) == (Errors(needed=4, missed=1, wrongly_cut=1), 0.5)
    assert tag_scores([truth], [ours]) == pytest.approx((6 / 9, 5 / 6, 5 / 9))


def test_what_cannot_be_measured_is_refused():
    water = gold(물="물|NNG")
    with pytest.raises(KmrError, match="2 analyses against 1"):
        count_errors([water], [water.sentence] * 2)
    with pytest.raises(KmrError, match="nothing to measure"):
        count_errors([water], [water.sentence])
    with pytest.raises(KmrError, match="two tagged sentences"):
        train_tagger([water.sentence])


def test_on_the_treebank_the_measure_ranks_as_it_should(shared):
    kaist = read_tagged(shared / "corpora/ud-korean-kaist/ko_kaist-ud-dev.conllu")[:60]
    itself, extended, printed, uncut = (
        count_errors(kaist, analyses).accuracy
        for analyses in (
            [each.sentence for each in kaist],
            *([t.split(s.text) for s in kaist] for t in (EXTENDED, PRINTED, SuffixTokenizer([]))),
        )
    )
    assert itself > 0.99 > extended > printed > 0.05 > uncut


def test_a_learned_rule_tells_the_topic_particle_from_the_ending():
    texts = ["나|NP 는|JX", "너|NP 는|JX", "우리|NP 는|JX", "가|VV 는|ETM", "오|VV 는|ETM"]
    tagger = train_tagger([Sentence.parse(text) for text in texts for _ in range(2)])
    going = Sentence.parse("가|NA 는|NA")
    assert str(replace(tagger, rules=()).tag(going)) == "가|VV 는|JX"
    assert str(tagger.tag(going)) == "가|VV 는|ETM"
    assert str(tagger.analyse("너는")) == "너|NP 는|JX"


def test_a_corpus_tags_carry_over_to_the_tokenizers_tokens():
    went = gold(학교에="학교|NNG 에|JKB", 갔다="가|VV 았|EP 다|EF")
    assert str(as_tokenized(went)) == "학교|NNG 에|JKB 가|VV ㅆ|EP 다|EF"


def test_the_tagger_never_learns_from_held_out_sentences(small_corpus):
    corpus = load_corpus(small_corpus)
    train, tune, test = (
        TaggedSentence((Word(part[0].korean + "!", ()),), 1)
        for part in (corpus.train, corpus.tune, corpus.test)
    )
    assert unseen([train, tune, test], corpus) == [train]


def test_both_analyses_reach_the_pipeline(small_corpus):
    corpus = load_corpus(small_corpus)
    lines = [pair.korean for pair in corpus.test]
    study = Study(corpus).with_analysis(SYSTEMS["kim-suffixes"].analysis)
    assert study.test.korean == list(analyse(lines))

    tagged = with_brill_tags(corpus, [gold(집에="집|NNG 에|JKB"), gold(물을="물|NNG 을|JKO")])
    tokens = [token for sentence in Study(tagged).test.korean for token in sentence]
    assert forms(tokens) == " ".join(forms(EXTENDED.split(line)) for line in lines)
    assert {token.tag for token in tokens} <= {"NNG", "JKB", "JKO"}
