"""The network: summed embeddings, a bidirectional LSTM, then scores for pairs of morphemes."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from kmr.reorder.tree.arithmetic import Floats, Integers, product
from kmr.reorder.tree.lstm import read, read_gradient
from kmr.reorder.tree.pairs import DISTANCES, add_pair_gradient, score_pairs

Weights = dict[str, Floats]
Backward = Callable[[Floats, Weights], Floats]  # output's gradient -> input's; stores the weights'

EMBEDDING, STATE, PAIR, LAYERS = 32, 32, 64, 2


def shapes(feature_count: int) -> dict[str, tuple[int, int]]:
    """The name and shape of every array of weights."""
    table = {"embedding": (feature_count + 1, EMBEDDING)}
    for layer in range(LAYERS):
        for name in (f"rightward{layer}", f"leftward{layer}"):
            table[name] = (2 * STATE if layer else EMBEDDING, 4 * STATE)
            table[f"{name}_recurrent"] = (STATE, 4 * STATE)
            table[f"{name}_bias"] = (1, 4 * STATE)
    pairs = {"sides": (2 * STATE, 2 * PAIR), "distance": (DISTANCES, PAIR), "heads": (3, PAIR)}
    return table | pairs


def predict(weights: Weights, rows: Integers) -> tuple[Floats, Floats]:
    """The `swap` and `follow` probabilities of one sentence, given its embedding rows."""
    states, _ = _encode(weights, _embed(weights, rows), np.array([0, len(rows)]))
    return score_pairs(product(states, weights["sides"]), weights["distance"], weights["heads"])


def gradient(
    weights: Weights, rows: Integers, edges: Integers, rank: Integers, trust: Floats, mask: Floats
) -> Weights:
    """The gradient of the loss on a batch, whose sentences lie between consecutive `edges`.

    `mask` multiplies the embeddings, for dropout. The embedding's gradient has a row for each
    morpheme of the batch, not for each feature.
    """
    states, layers = _encode(weights, _embed(weights, rows) * mask, edges)
    sides = product(states, weights["sides"])
    distance, heads = weights["distance"], weights["heads"]
    d_sides, d_distance, d_heads = map(np.zeros_like, (sides, distance, heads))
    for start, end in pairwise(edges.tolist()):
        at = slice(start, end)
        layer = sides[at], distance, heads
        add_pair_gradient(
            *layer, *score_pairs(*layer), rank[at], trust[at], d_sides[at], d_distance, d_heads
        )
    found = {"sides": product(states.T, d_sides), "distance": d_distance, "heads": d_heads}
    d_states = product(d_sides, weights["sides"].T)
    for rightward, leftward in reversed(layers):
        d_states = rightward(d_states[:, :STATE], found) + leftward(d_states[:, STATE:], found)
    return found | {"embedding": d_states * mask}


def _embed(weights: Weights, rows: Integers) -> Floats:
    tag, word, first, last = weights["embedding"][rows.T]
    return tag + word + first + last


def _encode(
    weights: Weights, states: Floats, edges: Integers
) -> tuple[Floats, list[tuple[Backward, Backward]]]:
    """Each morpheme in its context, and the functions that carry a gradient back."""
    is_edge = np.zeros(len(states) + 1, np.int64)
    is_edge[edges] = 1
    steps = np.arange(len(states))
    from_left, from_right = (steps, is_edge), (steps[::-1].copy(), is_edge[::-1].copy())
    layers = []
    for layer in range(LAYERS):
        before, rightward = _lstm(weights, f"rightward{layer}", states, *from_left)
        after, leftward = _lstm(weights, f"leftward{layer}", states, *from_right)
        states = np.concatenate([before, after], axis=1)
        layers.append((rightward, leftward))
    return states, layers


def _lstm(
    weights: Weights, name: str, inputs: Floats, steps: Integers, first: Integers
) -> tuple[Floats, Backward]:
    recurrent = weights[f"{name}_recurrent"]
    gates = product(inputs, weights[name]) + weights[f"{name}_bias"]
    cells, out = np.empty((2, len(inputs), STATE), np.float32)
    read(gates, recurrent, steps, first, cells, out)

    def backward(d_out: Floats, found: Weights) -> Floats:
        d_gates = np.zeros_like(gates)
        read_gradient(gates, recurrent.T.copy(), steps, first, cells, d_out.copy(), d_gates)
        later = np.flatnonzero(first[:-1] == 0)
        found[name] = product(inputs.T, d_gates)
        found[f"{name}_recurrent"] = product(out[steps[later - 1]].T, d_gates[steps[later]])
        found[f"{name}_bias"] = product(np.ones((1, len(inputs)), np.float32), d_gates)
        return product(d_gates, weights[name].T)

    return out, backward
