import pytest
import sacrebleu
from hypothesis import given
from hypothesis import strategies as st

from kmr.analysis.english import detokenize, learn_casing, lowercase, penn_tags, recase, tokenize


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
