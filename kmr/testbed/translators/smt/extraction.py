"""Finding every phrase pair that agrees with the word links.

A source span and a target span form a pair if some link joins them and no link leaves them.
Unlinked words at the edges may be taken in or left out, so one link can give several pairs.

Positions count through the whole corpus. The boundaries between sentences are linked to each
other, which stops phrases there and makes a phrase that opens both sentences monotone.
"""

from collections.abc import Collection, Sequence
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from kmr._support.packed import PackedLinks
from kmr.errors import KmrError
from kmr.testbed.translators.smt.compiled import inlined, kernel, map_kernel
from kmr.testbed.translators.smt.language_model import mix
from kmr.testbed.translators.smt.phrase_table import DISCONTINUOUS, MONOTONE, SWAP
from kmr.testbed.translators.smt.trie import BOUNDARY, pair_keys

Links = Collection[tuple[int, int]]

OCCURRENCE = np.dtype(
    [
        ("source_start", "i4"),
        ("target_start", "i4"),
        ("source_length", "u1"),
        ("target_length", "u1"),
        ("previous", "u1"),  # the orientation to the target word before the pair
        ("next", "u1"),
        ("pattern", "u4"),  # a hash of the links inside the pair
    ],
    align=True,
)
LONGEST_PHRASE = 255
_PIECES = 16


class LinkedCorpus(NamedTuple):
    """Two encoded corpora and their links, which are sorted by target position."""

    source: np.ndarray
    target: np.ndarray
    link_sources: np.ndarray
    link_targets: np.ndarray
    first_link: np.ndarray  # by target position
    links_before: np.ndarray  # by source position: how many links start to its left


def link_corpus(source: np.ndarray, target: np.ndarray, links: Sequence[Links]) -> LinkedCorpus:
    """Turn each sentence's links into positions in the corpus, checking that they fit."""
    edges = np.stack([np.flatnonzero(side == BOUNDARY) for side in (source, target)], axis=1)
    if isinstance(links, PackedLinks):
        counts, local = links.lengths, links.positions
    else:
        counts = np.fromiter(map(len, links), np.int64)
        local = np.fromiter(chain.from_iterable(chain.from_iterable(links)), np.int64).reshape(
            -1, 2
        )
    sentence = np.repeat(np.arange(len(links)), counts)
    lengths = (np.diff(edges, axis=0) - 1)[sentence]
    outside = np.flatnonzero(((local < 0) | (local >= lengths)).any(axis=1))
    if len(outside):
        (i, j), (source_length, target_length) = local[outside[0]], lengths[outside[0]]
        raise KmrError(
            f"the link {i}-{j} lies outside sentence pair {sentence[outside[0]] + 1}, "
            f"which has {source_length} and {target_length} tokens"
        )
    positions = np.concatenate([local + edges[sentence] + 1, edges])
    keys = np.sort(pair_keys(positions[:, 1], positions[:, 0]))
    keys = keys[np.diff(keys, prepend=-1) != 0]
    sources, targets = keys & 0xFFFFFFFF, keys >> 32
    first_link = np.cumsum(np.bincount(targets + 1))
    links_before = np.cumsum(np.bincount(sources + 1))
    return LinkedCorpus(source, target, sources, targets, first_link, links_before)


def extract(corpus: LinkedCorpus, max_length: int) -> np.ndarray:
    """Every occurrence of a phrase pair with at most `max_length` words on each side."""
    pieces = list(pairwise(np.linspace(0, len(corpus.target), _PIECES + 1, dtype=int)))
    nowhere = np.empty(0, OCCURRENCE)
    counts = map_kernel(lambda piece: _extract(corpus, *piece, max_length, nowhere), pieces)
    occurrences = np.empty(sum(counts), OCCURRENCE)
    shares = np.split(occurrences, np.cumsum(counts)[:-1])
    map_kernel(lambda i: _extract(corpus, *pieces[i], max_length, shares[i]), range(_PIECES))
    return occurrences


@kernel
def _extract(corpus: LinkedCorpus, first: int, stop: int, limit: int, found: np.ndarray) -> int:
    """Count the pairs whose target starts in this range, and write those that `found` can hold."""
    count = 0
    for start in range(first, stop):
        low, high = len(corpus.source), 0
        for end in range(start + 1, start + limit + 1):
            if corpus.target[end - 1] == BOUNDARY:
                break
            for link in range(corpus.first_link[end - 1], corpus.first_link[end]):
                low = min(low, corpus.link_sources[link])
                high = max(high, corpus.link_sources[link] + 1)
            links = corpus.first_link[end] - corpus.first_link[start]
            # All of the target's links land in low:high, so any more there lead elsewhere.
            if links == 0 or _links_from(corpus, low, high) != links:
                continue
            for left in range(low, high - limit - 1, -1):
                if _links_from(corpus, left, low):
                    break
                for right in range(high, left + limit + 1):
                    if _links_from(corpus, high, right):
                        break
                    if count < len(found):
                        _describe(corpus, left, right, start, end, found[count])
                    count += 1
    return count


@inlined
def _links_from(corpus: LinkedCorpus, left: int, right: int) -> int:
    return corpus.links_before[right] - corpus.links_before[left]


@inlined
def _describe(
    corpus: LinkedCorpus, left: int, right: int, start: int, end: int, pair: np.record
) -> None:
    pair.source_start, pair.source_length = left, right - left
    pair.target_start, pair.target_length = start, end - start
    pair.previous = _orientation(corpus, start - 1, left - 1, right)
    pair.next = _orientation(corpus, end, right, left - 1)
    pattern = 1
    for link in range(corpus.first_link[start], corpus.first_link[end]):
        inside = (corpus.link_sources[link] - left) << 8 | (corpus.link_targets[link] - start)
        pattern = mix(pattern + inside)
    pair.pattern = pattern & 0xFFFFFFFF


@inlined
def _orientation(corpus: LinkedCorpus, neighbour: int, same_side: int, other_side: int) -> int:
    """Whether the target word beside a pair is linked to the source word on the same side."""
    monotone = swapped = False
    for link in range(corpus.first_link[neighbour], corpus.first_link[neighbour + 1]):
        monotone |= corpus.link_sources[link] == same_side
        swapped |= corpus.link_sources[link] == other_side
    if monotone == swapped:
        return DISCONTINUOUS
    return MONOTONE if monotone else SWAP
