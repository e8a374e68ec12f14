"""Measure how close the Korean is to English order, from links alone and with no decoder.

To score a reordering, first move the links with it: `kendall_tau(reordering.carry(links))`.
Unlinked morphemes have no English position, so no measure here counts them. Deleting a *linked*
morpheme takes its pairs out of the count, which can flatter a reorderer that deletes.
"""

from collections import defaultdict
from collections.abc import Iterable
from itertools import combinations, pairwise
from typing import NamedTuple

from kmr.errors import KmrError
from kmr.sentence import Link


class OrderScores(NamedTuple):
    """The order of a whole corpus."""

    kendall_tau: float  # over all pairs of morphemes, so a long sentence weighs more
    fuzzy: float  # over all pairs of neighbours
    crossings: float  # per sentence


def crossings(links: Iterable[Link]) -> int:
    """Count the pairs of links whose order differs in the two languages.

    Args:
        links: One sentence pair's links, each (Korean position, English position).

    >>> crossings([(0, 1), (1, 0)])  # 학교 에 / to school
    1
    """
    return sum((k1 - k2) * (e1 - e2) < 0 for (k1, e1), (k2, e2) in combinations(links, 2))


def target_positions(length: int, links: Iterable[Link]) -> list[float | None]:
    """Return each morpheme's English position: the mean of its links, or None if it has none.

    >>> target_positions(3, [(0, 1), (0, 2), (2, 0)])
    [1.5, None, 0.0]
    """
    positions = _linked_positions(links)
    for korean in positions:
        if not 0 <= korean < length:
            raise KmrError(f"a link names morpheme {korean} of a sentence that has {length}")
    return [positions.get(korean) for korean in range(length)]


def kendall_tau(links: Iterable[Link]) -> float:
    """Return the share of pairs of linked morphemes that are in English order: 1 is monotone.

    This is Kendall's rank correlation, moved from [-1, 1] to [0, 1]. Two morphemes with the same
    English position are right either way round, so that pair is left out. With no pair left,
    nothing is out of order and the score is 1.

    Args:
        links: One sentence pair's links, each (Korean position, English position).

    >>> kendall_tau([(0, 0), (1, 3), (2, 2), (3, 1)])  # 나 학교 에 가 / I go to school
    0.5
    """
    return _share(*_pairs_in_order(_ranks(links)))


def fuzzy_reordering_score(links: Iterable[Link]) -> float:
    """Return the share of steps between linked morphemes that need no jump in the English.

    Talbot et al. (2011) define it as 1 - (chunks - 1) / (words - 1), where a chunk is a run that
    is already in order. A step to the same English position is no jump. Unlike tau, it charges
    a moved block once, however far it went, which is how a phrase-based decoder sees it.

    Args:
        links: One sentence pair's links, each (Korean position, English position).

    >>> fuzzy_reordering_score([(0, 3), (1, 4), (2, 0), (3, 1), (4, 2)])  # two chunks
    0.75
    """
    return _share(*_smooth_steps(_ranks(links)))


def oracle_order(sentence_length: int, links: Iterable[Link]) -> tuple[int, ...]:
    """Sort the morphemes' positions into English order. It reads the links, so it is a ceiling.

    Ties keep their Korean order. An unlinked morpheme stays behind the one before it, as a
    particle follows its noun; at the start of the sentence it stays ahead of the one after it.

    Args:
        sentence_length: How many morphemes the Korean has, linked or not.
        links: The pair's links, each (Korean position, English position).

    >>> oracle_order(5, [(0, 0), (2, 3), (3, 2), (4, 1)])  # 나 는 학교 에 가 / I go to school
    (0, 1, 4, 3, 2)
    """
    positions = target_positions(sentence_length, links)
    current = next((position for position in positions if position is not None), 0.0)
    places = []
    for position in positions:
        current = current if position is None else position
        places.append(current)
    return tuple(sorted(range(sentence_length), key=places.__getitem__))


def order_scores(corpus_links: Iterable[Iterable[Link]]) -> OrderScores:
    """Compute Kendall's tau, the fuzzy score (Talbot et al. 2011) and crossings for a corpus.

    Args:
        corpus_links: The links of each sentence pair. To score a reorderer, carry them along
            with `Reordering.carry` first.

    >>> order_scores([[(0, 1), (1, 0)], [(0, 0), (1, 1), (2, 2)]])
    OrderScores(kendall_tau=0.75, fuzzy=0.6666666666666666, crossings=0.5)
    """
    counts = []
    for links in map(list, corpus_links):
        ranks = _ranks(links)
        counts.append((*_pairs_in_order(ranks), *_smooth_steps(ranks), crossings(links)))
    if not counts:
        raise KmrError("there are no sentences to score")
    in_order, pairs, smooth, steps, crossed = map(sum, zip(*counts, strict=True))
    return OrderScores(_share(in_order, pairs), _share(smooth, steps), crossed / len(counts))


def _linked_positions(links: Iterable[Link]) -> dict[int, float]:
    """Map each linked morpheme, in Korean order, to its mean English position."""
    linked = defaultdict(list)
    for korean, english in sorted(set(links)):
        linked[korean].append(english)
    return {korean: sum(english) / len(english) for korean, english in linked.items()}


def _ranks(links: Iterable[Link]) -> list[int]:
    """Renumber the English positions of the linked morphemes 0, 1, 2... without gaps."""
    positions = _linked_positions(links).values()
    rank = {position: number for number, position in enumerate(sorted(set(positions)))}
    return [rank[position] for position in positions]


def _pairs_in_order(ranks: list[int]) -> tuple[int, int]:
    in_order = [first < second for first, second in combinations(ranks, 2) if first != second]
    return sum(in_order), len(in_order)


def _smooth_steps(ranks: list[int]) -> tuple[int, int]:
    smooth = [second - first in (0, 1) for first, second in pairwise(ranks)]
    return sum(smooth), len(smooth)


def _share(good: int, total: int) -> float:
    return good / total if total else 1.0
