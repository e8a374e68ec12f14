"""Translation options: the phrase pairs that fit a batch of sentences, gathered before the search.

Gathering does not depend on the weights, so tuning does it once and only ranks them again.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

import numpy as np

from kmr._support.packed import ranges, starts_of
from kmr.testbed.translators.smt.language_model import LanguageModel
from kmr.testbed.translators.smt.phrase_table import SCORES, PhraseTable
from kmr.testbed.translators.smt.trie import BOUNDARY, MISSING, ROOT, Tokens, Vocabulary
from kmr.testbed.translators.smt.weights import (
    LANGUAGE_MODEL,
    LOWEST_SCORE,
    NEXT,
    PHRASE_PENALTY,
    PREVIOUS,
    UNKNOWN_WORD,
    WORD_PENALTY,
    weighted,
)

NO_PHRASE = 0
"""The group, and the option, that stands for no phrase: what comes before a sentence's first."""


class Options(NamedTuple):
    """The options that the search may use, one a row. Each group's rows go from best to worst."""

    first: np.ndarray  # by group: its first row
    features: np.ndarray  # unweighted, up to and including the language model without context
    score: np.ndarray  # [row, orientation]: what the option adds, but for the language model
    to_next: np.ndarray  # [row, orientation]: what it adds when the next phrase is placed
    best_next: np.ndarray
    estimate: np.ndarray  # [row, orientation]: score, best_next, language model without context
    best_estimate: np.ndarray
    edges: np.ndarray  # row i's target is words[edges[i] : edges[i + 1]]
    words: np.ndarray
    model_words: np.ndarray  # the same words, as the language model numbers them


class _Rows(NamedTuple):
    """Phrase pairs in groups; a group holds all the translations of one source phrase."""

    group_sizes: np.ndarray
    features: np.ndarray
    lengths: np.ndarray
    words: np.ndarray


@dataclass(frozen=True, eq=False)
class Candidates:
    """Every phrase pair whose source occurs in some sentence of a batch."""

    spans: list[np.ndarray]  # by sentence: the group at [start, length - 1], or NO_PHRASE
    vocabulary: list[str]
    model_numbers: np.ndarray
    rows: _Rows

    def ranked(self, weights: np.ndarray, table_limit: int) -> Options:
        """Keep each source phrase's `table_limit` best translations, judged without context."""
        sizes, features, lengths, words = self.rows
        fixed_weights = weights[: LANGUAGE_MODEL + 1].copy()
        fixed_weights[PREVIOUS:SCORES] = fixed_weights[LANGUAGE_MODEL] = 0
        score = weighted(features, fixed_weights)
        alone = score + weights[LANGUAGE_MODEL] * features[:, LANGUAGE_MODEL]
        groups = np.repeat(np.arange(len(sizes)), sizes)
        kept_sizes = np.minimum(sizes, table_limit) if table_limit else sizes
        kept = _order_within(groups, -alone)[ranges(np.cumsum(sizes) - sizes, kept_sizes)]

        reordering = features[kept, PREVIOUS:SCORES] * weights[PREVIOUS:SCORES]
        to_previous, to_next = np.split(reordering, [NEXT - PREVIOUS], axis=1)
        best_next = reduce(np.maximum, to_next.T)  # `max` is slow along so short an axis
        estimate = to_previous + (alone[kept] + best_next)[:, np.newaxis]
        best_estimate = reduce(np.maximum, estimate.T)
        order = _order_within(groups[kept], -best_estimate)
        kept = kept[order]
        words = words[ranges((np.cumsum(lengths) - lengths)[kept], lengths[kept])]
        return Options(
            first=starts_of(kept_sizes),
            features=features[kept],
            score=to_previous[order] + score[kept, np.newaxis],
            to_next=to_next[order],
            best_next=best_next[order],
            estimate=estimate[order],
            best_estimate=best_estimate[order],
            edges=starts_of(lengths[kept]),
            words=words,
            model_words=self.model_numbers[words],
        )


