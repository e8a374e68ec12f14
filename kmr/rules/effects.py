"""Measure what one movement, made on its own, does to the order of a sentence."""

from collections.abc import Sequence

from kmr.analysis._language import KOREAN, SourceLanguage
from kmr.rules.movements import landing
from kmr.rules.rule import Movement
from kmr.sentence import Links, Sentence

Targets = Sequence[float | None]  # each morpheme's place in the English; None if it has no link

# Where two movements do equally well, the more modest one comes first.
PLACEMENTS = (Movement.UNM, Movement.SPN, Movement.SPV, Movement.NCI, Movement.SCD, Movement.SCI)


def crossings_removed(targets: Targets, first: int, last: int, place: int) -> int:
    """Count the crossings removed by moving `first` to `last` before `place`. It may be negative.

    >>> crossings_removed([0, 3, 2, 1], 2, 2, 1)  # 나 학교 에 가 / I go to school: 에 passes 학교
    1
    """
    leftward = place < first
    passed = targets[place:first] if leftward else targets[last + 1 : place]
    removed = sum(
        (other > moved) - (other < moved)
        for moved in targets[first : last + 1]
        if moved is not None
        for other in passed
        if other is not None
    )
    return removed if leftward else -removed


def try_movements(
    sentence: Sentence, targets: Targets, position: int, language: SourceLanguage = KOREAN
) -> dict[Movement, tuple[int, int]]:
    """Return, for each movement, the crossings that it would remove and how far it would go."""
    places = {
        movement: landing(movement, sentence, position, position, language)
        for movement in PLACEMENTS
    }
    return {
        movement: (crossings_removed(targets, position, position, place), abs(place - position))
        for movement, place in places.items()
    }


def jumps_removed(ranks: Targets, first: int, last: int, place: int) -> int:
    """Count the jumps between neighbours that a move removes. A phrase table notices those.

    `ranks` are targets without gaps. A move swaps two adjacent blocks, so three joints change.

    >>> jumps_removed([0, 3, 2, 1], 3, 3, 1)  # 나 학교 에 가 -> 나 가 학교 에: "I go" is mended
    1
    """
    start, middle, stop = (place, first, last + 1) if place < first else (first, last + 1, place)
    left = [rank for rank in ranks[start:middle] if rank is not None]
    right = [rank for rank in ranks[middle:stop] if rank is not None]
    if not left or not right:
        return 0
    before = next((rank for rank in reversed(ranks[:start]) if rank is not None), -1)
    after = next((rank for rank in ranks[stop:] if rank is not None), None)
    if after is None:
        after = max(rank for rank in ranks if rank is not None) + 1

    def jumps(one: list[float], other: list[float]) -> int:
        steps = one[0] - before, other[0] - one[-1], after - other[-1]
        return sum(step not in (0, 1) for step in steps)

    return jumps(left, right) - jumps(right, left)


def without_gaps(targets: Targets) -> Targets:
    """Renumber English positions 0, 1, 2... in the same order.

    >>> without_gaps([4.5, None, 1])
    [1, None, 0]
    """
    places = sorted({target for target in targets if target is not None})
    return [None if target is None else places.index(target) for target in targets]


def has_own_word(sentence: Sentence, links: Links) -> list[bool]:
    """Say of each morpheme whether it is linked to an English word that no content morpheme has."""
    claimed = {en for ko, en in links if not sentence[ko].functional}
    speaking = {ko for ko, en in links if en not in claimed}
    return [position in speaking for position in range(len(sentence))]
