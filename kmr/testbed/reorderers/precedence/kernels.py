"""The learner's three hot loops. They use whole numbers only, so every machine learns alike.

A corpus is its morphemes end to end, and `powers[m]` is the power of the gap after morpheme m.
An even power swaps. The order score itself is described in `scores.py`.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numba import njit

from kmr._support.compiling import announced, cached

Array = np.ndarray


def _kernel(function: Callable[..., Any]) -> Any:
    return announced(cached(njit(nogil=True)(function)), "the precedence learner")


@_kernel
def _score(powers: Array, counted: Array, table: Array, stack: Array) -> int:
    """The order score of one sentence, by the same joins as `tree.nodes`.

    A finished side is known by its start, and by the first and last counted morphemes of its new
    order. Position n stands for the sentence's edge, and -1 for none.
    """
    n, depth, total = len(powers), 0, 0
    size = n + 1
    for end in range(1, size):
        start = end - 1
        first = last = start if counted[start] else -1
        while depth and (end == n or stack[depth - 1, 3] <= powers[end - 1]):
            depth -= 1
            split, start = start, stack[depth, 0]
            head, tail, next_head, next_tail = stack[depth, 1], stack[depth, 2], first, last
            if stack[depth, 3] % 2 == 0:
                head, tail, next_head, next_tail = first, last, head, tail
                total += table[split * size + end, 0] - table[start * size + end, 0]
                total += table[start * size + split, 0] - table[split * size + split, 0]
            if tail >= 0 and next_head >= 0:
                total += table[tail * size + next_head, 1]
            first = head if head >= 0 else next_head
            last = next_tail if next_tail >= 0 else tail
        stack[depth, 0], stack[depth, 1], stack[depth, 2] = start, first, last
        stack[depth, 3] = powers[end - 1]
        depth += 1
    if stack[0, 1] >= 0:
        total += table[n * size + stack[0, 1], 1] + table[stack[0, 2] * size + n, 1]
    return total


@_kernel
def sentence_scores(
    sentences: Array, powers: Array, starts: Array, counted: Array, tables: Array, homes: Array
) -> Array:
    """The order score of each of these sentences."""
    scores, stack = np.empty(len(sentences), np.int64), np.empty((256, 4), np.int64)
    for n, sentence in enumerate(sentences):
        start, end = starts[sentence], starts[sentence + 1]
        scores[n] = _score(powers[start:end], counted[start:end], tables[homes[sentence] :], stack)
    return scores


@_kernel
def lone_changes(
    changes: Array,
    choices: Array,
    sentences: Array,
    powers: Array,
    starts: Array,
    counted: Array,
    tables: Array,
    homes: Array,
) -> None:
    """Fill in `changes[gap, c]`: the change in score if that gap alone took power `choices[c]`.

    The choices rise, and keep and swap in turn. Raising a gap's power changes the order only when
    it passes a gap that does the opposite, so most choices need no scoring.
    """
    stack, passed = np.empty((256, 4), np.int64), np.empty(256, np.bool_)
    for sentence in sentences:
        start, end = starts[sentence], starts[sentence + 1]
        own, counts, table = powers[start:end], counted[start:end], tables[homes[sentence] :]
        before = _score(own, counts, table, stack)
        for gap in range(len(own) - 1):
            passed[: choices[-1] + 1] = False
            for step, stop in ((-1, -1), (1, len(own) - 1)):
                highest = 0
                for other in range(gap + step, stop, step):
                    highest = max(highest, own[other])
                    passed[highest] = True
            power = own[gap]
            for c, choice in enumerate(choices):
                fresh = c < 2
                if not fresh:
                    for between in range(choices[c - 2] + 1, choice, 2):
                        fresh |= passed[between]
                if fresh:
                    own[gap] = choice
                    changes[start + gap, c] = _score(own, counts, table, stack) - before
                else:
                    changes[start + gap, c] = changes[start + gap, c - 2]
            own[gap] = power


@_kernel
def best_choices(gaps: Array, changes: Array, types: Array, words_of: Array, words: int) -> Array:
    """Sum the changes over the gaps that have each word at each place, and over those that lack it.

    Returns the best sum and its choice, by place, word and lack. `types[gap, place]` is a row of
    `words_of`, which lists the words that fit it and ends in -1.
    """
    places, width = types.shape[1], changes.shape[1]
    by_type = np.zeros((places, len(words_of), width), np.int32)
    seen = np.zeros((places, len(words_of)), np.bool_)
    whole = np.zeros(width, np.int32)
    for gap in gaps:
        change = changes[gap]
        for c in range(width):
            whole[c] += change[c]
        for place in range(places):
            seen[place, types[gap, place]] = True
            row = by_type[place, types[gap, place]]
            for c in range(width):
                row[c] += change[c]
    best = np.zeros((2, places, words, 2), np.int32)
    for place in range(places):
        by_word, met = np.zeros((words, width), np.int32), np.zeros(words, np.bool_)
        for kind in np.flatnonzero(seen[place]):
            for word in words_of[kind]:
                if word < 0:
                    break
                met[word] = True
                for c in range(width):
                    by_word[word, c] += by_type[place, kind, c]
        for word in np.flatnonzero(met):
            for c in range(width):
                for lack in range(2):
                    gain = whole[c] - by_word[word, c] if lack else by_word[word, c]
                    if gain > best[0, place, word, lack]:
                        best[0, place, word, lack], best[1, place, word, lack] = gain, c
    return best
