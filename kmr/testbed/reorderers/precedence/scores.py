"""The order score, which the learner raises: how near a sentence's order is to its English.

A pair of morphemes in English order earns 1, and two neighbours that need no jump in the English
earn 3: Kendall's tau and the fuzzy reordering score of `kmr.align.order`, added up. As there, a
morpheme with no link is not counted, since it can stand anywhere without breaking up a phrase.
"""

import numpy as np

from kmr._support.packed import starts_of
from kmr.testbed.reorderers.precedence.kernels import Array, lone_changes, sentence_scores

NEIGHBOUR_WEIGHT = 3


class TreeScorer:
    """Scores sentences, given where they start and each morpheme's English position or NaN.

    For each sentence a table holds the running sums of what swapping each pair gains, and what it
    earns for one morpheme to follow another. A tree is then scored in linear time.
    """

    def __init__(self, starts: Array, english: Array) -> None:
        lengths = np.diff(starts)
        homes = starts_of((lengths + 1) ** 2)
        tables = np.zeros((homes[-1], 2), np.int16)
        self._corpus = starts, ~np.isnan(english), tables, homes
        self.perfect = 0  # the score of the English order itself
        for length in np.unique(lengths).tolist():
            rows = np.flatnonzero(lengths == length)
            swap, follow = _rewards(english[starts[rows, None] + np.arange(length)])
            cells = homes[rows, None] + np.arange((length + 1) ** 2)
            sums = np.pad(swap.cumsum(1).cumsum(2), ((0, 0), (1, 0), (1, 0)))
            tables[cells] = np.stack([sums, follow], axis=-1).reshape(len(rows), -1, 2)
            self.perfect += int(np.abs(swap).sum() + follow.max(2).sum())

    def of(self, sentences: Array, powers: Array) -> Array:
        """The scores of these sentences, less what their pairs earn in Korean order."""
        return sentence_scores(sentences, powers, *self._corpus)

    def fill(self, changes: Array, choices: Array, sentences: Array, powers: Array) -> None:
        """Work out what each gap of these sentences would gain, alone, from each choice."""
        lone_changes(changes, choices, sentences, powers, *self._corpus)


OrderScore = TreeScorer  # its released name


def _rewards(english: Array) -> tuple[Array, Array]:
    """For sentences of one length. `follow` has a last row and column for the sentence's edge."""
    count, length = english.shape
    order = np.argsort(english, axis=1, kind="stable")  # NaN comes last
    rises = np.diff(np.take_along_axis(english, order, 1), axis=1, prepend=-1) > 0
    rank = np.empty((count, length), np.int16)  # 1, 2, 3... in the English, with ties
    np.put_along_axis(rank, order, rises.cumsum(1), 1)
    linked = ~np.isnan(english)
    both = linked[:, :, None] & linked[:, None, :]
    step = rank[:, None, :] - rank[:, :, None]
    swap = np.triu(-np.sign(step) * both, 1)
    follow = np.zeros((count, length + 1, length + 1), np.int16)
    follow[:, :-1, :-1] = both & ((step == 0) | (step == 1))
    follow[:, -1, :-1] = linked & (rank == 1)
    follow[:, :-1, -1] = linked & (rank == rank.max(1, keepdims=True))
    return swap, NEIGHBOUR_WEIGHT * follow
