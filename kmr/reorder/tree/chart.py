"""The search: CKY over binary trees whose nodes keep or swap their two halves (Wu 1997).

An order's score is a sum over pairs, plus a sum over neighbours. The first depends only on the
split, and comes from a table of prefix sums. The second depends on which morphemes meet at the
seam, so each span keeps a beam of its best distinct orders, and the search is not exact.
"""

import numpy as np
from numpy.typing import NDArray

from kmr.reorder.tree.arithmetic import Integers, kernel

Scores = NDArray[np.float64]

# An order of a span: its two ends, a fingerprint, and the two orders that it was joined from.
FIRST, LAST, FINGERPRINT, SPLIT, SWAPPED, AHEAD, BEHIND = range(7)
_BASE, _MODULUS = 1_000_003, (1 << 31) - 1


@kernel
def best_orders(swap_gain: Scores, follow_gain: Scores, beam: int) -> tuple[Integers, Scores]:
    """Up to `beam` distinct orders of the positions from 1, best first, and their scores.

    An order earns `swap_gain[i, j]` if it puts j before i, for i < j, and `follow_gain[i, j]` if
    it puts j right after i. Position 0 stands before the first and after the last morpheme.
    """
    end_of_all = len(swap_gain)
    sums = np.zeros((end_of_all + 1, end_of_all + 1))
    powers = np.ones(end_of_all + 1, np.int64)
    best_seam = np.zeros(end_of_all)
    scores = np.full((end_of_all, end_of_all + 1, beam), -np.inf)
    items = np.zeros((end_of_all, end_of_all + 1, beam, 7), np.int64)
    for i in range(end_of_all):
        for j in range(end_of_all):
            sums[i + 1, j + 1] = swap_gain[i, j] + sums[i, j + 1] + sums[i + 1, j] - sums[i, j]
            best_seam[i] = max(best_seam[i], follow_gain[i, j])
        powers[i + 1] = powers[i] * _BASE % _MODULUS
        scores[i, i + 1, 0] = 0
        items[i, i + 1, 0, FIRST] = items[i, i + 1, 0, LAST] = items[i, i + 1, 0, FINGERPRINT] = i

    for width in range(2, end_of_all):
        for start in range(1, end_of_all - width + 1):
            end = start + width
            cell_scores, cell = scores[start, end], items[start, end]
            for choice in range(2 * (width - 1)):
                split, swapped = end - 1 - choice // 2, choice % 2
                gain, a, b, c, d = 0.0, start, split, split, end  # a..b goes ahead of c..d
                if swapped:
                    gain = sums[b, d] - sums[a, d] - sums[b, c] + sums[a, c]
                    a, b, c, d = c, d, a, b
                for ahead in range(beam):
                    first, last = items[a, b, ahead, FIRST], items[a, b, ahead, LAST]
                    so_far = gain + scores[a, b, ahead]
                    for behind in range(beam):
                        score = so_far + scores[c, d, behind]
                        if score + best_seam[last] <= cell_scores[-1]:
                            break
                        score += follow_gain[last, items[c, d, behind, FIRST]]
                        if score <= cell_scores[-1]:
                            continue
                        mark = items[a, b, ahead, FINGERPRINT] * powers[d - c]
                        mark = (mark + items[c, d, behind, FINGERPRINT]) % _MODULUS
                        ends = first, items[c, d, behind, LAST]
                        _offer(
                            cell_scores, cell, score, (*ends, mark, split, swapped, ahead, behind)
                        )

    totals, whole = scores[1, end_of_all], items[1, end_of_all]
    orders = np.zeros((beam, end_of_all - 1), np.int64)
    for item in range(beam):
        if totals[item] > -np.inf:
            totals[item] += follow_gain[0, whole[item, FIRST]] + follow_gain[whole[item, LAST], 0]
            _write_order(items, 1, end_of_all, item, orders[item])
    return orders, totals


@kernel
def _offer(scores: Scores, cell: Integers, score: float, item: tuple[int, ...]) -> None:
    """Put an order in its place in a beam, unless another tree has already given it."""
    for place in range(len(scores)):
        if cell[place, FINGERPRINT] == item[FINGERPRINT] and scores[place] > -np.inf:
            return
    place = len(scores) - 1
    while place and scores[place - 1] < score:
        scores[place] = scores[place - 1]
        for field in range(len(item)):
            cell[place, field] = cell[place - 1, field]
        place -= 1
    scores[place] = score
    for field in range(len(item)):
        cell[place, field] = item[field]


@kernel
def _write_order(items: Integers, start: int, end: int, item: int, order: Integers) -> None:
    """Find the morpheme at each place of an order, by walking down from the root."""
    for place in range(len(order)):
        low, high, current, offset = start, end, item, place
        while high - low > 1:
            node = items[low, high, current]
            a, b, c, d = low, node[SPLIT], node[SPLIT], high
            if node[SWAPPED]:
                a, b, c, d = c, d, a, b
            if offset < b - a:
                low, high, current = a, b, node[AHEAD]
            else:
                low, high, current, offset = c, d, node[BEHIND], offset - (b - a)
        order[place] = low
