"""The starter rules do what their comments say."""

import re

import pytest

import kmr
from kmr.testbed.reorderers.precedence import PrecedenceReorderer, starter_rules
from kmr.testbed.words.glosses import gloss


def reads_as(rules, korean, english):
    """Do the reordered glosses spell the English? One with brackets may be left unsaid."""
    pattern = ""
    for morpheme in PrecedenceReorderer(rules).reorder(kmr.tag(korean)).result:
        meaning = gloss(morpheme) or morpheme.form
        words = "|".join(re.escape(sense.split()[0]) for sense in meaning.split(" / "))
        pattern += f"(?:(?:{words}) )" + ("?" if "(" in meaning else "")
    return bool(re.fullmatch(pattern, f"{english} "))


@pytest.mark.parametrize("rule", starter_rules(), ids=lambda rule: f"line {rule.line}")
def test_a_rule_s_example_comes_out_as_its_comment_says_and_needs_the_rule(rule):
    korean, english = rule.comment.split(": ")[1].split(" -> ")
    assert reads_as(starter_rules(), korean, english)
    assert not reads_as([other for other in starter_rules() if other != rule], korean, english)


@pytest.mark.parametrize(
    ("korean", "english"),
    [
        ("너는 어디에서 책을 샀니?", "at where you buy book ?"),
        ("누가 빵을 먹었니?", "who eat bread ?"),
        ("너는 왜 학교에 가니?", "why you go to school ?"),
        ("나는 친구가 만든 빵을 먹었다.", "I eat bread that friend make ."),
        ("나는 작은 고양이를 본다.", "I see small that cat ."),
        ("나는 물만 마신다.", "I drink water only ."),
        ("나도 커피를 마신다.", "I also drink coffee ."),
        ("그는 의사가 아니다.", "he not doctor ."),
    ],
)
def test_other_sentences_of_the_same_kinds(korean, english):
    assert reads_as(starter_rules(), korean, english)
