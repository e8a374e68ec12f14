"""The search: CKY over binary trees whose nodes keep or swap their two halves (Wu 1997).

An order's score is a sum over pairs, plus a sum over neighbours. The first depends only on the
split, and comes from a table of prefix sums. The second depends on which morphemes meet at the
seam, so each span keeps a beam of its best orders, and the search is not exact.

[[a b] c] and [a [b c]] give the same order. To find each order once, a right half never does
what its parent does: runs of keeps, and runs of swaps, branch to the left.
"""

import numpy as np
from numpy.typing import NDArray

from kmr.testbed.reorderers.tree.arithmetic import Floats, Integers, kernel

Scores = NDArray[np.float64]

# An item is one order of a span: its two ends, its top node, and the items of its two halves.
FIRST, LAST, SPLIT, SWAPPED, LEFT, RIGHT = range(6)
FIELDS, LEAF = 6, -1


@kernel
def best_orders(swap_gain: Floats, follow_gain: Floats, beam: int) -> tuple[Integers, Scores]:
    """`beam` orders of the positions from 1, and their scores: -inf once the orders run out.

    An order earns `swap_gain[i, j]` if it puts j before i, for i < j, and `follow_gain[i, j]`,
    which is not negative, if it puts j right after i. Position 0 stands at both ends.
    """
    size = len(swap_gain)
    sums = np.zeros((size + 1, size + 1))
    scores = np.full((size, size + 1, beam), -np.inf)
    items = np.zeros((size, size + 1, beam, FIELDS), np.int64)
    best_seam = 0.0
    for i in range(size):
        for j in range(size):
            sums[i + 1, j + 1] = swap_gain[i, j] + sums[i, j + 1] + sums[i + 1, j] - sums[i, j]
            best_seam = max(best_seam, follow_gain[i, j])
        scores[i, i + 1, 0] = 0
        items[i, i + 1, 0, FIRST] = items[i, i + 1, 0, LAST] = i
        items[i, i + 1, 0, SWAPPED] = LEAF

    for end in range(3, size + 1):
        for start in range(end - 2, 0, -1):
            cell_scores, cell, worst = scores[start, end], items[start, end], -np.inf
            for choice in range(2 * (end - start - 1)):
                split, swapped = end - 1 - choice // 2, choice % 2
                across = sums[split, end] - sums[start, end] - sums[split, split]
                gain = across + sums[start, split] if swapped else 0.0
                for right in range(beam):
                    so_far = gain + scores[split, end, right]
                    if so_far + scores[start, split, 0] + best_seam <= worst:
                        break
                    if items[split, end, right, SWAPPED] == swapped:
                        continue
                    c, d = items[split, end, right, FIRST], items[split, end, right, LAST]
                    for left in range(beam):
                        score = so_far + scores[start, split, left]
                        if score + best_seam <= worst:
                            break
                        a, b = items[start, split, left, FIRST], items[start, split, left, LAST]
                        score += follow_gain[d, a] if swapped else follow_gain[b, c]
                        if score > worst:
                            first, last = (c, b) if swapped else (a, d)
                            item = first, last, split, swapped, left, right
                            _insert(cell_scores, cell, score, item)
                            worst = cell_scores[-1]

    totals, whole = scores[1, size], items[1, size]
    orders = np.zeros((beam, size - 1), np.int64)
    for root in range(beam):
        if totals[root] > -np.inf:
            totals[root] += follow_gain[0, whole[root, FIRST]] + follow_gain[whole[root, LAST], 0]
            _write_order(items, root, orders[root])
    return orders, totals


@kernel
def _insert(scores: Scores, cell: Integers, score: float, item: tuple[int, ...]) -> None:
    """Put an item in its place in a beam, which pushes out the worst."""
    place = len(scores) - 1
    while place and scores[place - 1] < score:
        scores[place] = scores[place - 1]
        for field in range(FIELDS):
            cell[place, field] = cell[place - 1, field]
        place -= 1
    scores[place] = score
    for field in range(FIELDS):
        cell[place, field] = item[field]


@kernel
def _write_order(items: Integers, root: int, order: Integers) -> None:
    """Walk down to each morpheme, counting how many others its swaps put ahead of it."""
    for position in range(1, len(order) + 1):
        start, end, item, place = 1, len(order) + 1, root, position - 1
        while end - start > 1:
            node = items[start, end, item]
            if position < node[SPLIT]:
                place += node[SWAPPED] * (end - node[SPLIT])
                end, item = node[SPLIT], node[LEFT]
            else:
                place -= node[SWAPPED] * (node[SPLIT] - start)
                start, item = node[SPLIT], node[RIGHT]
        order[place] = position
