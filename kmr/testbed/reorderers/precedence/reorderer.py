"""Reordering by precedence rules."""

from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from kmr.analysis.cleanup import clean_up
from kmr.reorder.final_marks import as_if_cleaned_up
from kmr.reorder.reordering import Move, Reordering
from kmr.sentence import Sentence
from kmr.testbed.reorderers.precedence import notation
from kmr.testbed.reorderers.precedence.matching import Matcher, members
from kmr.testbed.reorderers.precedence.rule import DEFAULT, DROP, KEEP, STRONGEST, PrecedenceRule
from kmr.testbed.reorderers.precedence.tree import Gap, PrecedenceTree, new_order, nodes

EDGE = PrecedenceRule((), KEEP, STRONGEST + 1)  # after a sentence; no rule can outweigh it


class PrecedenceReorderer:
    """Applies precedence rules: by default the starter set, or else rules or the text of some.

    >>> mine = PrecedenceReorderer("_ JKB swap 3 \\n JKB _ swap 7 \\n JX _ keep 8")
    >>> sentence = Sentence.parse("나|NP 는|JX 학교|NNG 에|JKB 가|VV")  # I (topic) school to go
    >>> print(mine.reorder(sentence))
    나|NP 는|JX 가|VV 에|JKB 학교|NNG
    >>> mine.tree(sentence)
    [[나 는] <<학교 에> 가>]
    """

    def __init__(self, rules: Iterable[PrecedenceRule] | str | None = None) -> None:
        if isinstance(rules, str):
            rules = notation.parse_precedence(rules)
        self.rules = notation.starter_rules() if rules is None else rules

    @property
    def rules(self) -> tuple[PrecedenceRule, ...]:
        return self._rules

    @rules.setter
    def rules(self, rules: Iterable[PrecedenceRule]) -> None:
        self._rules = tuple(rules)
        self._matcher = Matcher(self._rules)
        self._decision = lru_cache(maxsize=1 << 16)(self._decide)

    def gaps(self, sentence: Sentence) -> list[Gap]:
        """The decision at the gap after each morpheme. Rules see one sentence at a time."""
        gaps: list[Gap] = []
        for span in sentence.spans():
            fitting = self._matcher.fitting(sentence[span.start : span.stop])
            gaps += map(self._decision, fitting[1:])
            gaps[-1] = Gap(EDGE, (), gaps[-1].dropped_by)
        return gaps

    def _decide(self, fitting: int) -> Gap:
        """A later rule overrides an earlier one."""
        rules = [self.rules[number] for number in members(fitting)]
        matched = tuple(rule for rule in rules if rule.action != DROP)
        dropped_by = tuple(rule for rule in rules if rule.action == DROP)
        return Gap(matched[0] if matched else DEFAULT, matched, dropped_by)

    def tree(self, sentence: Sentence) -> PrecedenceTree:
        """The tree of cuts, with the deciding rule at each node. A lost final mark is restored."""
        cleaned = clean_up(sentence)
        return PrecedenceTree(cleaned, tuple(self.gaps(cleaned)))

    @as_if_cleaned_up
    def reorder(self, sentence: Sentence) -> Reordering:
        """The new order. A morpheme that went ahead of others names the smallest such swap."""
        gaps = self.gaps(sentence)
        swaps = [node for node in nodes(gaps) if node.rule.swaps]
        order = [at for at in new_order(len(gaps), swaps) if not gaps[at].dropped_by]
        ends = {node.split: node.end for node in swaps}
        moves = []
        inside: list[tuple[int, tuple[str, ...]]] = []  # the swaps in whose right side we are
        for at, gap in enumerate(gaps):
            while inside and inside[-1][0] <= at:
                inside.pop()
            if at in ends:
                inside.append((ends[at], _notations(gaps[at - 1].matched)))
            if gap.dropped_by:
                moves.append(
                    Move(at, "DEL", gap.dropped_by[0].notation, _notations(gap.dropped_by))
                )
            elif inside:
                moves.append(Move(at, "SWAP", inside[-1][1][0], inside[-1][1]))
        return Reordering(sentence, tuple(order), tuple(moves))

    def save(self, path: str | Path) -> None:
        notation.write_precedence(self.rules, path)

    @classmethod
    def load(cls, path: str | Path) -> "PrecedenceReorderer":
        return cls(notation.read_precedence(path))

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        """Pickle the rules alone, so that what has been reordered makes no difference."""
        return type(self), (tuple(map(replace, self.rules)),)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {len(self.rules)} rule{'s' * (len(self.rules) != 1)}>"


def _notations(rules: tuple[PrecedenceRule, ...]) -> tuple[str, ...]:
    return tuple([rule.notation for rule in rules])
