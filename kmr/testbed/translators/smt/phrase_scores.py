"""From linked sentences to a phrase table: the model that Moses trains by default."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from kmr._support.packed import starts_of
from kmr._support.threads import map_in_threads
from kmr.errors import KmrError
from kmr.testbed.translators.smt.extraction import LONGEST_PHRASE, Links, extract, link_corpus
from kmr.testbed.translators.smt.phrase_table import SCORES, PhraseTable, orientation_columns
from kmr.testbed.translators.smt.trie import BOUNDARY, Tokens, Trie, Vocabulary, pair_keys

ORIENTATION_PRIOR = 0.5
"""Added to the count of each orientation, so that none is impossible."""
_SHARES = 16


class _Side(NamedTuple):
    """One language's half of the linked corpus and of the phrase pairs found in it."""

    words: np.ndarray
    link_ends: np.ndarray
    starts: np.ndarray
    lengths: np.ndarray


def train_phrase_table(
    source: Sequence[Tokens],
    target: Sequence[Tokens],
    links: Sequence[Links],
    max_length: int = 7,
    orientation: str = "msd",
) -> PhraseTable:
    """Extract and score the phrase pairs of a corpus. A link is (source, target), from 0.

    A phrase has up to `max_length` words. The reordering model tells monotone, swap and
    discontinuous apart ("msd"), or only monotone from the rest ("monotonicity"). Then the swap
    and discontinuous scores both hold the probability of the rest (Koehn et al. 2005).

    >>> table = train_phrase_table([["책"]], [["the", "book", "."]], [[(0, 1)]])
    >>> sorted(" ".join(pair.target) for pair in table.lookup(["책"]))
    ['book', 'book .', 'the book', 'the book .']
    """
    if not len(source) == len(target) == len(links):
        raise KmrError(
            f"there are {len(source)} source sentences, {len(target)} target sentences "
            f"and {len(links)} sets of links"
        )
    if not 1 <= max_length <= LONGEST_PHRASE:
        raise KmrError(f"max_length must be from 1 to {LONGEST_PHRASE}, not {max_length}")
    kinds = np.array(orientation_columns(orientation)[:3])
    source_words, target_words = Vocabulary(), Vocabulary()
    corpus = link_corpus(source_words.encode(source), target_words.encode(target), links)
    found = extract(corpus, max_length)
    sides = (
        _Side(corpus.source, corpus.link_sources, found["source_start"], found["source_length"]),
        _Side(corpus.target, corpus.link_targets, found["target_start"], found["target_length"]),
    )
    (source_phrases, sources), (target_phrases, targets) = map_in_threads(_number_phrases, sides)
    keys, counts, typical, orientations = _count_pairs(sources, targets, found)
    sources, targets = (keys >> 32).astype(np.int32), keys.astype(np.int32)
    scores = np.empty((len(keys), SCORES), np.float32)

    def score(side: int) -> None:
        """Fill in this side given the other, and one direction of the reordering model."""
        given = (targets, sources)[side]
        scores[:, 2 * side] = np.log(counts / np.bincount(given, counts)[given])
        scores[:, 2 * side + 1] = _log_lexical_weights(sides[side], sides[1 - side], typical)
        total = counts + len(set(kinds)) * ORIENTATION_PRIOR
        for column, kind in enumerate(kinds, 4 + 3 * side):
            seen = sum(orientations[:, 3 * side + turn] for turn in np.flatnonzero(kinds == kind))
            scores[:, column] = np.log((seen + ORIENTATION_PRIOR) / total)

    map_in_threads(score, range(2))
    vocabularies = list(source_words), list(target_words)
    return PhraseTable(*vocabularies, source_phrases, target_phrases, sources, targets, scores)


def _number_phrases(side: _Side) -> tuple[Trie, np.ndarray]:
    """The distinct phrases of one side, and which of them each occurrence is."""
    reach = np.zeros(len(side.words), side.lengths.dtype)
    np.maximum.at(reach, side.starts, side.lengths)
    phrases, nodes = Trie.of_ngrams(side.words, reach)
    return phrases, nodes[side.lengths, side.starts]


def _count_pairs(sources: np.ndarray, targets: np.ndarray, found: np.ndarray) -> list[np.ndarray]:
    """The distinct pairs in order: keys, counts, typical occurrences and orientation counts.

    The source phrases are cut into ranges, which are sorted side by side and take little memory.
    """

    def count(share: int) -> tuple[np.ndarray, ...]:
        chosen = np.flatnonzero(shares == share)
        keys, rows, counts = np.unique(
            pair_keys(sources[chosen], targets[chosen]), return_inverse=True, return_counts=True
        )
        typical = chosen[_commonest_patterns(rows, found["pattern"][chosen])]
        cells = np.concatenate(
            [6 * rows + found["previous"][chosen], 6 * rows + 3 + found["next"][chosen]]
        )
        orientations = np.bincount(cells, minlength=6 * len(keys)).astype(np.int32)
        return keys, counts, typical, orientations.reshape(-1, 6)

    before = starts_of(np.bincount(sources))
    shares = (before * _SHARES // (len(sources) + 1)).astype(np.uint8)[sources]
    return list(map(np.concatenate, zip(*map_in_threads(count, range(_SHARES)), strict=True)))


def _commonest_patterns(rows: np.ndarray, patterns: np.ndarray) -> np.ndarray:
    """For each pair, an occurrence whose words are linked in the pair's most usual way."""
    keys, examples, counts = np.unique(
        pair_keys(rows, patterns), return_index=True, return_counts=True
    )
    first_of_pair = np.flatnonzero(np.diff(keys >> 32, prepend=-1))
    return np.maximum.reduceat(pair_keys(counts, examples), first_of_pair) & 0xFFFFFFFF


def _log_lexical_weights(side: _Side, given: _Side, chosen: np.ndarray) -> np.ndarray:
    """How well the words of the chosen occurrences are explained, one by one, by their links.

    Each word scores its mean translation probability given the words it is linked to, or given
    NULL if it has none. No link leaves a pair, so that score is the same in every pair it is in.
    """
    real = side.words[side.link_ends] != BOUNDARY
    unlinked, unlinked_given = _unlinked(side), _unlinked(given)
    places = np.concatenate([side.link_ends[real], unlinked])
    # Word numbers go up by one here, to make room for NULL at 0.
    words = np.concatenate([side.words[places] + 1, np.zeros_like(unlinked_given)])
    causes = np.concatenate(
        [
            given.words[given.link_ends[real]] + 1,
            np.zeros_like(unlinked),
            given.words[unlinked_given] + 1,
        ]
    )
    _, kinds, counts = np.unique(pair_keys(causes, words), return_inverse=True, return_counts=True)
    # Moses keeps word translation probabilities to seven decimals.
    probabilities = np.maximum((counts[kinds] / np.bincount(causes)[causes]).round(7), 1e-7)
    sums = np.bincount(places, probabilities[: len(places)], minlength=len(side.words))
    link_counts = np.bincount(places, minlength=len(side.words))
    means = np.divide(sums, link_counts, out=np.ones(len(sums)), where=link_counts > 0)
    running = np.concatenate([[0], np.cumsum(np.log(means))])
    starts = side.starts[chosen]
    return running[starts + side.lengths[chosen]] - running[starts]


def _unlinked(side: _Side) -> np.ndarray:
    return np.flatnonzero(np.bincount(side.link_ends) == 0)
