"""The decoder's stacks: for each number of source words covered, the best partial translations.

Two hypotheses that no continuation can tell apart are *recombined*: only the better one stays
in the stack. For n-best lists the other is remembered as its rival.
"""

from typing import NamedTuple

import numpy as np

from kmr.testbed.translators.smt.compiled import inlined

NONE = -1

HYPOTHESIS = np.dtype(
    [
        ("score", "f8"),
        ("outlook", "f8"),  # the score plus an estimate for the words still to translate
        ("signature", "i8"),  # a hash of all that a continuation can depend on
        ("ahead", "i8"),  # bit i is set if source word gap + i is covered
        ("gap", "i4"),  # the first source word not covered
        ("start", "i4"),  # the last phrase's source span, and its option
        ("end", "i4"),
        ("option", "i4"),
        ("state", "i4"),  # the language model's state, and its score for the last phrase
        ("language_model", "f4"),
        ("previous", "i4"),
        ("rival", "i4"),  # the next best hypothesis with the same signature
    ],
    align=True,
)
HEAP_ENTRY = np.dtype([("key", "f8"), ("item", "i8")], align=True)
_FILLING = np.dtype(
    [("covered", "i8"), ("best", "f8"), ("threshold", "f8"), ("free", "i8")], align=True
)


class Stacks(NamedTuple):
    """All the stacks of one sentence. They are filled one at a time, in order."""

    hypotheses: np.ndarray  # the places of each stack, then a draft, then room for rivals
    ranking: np.ndarray  # [covered, rank]: a heap while the stack fills, then best first
    sizes: np.ndarray
    by_signature: np.ndarray  # a small hash table; a collision only misses a recombination
    filling: np.ndarray  # one record, about the stack that is being filled
    beam: float  # how far below a stack's best a hypothesis may be


def new_stacks(length: int, size: int, beam: float, rivals_per_place: int) -> Stacks:
    """Empty stacks for a sentence of `length` words."""
    places = (length + 1) * size
    filling = np.zeros(1, _FILLING)
    filling["free"] = places + 1
    return Stacks(
        hypotheses=np.empty(places + 1 + places * rivals_per_place, HYPOTHESIS),
        ranking=np.empty((length + 1, size), HEAP_ENTRY),
        sizes=np.zeros(length + 1, np.int64),
        by_signature=np.full(16 << size.bit_length(), NONE, np.int32),
        filling=filling,
        beam=beam,
    )


@inlined
def draft_of(stacks: Stacks) -> np.record:
    """The record in which a hypothesis is written before `offer` judges it."""
    return stacks.hypotheses[stacks.ranking.size]


@inlined
def open_stack(stacks: Stacks, covered: int) -> None:
    filling = stacks.filling[0]
    filling.covered, filling.best, filling.threshold = covered, -np.inf, -np.inf


@inlined
def offer(stacks: Stacks) -> None:
    """Put the draft into the open stack, recombining it or pushing out the worst if need be."""
    draft, filling = draft_of(stacks), stacks.filling[0]
    heap, size = stacks.ranking[filling.covered], stacks.sizes[filling.covered]
    first_place = filling.covered * len(heap)
    bucket = draft.signature & (len(stacks.by_signature) - 1)
    place = stacks.by_signature[bucket]
    draft.rival = NONE
    if place >= first_place and stacks.hypotheses[place].signature == draft.signature:
        _recombine(stacks, place)
    else:
        if size < len(heap):
            place = first_place + size
            heap_push(heap, size, draft.outlook, place)
            size += 1
        else:
            place = heap[0].item
            heap_replace(heap, size, draft.outlook, place)
        stacks.hypotheses[place] = draft
        stacks.by_signature[bucket], stacks.sizes[filling.covered] = place, size
    filling.best = max(filling.best, draft.outlook)
    filling.threshold = max(filling.threshold, filling.best - stacks.beam)
    if size == len(heap):
        filling.threshold = max(filling.threshold, _worst(stacks, heap, size))


@inlined
def close_stack(stacks: Stacks) -> None:
    """Sort the open stack, best first, and drop what has fallen out of the beam."""
    filling = stacks.filling[0]
    heap = stacks.ranking[filling.covered]
    for last in range(stacks.sizes[filling.covered] - 1, -1, -1):
        key = _worst(stacks, heap, last + 1)
        place = heap[0].item
        heap_replace(heap, last, heap[last].key, heap[last].item)
        heap[last].key, heap[last].item = key, place
        if key < filling.best - stacks.beam:
            stacks.sizes[filling.covered] = last


@inlined
def _recombine(stacks: Stacks, place: int) -> None:
    """Keep the better of the draft and its twin, and file the other among the rivals."""
    hypotheses, draft, filling = stacks.hypotheses, draft_of(stacks), stacks.filling[0]
    has_room = filling.free < len(hypotheses)
    if draft.score > hypotheses[place].score:
        draft.rival = filling.free if has_room else hypotheses[place].rival
        if has_room:
            hypotheses[filling.free] = hypotheses[place]
        hypotheses[place] = draft
    elif has_room:
        better = hypotheses[place]
        while better.rival != NONE and hypotheses[better.rival].score >= draft.score:
            better = hypotheses[better.rival]
        draft.rival, better.rival = better.rival, filling.free
        hypotheses[filling.free] = draft
    filling.free += 1


@inlined
def _worst(stacks: Stacks, heap: np.ndarray, size: int) -> float:
    """The lowest outlook. Recombination raises outlooks without telling the heap, so catch up."""
    while heap[0].key < stacks.hypotheses[heap[0].item].outlook:
        heap_replace(heap, size, stacks.hypotheses[heap[0].item].outlook, heap[0].item)
    return heap[0].key


@inlined
def heap_push(heap: np.ndarray, size: int, key: float, item: int) -> None:
    """Add to a binary heap of `size` entries, which keeps its lowest key first."""
    place = size
    while place > 0 and heap[(place - 1) >> 1].key > key:
        heap[place] = heap[(place - 1) >> 1]
        place = (place - 1) >> 1
    heap[place].key, heap[place].item = key, item


@inlined
def heap_replace(heap: np.ndarray, size: int, key: float, item: int) -> None:
    """Put a new entry in the place of a heap's lowest."""
    place, child = 0, 1
    while child < size:
        if child + 1 < size:
            child += heap[child + 1].key < heap[child].key
        if heap[child].key >= key:
            break
        heap[place] = heap[child]
        place, child = child, 2 * child + 1
    heap[place].key, heap[place].item = key, item
