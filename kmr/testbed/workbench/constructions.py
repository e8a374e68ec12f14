"""What is most out of order: for each construction, the best that one more rule on it could do.

A count of misplaced words would not do, because it cannot see what a rule would break. So every
candidate rule is tried, as the last line of the rules, on every sentence that it fits.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from kmr.analysis.allomorphs import lexical_form
from kmr.errors import KmrError
from kmr.reorder.by_rules import RuleReorderer
from kmr.rules.notation import parse_rule
from kmr.rules.rule import Movement
from kmr.sentence import Morpheme, Sentence
from kmr.testbed.reorderers.precedence.names import frozen_names
from kmr.testbed.reorderers.precedence.notation import parse_precedence
from kmr.testbed.reorderers.precedence.reorderer import PrecedenceReorderer
from kmr.testbed.reorderers.precedence.rule import (
    DEFAULT,
    DROP,
    KEEP,
    STRONGEST,
    SWAP,
    PrecedenceRule,
)
from kmr.testbed.reorderers.precedence.words import NAME_OF_TAG, Word
from kmr.testbed.words.glosses import gloss, glossed
from kmr.testbed.words.romanize import romanize
from kmr.testbed.workbench.order_score import OrderScorer, by_length

FEWEST = 10  # a construction met less often than this is not ranked
_SAME = 0.6  # one that shares this much of its gain with a better one is not ranked either

Places = dict[int, list[int]]  # for each sentence that has a construction, its positions


class Trial(NamedTuple):
    """One construction, and what each way to finish its rule would do."""

    name: str
    places: Places
    actions: list[str]
    changes: np.ndarray  # in points, by action and by sentence of `places`

    @property
    def best(self) -> int:
        """Of equally good actions the middle one, which leaves room for rules on either side."""
        totals = self.changes.sum(axis=1)
        ties = np.flatnonzero(totals == totals.max())
        return int(ties[(len(ties) - 1) // 2])

    @property
    def gains(self) -> dict[int, int]:
        """What the best action does to each sentence."""
        return dict(zip(self.places, self.changes[self.best].tolist(), strict=True))


def ranked(trials: Iterable[Trial], count: int) -> list[Trial]:
    """The most promising, without those that are only another name for one above them."""
    chosen: list[Trial] = []
    for trial in sorted(trials, key=lambda trial: -trial.changes.sum(axis=1).max()):
        if len(chosen) >= count or sum(trial.gains.values()) <= 0:
            break
        gains = {number: gain for number, gain in trial.gains.items() if gain > 0}
        if not any(_share(gains, trial, other) >= _SAME for other in chosen):
            chosen.append(trial)
    return chosen


def _share(gains: dict[int, int], trial: Trial, other: Trial) -> float:
    """How much of a trial's gain is made at places that the other one names too."""
    places = other.places
    shared = (g for n, g in gains.items() if {*trial.places[n]} & {*places.get(n, ())})
    return sum(shared) / sum(gains.values())


