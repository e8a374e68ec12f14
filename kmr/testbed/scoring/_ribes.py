"""RIBES (Isozaki et al. 2010): how much of an output's word order is the reference's.

The figures are those of NTT's RIBES.py 1.03. nltk's differ a little: it tries a word's right
context before its left, and gives 0 for a reference of one word. It is also much slower.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from math import exp
from typing import NamedTuple

_PRECISION_POWER, _BREVITY_POWER = 0.25, 0.10


class _Ngram(NamedTuple):
    length: int
    end: int  # the place of its last word in the reference


def ribes(output: Sequence[str], reference: Sequence[str]) -> float:
    """Score one sentence from 0 to 1: the share of pairs of its words that are in the right order,
    lowered a little for words that the reference lacks and for being short.

    >>> ribes("Bob hit John yesterday".split(), "John hit Bob yesterday".split())
    0.5
    """
    places = reference_places(output, reference)
    if len(places) < 2 and not len(places) == len(reference) == 1:
        return 0.0
    precision = len(places) / len(output)
    brevity = min(1.0, exp(1 - len(reference) / len(output)))
    return _rising_share(places) * precision**_PRECISION_POWER * brevity**_BREVITY_POWER


def reference_places(output: Sequence[str], reference: Sequence[str]) -> list[int]:
    """Find where the output's words stand in the reference, leaving out those that cannot be told.

    A repeated word is told by the shortest n-gram, ending or else starting with it, that each
    side has exactly once.

    >>> reference_places("the book was read by the boy".split(), "the boy read the book".split())
    [3, 4, 2, 0, 1]
    """
    ending = _unique_ngrams(output, reference)
    starting = _unique_ngrams(output[::-1], reference[::-1])
    places = []
    for at in range(len(output)):
        left, right = ending.get(at), starting.get(len(output) - 1 - at)
        if left and (not right or left.length <= right.length):
            places.append(left.end)
        elif right:
            places.append(len(reference) - 1 - right.end)
    return places


def _unique_ngrams(output: Sequence[str], reference: Sequence[str]) -> dict[int, _Ngram]:
    """Find the shortest n-gram that ends at each output word and that each side has just once."""
    longest, parents, prefixes = _suffix_automaton([0, *reference, 1, *output])
    children = Counter(parents)
    theirs = {parents[state]: end for end, state in enumerate(prefixes[1 : len(reference) + 1])}
    ours = enumerate(parents[state] for state in prefixes[len(reference) + 2 :])
    return {
        at: _Ngram(longest[parents[state]] + 1, theirs[state])
        for at, state in ours
        if children[state] == 2 and state in theirs  # it ends at one place on each side
    }


def _suffix_automaton(words: Sequence[object]) -> tuple[list[int], list[int], list[int]]:
    """Group all n-grams into states by where they end, in linear time.

    Returns each state's longest n, each state's parent, which holds its next shorter suffixes,
    and the state of each prefix of `words`.
    """
    longest, parents, prefixes = [0], [-1], [0]
    moves: list[dict[object, int]] = [{}]
    for word in words:
        state, new, parent = prefixes[-1], len(moves), 0
        prefixes.append(new)
        longest.append(longest[state] + 1)
        parents.append(0)
        moves.append({})
        while state >= 0 and (parent := moves[state].setdefault(word, new)) == new:
            state = parents[state]
        if state < 0:
            continue
        if longest[parent] > longest[state] + 1:  # only its shorter n-grams end here, so split it
            whole, parent = parent, len(moves)
            longest.append(longest[state] + 1)
            parents.append(parents[whole])
            moves.append(dict(moves[whole]))
            parents[whole] = parent
            while state >= 0 and moves[state][word] == whole:
                moves[state][word], state = parent, parents[state]
        parents[new] = parent
    return longest, parents, prefixes[1:]


def _rising_share(places: list[int]) -> float:
    """Kendall's tau, scaled to run from 0 to 1."""
    earlier: list[int] = []
    rising = 0
    for place in places:
        lower = bisect_left(earlier, place)
        earlier.insert(lower, place)
        rising += lower
    pairs = len(places) * (len(places) - 1) // 2
    return rising / pairs if pairs else 1.0
