import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from kmr.align.order import (
    crossings,
    fuzzy_reordering_score,
    kendall_tau,
    oracle_order,
    order_scores,
    target_positions,
)
from kmr.errors import KmrError
from kmr.reorder.reordering import Reordering
from kmr.sentence import Sentence

permutations = st.integers(2, 12).flatmap(lambda length: st.permutations(range(length)))
any_links = st.lists(st.tuples(st.integers(0, 9), st.integers(0, 9)), unique=True, max_size=15)


@given(permutations)
def test_tau_and_crossings_agree_with_scipy(english):
    links = list(enumerate(english))
    correlation = stats.kendalltau(range(len(english)), english).statistic
    pairs = len(english) * (len(english) - 1) / 2
    assert kendall_tau(links) == pytest.approx((1 + correlation) / 2)
    assert crossings(links) == pytest.approx(pairs * (1 - correlation) / 2)


@given(st.lists(st.integers(0, 4), max_size=12).filter(lambda english: len(set(english)) > 1))
def test_ties_are_left_out_as_in_somers_d(english):
    correlation = stats.somersd(english, range(len(english))).statistic
    assert kendall_tau(enumerate(english)) == pytest.approx((1 + correlation) / 2)


@pytest.mark.parametrize(
    ("english", "chunks"),
    [([0, 1, 2, 3], 1), ([2, 3, 0, 1], 2), ([0, 2, 3, 1], 3), ([3, 2, 1, 0], 4), ([0, 0, 5, 9], 1)],
)
def test_fuzzy_score_counts_chunks(english, chunks):
    assert fuzzy_reordering_score(enumerate(english)) == pytest.approx(1 - (chunks - 1) / 3)


@pytest.mark.parametrize("links", [[], [(3, 2)], [(0, 1), (1, 1)]])
def test_nothing_to_order_is_in_order(links):
    assert (kendall_tau(links), fuzzy_reordering_score(links), crossings(links)) == (1, 1, 0)


@given(any_links)
def test_the_oracle_order_scores_one(links):
    order = oracle_order(10, links)
    moved = Reordering(Sentence.parse("말|NNG " * 10), order).carry(links)
    assert sorted(order) == list(range(10))
    assert kendall_tau(moved) == fuzzy_reordering_score(moved) == 1


def test_unlinked_morphemes_stay_with_a_neighbour():
    # 그 책 을 읽 어라 / read book
    assert oracle_order(5, [(1, 1), (3, 0)]) == (3, 4, 0, 1, 2)
    assert oracle_order(3, []) == (0, 1, 2)


def test_corpus_scores_pool_the_pairs():
    scores = order_scores([[(0, 1), (1, 0)], [(k, k) for k in range(4)], []])
    assert scores == pytest.approx((6 / 7, 3 / 4, 1 / 3))


def test_bad_input_is_named():
    with pytest.raises(KmrError, match="morpheme 2 of a sentence that has 2"):
        target_positions(2, [(2, 0)])
    with pytest.raises(KmrError, match="no sentences"):
        order_scores([])
