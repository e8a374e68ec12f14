"""The trained reorderer: probabilities from the network, then the best tree from the chart."""

from collections.abc import Iterator
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import numpy as np

from kmr.errors import KmrError
from kmr.reorder.final_marks import as_if_cleaned_up
from kmr.reorder.reordering import Reordering
from kmr.sentence import Sentence
from kmr.testbed.reorderers.tree.chart import best_orders
from kmr.testbed.reorderers.tree.features import Vocabulary
from kmr.testbed.reorderers.tree.network import Weights, predict
from kmr.testbed.reorderers.tree.spans import SpanTree, swaps
from kmr.testbed.reorderers.tree.storage import read_model, write_model

BEAM = 4
NEIGHBOUR_WEIGHT = 4.0  # what one right neighbour is worth, in pairs
LONGEST_PIECE = 200  # the search is cubic, so a longer sentence is reordered in pieces
MOST_ALTERNATIVES = 100

Scored = tuple[tuple[int, ...], float]


def pieces(sentence: Sentence) -> Iterator[range]:
    """The sentences of a line. An overlong one is cut, if possible after a comma or a clause."""
    for span in sentence.spans():
        start = span.start
        while span.stop - start > LONGEST_PIECE:
            ends = range(start + LONGEST_PIECE, start + LONGEST_PIECE // 2, -1)
            end = next((end for end in ends if sentence[end - 1].tag in ("SP", "EC")), ends[0])
            yield range(start, end)
            start = end
        yield range(start, span.stop)


@dataclass(frozen=True, eq=False, repr=False)
class TreeReorderer:
    """Reorders whole sentences. Make one with `train_tree` or `TreeReorderer.load`."""

    vocabulary: Vocabulary
    weights: Weights

    @as_if_cleaned_up
    def reorder(self, sentence: Sentence) -> Reordering:
        """The best order. No morpheme leaves its own sentence of the line."""
        return _explained(sentence, self._search(sentence, 1)[0][0])

    def tree(self, sentence: Sentence) -> SpanTree:
        """The tree that gives the best order."""
        return SpanTree.of(sentence, self.reorder(sentence).order)

    def alternatives(self, sentence: Sentence, n: int) -> list[tuple[Reordering, float]]:
        """Up to `n` distinct orders, best first. A score is the distance below the best, so <= 0.

        A large `n` widens the search, which now and then finds a better order than `reorder`.
        """
        if not 1 <= n <= MOST_ALTERNATIVES:
            raise KmrError(f"ask for 1 to {MOST_ALTERNATIVES} orders, not {n}")
        found = self._search(sentence, n)
        return [(_explained(sentence, order), score - found[0][1]) for order, score in found]

    def save(self, path: str | PathLike[str]) -> None:
        write_model(Path(path), list(self.vocabulary.row_of), self.weights)

    @classmethod
    def load(cls, path: str | PathLike[str]) -> "TreeReorderer":
        known, weights = read_model(Path(path))
        return cls(Vocabulary(known), weights)

    def _search(self, sentence: Sentence, n: int) -> list[Scored]:
        """The best orders of the line, from the best orders of its pieces."""
        best: list[Scored] = [((), 0.0)]
        for piece in pieces(sentence):
            endings = self._search_piece(sentence, piece, n)
            joined = [(head + tail, score + more) for head, score in best for tail, more in endings]
            best = sorted(joined, key=lambda scored: -scored[1])[:n]
        return best

    def _search_piece(self, sentence: Sentence, piece: range, n: int) -> list[Scored]:
        """Minimum Bayes risk: the most pairs and neighbours that can be expected to be right."""
        rows = self.vocabulary.rows(sentence[piece.start : piece.stop])
        swap, follow = predict(self.weights, rows)
        orders, scores = best_orders(2 * swap - 1, NEIGHBOUR_WEIGHT * follow, max(n, BEAM))
        found = zip((orders + (piece.start - 1)).tolist(), scores.tolist(), strict=True)
        return [(tuple(order), score) for order, score in found if score > -np.inf]


def _explained(sentence: Sentence, order: tuple[int, ...]) -> Reordering:
    return Reordering(sentence, order, tuple(sorted(swaps(sentence, order).values())))
