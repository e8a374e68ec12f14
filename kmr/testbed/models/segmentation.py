"""Cut a long sentence where three tags in a row mark a clause's end (Choi et al. 1998, 5.1).

There are two levels, each with its own trigrams. A sentence of more than 21 tokens is cut at every
trigram of level I, and one of more than 25 at those of level II as well.
"""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from kmr.errors import KmrError
from kmr.sentence import FUNCTIONAL, NOUNS, TAGS, VERBS, Sentence

Trigram = tuple[frozenset[str], frozenset[str], frozenset[str]]  # the cut follows the second tag


class Level(NamedTuple):
    threshold: int  # only a sentence with more tokens than this is cut
    trigrams: Sequence[Trigram]


def tag_set(names: str) -> frozenset[str]:
    return frozenset(names.split())


# Korean marks a clause's end with a verb ending, comma or no comma. These are model-written. The
# next word must be one that can open a clause, which keeps an auxiliary verb with its main verb.
_OPENER = NOUNS - tag_set("NNB XSN") | tag_set("MM MAG MAJ IC")
_PREDICATE = VERBS | tag_set("EP")
KOREAN_LEVELS = (
    Level(
        21,
        [
            (TAGS, tag_set("SF"), _OPENER | VERBS),  # a full stop inside the line
            (_PREDICATE, tag_set("EF"), _OPENER),  # a sentence that ends without one
            (tag_set("EC EF"), tag_set("SP"), _OPENER | VERBS),  # a connecting ending and a comma
            (tag_set("EP"), tag_set("EC"), _OPENER),  # a clause with a tense of its own
        ],
    ),
    Level(25, [(_PREDICATE, tag_set("EC"), _OPENER)]),  # any other clause
)


def segment(sentence: Sentence, levels: Iterable[Level] = KOREAN_LEVELS) -> list[Sentence]:
    """Cut a sentence into pieces. A short one, or one with no trigram, stays whole.

    >>> rain = Sentence.parse("비|NNG 오|VV 았|EP 지만|EC 우리|NP 가|VV 았|EP 다|EF")
    >>> len(segment(rain)), len(segment(rain, [KOREAN_LEVELS[0]._replace(threshold=5)]))
    (1, 2)
    """
    return _cut(sentence, sorted({at for level in levels for at in _matches(sentence, level)}))


def shorten(sentence: Sentence, limit: int) -> list[Sentence]:
    """Cut an over-long sentence into pieces of at most `limit` morphemes.

    Level I is tried first, then level II on what is still too long, and last of all plain force.
    """
    if limit < 1:
        raise KmrError(f"a piece must hold at least one morpheme, not {limit}")
    pieces = [sentence]
    for _, trigrams in KOREAN_LEVELS:
        pieces = [part for piece in pieces for part in segment(piece, [Level(limit, trigrams)])]
    return [part for piece in pieces for part in _cut(piece, _forced(piece, limit))]


def _matches(piece: Sentence, level: Level) -> list[int]:
    if len(piece) <= level.threshold:
        return []
    return [
        at
        for at in range(2, len(piece))
        if any(
            piece[at - 2].tag in first and piece[at - 1].tag in second and piece[at].tag in third
            for first, second, third in level.trigrams
        )
    ]


def _forced(piece: Sentence, limit: int) -> list[int]:
    """Choose as few cuts as will do, each after a particle or an ending if one is near."""
    cuts = [0]
    while (last := cuts[-1] + limit) < len(piece):
        word_starts = (
            at
            for at in range(last, last - limit // 2, -1)
            if piece[at - 1].tag in FUNCTIONAL and piece[at].tag in _OPENER
        )
        cuts.append(next(word_starts, last))
    return cuts[1:]


def _cut(piece: Sentence, cuts: list[int]) -> list[Sentence]:
    return [Sentence(piece[start:end]) for start, end in pairwise([0, *cuts, len(piece)])]
