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
from kmr.testbed.translators.smt.options import gather
from kmr.testbed.translators.smt.translator import Alternatives, Translator, flatten
from kmr.testbed.translators.smt.trie import Tokens, Vocabulary
from kmr.testbed.translators.smt.weights import (
    FEATURES,
    PRIOR,
    UNKNOWN_WORD,
    WORD_PENALTY,
    Weights,
    magnitude,
    weighted,
)

ITERATIONS = 5
NBEST = 60
STACK = 30


class _Form(NamedTuple):
    """One of the forms in which a tuning sentence is offered."""

    number: int
    sentence: int
    prior: float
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
    forms = _forms(alternatives, references, candidates.vocabulary)
    random = np.random.default_rng(seed % 2**64)

    weights, vector = translator.weights, translator.weights.vector()
    tried: list[tuple[float, Weights]] = []
    pool: Pool | None = None
    with progress("Tuning", iterations + 1) as advance:
        for _ in range(iterations + 1):
            if pool is not None:
                vector = _with_right_length(pool, mira(pool, vector, random))
                weights = _rescaled(vector, translator.weights)
            decoder = Decoder(candidates, model, weights, limit, distortion, STACK)
            lists = _decode(decoder, forms)
            tried.append((bleu(lists.counts[lists.best_rows(decoder.weights)].sum(0)), weights))
            pool = lists if pool is None else _merged(pool, lists)
            advance(1)
    return max(tried, key=lambda trial: trial[0])[1]


def _as_alternatives(sources: Sequence[Tokens] | Sequence[Alternatives]) -> Sequence[Alternatives]:
    if all(isinstance(token, str) for source in sources for token in source):
        return [[(tokens, 0.0)] for tokens in cast(Sequence[Tokens], sources)]
    return cast(Sequence[Alternatives], sources)


def _forms(
    alternatives: Sequence[Alternatives], references: Sequence[Tokens], words: list[str]
) -> list[_Form]:
    vocabulary = Vocabulary({word: number for number, word in enumerate(words)})
    forms: list[_Form] = []
    for sentence, (offered, reference) in enumerate(zip(alternatives, references, strict=True)):
        for _, prior in offered:
            forms.append(_Form(len(forms), sentence, prior, vocabulary.numbers(reference)))
    return forms


def _decode(decoder: Decoder, forms: list[_Form]) -> Pool:
    features, counts = zip(*map_kernel(partial(_nbest, decoder), forms), strict=True)
    sizes = np.bincount([form.sentence for form in forms], [len(rows) for rows in counts])
    edges = np.concatenate([[0], np.cumsum(sizes, dtype=np.int64)])
    return Pool(edges, np.concatenate(features), np.concatenate(counts))


def _nbest(decoder: Decoder, form: _Form) -> tuple[np.ndarray, np.ndarray]:
    found = decoder.derivations(form.number, NBEST)
    found.features[:, PRIOR] = form.prior
    return found.features.astype(np.float32), bleu_counts(decoder.options, found, form.reference)


def _merged(old: Pool, new: Pool) -> Pool:
    """Both pools as one, without the translations that were found twice."""
    numbers = np.arange(len(old.edges) - 1)
    sentences = np.concatenate([np.repeat(numbers, np.diff(pool.edges)) for pool in (old, new)])
    features = np.concatenate([old.features, new.features])
    fingerprints = weighted(features, np.sqrt(np.arange(len(FEATURES)) + np.pi))
    rows = np.lexsort((fingerprints, sentences))
    differs = np.diff(fingerprints[rows], prepend=np.nan) != 0
    rows = rows[differs | (np.diff(sentences[rows], prepend=-1) != 0)]
    edges = np.searchsorted(sentences[rows], np.arange(len(old.edges)))
    return Pool(edges, features[rows], np.concatenate([old.counts, new.counts])[rows])


def _with_right_length(pool: Pool, vector: np.ndarray) -> np.ndarray:
    """Trim the word penalty until the output is as long as the references. MIRA falls short."""
    shifts = np.array(sorted(np.linspace(-0.03, 0.03, 13), key=abs))
    trials = np.tile(vector, (len(shifts), 1))
    trials[:, WORD_PENALTY] += shifts * magnitude(vector)

    def length_error(trial: np.ndarray) -> int:
        counts = pool.counts[pool.best_rows(trial)].sum(axis=0)
        return abs(counts[TOTALS] - counts[REFERENCE_LENGTH])

    return min(trials, key=length_error)


def _rescaled(vector: np.ndarray, like: Weights) -> Weights:
    """The same ranking at the size of Moses's weights, rounded so that it reads well."""
    vector = vector * magnitude(Weights().vector()) / (magnitude(vector) or 1)
    vector[UNKNOWN_WORD] = like.unknown_word
    return Weights(*vector.round(5).tolist())
