"""RIBES (Isozaki et al. 2010): how much of an output's word order is the reference's.

The figures are those of NTT's RIBES.py 1.03. nltk's differ a little: it tries a word's right
context before its left, and gives 0 for a reference of one word. It is also much slower.
"""

from bisect import bisect_left
from collections.abc import Sequence
from math import exp

_PRECISION_POWER, _BREVITY_POWER = 0.25, 0.10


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
    # With one character for each word, n-grams are found by the fast search of strings.
    letters = {word: chr(number) for number, word in enumerate(set(reference), 1)}
    ours = "".join([letters.get(word, "\0") for word in output])
    theirs = "".join([letters[word] for word in reference])
    places = (_place(at, ours, theirs) for at, letter in enumerate(ours) if letter != "\0")
    return [place for place in places if place is not None]


def _place(at: int, output: str, reference: str) -> int | None:
    for width in range(len(output)):
        worth_widening = False
        for start in at - width, at:
            ngram = output[start : start + width + 1] if start >= 0 else ""
            if len(ngram) > width and (found := reference.find(ngram)) >= 0:
                if found == reference.rfind(ngram) and output.find(ngram) == output.rfind(ngram):
                    return found + at - start
                worth_widening = True
        if not worth_widening:
            break
    return None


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
