"""From the strengths of the gaps to a binary tree, and from the tree to an order."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

from kmr._support.drawable import Drawable
from kmr.sentence import Sentence
from kmr.testbed.reorderers.precedence.rule import PrecedenceRule


class Gap(NamedTuple):
    """What the rules say of the gap after one morpheme."""

    rule: PrecedenceRule  # the one that decides whether it keeps or swaps
    matched: tuple[PrecedenceRule, ...] = ()  # every such rule that fits, the winner first
    dropped_by: tuple[PrecedenceRule, ...] = ()  # the rules that drop the morpheme, likewise


class Node(NamedTuple):
    """The morphemes from `start` up to `end`, cut in two before `split`."""

    start: int
    split: int
    end: int
    rule: PrecedenceRule


def nodes(gaps: Sequence[Gap]) -> Iterator[Node]:
    """Join across the weakest gaps first, as a calculator does. Children come before parents."""
    waiting: list[tuple[int, int, PrecedenceRule]] = []  # cuts whose right side is still growing
    for end, gap in enumerate(gaps, start=1):
        start = end - 1
        while waiting and (end == len(gaps) or waiting[-1][2].power <= gap.rule.power):
            start, split, rule = waiting.pop()
            yield Node(start, split, end, rule)
        waiting.append((start, end, gap.rule))


def new_order(length: int, swaps: Sequence[Node]) -> list[int]:
    """A swap moves each side by the length of the other, and a morpheme's moves add up."""
    change = [0] * (length + 1)
    for start, split, end, _ in swaps:
        change[start] += end - split
        change[split] -= end - start
        change[end] += split - start
    places = [position + shift for position, shift in enumerate(accumulate(change))]
    return sorted(range(length), key=places.__getitem__)


@dataclass(frozen=True, repr=False)
class PrecedenceTree(Drawable):
    """A sentence and the decision at each of its gaps. In a notebook it draws itself."""

    sentence: Sentence
    gaps: tuple[Gap, ...]  # one after each morpheme

    @property
    def nodes(self) -> list[Node]:
        """Every cut, children before parents, each with the rule that decided it."""
        return list(nodes(self.gaps))

    @property
    def order(self) -> list[int]:
        """The positions in their new order, without those that are dropped."""
        order = new_order(len(self.gaps), [node for node in self.nodes if node.rule.swaps])
        return [position for position in order if not self.gaps[position].dropped_by]

    def __repr__(self) -> str:
        """Wu's (1997) brackets, in Korean order: [kept] and <swapped>."""
        words = [morpheme.form for morpheme in self.sentence]
        opening: list[list[str]] = [[] for _ in words]
        closing: list[list[str]] = [[] for _ in words]
        for start, _, end, rule in self.nodes:
            opening[start].append("<" if rule.swaps else "[")
            closing[end - 1].append(">" if rule.swaps else "]")
        pieces = zip(opening, words, closing, strict=True)
        return " ".join("".join([*left[::-1], word, *right]) for left, word, right in pieces)