class GapConstructions:
    """For precedence rules, a construction is a kind of gap, such as `object-particle _`."""

    def __init__(self, score: OrderScorer) -> None:
        self.korean, self.score = score.korean, score

    def rule(self, name: str, action: str) -> str:
        pattern, *conditions = name.split(" if ", 1)
        return " if ".join([f"{pattern} {action}", *conditions])

    def meaning(self, name: str) -> str:
        """Put a construction into words.

        >>> GapConstructions(OrderScorer([], [])).meaning("object-particle _")
        'after an object particle'
        """
        english = self._parsed(name).english.rsplit(", keep the two", 1)[0]
        return english[0].lower() + english[1:]

    def _clue(self, best: str, rules: Sequence[Any]) -> str:
        """Leave the action to be read off the examples, and place the strength among the rules."""
        (answer,) = parse_precedence(best)
        marks = {rule.strength: f"line {rule.line}" for rule in rules if rule.action != DROP}
        marks[DEFAULT.strength] = "a gap that no rule fits"
        below = [f"stronger than {marks[n]}" for n in sorted(marks) if n < answer.strength][-1:]
        above = [f"weaker than {marks[n]}" for n in sorted(marks) if n > answer.strength][:1]
        strength = " and ".join(below + above) or "no stronger than an ordinary gap"
        return (
            "Which side of the _ does the English say first? That tells you the action. "
            f"Make it {strength}."
        )

    def places(self, names: Sequence[str]) -> dict[str, Places]:
        """Where the rules themselves would find each: the morphemes that such a gap follows."""
        finder = PrecedenceReorderer(map(self._parsed, names))
        name_of = dict(zip(map(id, finder.rules), names, strict=True))
        places: dict[str, Places] = {name: {} for name in names}
        for number, sentence in enumerate(self.korean):
            for position, gap in enumerate(finder.gaps(sentence)):
                for rule in gap.matched:
                    places[name_of[id(rule)]].setdefault(number, []).append(position)
        return places

    def trials(self, reorderer: PrecedenceReorderer, name: str | None = None) -> list[Trial]:
        """The trial of one construction, or of every common one."""
        places = self._common if name is None else self.places([name])
        choices = _choices(reorderer.rules)
        rows = [(number, at) for each in places.values() for number, at in each.items()]
        numbers = np.array([number for number, _ in rows], int)
        gaps = {number: reorderer.gaps(self.korean[number]) for number in set(numbers.tolist())}
        powers = {number: [gap.rule.power for gap in each] for number, each in gaps.items()}
        dropped = {number: [bool(gap.dropped_by) for gap in each] for number, each in gaps.items()}
        points = np.zeros((len(choices) + 1, len(rows)), int)
        for length, chosen in by_length(self.score.lengths[numbers]):
            own = numbers[chosen]
            now = np.array([powers[number] for number in own.tolist()], np.uint8).T.copy()
            gone = np.array([dropped[number] for number in own.tolist()], bool).T.copy()
            named = np.zeros((length, len(chosen)), bool)
            for column, row in enumerate(chosen.tolist()):
                named[rows[row][1], column] = True
            tried = [now, *(np.where(named, np.uint8(choice.power), now) for choice in choices)]
            moved = _new_places(np.stack(tried, axis=1))
            points[:, chosen] = self.score.points(own, np.where(gone[:, None], -1, moved))
        ends = np.cumsum([len(each) for each in places.values()], dtype=int)
        changes = np.split(points[1:] - points[0], ends[:-1], axis=1)
        actions = [f"{choice.action} {choice.strength}" for choice in choices]
        return [Trial(n, places[n], actions, c) for n, c in zip(places, changes, strict=False)]

    @cached_property
    def _common(self) -> dict[str, Places]:
        """Gaps named by the tag or the particle or ending on one side, or by the tags on both."""
        neighbours = Counter(pair for sentence in self.korean for pair in pairwise(sentence))
        morphemes = {morpheme for pair in neighbours for morpheme in pair}
        words = {morpheme: _typeable(morpheme) for morpheme in morphemes if morpheme.functional}
        one, narrow = Counter[str](), Counter[str]()
        for (left, right), count in neighbours.items():
            before, after = (NAME_OF_TAG.get(each.tag, each.tag) for each in (left, right))
            one[f"{before} _"] += count
            one[f"_ {after}"] += count
            narrow[f"{before} _ {after}"] += count
            if left.functional:
                narrow[f"{words[left]} _"] += count
            if right.functional:
                narrow[f"_ {words[right]}"] += count
        # Of two names for the same gaps, the ranking keeps the earlier: here, the simpler.
        names = [name for each in (one, narrow) for name, n in each.most_common() if n >= FEWEST]
        return self.places(names)

    def _parsed(self, name: str) -> PrecedenceRule:
        try:
            (rule,) = parse_precedence(self.rule(name, "keep 2"))
        except (KmrError, ValueError) as error:
            cause = error.cause if isinstance(error, KmrError) else "give one line"
            raise KmrError(f"{name[:60]!r} is not a kind of gap: {cause}") from None
        return rule


def _typeable(morpheme: Morpheme) -> str:
    """Its gloss or else its sound, if a rule can name it so: neither needs a Korean keyboard.

    >>> _typeable(Morpheme("을", "JKO")), _typeable(Morpheme("에", "JKB"))
    ('object|JKO', 'e|JKB')
    """
    word = Word(lexical_form(morpheme), morpheme.tag)
    for name in (gloss(morpheme).strip("()"), romanize(word.form)):
        namesakes = [each for each in frozen_names().get(name, ()) if each.tag == word.kind]
        if namesakes == [word] and re.fullmatch("[a-z ]+", name):
            return f"{name.replace(' ', '-')}|{word.kind}"
    return str(word)


