"""Interpolated modified Kneser-Ney smoothing, estimated as KenLM's `lmplz` does.

Every count gives up a small discount, and what is given up is shared out by the next shorter
model. That shorter model counts the different words that an n-gram follows rather than its
occurrences: "Francisco" is frequent, but only ever after "San".
"""

from collections.abc import Sequence

import numpy as np

from kmr.errors import KmrError
from kmr.testbed.translators.smt.language_model import (
    END,
    MARKERS,
    START,
    UNKNOWN,
    LanguageModel,
    suffixes,
)
from kmr.testbed.translators.smt.trie import BOUNDARY, Tokens, Trie, Vocabulary, words_left

FALLBACK_DISCOUNTS = (0.0, 0.5, 1.0, 1.5)


def train_language_model(sentences: Sequence[Tokens], order: int = 4) -> LanguageModel:
    """Estimate an n-gram model from tokenised sentences.

    >>> model = train_language_model([["i", "drink", "water"], ["i", "drink", "tea"]])
    >>> model.log_probability(["i", "drink", "tea"]) > model.log_probability(["tea", "drink", "i"])
    True
    """
    if order < 1:
        raise KmrError(f"a language model's order must be 1 or more, not {order}")
    if not sentences:
        raise KmrError("a language model needs at least one sentence")
    vocabulary = Vocabulary()
    corpus = _with_markers(vocabulary.encode(sentences))
    ngrams, nodes = Trie.of_ngrams(corpus, np.minimum(words_left(corpus), order))
    shorter = suffixes(ngrams)
    counts = _adjusted_counts(ngrams, nodes, shorter, corpus == START)

    probabilities, backoffs = np.empty(len(ngrams)), np.ones(len(ngrams))
    # Beneath the unigrams lies an even share for all that can be predicted: every word but <s>.
    probabilities[0] = 1 / (len(vocabulary) + len(MARKERS) - 1)
    for level in ngrams.levels:
        contexts, count = ngrams.parents[level], counts[level]
        discount = discounts(count)[np.minimum(count, 3)]
        total = np.bincount(contexts, count)[contexts]
        backoffs[contexts] = np.bincount(contexts, discount)[contexts] / total
        shared_out = backoffs[contexts] * probabilities[shorter[level]]
        probabilities[level] = (count - discount) / total + shared_out
    probabilities[1 + START] = 1
    logs = np.log([probabilities, backoffs]).astype(np.float32)
    return LanguageModel(list(vocabulary), ngrams, logs[0], logs[1])


def discounts(counts: np.ndarray) -> np.ndarray:
    """What to take from a count of 0, 1, 2, and 3 or more, judged by how many counts are small.

    A corpus too small or too regular for the estimate gets fixed discounts.

    >>> discounts(np.array([1, 1, 1, 1, 2, 2, 3, 4])).tolist()
    [0.0, 0.5, 1.25, 1.0]
    """
    seen = np.bincount(np.minimum(counts, 5), minlength=6)
    if seen[1:4].all():
        count, ratio = np.arange(1, 4), seen[1] / (seen[1] + 2 * seen[2])
        estimate = count - (count + 1) * ratio * seen[count + 1] / seen[count]
        if (estimate > 0).all():
            return np.array([0, *estimate])
    return np.array(FALLBACK_DISCOUNTS)


def _with_markers(corpus: np.ndarray) -> np.ndarray:
    """Put <s> and </s> around each sentence, and a lone <unk> in front so that it has a node."""
    boundaries = np.flatnonzero(corpus == BOUNDARY)
    words = np.where(corpus == BOUNDARY, BOUNDARY, corpus + len(MARKERS))
    places = np.concatenate([[0], boundaries[:-1] + 1, boundaries[1:]])
    markers = np.repeat([UNKNOWN, START, END], [1, len(boundaries) - 1, len(boundaries) - 1])
    return np.insert(words, places, markers)


def _adjusted_counts(
    ngrams: Trie, nodes: np.ndarray, shorter: np.ndarray, opens_sentence: np.ndarray
) -> np.ndarray:
    """How many different words precede each n-gram; its occurrences if none can be recorded."""
    counted = np.concatenate([nodes[-1], nodes[1:-1, opens_sentence].ravel()])
    counts = np.bincount(counted[counted > 0], minlength=len(ngrams))
    counts += np.bincount(shorter, minlength=len(ngrams))
    counts[[1 + UNKNOWN, 1 + START]] = 0
    return counts
