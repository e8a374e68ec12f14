"""The tree reorderer's parts, each against brute force or a library."""

from itertools import combinations, pairwise, permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, special

from kmr.sentence import Sentence
from kmr.testbed.reorderers.tree import SpanTree, arithmetic, network
from kmr.testbed.reorderers.tree.chart import best_orders
from kmr.testbed.reorderers.tree.pairs import DISTANCES


def separable(order):
    """A binary tree gives just the orders without the patterns 2413 and 3142 (Bose et al. 1998)."""
    return not any(c < a < d < b or b < d < a < c for a, b, c, d in combinations(order, 4))


def score(order, swap_gain, follow_gain):
    swapped = sum(swap_gain[j, i] for i, j in combinations(order, 2) if j < i)
    return swapped + sum(follow_gain[i, j] for i, j in pairwise([0, *order, 0]))


def gains(length, seed):
    swap, follow = np.random.default_rng(seed).random((2, length + 1, length + 1), np.float32)
    return 2 * swap - 1, 2 * follow


@pytest.mark.parametrize(("length", "schroeder"), [(1, 1), (2, 2), (3, 6), (4, 22), (5, 90)])
def test_a_wide_beam_finds_every_order_once(length, schroeder):
    tables = gains(length, seed=length)
    orders, scores = best_orders(*tables, 100)
    found = [tuple(order) for order in orders[np.isfinite(scores)].tolist()]
    assert len(found) == schroeder
    assert sorted(found) == list(filter(separable, permutations(range(1, length + 1))))
    assert scores[:schroeder] == pytest.approx([score(order, *tables) for order in found])


@pytest.mark.parametrize("seed", range(5))
def test_without_neighbours_a_narrow_beam_is_exact(seed):
    swap_gain, follow_gain = gains(6, seed)
    tables = swap_gain, 0 * follow_gain
    every = [score(order, *tables) for order in filter(separable, permutations(range(1, 7)))]
    assert best_orders(*tables, 3)[1] == pytest.approx(sorted(every, reverse=True)[:3])


@given(st.integers(1, 7).flatmap(lambda n: st.permutations(range(n))).filter(separable))
def test_a_tree_spells_its_order(order):
    tree = SpanTree.of(Sentence.parse("말|NNG " * len(order)), order)
    assert [node.start for node in tree.nodes() if node.left is None] == order
    for node in tree.nodes():
        if node.left:
            assert (node.left.start, node.left.end) == (node.start, node.right.start)
            assert node.right.end == node.end


def test_arithmetic_agrees_with_numpy():
    left, right = np.random.default_rng(1).random((2, 7, 11), np.float32)
    assert arithmetic.product(left, right.T) == pytest.approx(left @ right.T, rel=1e-5)
    for x in np.linspace(-20, 20, 401, dtype=np.float32):
        assert arithmetic.tanh(x) == pytest.approx(np.tanh(x), abs=0.002)
        assert arithmetic.sigmoid(x) == pytest.approx(special.expit(x), abs=0.001)
        assert arithmetic.exp(-abs(float(x))) == pytest.approx(np.exp(-abs(x)), abs=0.001)


def plain_network(weights, rows):
    """The same network from the textbook's equations, in double precision."""
    states = weights["embedding"][rows].sum(axis=1)
    for name in network.LAYERS:
        ways = []
        for matrix, step in zip(weights[name], (1, -1), strict=True):
            state = cell = np.zeros(network.STATE)
            outputs = []
            for vector in states[::step]:
                admit, keep, emit, new = np.split(np.r_[state, vector, 1] @ matrix, 4)
                cell = special.expit(keep) * cell + special.expit(admit) * np.tanh(new)
                state = special.expit(emit) * np.tanh(cell)
                outputs.append(state)
            ways.append(outputs[::step])
        states = np.hstack(ways)
    left, right = np.split(states @ weights["sides"], 2, axis=1)
    swap, follow = np.full((2, len(rows), len(rows)), -np.inf)
    for i, j in combinations(range(len(rows)), 2):
        hidden = np.maximum(left[i] + right[j] + weights["distance"][min(j - i, DISTANCES) - 1], 0)
        swap[i, j], follow[i, j], follow[j, i] = weights["heads"] @ hidden
    return special.expit(swap), special.softmax(follow, axis=1)


@pytest.fixture
def small():
    random = np.random.default_rng(1)
    shapes = network.shapes(20).items()
    weights = {name: random.normal(0, 0.2, shape).astype(np.float32) for name, shape in shapes}
    return weights, np.arange(20).reshape(4, 5).T.copy(), random


def test_the_network_computes_the_textbook_equations(small):
    weights, _, random = small
    rows = random.integers(0, 21, (DISTANCES + 3, 4))
    for ours, plain in zip(
        network.predict(weights, rows), plain_network(weights, rows), strict=True
    ):
        assert ours == pytest.approx(plain, abs=0.001)


@pytest.mark.parametrize("name", network.shapes(20))
def test_the_gradient_agrees_with_finite_differences(small, name):
    weights, rows, random = small
    rows = np.concatenate([rows, rows[:0:-1]])  # a batch of two sentences
    edges, rank = np.array([0, 5, 9]), np.array([0, 1, 4, 3, 2, 0, 3, 1, 2])
    trust = np.float32([0, 1, 0.3, 1, 1, 0, 1, 1, 1])
    direction = random.normal(size=weights[name].shape)

    def loss(step):
        moved, total = weights | {name: weights[name] + step * direction}, 0
        for at in map(slice, edges, edges[1:]):
            swap, follow = plain_network(moved, rows[at])
            for i, j in combinations(range(len(swap)), 2):
                chance = swap[i, j] if rank[at][j] < rank[at][i] else 1 - swap[i, j]
                total -= trust[at][i] * trust[at][j] * np.log(chance)
            total -= sum(np.log(follow[pair]) for pair in pairwise([*np.argsort(rank[at]), 0]))
        return total

    mask = np.ones((len(rows), network.EMBEDDING), np.float32)
    ours = network.gradient(weights, rows, edges, rank, trust, mask)[name]
    along = direction[rows].sum(axis=1) if name == "embedding" else direction
    expected = optimize.approx_fprime([0.0], loss, 1e-6)[0]
    assert (ours * along).sum() == pytest.approx(expected, rel=0.02, abs=0.01)
