"""Na's parser: its actions against brute force, its search, and what it learns and stores."""

import random
from itertools import combinations, permutations

import numpy as np
import pytest

import kmr
from kmr import KmrError, NaReorderer, RuleReorderer, Sentence
from kmr.testbed.reorderers.na import NaThenRules
from kmr.testbed.reorderers.na._actions import nearby_binary_order
from kmr.testbed.reorderers.na._search import ACTIONS, ROWS

SCHOOL = Sentence.parse("나|NP 는|JX 학교|NNG 에서|JKB 사과|NNG 를|JKO 보|VV ㄴ다|EF .|SF")
FOUR = Sentence.parse("가|NNG 나|NNP 다|MAG 라|VV")
INSIDE_OUT = (1, 3, 0, 2)  # 2-4-1-3


def links_for(order):
    return [(korean, english) for english, korean in enumerate(order)]


def toy_pair(chance):
    """Subject, place, object, verb; in English the verb is second and the place last."""

    def noun(place):
        forms = chance.sample(["학교", "친구", "시장", "사과"], chance.randint(1, 2))
        return [(f"{form}|NNG", place + n) for n, form in enumerate(forms)]

    words = [("나|NP", 0), ("는|JX", None)]
    if chance.random() < 0.6:
        words += [*noun(21), ("에서|JKB", 20)]
    if chance.random() < 0.6:
        words += [*noun(10), ("를|JKO", None)]
    words += [(chance.choice(["보|VV", "사|VV"]), 1), ("ㄴ다|EF", 1), (".|SF", 30)]
    links = [(korean, english) for korean, (_, english) in enumerate(words) if english is not None]
    return Sentence.parse(" ".join(token for token, _ in words)), links


def toy_corpus():
    chance = random.Random(1)
    return list(zip(*(toy_pair(chance) for _ in range(60)), strict=True))


@pytest.fixture(scope="module")
def parser():
    return NaReorderer.train(*toy_corpus())


def forms(reordering):
    return " ".join(morpheme.form for morpheme in reordering.result)


def reachable(unread, stack=(), aside=(), swaps=1, just_swapped=False):
    """Every order that some legal actions give, found by trying them all."""
    if len(stack) == 1 and not unread and not aside:
        yield stack[0]
    if aside and not just_swapped:
        yield from reachable(unread, (*stack, aside), (), swaps)
    if unread and not aside:
        yield from reachable(unread[1:], (*stack, unread[:1]), (), swaps)
    if len(stack) > 1:
        for joined in (stack[-2] + stack[-1], stack[-1] + stack[-2]):
            yield from reachable(unread, (*stack[:-2], joined), aside, swaps)
    if len(stack) > 2 and swaps:
        yield from reachable(unread, (*stack[:-2], stack[-1]), stack[-2], swaps - 1, True)


def is_separable(order):
    """A binary tree gives just the orders that hold neither 2-4-1-3 nor 3-1-4-2."""
    patterns = (tuple(map(sorted(four).index, four)) for four in combinations(order, 4))
    return not {INSIDE_OUT, (2, 0, 3, 1)} & set(patterns)


@pytest.mark.parametrize("swap", [True, False])
@pytest.mark.parametrize("length", range(1, 7))
def test_the_oracle_gives_every_order_that_the_parser_can_reach(length, swap):
    possible = set(reachable(tuple(range(length)), swaps=int(swap)))
    for order in permutations(range(length)):
        steps = NaReorderer.oracle(order, swap)
        assert (steps is not None) == (order in possible)
        if steps:
            assert steps[-1].stack == (order,)
            actions = " ".join(step.action for step in steps)
            assert actions.count("swap") == (not is_separable(order))
            assert "swap shift" not in actions


def test_the_swapless_orders_are_counted_by_the_schroeder_numbers():
    counts = [
        sum(NaReorderer.oracle(order, swap=False) is not None for order in permutations(range(n)))
        for n in range(1, 7)
    ]
    assert counts == [1, 2, 6, 22, 90, 394]


def test_the_oracle_refuses_what_is_no_order():
    with pytest.raises(KmrError, match="no order"):
        NaReorderer.oracle([2, 4, 1, 3])


def test_a_nearby_order_needs_no_swap_and_keeps_an_order_that_needs_none():
    for order in permutations(range(6)):
        nearby = nearby_binary_order(order)
        assert sorted(nearby) == sorted(order) and is_separable(nearby)
        assert nearby == order or not is_separable(order)


