"""Carry out the parser's five actions, and find the actions that give an order."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

SHIFT, STRAIGHT, INVERTED, SWAP, IDLE = range(5)
NAMES = ("shift", "straight", "inverted", "swap", "idle")

Item = tuple[int, ...]  # positions, in their new order


class Step(NamedTuple):
    """An action, and the state that it leaves."""

    action: str
    stack: tuple[Item, ...]
    aside: Item  # what a swap took off the stack, until the next shift puts it back
    unread: int  # the position of the next morpheme to read


def replay(actions: Iterable[int], start: int = 0) -> Iterator[Step]:
    """Carry out legal actions on the morphemes from `start`. Idling is left out.

    >>> [step.stack for step in replay([SHIFT, SHIFT, INVERTED, IDLE])]
    [((0,),), ((0,), (1,)), ((1, 0),)]
    """
    stack: list[Item] = []
    aside: Item = ()
    unread = start
    for action in actions:
        if action == IDLE:
            return
        if action == SWAP:
            aside = stack.pop(-2)
        elif action != SHIFT:
            top, second = stack.pop(), stack.pop()
            stack.append(second + top if action == STRAIGHT else top + second)
        elif aside:
            stack.append(aside)
            aside = ()
        else:
            stack.append((unread,))
            unread += 1
        yield Step(NAMES[action], tuple(stack), aside, unread)


def oracle_actions(order: Sequence[int], swap: bool = True) -> list[int] | None:
    """Find actions that give `order`, with a swap only if it needs one. None if there are none.

    >>> [NAMES[action] for action in oracle_actions((1, 3, 0, 2))][:5]
    ['shift', 'shift', 'shift', 'swap', 'straight']
    >>> oracle_actions((1, 3, 0, 2), swap=False) is None
    True
    """
    places = sorted(range(len(order)), key=order.__getitem__)
    moments = range(2, len(order)) if swap else ()
    attempts = (_join_eagerly(places, moment) for moment in (None, *moments))
    return next((actions for actions in attempts if actions is not None), None)


def _join_eagerly(places: list[int], swap_after: int | None) -> list[int] | None:
    """Join items as soon as their new places meet, and swap after reading one given morpheme."""
    actions: list[int] = []
    stack: list[tuple[int, int]] = []  # each item's lowest and highest new place

    def join() -> None:
        while len(stack) > 1:
            (low, high), (top_low, top_high) = stack[-2:]
            if high + 1 != top_low and top_high + 1 != low:
                return
            actions.append(STRAIGHT if low < top_low else INVERTED)
            stack[-2:] = [(min(low, top_low), max(high, top_high))]

    for position, place in enumerate(places):
        actions.append(SHIFT)
        stack.append((place, place))
        join()
        if position == swap_after and len(stack) > 2:
            actions.append(SWAP)
            aside = stack.pop(-2)
            join()
            if actions[-1] == SWAP:  # a shift may not follow it
                return None
            actions.append(SHIFT)
            stack.append(aside)
            join()
    return actions if len(stack) <= 1 else None


def nearby_binary_order(order: Sequence[int]) -> Item:
    """Find an order like this one that needs no swap, by joining the closest neighbours first.

    >>> nearby_binary_order((2, 1, 0)), nearby_binary_order((1, 3, 0, 2))
    ((2, 1, 0), (3, 1, 0, 2))
    """
    place = {position: at for at, position in enumerate(order)}
    items: list[Item] = [(position,) for position in range(len(order))]

    def jump(joined: tuple[int, Item, Item]) -> int:
        _, head, tail = joined
        return abs(place[tail[0]] - place[head[-1]] - 1)

    while len(items) > 1:
        pairs = enumerate(pairwise(items))
        joins = (join for at, (a, b) in pairs for join in ((at, a, b), (at, b, a)))
        at, head, tail = min(joins, key=jump)
        items[at : at + 2] = [head + tail]
    return items[0]
