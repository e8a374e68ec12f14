"""Tuning: decode n-best lists, learn weights from all the lists so far, and decode again."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple, cast

import numpy as np

from kmr._support.progress import progress
from kmr.errors import KmrError
from kmr.testbed.translators.smt.bleu import REFERENCE_LENGTH, TOTALS, bleu, bleu_counts
from kmr.testbed.translators.smt.compiled import map_kernel
from kmr.testbed.translators.smt.decoder import Decoder
from kmr.testbed.translators.smt.mira import Pool, mira
from kmr.testbed.translators.smt.options import _order_within, gather
from kmr.testbed.translators.smt.translator import Alternatives, Translator, _numbered, flatten
from kmr.testbed.translators.smt.trie import Tokens, Vocabulary
from kmr.testbed.translators.smt.weights import (
    FEATURES,
    UNKNOWN_WORD,
    WORD_PENALTY,
    Weights,
    magnitude,
    weighted,
)

ITERATIONS = 5
NBEST = 60
STACK = 30


class _Sentence(NamedTuple):
    """A tuning sentence, which may be offered in several forms."""

    first_form: int
    priors: list[float]
    reference: np.ndarray


def tune(
    translator: Translator,
    sources: Sequence[Tokens] | Sequence[Alternatives],
    references: Sequence[Tokens],
    distortion: int | None = None,
    seed: int = 0,
    iterations: int = ITERATIONS,
) -> Weights:
    """Weights that raise BLEU against tokenised references, by k-best MIRA.

    `sources` is what `translate` takes, or what `translate_best_of` takes. Of all the weights
    that were decoded with, the translator's own included, the best on this set are returned.
    """
    if len(sources) != len(references) or not sources:
        raise KmrError(
            "tuning needs as many references as sentences, and at least one: "
            f"there are {len(sources)} sentences and {len(references)} references"
        )
    if any(isinstance(sentence, str) for sentence in (*sources, *references)):
        raise KmrError("a sentence must be a list of tokens, not one string")
    alternatives = _as_alternatives(sources)
    model, limit = translator.language_model, translator.table_limit
    distortion = translator.distortion if distortion is None else distortion
    candidates = gather(flatten(alternatives), translator.tables, model)
    sentences = _sentences(alternatives, references, candidates.vocabulary)
    random = np.random.default_rng(seed % 2**64)

    weights, vector = translator.weights, translator.weights.vector()
    tried: list[tuple[float, Weights]] = []
    pool: Pool | None = None
    with progress("Tuning", iterations + 1) as advance:
        for left in range(iterations, -1, -1):
            if pool is not None:
                vector = _with_right_length(pool, mira(pool, vector, random))
                weights = _rescaled(vector, translator.weights)
            decoder = Decoder(candidates, model, weights, limit, distortion, STACK)
            lists = _decode(decoder, sentences, NBEST if left else 1)  # the last is only scored
            tried.append((bleu(lists.counts[lists.best_rows(decoder.weights)].sum(0)), weights))
            if left:
                pool = lists if pool is None else _merged(pool, lists)
            advance(1)
    return max(tried, key=lambda trial: trial[0])[1]


def _as_alternatives(sources: Sequence[Tokens] | Sequence[Alternatives]) -> Sequence[Alternatives]:
    if all(isinstance(token, str) for source in sources for token in source):
        return [[(tokens, 0.0)] for tokens in cast(Sequence[Tokens], sources)]
    return cast(Sequence[Alternatives], sources)


def _sentences(
    alternatives: Sequence[Alternatives], references: Sequence[Tokens], words: list[str]
) -> list[_Sentence]:
    vocabulary = Vocabulary({word: number for number, word in enumerate(words)})
    pairs = zip(_numbered(alternatives), references, strict=True)
    return [_Sentence(*forms, vocabulary.numbers(reference)) for forms, reference in pairs]


def _decode(decoder: Decoder, sentences: list[_Sentence], count: int) -> Pool:
    features, counts = zip(*map_kernel(partial(_nbest, decoder, count), sentences), strict=True)
    edges = np.cumsum([0, *map(len, counts)])
    return Pool(edges, np.concatenate(features), np.concatenate(counts))


def _nbest(decoder: Decoder, count: int, sentence: _Sentence) -> tuple[np.ndarray, np.ndarray]:
    searched = decoder._of_forms(sentence.first_form, sentence.priors, count)
    lists = [found for found in searched if len(found.sizes)]
    counts = [bleu_counts(decoder.options, found, sentence.reference) for found in lists]
    features = np.concatenate([found.features for found in lists], dtype=np.float32)
    return features, np.concatenate(counts)


def _merged(old: Pool, new: Pool) -> Pool:
    """Both pools as one, without the translations that were found twice."""
    numbers = np.arange(len(old.edges) - 1)
    sentences = np.concatenate([np.repeat(numbers, np.diff(pool.edges)) for pool in (old, new)])
    features = np.concatenate([old.features, new.features])
    fingerprints = weighted(features, np.sqrt(np.arange(len(FEATURES)) + np.pi))
    rows = _order_within(sentences, fingerprints)
    differs = np.diff(fingerprints[rows], prepend=np.nan) != 0
    rows = rows[differs | (np.diff(sentences[rows], prepend=-1) != 0)]
    edges = np.searchsorted(sentences[rows], np.arange(len(old.edges)))
    return Pool(edges, features[rows], np.concatenate([old.counts, new.counts])[rows])


def _with_right_length(pool: Pool, vector: np.ndarray) -> np.ndarray:
    """Trim the word penalty until the output is as long as the references. MIRA falls short."""
    shifts = np.array(sorted(np.linspace(-0.03, 0.03, 13), key=abs))
    scores, words = weighted(pool.features, vector), pool.features[:, WORD_PENALTY].astype(float)

    def length_error(shift: float) -> int:
        counts = pool.counts[pool._highest(scores + shift * words)].sum(axis=0)
        return abs(counts[TOTALS] - counts[REFERENCE_LENGTH])

    trimmed = vector.copy()
    trimmed[WORD_PENALTY] += min(shifts * magnitude(vector), key=length_error)
    return trimmed


def _rescaled(vector: np.ndarray, like: Weights) -> Weights:
    """The same ranking at the size of Moses's weights, rounded so that it reads well."""
    vector = vector * magnitude(Weights().vector()) / (magnitude(vector) or 1)
    vector[UNKNOWN_WORD] = like.unknown_word
    return Weights(*vector.round(5).tolist())
