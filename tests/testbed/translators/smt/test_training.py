from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kmr._support.packed import PackedLinks, PackedText
from kmr.errors import KmrError
from kmr.testbed.translators.smt import train_language_model, train_phrase_table
from kmr.testbed.translators.smt.language_model import END, START, UNKNOWN

corpora = st.lists(st.text("abcd", max_size=6).map(list), min_size=1, max_size=8)


@settings(max_examples=50)
@given(corpora, st.integers(1, 5), st.text("abcde", max_size=4))
def test_the_next_word_has_probabilities_that_sum_to_one(corpus, order, history):
    model = train_language_model(corpus, order)
    before = [START, *model.numbers(history)]
    phrases = [before] + [[*before, word] for word in (UNKNOWN, END, *model.numbers(model.words))]
    edges = np.cumsum([0, *map(len, phrases)])
    alone, *continued = model.score_phrases(np.concatenate(phrases).astype(np.int32), edges)
    assert np.exp(np.array(continued) - alone).sum() == pytest.approx(1, abs=1e-5)


def test_tokens_spelt_like_markers_are_ordinary_words():
    odd = train_language_model([["<s>", "</s>", "<unk>"], ["</s>", "|||"]])
    plain = train_language_model([["a", "b", "c"], ["b", "d"]])
    assert odd.log_probability(["</s>", "<s>", "<unk>"]) == plain.log_probability(["b", "a", "c"])


@settings(max_examples=60)
@given(st.sets(st.tuples(st.integers(0, 4), st.integers(0, 3)), max_size=6), st.integers(1, 5))
def test_the_pairs_are_the_spans_that_a_link_joins_and_none_leaves(links, max_length):
    source, target = "abcde", "wxyz"
    expected = set()
    for (i, j), (k, m) in product(combinations(range(6), 2), combinations(range(5), 2)):
        ends_inside = [(i <= s < j) + (k <= t < m) for s, t in links]
        if 2 in ends_inside and 1 not in ends_inside and max(j - i, m - k) <= max_length:
            expected.add((source[i:j], target[k:m]))
    # The sentences around it must not leak in.
    corpus = [["?"], list(source), []], [[], list(target), ["!"]], [[], links, []]
    table = train_phrase_table(*corpus, max_length)
    found = [pair for i, j in combinations(range(6), 2) for pair in table.lookup(list(source[i:j]))]
    assert {("".join(pair.source), "".join(pair.target)) for pair in found} == expected
    assert len(table) == len(expected)


def test_lookup_gives_probabilities_with_the_likeliest_first(toy):
    eat, have = toy.table.lookup(["먹"])
    assert (eat.target, have.target) == (("eat",), ("have",))
    assert (eat.direct_phrase, eat.inverse_phrase) == pytest.approx((2 / 3, 1))
    assert eat.next_swap == pytest.approx(2.5 / 3.5)  # the object follows, from the left
    assert toy.table.lookup(["없"]) == toy.table.lookup([]) == toy.table.lookup(["먹", "나"]) == []


def test_a_repeated_link_counts_once():
    corpus = [["a", "b"]], [["x"]]
    once, twice = (train_phrase_table(*corpus, [[(0, 0)] * n + [(1, 0)]]) for n in (1, 2))
    assert once.lookup(["a", "b"]) == twice.lookup(["a", "b"]) != []


def test_an_empty_corpus_gives_an_empty_table():
    assert len(train_phrase_table([], [], [])) == 0


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: train_phrase_table([["a"]] * 2, [["x"]] * 2, [[], [(0, 1)]]), "0-1 .* pair 2"),
        (lambda: train_phrase_table([["a"]], [["x"]], [[(-1, 0)]]), "outside"),
        (lambda: train_phrase_table([["a"]], [], [[]]), "1 source sentences, 0 target"),
        (lambda: train_phrase_table([["a"]], [["x"]], [[]], max_length=0), "max_length"),
        (lambda: train_language_model([]), "at least one sentence"),
        (lambda: train_language_model([["a"]], order=0), "order"),
        (lambda: train_language_model(["a b"]), "list of tokens"),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises(KmrError, match=message):
        call()


@pytest.mark.parametrize("form", [PackedLinks.pack, np.array])
def test_links_may_be_packed_or_arrays(form):
    text, links = [["a", "b"], ["b", "a"]], [[(1, 1), (0, 0)], [(0, 1), (1, 0)]]
    expected = train_phrase_table(text, text, links)
    table = train_phrase_table(PackedText.pack(text), text, form(links))
    assert len(table) == len(expected)
    assert table.lookup(["a"]) == expected.lookup(["a"]) != []


def test_monotonicity_counts_swaps_and_jumps_together():
    source = [["a", "b"], ["a", "b"], ["a", "c", "b"]]
    target = [["A", "B"], ["B", "A"], ["B", "A", "C"]]
    links = [[(0, 0), (1, 1)], [(0, 1), (1, 0)], [(0, 1), (1, 2), (2, 0)]]
    [msd], [two] = (
        train_phrase_table(source, target, links, orientation=kind).lookup(["a"])
        for kind in ("msd", "monotonicity")
    )
    assert msd[6:9] == pytest.approx([1.5 / 4.5] * 3)  # once each
    assert two[6:] == pytest.approx([1.5 / 4, 2.5 / 4, 2.5 / 4, 2.5 / 4, 1.5 / 4, 1.5 / 4])
    assert two[:6] == msd[:6]
    with pytest.raises(KmrError, match="msd or monotonicity, not 'mslr'"):
        train_phrase_table(source, target, links, orientation="mslr")
