"""The network's last layer: three scores for each pair of morphemes, and their gradient.

Position 0 is the sentence's edge. For i < j, a hidden layer sees morpheme i as the left one,
morpheme j as the right one, and their distance. From it come
`swap[i, j]`: j precedes i in English;  `follow[i, j]`: j comes right after i;  `follow[j, i]`.
"""

import numpy as np

from kmr.testbed.reorderers.tree.arithmetic import ZERO, Floats, Integers, exp, kernel

DISTANCES = 12  # farther pairs share the last row of the distance table


@kernel
def score_pairs(sides: Floats, distance: Floats, heads: Floats) -> tuple[Floats, Floats]:
    """The probabilities `swap` and `follow` for one sentence."""
    length, width = len(sides), heads.shape[1]
    swap = np.zeros((length, length), np.float32)
    follow = np.zeros((length, length), np.float32)
    for i in range(length):
        for j in range(i + 1, length):
            left, right, apart = sides[i], sides[j, width:], distance[min(j - i, DISTANCES) - 1]
            swapped = forward = backward = ZERO
            for k in range(width):
                hidden = max(left[k] + right[k] + apart[k], ZERO)
                swapped += hidden * heads[0, k]
                forward += hidden * heads[1, k]
                backward += hidden * heads[2, k]
            odds = exp(-abs(float(swapped)))
            swap[i, j] = (1.0 if swapped > 0 else odds) / (1.0 + odds)
            follow[i, j], follow[j, i] = forward, backward
    for i in range(length):  # a softmax over the morphemes that could follow i
        follow[i, i] = top = -np.inf
        for j in range(length):
            top = max(top, follow[i, j])
        total = 0.0
        for j in range(length):
            follow[i, j] = exp(follow[i, j] - top)
            total += follow[i, j]
        for j in range(length):
            follow[i, j] /= total
    return swap, follow


@kernel
def add_pair_gradient(
    sides: Floats,
    distance: Floats,
    heads: Floats,
    swap: Floats,
    follow: Floats,
    rank: Integers,
    trust: Floats,
    d_sides: Floats,
    d_distance: Floats,
    d_heads: Floats,
) -> None:
    """Cross-entropy against the oracle order, in which morpheme i has place `rank[i]`."""
    length, width = len(sides), heads.shape[1]
    d_hidden = np.zeros(width, np.float32)
    # A sentence has many more pairs than neighbours, the more so the longer it is.
    pair_weight = min(1.0, 8 / length)
    for i in range(length):
        for j in range(i + 1, length):
            weight = pair_weight * trust[i] * trust[j]
            d_swap = np.float32(weight * (swap[i, j] - (rank[j] < rank[i])))
            d_forward = np.float32(follow[i, j] - ((rank[i] + 1) % length == rank[j]))
            d_backward = np.float32(follow[j, i] - ((rank[j] + 1) % length == rank[i]))
            row = min(j - i, DISTANCES) - 1
            left, right, d_right = sides[i], sides[j, width:], d_sides[j, width:]
            for k in range(width):
                hidden = max(left[k] + right[k] + distance[row, k], ZERO)
                d_heads[0, k] += d_swap * hidden
                d_heads[1, k] += d_forward * hidden
                d_heads[2, k] += d_backward * hidden
                d_hidden[k] = hidden
            for k in range(width):
                total = d_swap * heads[0, k] + d_forward * heads[1, k] + d_backward * heads[2, k]
                d_hidden[k] = total if d_hidden[k] > 0 else ZERO
            for k in range(width):
                d_sides[i, k] += d_hidden[k]
                d_right[k] += d_hidden[k]
                d_distance[row, k] += d_hidden[k]
