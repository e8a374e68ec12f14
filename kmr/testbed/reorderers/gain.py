"""Rules in the thesis's notation, chosen by what they do to word order.

The thesis keeps a rule because its context is *frequent*. Here a rule is kept only if it *helps*:
it is proposed on one half of the sentences, and must then also gain on the other half. A context
grows one feature at a time under the same test. Single morphemes come first; a longer unit must
beat what the rules so far already do for its parts.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kmr.align.order import target_positions
from kmr.analysis._language import KOREAN, SourceLanguage
from kmr.rules import effects
from kmr.rules.batches import Trial, Trials, try_everywhere
from kmr.rules.contexts import feature_set
from kmr.rules.movements import landing
from kmr.rules.retention import without_stray_links
from kmr.rules.rule import Feature, Movement, Rule, in_reading_order
from kmr.rules.units import Place, Unit, frequent_units
from kmr.sentence import Links, Sentence

LONGEST_UNIT = 3
MIN_COUNT = 6
JUMP = 1.0  # a mended break between neighbours is worth this many crossings
SILENT = 0.5  # the worth of deleting a morpheme that has no English word of its own...
LOST_WORD = 2.0  # ...and the cost of deleting one that has
MIN_GAIN = 0.08  # on each half, times the square root of the number of morphemes
MIN_T = 2.0  # the held-out gain in standard errors
MOVEMENTS = (*effects.PLACEMENTS, Movement.DEL)


class _Example(NamedTuple):
    """One sentence, and what the rules chosen so far do for it."""

    sentence: Sentence
    targets: effects.Targets
    has_own_word: list[bool]
    worth: list[float]  # a unit's worth is booked on its first morpheme
    inside_unit: list[bool]
    winner: list[Rule | None]
    language: SourceLanguage


def rules_by_gain(
    sentences: Sequence[Sentence],
    links: Sequence[Links],
    longest_unit: int = LONGEST_UNIT,
    language: SourceLanguage = KOREAN,
) -> tuple[Rule, ...]:
    """Learn rules in the thesis's notation, keeping those that bring Korean nearer English order.

    The method is this project's own. Its units follow the proposal in the thesis's chapter 6.

    Args:
        sentences: The tagged Korean of the training pairs.
        links: Each sentence's symmetrised links.
        longest_unit: The most morphemes that may move as one; 1 allows only the thesis's kind.
        language: The sentences' language, which tells a sentence's type and its subject.

    Returns:
        The rules, sorted by tag and form. Each carries its `count` and its `gain`.
    """
    lines = zip(sentences, links, strict=True)
    examples = [one for line in lines for one in _examples(*line, language)]
    min_gain = MIN_GAIN * sum(map(len, sentences)) ** 0.5
    min_count = max(MIN_COUNT, round(min_gain / 2))
    units = frequent_units([example.sentence for example in examples], longest_unit, min_count)
    tried = try_everywhere(_trial, units, examples)
    for (unit, places), trials in zip(units.items(), tried, strict=True):
        free = np.flatnonzero([not examples[at].inside_unit[first] for at, first in places])
        if len(free) >= min_count:
            _Search(unit, [places[n] for n in free], trials.take(free), examples, min_gain).run()

    wins: dict[Rule, list[float]] = defaultdict(list)
    for example in examples:
        for rule, worth in zip(example.winner, example.worth, strict=True):
            if rule:
                wins[rule].append(worth)
    # A short unit may have lost nearly all its places to a longer one, as ㄹ 수 does to ㄹ 수 있.
    kept = [replace(r, count=len(w), gain=sum(w)) for r, w in wins.items() if len(w) >= min_count]
    return tuple(sorted(kept, key=lambda rule: (rule.tag, rule.form, len(rule.context), str(rule))))


def _examples(line: Sentence, links: Links, language: SourceLanguage) -> Iterator[_Example]:
    targets = target_positions(len(line), without_stray_links(line, links))
    speaks = effects.has_own_word(line, links)
    for span in line.spans():
        yield _Example(
            Sentence(line[span.start : span.stop]),
            effects.without_gaps(targets[span.start : span.stop]),
            speaks[span.start : span.stop],
            [0.0] * len(span),
            [False] * len(span),
            [None] * len(span),
            language,
        )


def _trial(example: _Example, first: int, last: int) -> Trial:
    """What each movement would be worth at one place, and the features that a rule can test."""
    worth = [_worth(movement, example, first, last) for movement in MOVEMENTS]
    return worth, feature_set(example.sentence, first, last, example.language)


def _worth(movement: Movement, example: _Example, first: int, last: int) -> float:
    if movement is Movement.DEL:
        if last > first:
            return -LOST_WORD  # a unit may hold content morphemes, so it is never deleted
        return -LOST_WORD if example.has_own_word[first] else SILENT
    place = landing(movement, example.sentence, first, last, example.language)
    if first <= place <= last + 1:
        return 0.0
    change = example.targets, first, last, place
    return effects.crossings_removed(*change) + JUMP * effects.jumps_removed(*change)


class _Search:
    """The greedy search for one unit's rules. Its arrays have one row for each occurrence."""

    def __init__(
        self,
        unit: Unit,
        places: list[Place],
        trials: Trials,
        examples: list[_Example],
        min_gain: float,
    ) -> None:
        self.unit, self.min_gain = unit, min_gain
        self.spots = [(examples[at], first, first + len(unit) - 1) for at, first in places]
        self.held_out = np.array([place.sentence % 2 == 1 for place in places])
        self.worth, self.has, self.features = trials.worth, trials.has, trials.features
        self.now = np.array([sum(e.worth[first : last + 1]) for e, first, last in self.spots])
        self.strength = np.full(len(places), -1)  # of the rule that wins each occurrence
        self.winner: dict[int, Rule] = {}

    def run(self) -> None:
        """Adopt rules while any passes the test, then book them in the examples."""
        everywhere = np.ones(len(self.spots), bool)
        contexts: dict[tuple[Feature, ...], NDArray[np.bool_]] = {(): everywhere}
        overall = (self.worth - self.now[:, None])[~self.held_out].sum(axis=0)
        if overall.max() >= self.min_gain:
            self._adopt((), everywhere, int(overall.argmax()))
        while True:
            proposals = [p for c, rows in contexts.items() for p in self._proposals(c, rows)]
            ranked = (proposal[1:] for proposal in sorted(proposals, key=lambda p: -p[0]))
            adopted = next((proposal for proposal in ranked if self._adopt(*proposal)), None)
            if adopted is None:
                break
            contexts[adopted[0]] = adopted[1]
        for row, rule in self.winner.items():
            example, first, last = self.spots[row]
            rest = last - first
            example.worth[first : last + 1] = [float(self.now[row])] + [0.0] * rest
            example.winner[first : last + 1] = [rule] + [None] * rest
            example.inside_unit[first + 1 : last + 1] = [True] * rest

    def _proposals(
        self, context: tuple[Feature, ...], rows: NDArray[np.bool_]
    ) -> Iterator[tuple[float, tuple[Feature, ...], NDArray[np.bool_], int]]:
        """For each movement, the few added features that gain most on the proposing half."""
        for column in range(len(MOVEMENTS)):
            won = rows & ~self.held_out & (_strength(len(context) + 1, column) > self.strength)
            change = np.repeat((self.worth[:, column] - self.now)[won], self.has.shape[1])
            gains = np.bincount(self.has[won].ravel(), change, len(self.features))
            for number in np.argsort(-gains, kind="stable")[:3]:
                if gains[number] >= self.min_gain and self.features[number] not in context:
                    grown = in_reading_order([*context, self.features[number]])
                    yield gains[number], grown, rows & (self.has == number).any(axis=1), column

    def _adopt(self, context: tuple[Feature, ...], rows: NDArray[np.bool_], column: int) -> bool:
        """Adopt a rule if the held-out half supports it."""
        won = rows & (_strength(len(context), column) > self.strength)
        check = (self.worth[:, column] - self.now)[won & self.held_out]
        if check.sum() < self.min_gain or check.sum() < MIN_T * np.sqrt(len(check) * check.var()):
            return False
        self.now[won], self.strength[won] = self.worth[won, column], _strength(len(context), column)
        rule = Rule(self.unit, context, MOVEMENTS[column])
        self.winner |= dict.fromkeys(np.flatnonzero(won).tolist(), rule)
        return True


def _strength(features: int, column: int) -> int:
    """Algorithm 1 as one number: more features win, and then the wider movement."""
    return (features + 1) * len(Movement) - list(Movement).index(MOVEMENTS[column])
