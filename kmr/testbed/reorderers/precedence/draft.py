"""Rules under trial: what they do to every gap of a sample, and what a change would gain."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from kmr.testbed.reorderers.precedence.kernels import Array
from kmr.testbed.reorderers.precedence.rule import (
    DEFAULT,
    KEEP,
    SWAP,
    Condition,
    Place,
    PrecedenceRule,
)
from kmr.testbed.reorderers.precedence.sample import Sample
from kmr.testbed.reorderers.precedence.scores import TreeScorer

STRENGTHS = range(16)


def learned_rule(conditions: Iterable[Condition], strength: int) -> PrecedenceRule:
    """Odd strengths swap and even ones keep, so that equals never disagree."""
    return PrecedenceRule(tuple(conditions), SWAP if strength % 2 else KEEP, strength)


POWERS = np.array([learned_rule((), strength).power for strength in STRENGTHS])


class Gain(NamedTuple):
    """A rise in the order score."""

    searched: int  # on the pairs in which rules are looked for
    held_out: int  # on those that only check them


class Share(NamedTuple):
    """The gaps that one rule decides, and the powers that they would have without it."""

    gaps: Array
    otherwise: Array


class Draft:
    def __init__(self, sample: Sample, score: TreeScorer) -> None:
        self.sample, self.score = sample, score
        self.rules: list[PrecedenceRule] = []
        self._powers = np.full(sample.size, DEFAULT.power, np.int16)
        self._scores = score.of(np.arange(len(sample.held_out)), self._powers)
        self._changes = np.zeros((sample.size, len(STRENGTHS)), np.int32)
        self._stale = np.ones(len(sample.held_out), bool)
        self._fitting: dict[tuple[Condition, ...], Array] = {(): sample.gaps}

    def gaps(self, rule: PrecedenceRule) -> Array:
        """The gaps that a rule fits."""
        if rule.conditions not in self._fitting:
            # Many rules share a neighbour of the gap, and it narrows the search most.
            near = [
                c for c in rule.conditions if c.place in (Place(-1), Place(1)) and not c.negated
            ]
            anchor = tuple(near[:1])
            if anchor not in self._fitting:
                self._fitting[anchor] = self.sample.fitting(anchor, self.sample.gaps)
            return self.sample.fitting(rule.conditions, self._fitting[anchor])
        return self._fitting[rule.conditions]

    def trial(self, gaps: Array, powers: Array | int, keep: bool = False) -> Gain:
        """The exact gain from giving these gaps, in ascending order, these powers."""
        before = self._powers[gaps]
        sentences = self.sample.sentence_of[gaps[before != powers]]
        sentences = sentences[np.diff(sentences, prepend=-1) > 0]
        self._powers[gaps] = powers
        rise = self.score.of(sentences, self._powers) - self._scores[sentences]
        if keep:
            self._scores[sentences] += rise
            self._stale[sentences] = True
        else:
            self._powers[gaps] = before
        held_out = self.sample.held_out[sentences]
        return Gain(int(rise[~held_out].sum()), int(rise[held_out].sum()))

    def append(self, rule: PrecedenceRule) -> Gain:
        self.rules.append(rule)
        self._fitting[rule.conditions] = self.gaps(rule)
        return self.trial(self.gaps(rule), rule.power, keep=True)

    def become(self, rules: Iterable[PrecedenceRule]) -> Gain:
        """Take another list of rules."""
        self.rules = list(rules)
        powers = np.full(self.sample.size, DEFAULT.power, np.int16)
        for rule in self.rules:
            powers[self.gaps(rule)] = rule.power
        changed = np.flatnonzero(powers != self._powers)
        return self.trial(changed, powers[changed], keep=True)

    def shares(self) -> list[Share]:
        """What each rule decides."""
        powers, decider = np.full(self.sample.size, DEFAULT.power), np.full(self.sample.size, -1)
        shares = []
        for number, rule in enumerate(self.rules):
            gaps = self.gaps(rule)
            shares.append(Share(gaps, powers[gaps]))
            powers[gaps], decider[gaps] = rule.power, number
        own = [decider[share.gaps] == number for number, share in enumerate(shares)]
        return [Share(*(part[mine] for part in s)) for s, mine in zip(shares, own, strict=True)]

    def worth(self, share: Share) -> Gain:
        """What would be lost without one rule."""
        return Gain(*(-rise for rise in self.trial(*share)))

    def lone_changes(self) -> Array:
        """For each gap and strength, the gain if that gap alone took it; 0 in held-out pairs."""
        stale = np.flatnonzero(self._stale & ~self.sample.held_out)
        self.score.fill(self._changes, POWERS, stale, self._powers)
        self._stale[:] = False
        return self._changes
