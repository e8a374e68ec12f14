"""The binary tree behind an order, and what it says about each morpheme."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from kmr.drawable import Drawable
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
        """Many trees can give one order. This one joins two spans as soon as they touch."""
        stack: list[SpanTree] = []
        for position in order:
            node = cls(position, position + 1, sentence=sentence)
            while stack and (stack[-1].end == node.start or node.end == stack[-1].start):
                ahead = stack.pop()
                swapped = node.end == ahead.start
                left, right = (node, ahead) if swapped else (ahead, node)
                node = cls(left.start, right.end, swapped, left, right, sentence)
            stack.append(node)
        (root,) = stack or [cls(0, 0)]
        return root

    def nodes(self) -> Iterator["SpanTree"]:
        """Every node, parents first, and the leaves in their new order."""
        stack = [self]
        while stack:
            node = stack.pop()
            yield node
            if node.left and node.right:
                stack += (node.left, node.right) if node.swapped else (node.right, node.left)

    def moves(self) -> dict[int, Move]:
        """A move for each morpheme that went ahead of others, naming its widest swap."""
        moves: dict[int, Move] = {}
        for node in self.nodes():
            if node.swapped and node.left and node.right:
                reason = f"{node.right._text()} goes before {node.left._text()}"
                for position in range(node.right.start, node.end):
                    if position not in moves:
                        moves[position] = Move(position, "SWAP", reason)
        return moves

    def _text(self) -> str:
        forms = [morpheme.form for morpheme in self.sentence[self.start : self.end]]
        return " ".join(forms if len(forms) <= 4 else [*forms[:2], "…", *forms[-2:]])

    def __str__(self) -> str:
        """Wu's (1997) brackets, in Korean order: [kept] and <swapped>."""
        opening, closing = [""] * self.end, [""] * self.end
        for node in self.nodes():
            if node.left:
                opening[node.start] += "<" if node.swapped else "["
                closing[node.end - 1] = (">" if node.swapped else "]") + closing[node.end - 1]
        positions = range(self.start, self.end)
        return " ".join(opening[at] + self.sentence[at].form + closing[at] for at in positions)
