from itertools import combinations, pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import kendalltau

from kmr.reorder.by_rules import RuleReorderer
from kmr.sentence import Morpheme, Sentence
from kmr.testbed.studies.study import Study
from kmr.testbed.workbench import order_score
from kmr.testbed.workbench.order_score import OrderScorer

two_orders = st.integers(2, 9).flatmap(lambda n: st.tuples(*[st.permutations(range(n))] * 2))


@settings(max_examples=60, deadline=None, derandomize=True)
@given(two_orders)
def test_points_are_kendalls_pairs_and_six_times_the_right_steps(orders):
    english, order = orders
    n = len(order)
    score = OrderScorer([Sentence([Morpheme("a", "SL")] * n)], [list(enumerate(english))])
    seen = [english[position] for position in order]
    pairs = (kendalltau(seen, range(n)).statistic + 1) / 2 * len(list(combinations(seen, 2)))
    steps = sum(b == a + 1 for a, b in pairwise([-1, *seen, n]))
    perfect = sorted(range(n), key=english.__getitem__)
    assert score.of([0, 0], [order, perfect]) == pytest.approx(
        [pairs + 6 * steps, score.possible[0]]
    )


def test_a_morpheme_with_no_link_breaks_no_step():
    score = OrderScorer([Sentence.parse("책|NNG 을|JKO 읽|VV")], [[(0, 1), (2, 0)]])
    perfect, stranded, korean = score.of([0] * 3, [(2, 0, 1), (2, 1, 0), (0, 1, 2)])
    assert (perfect, stranded, korean) == (3 + 18, 2 + 18, 1)


def test_deleting_a_particle_is_free_and_deleting_a_word_is_not():
    sentence = Sentence.parse("나|NP 책|NNG 을|JKO 읽|VV .|SF")
    score = OrderScorer([sentence], [[(0, 0), (1, 2), (3, 1), (4, 3)]])
    orders = [(0, 1, 2, 3, 4), (0, 1, 3, 4), (0, 3, 1, 2, 4), (0, 3, 1, 4), (0, 3, 4), ()]
    korean, korean_less, english, english_less, no_book, nothing = score.of([0] * 6, orders)
    assert nothing == 0 < no_book < korean == korean_less < english == english_less


def test_a_large_corpus_is_sampled_alike_each_time(monkeypatch):
    study = Study.of("phrasebook")
    assert OrderScorer.for_study(study).rows == list(range(len(study.links)))
    monkeypatch.setattr(order_score, "MORPHEMES", 900)
    first, second = OrderScorer.for_study(study), OrderScorer.for_study(study)
    assert 850 < first.lengths.sum() <= 900 < max(first.rows)
    assert first.korean == [study.train.korean[row] for row in second.rows]
    assert 40 < first(RuleReorderer([])) < 80
