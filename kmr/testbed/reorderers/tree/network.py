"""The network: summed embeddings, a bidirectional LSTM, then scores for pairs of morphemes."""

from itertools import pairwise

import numpy as np

from kmr.testbed.reorderers.tree.arithmetic import Floats, Integers, product
from kmr.testbed.reorderers.tree.lstm import Trace, read, read_gradient
from kmr.testbed.reorderers.tree.pairs import DISTANCES, add_pair_gradient, score_pairs

Weights = dict[str, Floats]

EMBEDDING, STATE, PAIR = 32, 32, 64  # widths
LAYERS = ("lower", "upper")


def shapes(feature_count: int) -> dict[str, tuple[int, ...]]:
    """The name and shape of every array of weights."""
    return {
        "embedding": (feature_count + 1, EMBEDDING),
        "lower": (2, STATE + EMBEDDING + 1, 4 * STATE),
        "upper": (2, STATE + 2 * STATE + 1, 4 * STATE),
        "sides": (2 * STATE, 2 * PAIR),
        "distance": (DISTANCES, PAIR),
        "heads": (3, PAIR),
    }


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
    states, traces = _encode(weights, _embed(weights, rows) * mask, edges)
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
    for name in reversed(LAYERS):
        found[name], d_states = read_gradient(weights[name], edges, traces[name], d_states)
    return found | {"embedding": d_states * mask}


def _embed(weights: Weights, rows: Integers) -> Floats:
    return np.add.reduce(weights["embedding"].take(rows, axis=0), axis=1)


def _encode(weights: Weights, states: Floats, edges: Integers) -> tuple[Floats, dict[str, Trace]]:
    """Each morpheme in the context of its whole sentence."""
    traces = {}
    for name in LAYERS:
        states, traces[name] = read(weights[name], states, edges)
    return states, traces
