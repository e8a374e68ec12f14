"""Offer the decoder the tree's orders, and another reorderer's beside them.

The two go wrong in different places, and the decoder can often tell which of them is right.
"""

from dataclasses import dataclass
from pathlib import Path

from kmr.reorder.reordering import Reorderer, Reordering
from kmr.sentence import Sentence
from kmr.testbed.reorderers.precedence.reorderer import PrecedenceReorderer
from kmr.testbed.reorderers.tree import TreeReorderer


@dataclass(frozen=True, eq=False, repr=False)
class TreeAndRules:
    """The reorderer of `best`: a tree and precedence rules. Its first order is the tree's."""

    tree: TreeReorderer
    rules: PrecedenceReorderer

    @property
    def _members(self) -> tuple[Reorderer, Reorderer]:
        """The reorderers from whose orders phrases are cut."""
        return self.tree, self.rules

    def reorder(self, sentence: Sentence) -> Reordering:
        return self.tree.reorder(sentence)

    def alternatives(self, sentence: Sentence, n: int) -> list[tuple[Reordering, float]]:
        """Return the tree's best `n - 1` orders, and the rules', which scores as the first does."""
        by_tree = self.tree.alternatives(sentence, max(n - 1, 1))
        by_rules = self.rules.reorder(sentence)
        if n == 1 or by_rules.order == by_tree[0][0].order:
            return by_tree
        return [*(each for each in by_tree if each[0].order != by_rules.order), (by_rules, 0.0)]

    def save(self, path: str | Path) -> None:
        self.tree.save(path)
        self.rules.save(Path(path).with_suffix(".rules"))

    @classmethod
    def load(cls, path: str | Path) -> "TreeAndRules":
        rules = PrecedenceReorderer.load(Path(path).with_suffix(".rules"))
        return cls(TreeReorderer.load(path), rules)
