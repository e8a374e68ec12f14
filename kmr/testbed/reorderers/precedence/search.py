"""Proposing rules: contexts whose gaps would, one by one, gain most from a new strength."""

from collections.abc import Iterator
from itertools import product
from math import prod

import numpy as np

from kmr.testbed.reorderers.precedence.draft import learned_rule
from kmr.testbed.reorderers.precedence.kernels import Array, best_choices
from kmr.testbed.reorderers.precedence.rule import QUESTION, Condition, Place, PrecedenceRule
from kmr.testbed.reorderers.precedence.sample import RAREST_FORM, Sample
from kmr.testbed.reorderers.precedence.words import NONE, Word

# Korean puts a phrase's head last. So the next marker tells what the phrase on the right is for,
# the next verb heads the clause, and the next ending tells what kind of clause it is.
_FAR = {
    "marker": (1, 2, -2), "particle": (1,), "ending": (1, -1), "verb": (1, -1), "noun": (1,),
    "SF": (1,), "EF": (1,), "question-word": (1, -1), "JKS": (1, -1), "JX": (1, -1), "JKO": (1,),
}  # fmt: skip
PLACES = [Place(step) for step in (-1, 1, -2, 2)]
PLACES += [Place(step, Word("", among)) for among, steps in _FAR.items() for step in steps]
MOST_CONDITIONS = 3
BEAM = 2
SIMPLICITY = 0.9  # a rule's gain is multiplied by this for each condition, and again for each "not"

Conditions = tuple[Condition, ...]


def merit(gain: float, conditions: Conditions) -> float:
    """The gain, less a tax on whatever makes a rule harder to read."""
    return gain * prod(SIMPLICITY * _ease(condition) for condition in conditions)


def _ease(condition: Condition) -> float:
    if condition.place == QUESTION.place:
        return float(condition.words == QUESTION.words)  # the only thing to ask of the final mark
    return SIMPLICITY if condition.negated and condition.words != (NONE,) else 1


class Search:
    """Every rule starts from one neighbour of the gap, and grows by a condition at a time."""

    def __init__(self, sample: Sample) -> None:
        self._sample = sample
        self._types = np.stack([sample.at(place) for place in PLACES], axis=1)
        every = product(PLACES, zip(sample.words), (False, True))
        self._ease = np.array([_ease(Condition(*each)) for each in every]).reshape(len(PLACES), -1)
        searched = sample.gaps[~sample.held_out[sample.sentence_of[sample.gaps]]]
        anchors = [Condition(place, (word,)) for place in PLACES[:2] for word in sample.words]
        fitting = ((anchor, sample.fitting([anchor], searched)) for anchor in anchors)
        self._anchors = {anchor: gaps for anchor, gaps in fitting if len(gaps) >= RAREST_FORM}

    def proposals(self, changes: Array, floor: float) -> dict[PrecedenceRule, float]:
        """Rules and their estimated merits. Contexts that cannot gain `floor` are not explored."""
        return {
            rule: merit(gain, rule.conditions)
            for anchor, gaps in self._anchors.items()
            for rule, gain in self._grown((anchor,), gaps, changes, floor)
        }

    def _grown(
        self, conditions: Conditions, gaps: Array, changes: Array, floor: float
    ) -> Iterator[tuple[PrecedenceRule, int]]:
        own = changes[gaps]
        if np.maximum(own, 0).sum(0).max() <= floor:
            return
        gains = own.sum(0)
        yield learned_rule(conditions, int(gains.argmax())), int(gains.max())
        for condition, strength, gain in self._narrower(conditions, gaps, changes):
            more = (*conditions, condition)
            if len(more) < MOST_CONDITIONS and gain > floor / 3:
                yield from self._grown(
                    more, self._sample.fitting([condition], gaps), changes, floor
                )
            else:
                yield learned_rule(more, strength), gain

    def _narrower(
        self, conditions: Conditions, gaps: Array, changes: Array
    ) -> Iterator[tuple[Condition, int, int]]:
        """The best further conditions, each at a place of its own, with a strength and a gain."""
        words = self._sample.words
        gains, strengths = best_choices(
            gaps, changes, self._types, self._sample.words_of, len(words)
        )
        gains[[PLACES.index(condition.place) for condition in conditions]] = 0
        merits = gains.reshape(len(PLACES), -1) * self._ease
        places = np.argsort(-merits.max(1), kind="stable")[: BEAM if len(conditions) == 1 else 1]
        for place in places.tolist():
            word, lack = divmod(int(merits[place].argmax()), 2)
            if merits[place].max() > 0:
                condition = Condition(PLACES[place], (words[word],), bool(lack))
                yield condition, int(strengths[place, word, lack]), int(gains[place, word, lack])
