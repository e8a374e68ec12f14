import pytest
import sacrebleu
from hypothesis import assume, given
from hypothesis import strategies as st

from kmr.analysis.english import (
    detokenize,
    learn_casing,
    lowercase,
    penn_tags,
    plain_text,
    recase,
    tokenize,
)


@pytest.mark.parametrize(
    "text",
    [
        "She doesn't eat rice.",
        "it's R&D [1]",
        "weather ||| Seoul",
        'He said, "It costs $1,000.50 (about 10%)."',
        "The students' bus leaves at 7 a.m. sharp; I can't wait!",
        "我们去首尔。",
    ],
)
def test_tokens_join_back_into_the_text(text):
    assert detokenize(tokenize(text)) == text


@given(st.text("ab1 .,'\"-&|$nt\u00a0"))
def test_tokenizing_loses_nothing_but_spaces(text):
    assume("''" not in text)  # the Penn Treebank's closing quote, which becomes "
    assert "".join(tokenize(text)) == "".join(text.split())


def test_a_perfect_translator_would_score_almost_100(shared):
    references = (shared / "benchmark/everyday/tune.en").read_text("utf-8").splitlines()
    output = [detokenize(lowercase(tokenize(line))) for line in references]
    assert sacrebleu.corpus_bleu(output, [references], lowercase=True).score > 99.5


def test_penn_tags():
    tags = penn_tags(tokenize("We will arrive at the hall."))
    assert tags == ["PRP", "MD", "VB", "IN", "DT", "NN", "."]


def test_case_is_learned_from_inside_sentences():
    casing = learn_casing(map(tokenize, ["The bus is in Seoul.", "Can I take the bus?"]))
    assert recase(["is", "the", "bus", "in", "seoul"], casing) == [
        "Is",
        "the",
        "bus",
        "in",
        "Seoul",
    ]


RAW = [
    "She doesn't eat rice.",
    "I can't come at ten o'clock, ma'am.",
    "Let's visit the duty-free shop (it's open).",
    "The students' bus and the teachers' car are late.",
    "The sign was 'open' all night.",
    "He said, \"We're goin' home,\" and left.",
    "Tell 'em about the '90s!",
    "It's 20°C—warm for €5… Go.",
    "Mr. O'Brien's room",
]


@pytest.mark.parametrize("text", RAW)
def test_every_way_of_writing_a_sentence_cleans_up_to_the_same(text):
    curly = text.replace("'", "’").replace('"', "”")
    ours = " ".join(tokenize(text))
    escaped = ours.replace("'", "&apos;").replace('"', "&quot;")
    assert [plain_text(each) for each in (text, curly, ours, escaped)] == [text] * 4
    assert tokenize(curly) == tokenize(ours) == tokenize(text)


@pytest.mark.parametrize(
    ("tokenised", "raw"),
    [
        ("She doesn 't eat rice .", "She doesn't eat rice."),
        ("I can 't at ten o 'clock , ma 'am", "I can't at ten o'clock, ma'am"),
        ("it ' s duty @-@ free , isn ' t it ?", "it's duty-free, isn't it?"),
        ("`` I wo n't '' -LRB- he said -RRB- .", '"I won\'t" (he said).'),
    ],
)
def test_the_work_of_other_tokenisers_is_undone(tokenised, raw):
    assert plain_text(tokenised) == raw
    assert tokenize(tokenised) == tokenize(raw)


@pytest.mark.parametrize("text", ["I'd 'borrow' an 'm'", "R&D &c; 3 - 2", "Wait . . . what"])
def test_raw_text_keeps_the_tokens_that_bleu_sees(text):
    split = sacrebleu.BLEU().tokenizer
    assert split(plain_text(text)) == split(text)


def test_a_sentence_starts_with_a_capital_behind_an_emoji_but_names_keep_theirs():
    assert recase(["hi", ".", "😊", "bye", ".", "iPhone15"], {}) == [
        "Hi",
        ".",
        "😊",
        "Bye",
        ".",
        "iPhone15",
    ]
