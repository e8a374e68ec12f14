"""BLEU from counts, for tuning. Scores that are reported come from sacrebleu instead."""

import math

import numpy as np

from kmr.testbed.translators.smt.compiled import inlined, kernel
from kmr.testbed.translators.smt.derivations import Derivations
from kmr.testbed.translators.smt.options import Options
from kmr.testbed.translators.smt.weights import WORD_PENALTY

ORDERS = 4
MATCHES, TOTALS, REFERENCE_LENGTH = 0, ORDERS, 2 * ORDERS
"""The columns of a row of counts: n-grams matched, n-grams written, and the reference's length."""

SMOOTHING = 0.1
"""Added to the n-gram counts, so that a tiny corpus with no 4-gram right can still be tuned on."""


def bleu_counts(options: Options, found: Derivations, reference: np.ndarray) -> np.ndarray:
    """One row of counts for each translation. Rows add up to the counts of a corpus."""
    counts = np.zeros((len(found.sizes), REFERENCE_LENGTH + 1), np.int32)
    counts[:, REFERENCE_LENGTH] = len(reference)
    words = np.empty(int(-found.features[:, WORD_PENALTY].min()), np.int32)
    _count_matches(options, found, reference, words, np.empty(len(reference), np.int64), counts)
    return counts


@inlined
def bleu(counts: np.ndarray) -> float:
    """BLEU, from 0 to 1.

    >>> round(bleu(np.array([800, 400, 200, 100, 1000, 1000, 1000, 1000, 1000])), 3)
    0.283
    """
    precision = 1.0
    for order in range(ORDERS):
        precision *= (counts[MATCHES + order] + SMOOTHING) / (counts[TOTALS + order] + SMOOTHING)
    shortfall = counts[REFERENCE_LENGTH] / max(counts[TOTALS], 1) - 1
    return math.sqrt(math.sqrt(precision)) * (math.exp(-shortfall) if shortfall > 0 else 1.0)


@kernel
def _count_matches(
    options: Options,
    found: Derivations,
    reference: np.ndarray,
    words: np.ndarray,
    claimed: np.ndarray,
    counts: np.ndarray,
) -> None:
    for row in range(len(counts)):
        length = 0
        for phrase in range(found.sizes[row]):
            option = found.phrases[row, phrase, 0]
            for position in range(options.edges[option], options.edges[option + 1]):
                words[length] = options.words[position]
                length += 1
        for place in range(len(reference)):
            claimed[place] = 0
        for start in range(length):
            matched = _claim(words, start, min(ORDERS, length - start), reference, claimed)
            for order in range(min(ORDERS, length - start)):
                counts[row, MATCHES + order] += matched >> order & 1
                counts[row, TOTALS + order] += 1


@inlined
def _claim(
    words: np.ndarray, start: int, longest: int, reference: np.ndarray, claimed: np.ndarray
) -> int:
    """Match the n-grams at `start`, using each of the reference's only once.

    In the result and in `claimed`, bit n - 1 stands for the n-gram.
    """
    matched = 0
    for place in range(len(reference)):
        for order in range(min(longest, len(reference) - place)):
            if words[start + order] != reference[place + order]:
                break
            if not (matched | claimed[place]) >> order & 1:
                matched |= 1 << order
                claimed[place] |= 1 << order
    return matched
