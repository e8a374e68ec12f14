"""Join two one-way alignments into one, in the nine ways that Moses's `symal` offers.

An aligner lets each word of one language choose at most one word of the other, so it is run in
both directions. The links that both runs found are reliable but few. The `grow` heuristics start
from those and add links that only one run found (Koehn, Och and Marcu 2003):

- grow: a link beside an accepted one, if its morpheme or its word has no link yet;
- diag: diagonal neighbours count as beside;
- final: then any link, wherever it is, if its morpheme or its word has no link yet;
- final-and: the same, but only if neither has.

Each addition rules others out, so the order of the visits matters. It is `symal`'s here.
"""

from collections.abc import Iterator
from heapq import heappop, heappush
from typing import NamedTuple

from kmr.errors import KmrError
from kmr.sentence import Link, Links

DEFAULT_HEURISTIC = "grow-diag-final-and"
HEURISTICS = (
    "intersect",
    "union",
    "srctotgt",
    "tgttosrc",
    "grow",
    "grow-diag",
    "grow-final",
    "grow-diag-final",
    "grow-diag-final-and",
)

# Steps of (Korean, English) from a link to its neighbours.
_SIDES = ((0, -1), (-1, 0), (0, 1), (1, 0))
_SIDES_AND_CORNERS = (*_SIDES, (-1, -1), (1, -1), (-1, 1), (1, 1))


class Step(NamedTuple):
    """One moment in the growth of an alignment."""

    stage: str  # intersect, grow, diag, final or final-and
    added: Links
    links: Links  # all the links so far


def symmetrize(
    korean_chose: Links, english_chose: Links, heuristic: str = DEFAULT_HEURISTIC
) -> Links:
    """Join one pair's two one-way alignments (Koehn, Och and Marcu 2003).

    Args:
        korean_chose: The links from the run in which each morpheme chose at most one word.
        english_chose: Those from the other run. They too have the Korean index first.
        heuristic: One of the nine `HEURISTICS`. The thesis tries them all, and chooses the
            default (its section 4.1.1).

    Returns:
        The links, sorted.

    >>> korean_chose, english_chose = [(0, 1), (1, 0)], [(0, 1), (0, 2)]  # 집 에 / to the house
    >>> symmetrize(korean_chose, english_chose, "intersect")
    [(0, 1)]
    >>> symmetrize(korean_chose, english_chose)
    [(0, 1), (0, 2), (1, 0)]
    """
    check_heuristic(heuristic)
    korean, english = set(korean_chose), set(english_chose)
    match heuristic:
        case "srctotgt":
            return sorted(korean)
        case "tgttosrc":
            return sorted(english)
        case "union":
            return sorted(korean | english)
        case "intersect":
            return sorted(korean & english)
    return sorted([*korean & english, *(link for _, link in _grow(korean, english, heuristic))])


def growth_steps(korean_chose: Links, english_chose: Links) -> list[Step]:
    """List the steps of grow-diag-final-and: the intersection, then each added link.

    The arguments are those of `symmetrize`, and the last step's `links` are its result.

    >>> for step in growth_steps([(0, 1), (1, 0)], [(0, 1), (0, 2)]):
    ...     print(step.stage, step.added)
    intersect [(0, 1)]
    grow [(0, 2)]
    diag [(1, 0)]
    """
    korean, english = set(korean_chose), set(english_chose)
    steps = [Step("intersect", sorted(korean & english), sorted(korean & english))]
    for stage, link in _grow(korean, english, DEFAULT_HEURISTIC):
        steps.append(Step(stage, [link], sorted([*steps[-1].links, link])))
    return steps


def check_heuristic(heuristic: str) -> None:
    """Refuse a name that is not one of the nine."""
    if heuristic not in HEURISTICS:
        raise KmrError(f"there is no heuristic {heuristic!r}; choose from {', '.join(HEURISTICS)}")


def _grow(korean: set[Link], english: set[Link], heuristic: str) -> Iterator[tuple[str, Link]]:
    """Yield the links to add to the intersection, in order, each with the stage that adds it."""
    agreed, disputed = korean & english, korean ^ english
    linked_korean, linked_english = {ko for ko, _ in agreed}, {en for _, en in agreed}

    def accept(link: Link, free_ends_needed: int) -> bool:
        ko, en = link
        if (ko not in linked_korean) + (en not in linked_english) < free_ends_needed:
            return False
        linked_korean.add(ko)
        linked_english.add(en)
        return True

    # Sweep along the English sentence. A link added ahead of the sweep is visited in this sweep,
    # one added behind it in the next. The queue holds (sweep, English, Korean).
    neighbours = _SIDES_AND_CORNERS if "diag" in heuristic else _SIDES
    queue = sorted((0, en, ko) for ko, en in agreed)
    while queue and disputed:
        sweep, en, ko = heappop(queue)
        for ko_step, en_step in neighbours:
            link = (ko + ko_step, en + en_step)
            if link in disputed:
                disputed.remove(link)  # refused now is refused for good: no word loses a link
                if accept(link, free_ends_needed=1):
                    behind = (en_step, ko_step) < (0, 0)
                    heappush(queue, (sweep + 1 if behind else sweep, link[1], link[0]))
                    yield "diag" if ko_step and en_step else "grow", link

    if "final" in heuristic:
        stage, needed = ("final-and", 2) if heuristic.endswith("-and") else ("final", 1)
        for link in sorted(disputed, key=lambda link: (link in korean, link[1], link[0])):
            if accept(link, needed):
                yield stage, link
