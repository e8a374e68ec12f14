"""The best English-to-Korean system: the decoder tries the tree's orders, and the grammar's too.

The two go wrong in different places. The tree has seen only the training pairs, while the grammar
knows English but not which of its orders Koreans prefer.
"""

from dataclasses import dataclass
from pathlib import Path

from kmr.reorder.reordering import Reordering
from kmr.sentence import Sentence
from kmr.testbed.english_korean.direction import TurnedStudy
from kmr.testbed.experiment import learned
from kmr.testbed.experiment.bitexts import Packed, linked_twice, packed_bitext, reordered
from kmr.testbed.related.choi.fromto import learn_parser
from kmr.testbed.related.choi.parser import Parser
from kmr.testbed.reorderers.tree import TreeReorderer


@dataclass(frozen=True, eq=False, repr=False)
class TreeAndGrammar:
    tree: TreeReorderer
    parser: Parser

    @property
    def _members(self) -> tuple[TreeReorderer, Parser]:
        return self.tree, self.parser

    def reorder(self, sentence: Sentence) -> Reordering:
        return self.tree.reorder(sentence)

    def alternatives(self, sentence: Sentence, n: int) -> list[tuple[Reordering, float]]:
        """The tree's best `n - 1` orders, and the grammar's, which scores as the first does."""
        return [*self.tree.alternatives(sentence, n - 1), (self.parser.reorder(sentence), 0.0)]

    def save(self, path: Path) -> None:
        self.tree.save(path)
        self.parser.save(path.with_suffix(".grammar"))

    @classmethod
    def load(cls, path: Path) -> "TreeAndGrammar":
        return cls(TreeReorderer.load(path), Parser.load(path.with_suffix(".grammar")))


def learn_both(study: TurnedStudy) -> TreeAndGrammar:
    return TreeAndGrammar(learned.tree(study), learn_parser(study))


def in_both_orders(study: TurnedStudy, both: TreeAndGrammar) -> Packed:
    """The training pairs in the tree's order, linked twice, and once more in the grammar's."""
    source, target, links = packed_bitext(linked_twice, study, both.tree)
    more_source, more_target, more_links = packed_bitext(reordered, study, both.parser)
    return source + more_source, target + more_target, links + more_links