def gather(
    sentences: Sequence[Tokens], tables: Sequence[PhraseTable], language_model: LanguageModel
) -> Candidates:
    """Look up every span. A later table is asked only for the spans that earlier ones lack.

    A word with no translation of its own may be copied through, at a heavy cost.
    """
    source_words, target_words = Vocabulary(), Vocabulary()
    corpus = source_words.encode(sentences)
    longest = max(1, *(len(table.source_phrases.levels) for table in tables))
    groups = np.full((len(corpus), longest), NO_PHRASE, np.int32)
    parts = [_rows(np.ones(1, int), np.zeros((1, SCORES)), np.zeros(1, int), np.empty(0, np.int32))]

    def add(rows: _Rows, spans: np.ndarray | tuple[np.ndarray, int], numbers: np.ndarray) -> None:
        groups[spans] = numbers + sum(len(part.group_sizes) for part in parts)
        parts.append(rows)

    for table in tables:
        numbers = np.append(table.numbers(source_words), MISSING)  # BOUNDARY reads the last
        nodes = _match_spans(table, numbers[corpus], longest)
        wanted = (groups == NO_PHRASE) & (table.rows(nodes)[1] > 0)
        phrases, numbers = np.unique(nodes[wanted], return_inverse=True)
        add(_table_rows(table, phrases, target_words), wanted, numbers)
    unknown = (groups[:, 0] == NO_PHRASE) & (corpus != BOUNDARY)
    copied, numbers = np.unique(corpus[unknown], return_inverse=True)
    spellings = list(source_words)
    add(_copy_rows(target_words.numbers(spellings[word] for word in copied)), (unknown, 0), numbers)

    rows = _Rows(*map(np.concatenate, zip(*parts, strict=True)))
    model_numbers = language_model.numbers(target_words)
    rows.features[:, LANGUAGE_MODEL] = language_model.score_phrases(
        model_numbers[rows.words], starts_of(rows.lengths)
    )
    spans = [piece[1:] for piece in np.split(groups, np.flatnonzero(corpus == BOUNDARY))[1:-1]]
    return Candidates(spans, list(target_words), model_numbers, rows)


def _order_within(groups: np.ndarray, keys: np.ndarray) -> np.ndarray:
    """Sort rows by group and then by key, as `lexsort` would, but faster if groups come in runs.

    >>> _order_within(np.array([0, 0, 1, 1]), np.array([0.5, 0.2, 0.1, 0.1])).tolist()
    [1, 0, 2, 3]
    """
    pairs = np.empty(len(keys), complex)  # these sort by their real part first
    pairs.real, pairs.imag = groups, keys
    return np.argsort(pairs, kind="stable")


def _match_spans(table: PhraseTable, words: np.ndarray, longest: int) -> np.ndarray:
    """The node of the source phrase at each [start, length - 1], or MISSING."""
    nodes = np.full((len(words), longest), MISSING, np.int32)
    starts, found = np.arange(len(words)), np.full(len(words), ROOT)
    for extra in range(longest):
        found = table.source_phrases.children(found, words[starts + extra])
        starts, found = starts[found != MISSING], found[found != MISSING]
        nodes[starts, extra] = found
    return nodes


def _table_rows(table: PhraseTable, phrases: np.ndarray, vocabulary: Vocabulary) -> _Rows:
    first, sizes = table.rows(phrases)
    rows = ranges(first, sizes)
    words, lengths = table.target_phrases.spell(table.targets[rows])
    used = np.flatnonzero(np.bincount(words))
    renumbered = np.empty(len(table.target_words), np.int32)
    renumbered[used] = vocabulary.numbers(table.target_words[word] for word in used.tolist())
    return _rows(sizes, table.log_scores[rows], lengths, renumbered[words])


def _copy_rows(words: np.ndarray) -> _Rows:
    ones = np.ones(len(words), int)
    rows = _rows(ones, np.zeros((len(words), SCORES)), ones, words)
    rows.features[:, UNKNOWN_WORD] = LOWEST_SCORE
    return rows


def _rows(sizes: np.ndarray, scores: np.ndarray, lengths: np.ndarray, words: np.ndarray) -> _Rows:
    features = np.zeros((len(lengths), LANGUAGE_MODEL + 1), np.float32)
    features[:, :SCORES] = scores
    features[:, WORD_PENALTY], features[:, PHRASE_PENALTY] = -lengths, 1
    return _Rows(sizes, features, lengths, words)
