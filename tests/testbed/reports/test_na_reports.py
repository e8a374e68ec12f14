"""The counts behind `na-movers`, `folds-reach` and `worked-examples`."""

import random
from itertools import permutations

import pytest

import kmr
from kmr.testbed.reports import _na
from kmr.testbed.translators.smt.decoder import Phrase


def moses_allows(order):
    """One word at a time: no jump over 6, and no gap left that it cannot jump back to."""
    for step, start in enumerate(order):
        gap, last_end = min(order[step:]), order[step - 1] + 1 if step else 0
        if abs(start - last_end) > 6 or (start != gap and start + 1 - gap > 6):
            return False
    return True


def single_words(start, end):
    return False


def test_an_order_of_every_word_is_reached_just_if_its_jumps_are_allowed():
    orders = random.Random(1).sample(list(permutations(range(8))), 300)
    for order in orders:
        turns = {position: turn for turn, position in enumerate(order)}
        assert _na.can_reach(8, turns, single_words) == moses_allows(order)
    assert 0 < sum(map(moses_allows, orders)) < len(orders)


def test_a_long_phrase_can_bring_an_order_within_reach_but_not_every_order():
    assert not _na.can_reach(7, {6: 0, 0: 1}, single_words)
    assert _na.can_reach(7, {6: 0, 0: 1}, lambda start, end: (start, end) == (0, 7))
    assert not _na.can_reach(8, {7: 0, 0: 1}, lambda start, end: True)


def test_turns_are_carried_back_to_the_original_content_words():
    school = kmr.Sentence.parse("나|NP 는|JX 학교|NNG 에|JKB 가|VV .|SF")
    ruled = kmr.Reordering(school, (0, 3, 2, 4, 5))
    phrases = [Phrase(start, end, (), False) for start, end in [(0, 1), (3, 4), (1, 3), (4, 5)]]
    assert _na.content_turns(ruled, phrases) == {0: 0, 4: 1, 2: 2}


@pytest.fixture(scope="module")
def study(small_corpus):
    return kmr.Study.of(small_corpus, kmr.Settings(aligner="fast_align"))


def test_what_the_baseline_did_was_always_within_its_reach(study):
    table = _na.reach(study, folds=2).set_index("group")
    assert table.base_sentences["within reach"] > 0
    assert list(table.base_sentences[["needs a new phrase", "beyond the limit"]]) == [0, 0]
    assert table.sentences.drop("all").sum() == table.sentences["all"]


def test_only_the_rules_delete_and_only_the_parser_moves_nouns(study):
    table = _na.movers(study).set_index(["system", "kind"])
    assert table.deleted["na", "all"] == 0 < table.deleted["thesis", "all"]
    assert table.moved["thesis", "noun"] == 0 < table.moved["na", "noun"]
    assert table.morphemes["na", "all"] == sum(map(len, study.test.korean))
