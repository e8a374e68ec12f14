"""The binary tree behind an order, and what it says about each morpheme."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from kmr._support.drawable import Drawable
from kmr.reorder.reordering import Move
from kmr.sentence import Sentence


@dataclass(frozen=True)
class SpanTree(Drawable):
    """The morphemes from `start` up to `end`. A leaf has no children.

    `left` and `right` are the halves in Korean order; if `swapped`, the right one is said first.

    >>> tree = SpanTree.of(Sentence.parse("나|NP 학교|NNG 에|JKB 가|VV"), (0, 3, 2, 1))
    >>> print(tree)
    [나 <<학교 에> 가>]
    """

    start: int
    end: int
    swapped: bool = False
    left: "SpanTree | None" = None
    right: "SpanTree | None" = None
    sentence: Sentence = field(default=Sentence(), repr=False)  # the whole line

    @classmethod
    def of(cls, sentence: Sentence, order: Sequence[int]) -> "SpanTree":
        """The tree that gives this order of all the sentence's positions."""
        built = {(at, at + 1): cls(at, at + 1, sentence=sentence) for at in order}
        for start, split, end, swapped in _joins(order):
            halves = built[start, split], built[split, end]
            built[start, end] = cls(start, end, swapped, *halves, sentence)
        return built[0, len(order)] if order else cls(0, 0)

    def nodes(self) -> Iterator["SpanTree"]:
        """Every node, parents first, and the leaves in their new order."""
        stack = [self]
        while stack:
            node = stack.pop()
            yield node
            if node.left and node.right:
                stack += (node.left, node.right) if node.swapped else (node.right, node.left)

    def __str__(self) -> str:
        """Wu's (1997) brackets, in Korean order: [kept] and <swapped>."""
        opening, closing = [""] * self.end, [""] * self.end
        for node in self.nodes():
            if node.left:
                opening[node.start] += "<" if node.swapped else "["
                closing[node.end - 1] = (">" if node.swapped else "]") + closing[node.end - 1]
        positions = range(self.start, self.end)
        return " ".join(opening[at] + self.sentence[at].form + closing[at] for at in positions)


def swaps(sentence: Sentence, order: Sequence[int]) -> dict[int, Move]:
    """A move for each morpheme that went ahead of others, naming its widest swap.

    >>> swaps(Sentence.parse("학교|NNG 에|JKB"), (1, 0))[1].reason
    '에 goes before 학교'
    """
    forms = [morpheme.form for morpheme in sentence]
    reasons: dict[int, str] = {}
    for start, split, end, swapped in _joins(order):
        if swapped:
            reason = f"{_brief(forms[split:end])} goes before {_brief(forms[start:split])}"
            reasons.update(dict.fromkeys(range(split, end), reason))
    return {position: Move(position, "SWAP", reason) for position, reason in reasons.items()}


def _joins(order: Sequence[int]) -> Iterator[tuple[int, int, int, bool]]:
    """Each inner node as (start, split, end, swapped), children first.

    Many trees can give one order. This one, like the chart's, branches to the left.
    """
    stack: list[tuple[int, int, int]] = []  # a span's start, and its lowest and highest new place
    for position, place in enumerate(sorted(range(len(order)), key=order.__getitem__)):
        start, low, high = position, place, place
        while stack:
            left_start, left_low, left_high = stack[-1]
            swapped = high + 1 == left_low
            if not swapped and left_high + 1 != low:
                break
            stack.pop()
            yield left_start, start, position + 1, swapped
            start = left_start
            low, high = (low, left_high) if swapped else (left_low, high)
        stack.append((start, low, high))


def _brief(forms: list[str]) -> str:
    return " ".join(forms if len(forms) <= 5 else [*forms[:2], "…", *forms[-2:]])
