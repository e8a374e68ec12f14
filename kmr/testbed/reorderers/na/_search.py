"""Search the parser's actions with a beam, and update the perceptron's weights.

Both use whole numbers only, so every machine learns alike. A state is one row of an array. It
holds its top item, and names the state whose top item lies below. Row 0 is the empty stack, and
positions count from 1, as the rows of `encoded` do.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numba import njit

from kmr._support.compiling import announced, cached
from kmr.testbed.reorderers.na._actions import IDLE, INVERTED, SHIFT, STRAIGHT, SWAP
from kmr.testbed.reorderers.na._features import FACTS, TEMPLATES

Array = np.ndarray
ROWS, ACTIONS = 1 << 19, IDLE + 1  # of the weights: a feature's hash picks a row
START, END, LEFT, RIGHT, FIRST, LAST, SHAPE = range(7)  # the top item, as in _features.py
BELOW, UNREAD, ASIDE, SWAPS_LEFT, ACTION, PREVIOUS, SCORE, STACK_HASH, FIELDS = range(7, 16)
BEAM = 10
MARGIN = 30  # by which the gold actions should win, for each chunk that a rival breaks
_FACTS, _ILLEGAL, _MIX = len(FACTS), -(1 << 62), 0x2545F4914F6CDD1D


def _kernel(function: Callable[..., Any]) -> Any:
    return announced(cached(njit(nogil=True)(function)), "Na's parser")


@_kernel
def _is_legal(states: Array, state: int, action: int, length: int) -> bool:
    second = states[state, BELOW]
    to_shift = states[state, ASIDE] > 0 or states[state, UNREAD] <= length
    if action == SHIFT:
        return to_shift and states[state, ACTION] != SWAP
    if action == SWAP:
        return states[state, SWAPS_LEFT] > 0 and states[second, BELOW] > 0
    return not (second or to_shift) if action == IDLE else second > 0


@_kernel
def _act(states: Array, old: int, action: int, score: int, into: int) -> None:
    """Write the state that an action leads to in the row `into`."""
    for field in range(FIELDS):
        states[into, field] = states[old, field]
    states[into, ACTION], states[into, PREVIOUS], states[into, SCORE] = action, old, score
    second, aside = states[old, BELOW], states[old, ASIDE]
    if action == SHIFT:
        for field in range(SHAPE):
            states[into, field] = states[aside, field] if aside else states[old, UNREAD]
        states[into, SHAPE] = states[aside, SHAPE] if aside else 1
        states[into, UNREAD] += 0 if aside else 1
        states[into, BELOW], states[into, ASIDE] = old, 0
    elif action == SWAP:
        states[into, BELOW], states[into, ASIDE] = states[second, BELOW], second
        states[into, SWAPS_LEFT] -= 1
    elif action != IDLE:
        head, tail = (second, old) if action == STRAIGHT else (old, second)
        start, end = states[second, START], max(states[second, END], states[old, END])
        states[into, START], states[into, END] = start, end
        states[into, LEFT], states[into, RIGHT] = states[second, END], states[old, START]
        states[into, FIRST], states[into, LAST] = states[head, FIRST], states[tail, LAST]
        states[into, SHAPE] = 8 * action + min((end - start) // 2, 4)
        states[into, BELOW] = states[second, BELOW]
    # States with equal stacks have equal futures, so the beam keeps only the best of them.
    mixed = states[states[into, BELOW], STACK_HASH] + states[states[into, ASIDE], STACK_HASH] // 2
    for field in range(BELOW):
        mixed = (mixed + states[into, field]) * _MIX
    states[into, STACK_HASH] = mixed


@_kernel
def _find_rows(states: Array, state: int, words: Array, facts: Array, rows: Array) -> None:
    """Fill `facts` in the order of FACTS, and `rows` with the weights' row for each template."""
    item, at = state, 0
    for depth in range(3):
        for place in range(8):
            if place < SHAPE:
                position = states[item, place]
            else:
                position = states[item, START] - 1 if place == SHAPE else states[item, END] + 1
            position = position if item else 0
            facts[at], facts[at + 1] = words[position, 0], words[position, 1]
            at += 2
        facts[len(facts) - 4 + depth] = states[item, SHAPE]
        item = states[item, BELOW]
    for position in range(states[state, UNREAD], states[state, UNREAD] + 3):
        facts[at], facts[at + 1] = words[position, 0], words[position, 1]
        at += 2
    for number in range(len(TEMPLATES)):
        mixed = (number + 1) * _MIX
        for part in range(3):
            mixed = (mixed ^ facts[TEMPLATES[number, part]]) * _MIX
        rows[number] = (mixed >> 40) & (ROWS - 1)


