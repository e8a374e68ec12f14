"""One number for how near a reorderer comes to English order: a quick guide to what BLEU will say.

The target is `oracle_order`. A sentence earns a point for each pair of morphemes in that order, as
in Kendall's tau. It earns six for each step from one linked morpheme to the right next one, its two
edges included, as in the fuzzy reordering score (Talbot et al. 2011). The score is the share of the
possible points, out of 100.

Links cannot tell whether a particle or an ending is worth keeping. So a deleted morpheme is scored
as though it still followed the one before it, and only deleting any other word is charged for.
"""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from kmr.align.order import oracle_order
from kmr.reorder.reordering import Reorderer
from kmr.sentence import Links, Sentence
from kmr.testbed.studies.study import Study

# Points for a right step. With fewer, a swap that splits phrases scores well and loses BLEU. With
# many more, no first swap gains, though several together would.
NEIGHBOUR = 6
MORPHEMES = 20_000  # a larger corpus is sampled down to this, so that a score takes under a second


class OrderScorer:
    """Scores orders of these sentences against their links.

    >>> from kmr import RuleReorderer
    >>> school = Sentence.parse("학교|NNG 에|JKB 가|VV")  # school to go
    >>> score = OrderScorer([school], [[(0, 2), (1, 1), (2, 0)]])
    >>> score.of([0, 0, 0], [(0, 1, 2), (1, 0, 2), (2, 1, 0)]).tolist(), score.possible.tolist()
    ([0, 7, 27], [27])
    >>> round(score(RuleReorderer()))
    26
    """

    def __init__(
        self, korean: Iterable[Sentence], links: Iterable[Links], rows: Sequence[int] = ()
    ) -> None:
        self.korean = list(korean)
        self.rows = list(rows or range(len(self.korean)))  # their numbers in the corpus
        self.lengths = np.array(list(map(len, self.korean)), int)
        self._starts = np.cumsum(self.lengths) - self.lengths
        oracle: list[int] = []
        linked: list[bool] = []  # in the oracle's order
        steps = []
        for length, its_links in zip(self.lengths.tolist(), links, strict=True):
            order, ends = oracle_order(length, its_links), {ko for ko, _ in its_links}
            oracle += order
            linked += [position in ends for position in order]
            steps.append(len(ends) + 1)
        self._oracle, self._linked = np.array(oracle, int), np.array(linked, bool)
        self.possible = self.lengths * (self.lengths - 1) // 2 + NEIGHBOUR * np.array(steps, int)
        self._content = np.array([not m.functional for each in self.korean for m in each], bool)

    @classmethod
    def for_study(cls, study: Study) -> "OrderScorer":
        """On a study's training pairs: all of them, or a sample drawn with its seed."""
        korean, links = study.packed("train").korean, study.packed_links
        shuffled = np.random.RandomState(study.settings.seed).permutation(len(korean))
        rows = sorted(shuffled[np.cumsum(korean.lengths[shuffled]) <= MORPHEMES].tolist())
        return cls((korean[row] for row in rows), (links[row] for row in rows), rows)

    def __call__(self, reorderer: Reorderer) -> float:
        """The order score of a reorderer, from 0 to 100."""
        orders = [reorderer.reorder(sentence).order for sentence in self.korean]
        return self.scaled(self.of(range(len(orders)), orders).sum())

    def scaled(self, points: float) -> float:
        """Points, or a change in them, on the scale of the score."""
        return float(100 * points / self.possible.sum())

    def of(self, numbers: Sequence[int], orders: Sequence[Sequence[int]]) -> np.ndarray:
        """The points of each order, which is one of the sentence with that number."""
        sentences, points = np.array(numbers, int), np.zeros(len(orders), int)
        for length, chosen in by_length(self.lengths[sentences]):
            padded = [[*orders[n], *[length] * (length - len(orders[n]))] for n in chosen.tolist()]
            places = np.full((length + 1, len(chosen)), -1, np.int16)
            np.put_along_axis(places, np.array(padded).T, np.arange(length)[:, None], axis=0)
            points[chosen] = self.points(sentences[chosen], places[:length, None])[0]
        return points

    def points(self, numbers: np.ndarray, places: np.ndarray) -> np.ndarray:
        """Points by trial and sentence, for many trials on sentences of one length.

        `places[position, trial, sentence]` is where a morpheme goes, or -1 if it is deleted.
        """
        length = len(places)
        at = (self._starts[numbers] + np.arange(length)[:, None])[:, None]
        points = np.zeros(places.shape[1:], np.int32)
        if (deleted := places < 0).any():
            points -= length * (deleted & self._content[at]).sum(axis=0)
            places = _restored(places, deleted)
        places = np.take_along_axis(places, self._oracle[at], axis=0)
        linked = self._linked[at]
        last = np.zeros(points.shape, np.int16)  # the previous one's rank among the linked, from 1
        for position in range(length):
            so_far = places <= places[position]
            points += (~so_far[position + 1 :]).sum(axis=0, dtype=np.int16)
            rank = (so_far & linked).sum(axis=0, dtype=np.int16)
            points += np.int16(NEIGHBOUR) * (linked[position] & (rank == last + 1))
            last = np.where(linked[position], rank, last)
        points += NEIGHBOUR * (last == linked.sum(axis=0))
        return np.maximum(points, 0)


OrderScore = OrderScorer  # its released name


def by_length(lengths: np.ndarray) -> Iterator[tuple[int, np.ndarray]]:
    """Each length, and where it occurs."""
    return ((length, np.flatnonzero(lengths == length)) for length in np.unique(lengths).tolist())


def _restored(places: np.ndarray, deleted: np.ndarray) -> np.ndarray:
    """The places with each deleted morpheme put back, just after the one that it followed."""
    keys = places.astype(np.int32) * len(places)
    for position in range(1, len(places)):
        keys[position] = np.where(deleted[position], keys[position - 1] + 1, keys[position])
    return keys.argsort(axis=0).argsort(axis=0).astype(places.dtype)
