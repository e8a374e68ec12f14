"""k-best batch MIRA: learning weights from fixed lists of translations.

For each sentence in turn, take the *hope* (high score, high BLEU) and the *fear* (high score, low
BLEU), and nudge the weights until the hope leads by as much as it gains. A translation's gain is
what it would do to the BLEU of the whole corpus, so the brevity penalty is felt as it will be
when scoring. The result is the average of the weights over the steps.
"""

import math
from typing import NamedTuple

import numpy as np

from kmr.testbed.translators.smt.bleu import REFERENCE_LENGTH, bleu
from kmr.testbed.translators.smt.compiled import inlined, kernel
from kmr.testbed.translators.smt.weights import FEATURES, UNKNOWN_WORD, weighted

EPOCHS = 10
FEWEST_STEPS = 6000
"""A small tuning set gets more epochs, or the weights would hardly move."""
LARGEST_STEP = 0.01
GAIN_SCALE = 0.2
"""Gains are relative, and sized as if BLEU were 20, so that weak systems learn as fast."""
_WIDTH = len(FEATURES)


class Pool(NamedTuple):
    """Translations of the tuning set. Sentence i has the rows from edges[i] to edges[i + 1]."""

    edges: np.ndarray
    features: np.ndarray
    counts: np.ndarray

    def best_rows(self, weights: np.ndarray) -> np.ndarray:
        """Each sentence's first choice under these weights."""
        return self._highest(weighted(self.features, weights))

    def _highest(self, scores: np.ndarray) -> np.ndarray:
        best = np.repeat(np.maximum.reduceat(scores, self.edges[:-1]), np.diff(self.edges))
        winners = np.flatnonzero(scores == best)
        return winners[np.searchsorted(winners, self.edges[:-1])]


class _Learner(NamedTuple):
    weights: np.ndarray
    summed_weights: np.ndarray
    choices: np.ndarray  # each sentence's first choice when it was last seen
    corpus: np.ndarray  # the BLEU counts of those choices


def mira(pool: Pool, weights: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """Better weights for this pool, starting from the given ones."""
    choices = pool.best_rows(weights)
    learner = _Learner(weights.copy(), np.zeros(_WIDTH), choices, pool.counts[choices].sum(axis=0))
    epochs = max(EPOCHS, FEWEST_STEPS // len(choices))
    order = np.concatenate([random.permutation(len(choices)) for _ in range(epochs)])
    _learn(pool, learner, order)
    return learner.summed_weights / len(order)


@kernel
def _learn(pool: Pool, learner: _Learner, order: np.ndarray) -> None:
    for step in range(len(order)):
        sentence = order[step]
        _add_counts(learner.corpus, pool, learner.choices[sentence], -1)
        hope = fear = choice = pool.edges[sentence]
        hope_value = fear_value = best_score = -np.inf
        hope_gain = fear_gain = 0.0
        for row in range(pool.edges[sentence], pool.edges[sentence + 1]):
            score, gain = _score(pool, learner.weights, row), _gain(pool, learner.corpus, row)
            if score + gain > hope_value:
                hope, hope_value, hope_gain = row, score + gain, gain
            if score - gain > fear_value:
                fear, fear_value, fear_gain = row, score - gain, gain
            if score > best_score:
                choice, best_score = row, score
        learner.choices[sentence] = choice
        _add_counts(learner.corpus, pool, choice, 1)
        _separate(pool, learner.weights, hope, fear, hope_gain - fear_gain)
        for feature in range(_WIDTH):
            learner.summed_weights[feature] += learner.weights[feature]


@inlined
def _score(pool: Pool, weights: np.ndarray, row: int) -> float:
    score = 0.0
    for feature in range(_WIDTH):
        score += weights[feature] * pool.features[row, feature]
    return score


@inlined
def _gain(pool: Pool, others: np.ndarray, row: int) -> float:
    """The corpus's log BLEU with this translation in it, scaled so that size does not matter."""
    _add_counts(others, pool, row, 1)
    gain = GAIN_SCALE * math.log(bleu(others)) * others[REFERENCE_LENGTH]
    _add_counts(others, pool, row, -1)
    return gain


@inlined
def _add_counts(corpus: np.ndarray, pool: Pool, row: int, sign: int) -> None:
    for column in range(REFERENCE_LENGTH + 1):
        corpus[column] += sign * pool.counts[row, column]


@inlined
def _separate(pool: Pool, weights: np.ndarray, hope: int, fear: int, margin: float) -> None:
    """Take the shortest step, within a limit, after which the hope leads by the margin.

    The weight of unknown words stays: it is there to make copying a last resort.
    """
    loss = margin - _score(pool, weights, hope) + _score(pool, weights, fear)
    norm = 0.0
    for feature in range(_WIDTH):
        if feature != UNKNOWN_WORD:
            norm += (pool.features[hope, feature] - pool.features[fear, feature]) ** 2
    if loss > 0 and norm > 0:
        step = min(LARGEST_STEP, loss / norm)
        for feature in range(_WIDTH):
            if feature != UNKNOWN_WORD:
                difference = pool.features[hope, feature] - pool.features[fear, feature]
                weights[feature] += step * difference