@_kernel
def _breaks_a_chunk(states: Array, state: int, action: int, ranks: Array) -> bool:
    """Is this a join that puts side by side two morphemes that are apart in the English?"""
    if action != STRAIGHT and action != INVERTED:
        return False
    second = states[state, BELOW]
    head, tail = (second, state) if action == STRAIGHT else (state, second)
    return not 0 <= ranks[states[tail, FIRST]] - ranks[states[head, LAST]] <= 1


@_kernel
def _fill_beam(states: Array, old: int, scores: Array, new: int) -> int:
    """Take the best actions of the states from row `old`, and count the new states that differ."""
    kept = 0
    while kept < BEAM:
        best, action = divmod(scores.argmax(), ACTIONS)
        if scores[best, action] == _ILLEGAL:
            break
        _act(states, old + best, action, scores[best, action], new + kept)
        scores[best, action] = _ILLEGAL
        twin = new
        while states[twin, STACK_HASH] != states[new + kept, STACK_HASH]:
            twin += 1
        if twin == new + kept:
            kept += 1
    return kept


@_kernel
def search(words: Array, weights: Array, swaps: int, gold: Array, ranks: Array) -> Array:
    """Return the states of a search: `BEAM + 1` rows for each step, the best first.

    Outside training, `gold` and `ranks` are empty. In training, each step's last row follows the
    actions `gold`, and a broken chunk scores `MARGIN` more, which brings out the worst mistakes.
    """
    length = len(words) - 4
    steps = 2 * (length + swaps) - 1
    states = np.zeros((1 + steps * (BEAM + 1), FIELDS), np.int64)
    states[0, UNREAD], states[0, SWAPS_LEFT] = 1, swaps
    facts, rows = np.zeros(_FACTS, np.int64), np.zeros(len(TEMPLATES), np.int64)
    scores = np.zeros((BEAM + 1, ACTIONS), np.int64)
    old, old_gold, count = np.int64(0), np.int64(0), np.int64(1)
    for step in range(steps):
        for slot in range(count + 1 if len(gold) else count):
            state = old + slot if slot < count else old_gold
            _find_rows(states, state, words, facts, rows)
            for action in range(ACTIONS):
                scores[slot, action] = _ILLEGAL
                if _is_legal(states, state, action, length):
                    total = states[state, SCORE]
                    for number in range(len(rows)):
                        total += weights[rows[number], action]
                    if len(gold) and _breaks_a_chunk(states, state, action, ranks):
                        total += MARGIN
                    scores[slot, action] = total
        new = np.int64(1 + step * (BEAM + 1))
        if len(gold):
            _act(states, old_gold, gold[step], scores[count, gold[step]], new + BEAM)
        old, old_gold, count = new, new + BEAM, _fill_beam(states, old, scores[:count], new)
    return states


@_kernel
def update(states: Array, words: Array, weights: Array, lag: Array, time: int) -> None:
    """Move the weights towards the gold actions, up to the step at which they trail the most.

    This is the max-violation update. The weights' average over time is `weights - lag / time`.
    """
    worst, violation = 0, 1
    for best in range(1, len(states), BEAM + 1):
        if states[best, SCORE] - states[best + BEAM, SCORE] >= violation:
            worst, violation = best, states[best, SCORE] - states[best + BEAM, SCORE]
    facts, rows = np.zeros(_FACTS, np.int64), np.zeros(len(TEMPLATES), np.int64)
    for state, change in ((worst, -1), (worst + BEAM, 1)):
        while worst and state:
            action, state = states[state, ACTION], states[state, PREVIOUS]
            _find_rows(states, state, words, facts, rows)
            for number in range(len(rows)):
                weights[rows[number], action] += change
                lag[rows[number], action] += change * time
