"""The four recognition rules of the paper's section 2.4.

1. The *scope* of a unit's next morpheme ends at the distance d, or sooner, where its part of
   speech first appears.
2. Words inside a unit go in front of it. Particles and endings that hang on the unit are dropped.
3. Of two units that share a morpheme, the one that starts first wins.
4. Of two units that start together, the one that contains the other wins.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from kmr.errors import KmrError
from kmr.sentence import Sentence
from kmr.testbed.related.moon_lee.languages import KOREAN, Language
from kmr.testbed.related.moon_lee.units import ANY_FORM, Component, Unit


class Match(NamedTuple):
    """A unit, and the positions of as many of its morphemes as were found."""

    unit: Unit
    positions: tuple[int, ...]
    comparisons: int  # the morphemes looked at, the first included

    @property
    def complete(self) -> bool:
        return len(self.positions) == len(self.unit.components)


class Recogniser:
    """Finds the units of a dictionary in tagged sentences.

    >>> from kmr.testbed.related.moon_lee import parse_unit
    >>> obliged = Recogniser([parse_unit("신세(N,∞) 지(V,0)")])
    >>> obliged.recognise(Sentence.parse("신세|NNG 를|JKO 그|NP 에게|JKB 지|VV"))[0].positions
    (0, 4)
    """

    def __init__(self, units: Iterable[Unit], language: Language = KOREAN) -> None:
        self.units, self.language = tuple(units), language
        # As in the paper's Figure 4, a unit is listed under its first morpheme.
        self._starting_with: dict[tuple[str, str], list[Unit]] = defaultdict(list)
        for unit in self.units:
            if any(part.pos not in language.parts_of_speech for part in unit.components):
                raise KmrError(f"{unit} has a part of speech of another language")
            first = unit.components[0]
            for form in first.forms:
                for tag in language.parts_of_speech[first.pos]:
                    self._starting_with[form, tag].append(unit)

    def recognise(self, sentence: Sentence) -> list[Match]:
        """The units of the sentence, from left to right. No two share a morpheme."""
        return [match for match, won in self.attempts(sentence) if won]

    def attempts(self, sentence: Sentence) -> list[tuple[Match, bool]]:
        """Every unit that was tried, and whether it won."""
        attempts: list[tuple[Match, bool]] = []
        taken: set[int] = set()
        for start, word in enumerate(sentence):
            if start in taken:  # rule 3
                continue
            keys = [(name, word.tag) for name in self.language.names(sentence, start)]
            units = dict.fromkeys(unit for key in keys for unit in self._starting_with.get(key, []))
            tried = [self._follow(unit, sentence, start) for unit in units]
            free = [
                match for match in tried if match.complete and taken.isdisjoint(match.positions)
            ]
            # Rule 4: a superset is longer. The paper leaves other ties open; the tightest wins.
            best = max(free, key=lambda m: (len(m.positions), -m.positions[-1]), default=None)
            attempts += [(match, match is best) for match in tried]
            taken.update(best.positions if best else ())
        return attempts

    def scope(self, sentence: Sentence, position: int, distance: float, pos: str) -> int:
        """Rule 1: how far past `position` to look for a morpheme whose part of speech is `pos`."""
        tags, reach = self.language.parts_of_speech[pos], 0
        while reach < distance and position + reach + 1 < len(sentence):
            reach += 1
            tag = sentence[position + reach].tag
            may_pass = tag in self.language.grammatical or distance > 2
            if tag in tags or tag == self.language.full_stop or not may_pass:
                break
        return reach

    def _follow(self, unit: Unit, sentence: Sentence, start: int) -> Match:
        positions, comparisons = [start], 1
        for found, wanted in pairwise(unit.components):
            reach = self.scope(sentence, positions[-1], found.distance, wanted.pos)
            comparisons += reach
            # Nothing nearer has the right part of speech, so only the scope's end can match.
            if not reach or not self._is_at(wanted, sentence, positions[-1] + reach):
                break
            positions.append(positions[-1] + reach)
        return Match(unit, tuple(positions), comparisons)

    def _is_at(self, component: Component, sentence: Sentence, position: int) -> bool:
        names = {ANY_FORM, *self.language.names(sentence, position)}
        tags = self.language.parts_of_speech[component.pos]
        return sentence[position].tag in tags and not names.isdisjoint(component.forms)


def gather(sentence: Sentence, matches: Sequence[Match]) -> list[tuple[int, ...]]:
    """Rule 2, for Korean: the positions in their new order, with each unit's in one tuple.

    >>> from kmr.testbed.related.moon_lee import parse_unit
    >>> obliged = Sentence.parse("신세|NNG 를|JKO 그|NP 에게|JKB 지|VV 다|EF")
    >>> gather(obliged, Recogniser([parse_unit("신세(N,∞) 지(V,0)")]).recognise(obliged))
    [(2,), (3,), (0, 4), (5,)]
    """
    unit_at = {position: match.positions for match in matches for position in match.positions}
    groups, hanging = [], False
    for position, morpheme in enumerate(sentence):
        if position in unit_at:
            hanging = position != unit_at[position][-1]
            if not hanging:
                groups.append(unit_at[position])
        elif not (hanging and morpheme.functional):
            hanging = False
            groups.append((position,))
    return groups