@pytest.mark.parametrize("swap", [True, False])
def test_2413_is_learned_with_the_swap_and_never_without(swap):
    learned = NaReorderer.train([FOUR] * 5, [links_for(INSIDE_OUT)] * 5, swap=swap).reorder(FOUR)
    assert (learned.order == INSIDE_OUT) == swap
    assert any("swap" in move.reason for move in learned.moves) == swap


@pytest.mark.parametrize("swap", [True, False])
def test_under_any_weights_every_parse_is_a_legal_permutation(swap):
    weights = np.random.default_rng(1).integers(-99, 100, (ROWS, ACTIONS), np.int32)
    wild, chance, crossed = NaReorderer(weights, swap), random.Random(1), 0
    for _ in range(300):
        line = Sentence(chance.choices(SCHOOL, k=chance.randint(0, 14)))
        order = wild.reorder(line).order
        assert sorted(order) == list(range(len(line)))
        for span in line.spans():
            inside = [position - span.start for position in order[span.start : span.stop]]
            assert NaReorderer.oracle(inside, swap) is not None
        crossed += not is_separable(order)
    assert bool(crossed) == swap


def test_learns_english_order_from_the_links(parser):
    assert forms(parser.reorder(SCHOOL)) == "나 는 보 ㄴ다 사과 를 에서 학교 ."
    sentences, links = toy_corpus()
    monotone = [[(korean, korean) for korean, _ in each] for each in links]
    assert NaReorderer.train(sentences, monotone).reorder(SCHOOL).result == SCHOOL


def test_the_reasons_spell_out_the_parse(parser):
    moves = parser.reorder(SCHOOL).moves
    assert ", ".join(move.reason for move in moves).split(", ") == [
        step.action for step in parser.steps(SCHOOL)
    ]
    assert [move.position for move in moves if move.movement == "SWAP"] == [3, 4, 5, 6, 7]


def test_a_very_long_sentence_is_parsed(parser):
    assert len(parser.reorder(Sentence(SCHOOL[2:6] * 500)).order) == 2000


def test_a_seed_gives_one_model_and_another_seed_another(parser, tmp_path):
    for name, seed in (("same", 1), ("other", 2)):
        NaReorderer.train(*toy_corpus(), seed).save(tmp_path / name)
    parser.save(tmp_path / "first")
    first, same, other = ((tmp_path / name).read_bytes() for name in ("first", "same", "other"))
    assert first == same != other


@pytest.mark.parametrize(
    ("links", "cause"),
    [([], "links for 0"), ([[(0, 0)]], "no order to learn"), ([[(9, 0)]], "names morpheme 9")],
)
def test_bad_training_data_is_refused(links, cause):
    with pytest.raises(KmrError, match=cause):
        NaReorderer.train([FOUR], links)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"kmr_na_version": 2}, "format 2"),
        ({"weights": np.zeros((7, ACTIONS), "<i4")}, "misshapen"),
        ({"weights": np.array([print], object)}, "damaged"),
    ],
)
def test_a_bad_file_is_refused(tmp_path, change, cause):
    np.savez(tmp_path / "bad.npz", **{"kmr_na_version": 1, "weights": 0, "swap": True} | change)
    with pytest.raises(KmrError, match=rf"bad\.npz.*{cause}"):
        NaReorderer.load(tmp_path / "bad.npz")


def test_the_rules_act_on_what_the_parser_leaves():
    verb_first = (0, 1, 6, 7, 4, 5, 2, 3, 8)  # the place is still "school at"
    parser = NaReorderer.train([SCHOOL] * 5, [links_for(verb_first)] * 5)
    both = NaThenRules(parser, RuleReorderer()).reorder(SCHOOL)
    assert forms(both) == "나 보 사과 에서 학교 ."
    assert [move.movement for move in both.moves[2:7]] == ["UNM", "SPN", "SWAP", "DEL", "SWAP"]


def test_the_systems_are_stored_and_explain_themselves(small_corpus, tmp_path, kmr_command):
    study = kmr.Study.of(small_corpus, kmr.Settings(aligner="fast_align"))
    sentences = list(study.packed("test").korean)
    for name in ("na", "na-swapless", "na-thesis"):
        front_end = kmr.SYSTEMS[name].front_end(study)
        (tmp_path / name).mkdir()
        front_end.save(tmp_path / name)
        stored = kmr.load_reorderer(tmp_path / name)
        assert list(map(stored.reorder, sentences)) == list(
            map(front_end.reorderer.reorder, sentences)
        )
        assert getattr(stored, "parser", stored).swap == (name != "na-swapless")
    model = str(tmp_path / "na")
    said = kmr_command("reorder", "--model", model, "--tagged", "--explain", stdin=f"{SCHOOL}\n")
    assert "shift" in str(said) and "나|NP 0>" in str(said)
