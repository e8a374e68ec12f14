"""Reorder with the trained parser, alone or together with the thesis's rules."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from os import PathLike
from pathlib import Path

import numpy as np

from kmr._support.archives import open_arrays
from kmr._support.files import replacing
from kmr.errors import KmrError
from kmr.reorder.by_rules import RuleReorderer
from kmr.reorder.final_marks import as_if_cleaned_up
from kmr.reorder.reordering import Move, Reordering
from kmr.sentence import Links, Sentence
from kmr.testbed.reorderers.na._actions import Step, oracle_actions, replay
from kmr.testbed.reorderers.na._features import encoded
from kmr.testbed.reorderers.na._search import ACTION, ACTIONS, BEAM, PREVIOUS, ROWS, Array, search
from kmr.testbed.reorderers.na._train import learn_weights

VERSION = 1  # of the stored weights, and of the features whose hashes number their rows
_NO_GOLD = np.zeros(0, np.int64)


@dataclass(frozen=True, eq=False, repr=False)
class NaReorderer:
    """Reorders whole sentences by shift-reduce parsing: our reading of Hwidong Na's public parser.

    Make one with `NaReorderer.train` or `NaReorderer.load`. docs/na.md describes the method.

    >>> school = Sentence.parse("학교|NNG 에|JKB 가|VV")  # go to school
    >>> parser = NaReorderer.train([school], [[(0, 2), (1, 1), (2, 0)]])
    >>> print(parser.reorder(school))
    가|VV 에|JKB 학교|NNG
    >>> [step.action for step in parser.steps(school)]
    ['shift', 'shift', 'inverted', 'shift', 'inverted']
    """

    _weights: Array
    swap: bool = True

    @classmethod
    def train(
        cls, sentences: Sequence[Sentence], links: Sequence[Links], seed: int = 1, swap: bool = True
    ) -> "NaReorderer":
        """Learn to put `sentences` in the order that their `links` give, with or without `swap`."""
        return cls(learn_weights(sentences, links, seed, swap), swap)

    @staticmethod
    def oracle(order: Sequence[int], swap: bool = True) -> list[Step] | None:
        """Return steps that give `order`, with a swap only if it needs one. None if none do."""
        if sorted(order) != list(range(len(order))):
            raise KmrError(f"{order} is no order: give each position from 0 once")
        actions = oracle_actions(order, swap)
        return None if actions is None else list(replay(actions))

    def steps(self, sentence: Sentence) -> list[Step]:
        """Return the best parse, action by action. Each sentence of a line has its own stack."""
        return [step for span in sentence.spans() for step in self._parse(sentence, span)]

    @as_if_cleaned_up
    def reorder(self, sentence: Sentence) -> Reordering:
        """Return the best order. A morpheme's reason is the actions from its shift to the next."""
        order: list[int] = []
        actions: list[list[str]] = [[] for _ in sentence]
        for span in sentence.spans():
            steps = self._parse(sentence, span)
            order += steps[-1].stack[0]
            for step in steps:
                actions[step.unread - 1].append(step.action)
        lowest_from = list(accumulate(reversed(order), min))[::-1]
        moves = (
            Move(position, "SWAP" if position > lowest else "UNM", ", ".join(actions[position]))
            for position, lowest in sorted(zip(order, lowest_from, strict=True))
        )
        return Reordering(sentence, tuple(order), tuple(moves))

    def _parse(self, sentence: Sentence, span: range) -> list[Step]:
        words = encoded(sentence[span.start : span.stop])
        states = search(words, self._weights, int(self.swap), _NO_GOLD, _NO_GOLD)
        state, actions = len(states) - (BEAM + 1), []
        while state:
            actions.append(states.item(state, ACTION))
            state = states.item(state, PREVIOUS)
        return list(replay(reversed(actions), span.start))

    def save(self, path: str | PathLike[str]) -> None:
        """Write one compressed npz of numbers, with a version and no pickle."""
        version, weights = np.array(VERSION, "<i8"), self._weights.astype("<i4")
        with replacing(Path(path)) as scratch, scratch.open("wb") as file:
            np.savez_compressed(file, kmr_na_version=version, weights=weights, swap=self.swap)

    @classmethod
    def load(cls, path: str | PathLike[str]) -> "NaReorderer":
        """Read what `save` wrote. The shape is checked, because compiled loops check no bounds."""
        fault = "is not a model of Na's parser, or is damaged"
        with open_arrays(Path(path), lambda _: fault) as arrays:
            if (version := int(arrays["kmr_na_version"])) != VERSION:
                raise KmrError(f"has format {version}, but this kmr reads {VERSION}", path)
            weights, swap = arrays["weights"], bool(arrays["swap"])
        if weights.shape != (ROWS, ACTIONS) or weights.dtype != "<i4":
            raise KmrError("is damaged: its weights are misshapen", path)
        return cls(np.ascontiguousarray(weights, np.int32), swap)


@dataclass(frozen=True, eq=False, repr=False)
class NaThenRules:
    """Reorders by the parser, and then carries out the rules, as matched on the original order.

    A morpheme that the rules move goes ahead of all that they would have it pass, wherever the
    parser has put those. This did better on the tuning set than parsing what the rules leave.
    """

    parser: NaReorderer
    rules: RuleReorderer

    def reorder(self, sentence: Sentence) -> Reordering:
        """Return the new order, with the rule or else the parser's actions for each morpheme."""
        parsed, ruled = self.parser.reorder(sentence), self.rules.reorder(sentence)
        kept = set(ruled.order)
        order = [position for position in parsed.order if position in kept]
        for at, position in reversed(list(enumerate(ruled.order))):
            passed = [other for other in ruled.order[at + 1 :] if other < position]
            if passed and (front := min(map(order.index, passed))) < order.index(position):
                order.remove(position)
                order.insert(front, position)
        acting = (move for move in ruled.moves if move.movement != "UNM")
        moves = {move.position: move for move in (*parsed.moves, *acting)}
        return Reordering(sentence, tuple(order), tuple(moves.values()))

    def save(self, path: Path) -> None:
        """Write the parser to `path`, and the rules beside it."""
        self.parser.save(path)
        self.rules.save(path.with_suffix(".rules"))

    @classmethod
    def load(cls, path: Path) -> "NaThenRules":
        return cls(NaReorderer.load(path), RuleReorderer.load(path.with_suffix(".rules")))
