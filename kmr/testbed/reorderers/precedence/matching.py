"""Which rules fit each gap, for all the rules at once.

A set of rules is a whole number, in which bit n stands for rule n. Each place that any rule looks
at rules some of them out, and those that are left fit the gap.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import accumulate, compress
from operator import and_

from kmr.analysis.allomorphs import names
from kmr.sentence import Morpheme
from kmr.testbed.reorderers.precedence.rule import Condition, Place, PrecedenceRule
from kmr.testbed.reorderers.precedence.words import NONE, Word, kinds


class Matcher:
    """Finds the rules that fit, in a time that hardly depends on how many there are."""

    def __init__(self, rules: Sequence[PrecedenceRule]) -> None:
        self._all = (1 << len(rules)) - 1
        self._asked: dict[Place, list[tuple[int, Condition]]] = defaultdict(list)
        self._rules, self._naming = rules, defaultdict[str, set[int]](set)  # rules, by form
        for number, rule in enumerate(rules):
            for condition in rule.conditions:
                self._asked[condition.place].append((1 << number, condition))
                for word in condition.words:
                    self._naming[word.form].add(number)
        self._by_kinds: dict[object, int] = {}
        self._steps: dict[Word, list[int]] = defaultdict(list)
        for step, among in self._asked:
            self._steps[among].append(step)
        words = (w for r in rules for c in r.conditions for w in (c.place.among, *c.words))
        self._forms = {word.form for word in words}
        self._verdicts_by_type: dict[object, tuple[int, ...]] = {}
        self._verdicts = lru_cache(maxsize=1 << 16)(self._judge)
        self._beyond = self._judge(None)

    def fitting(self, sentence: Sequence[Morpheme]) -> list[int]:
        """The rules that fit the gap before each morpheme of one sentence, and after its last."""
        fitting = [self._all] * (len(sentence) + 1)
        columns = zip(self._beyond, zip(*map(self._verdicts, sentence), strict=True), strict=False)
        for steps in self._steps.values() if sentence else ():
            _, counted = next(columns)
            passed = list(accumulate(counted, initial=0))
            for step in steps:
                beyond, allowed = next(columns)
                seen, edge = list(compress(allowed, counted)), [beyond] * abs(step)
                seen = edge + seen if step < 0 else (seen + edge)[step - 1 :]
                fitting = list(map(and_, fitting, map(seen.__getitem__, passed)))
        return fitting

    def _judge(self, morpheme: Morpheme | None) -> tuple[int, ...]:
        """For each class: is this one of it? Then, for each step, the rules that allow it there."""
        # Most morphemes are named by no rule, and those of one tag then fare alike.
        its_type = morpheme and (*kinds(morpheme), *sorted(self._forms & {*names(morpheme)}))
        if its_type not in self._verdicts_by_type:
            verdicts: list[int] = []
            for among, steps in self._steps.items():
                verdicts.append(among.fits(morpheme))
                verdicts += (self._allowing(morpheme, Place(step, among)) for step in steps)
            self._verdicts_by_type[its_type] = tuple(verdicts)
        return self._verdicts_by_type[its_type]

    def _allowing(self, morpheme: Morpheme | None, place: Place) -> int:
        """Find the rules that allow a morpheme here. Only those that name it are asked again."""
        own = kinds(morpheme) if morpheme else NONE[1:]
        if (key := (place, *own)) not in self._by_kinds:
            refusing = {
                bit
                for bit, (_, words, negated) in self._asked[place]
                if any(not word.form and word.kind in own for word in words) == negated
            }
            self._by_kinds[key] = self._all - sum(refusing)
        allowed = self._by_kinds[key]
        for name in names(morpheme) if morpheme else ():
            for number in self._naming.get(name, ()):
                here = (each for each in self._rules[number].conditions if each.place == place)
                holds = all(condition.holds(morpheme) for condition in here)
                allowed = allowed | 1 << number if holds else allowed & ~(1 << number)
        return allowed


def members(rules: int) -> Iterator[int]:
    """The numbers of the rules in a set, the last first.

    >>> list(members(0b1101))
    [3, 2, 0]
    """
    while rules:
        yield (last := rules.bit_length() - 1)
        rules ^= 1 << last