def _choices(rules: Sequence[PrecedenceRule]) -> list[PrecedenceRule]:
    """Swaps at odd strengths and keeps at even ones, and one of each above any stronger rule."""
    above = {min(rule.strength + 1, STRONGEST) for rule in rules if rule.strength > 10}
    swaps, keeps = sorted({*range(1, 12, 2), *above}), sorted({*range(2, 13, 2), *above})
    return [PrecedenceRule((), SWAP, n) for n in swaps] + [
        PrecedenceRule((), KEEP, n) for n in keeps
    ]


def _new_places(powers: np.ndarray) -> np.ndarray:
    """Two morphemes change places when the strongest gap between them swaps, so has an even power.

    The first axis is the position, with the gap after it; the others hold many trials at once.

    >>> _new_places(np.array([[17], [6], [14], [0]])).ravel().tolist()  # I | school to | go
    [0, 3, 2, 1]
    """
    places = np.zeros(powers.shape, np.int8 if len(powers) < 127 else np.int16)
    places.T[...] = np.arange(len(powers))
    strongest = np.zeros_like(powers)
    for distance in range(1, len(powers)):
        strongest = np.maximum(strongest[:-1], powers[distance - 1 : -1])
        swapped = (strongest & 1) == 0
        places[:-distance] += swapped
        places[distance:] -= swapped
    return places


class MorphemeConstructions:
    """In the thesis's notation, it is a morpheme in a context, such as `에|JKB -> E()`."""

    def __init__(self, score: OrderScorer) -> None:
        self.korean, self.score = score.korean, score

    def rule(self, name: str, action: str) -> str:
        return f"{name}{action}" if "(" in name else f"{name} -> E(){action}"

    def meaning(self, name: str) -> str:
        rule = parse_rule(self.rule(name, "%UNM"))
        before = dict(rule.context).get("PM1", "")
        where = f", after: {NAME_OF_TAG[before]}" if before in NAME_OF_TAG else ""
        return " + ".join(map(glossed, rule.unit)) + where

    def _clue(self, best: str, rules: Sequence[Any]) -> str:
        """Narrow the choice to three movements."""
        others: list[Movement] = [each for each in Movement if each is not Movement.DEL]
        at = others.index(parse_rule(best).movement)
        choices = "; ".join(f"%{each}, {each.description}" for each in others[at // 3 * 3 :][:3])
        return f"Where does the English say it? One of these will do: {choices}."

    def places(self, names: Sequence[str]) -> dict[str, Places]:
        """Where the rules themselves would find each."""
        finder = RuleReorderer(parse_rule(self.rule(name, "%UNM")) for name in names)
        name_of = dict(zip(map(id, finder.rules), names, strict=True))
        places: dict[str, Places] = {name: {} for name in names}
        for number, line in enumerate(self.korean):
            for span in line.spans():
                for first, _, rules in finder.winners(Sentence(line[span.start : span.stop])):
                    for rule in rules:
                        places[name_of[id(rule)]].setdefault(number, []).append(span.start + first)
        return places

    def trials(self, reorderer: RuleReorderer, name: str | None = None) -> list[Trial]:
        """The trial of one construction, or of every common one."""
        places = self.places([name] if name else list(self._common(reorderer)))
        actions = [f"%{movement}" for movement in Movement if movement is not Movement.DEL]
        everything = range(len(self.korean))
        now = self.score.of(everything, [reorderer.reorder(each).order for each in self.korean])
        numbers: list[int] = []
        orders = []
        for its_name, its_places in places.items():
            for action in actions:
                rule = parse_rule(self.rule(its_name, action))
                tried = RuleReorderer([*reorderer.rules, rule])
                numbers += its_places
                orders += [tried.reorder(self.korean[number]).order for number in its_places]
        ends = np.cumsum([len(actions) * len(each) for each in places.values()], dtype=int)
        changes = np.split(self.score.of(numbers, orders) - now[numbers], ends[:-1])
        return [
            Trial(its_name, places[its_name], actions, each.reshape(len(actions), -1))
            for its_name, each in zip(places, changes, strict=False)
        ]

    def _common(self, reorderer: RuleReorderer) -> Iterator[str]:
        """Split a morpheme that has a rule already by the tag before it, so as to override it."""
        ruled = {rule.form for rule in reorderer.rules}
        counts: dict[str, int] = defaultdict(int)
        for sentence in self.korean:
            for before, morpheme in pairwise(sentence):
                if morpheme.functional:
                    form = lexical_form(morpheme)
                    context = f"PM1({before.tag})" if form in ruled else ""
                    counts[f"{form}|{morpheme.tag} -> E({context})"] += 1
        return (name for name, count in counts.items() if count >= FEWEST)
