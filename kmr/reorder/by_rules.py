"""Reorder by rules, in the two steps of the thesis's section 4.3.

1. Match (its Table 18): find the rule that wins for each particle and ending. See `winners`.
2. Reorder (its Table 19): build the new sentence from left to right. A morpheme with no rule is
   added at the end, and one with a rule goes where its movement says. See `_reorder_one`.

`kmr/rules/rule.py` explains the movements, such as SCI, and the features, such as PM1.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from kmr._support.files import write_lines
from kmr.analysis._language import KOREAN, SourceLanguage, source_language
from kmr.analysis.allomorphs import names_at
from kmr.errors import KmrError
from kmr.reorder.final_marks import as_if_cleaned_up
from kmr.reorder.reordering import Move, Reordering
from kmr.rules._reading import rule_lines
from kmr.rules.as_printed import clause_landing
from kmr.rules.contexts import holds
from kmr.rules.movements import landing
from kmr.rules.notation import _parse_lines, format_rules, thesis_rules
from kmr.rules.rule import ANY_TAG, MAJOR_TYPES, NULL, Feature, Movement, Rule
from kmr.sentence import FUNCTIONAL, Morpheme, Sentence

# Among morphemes that land in one place, the widest type goes first: "but", "if", "at".
_SCOPE = {Movement.NCI: 0, Movement.SCI: 1, Movement.SCD: 1, Movement.SPV: 2, Movement.SPN: 2}
_STAYS = 3  # and last comes the morpheme that stood there already
_ONLY = "# switched on:"
_AS_PRINTED = "# SCI and SCD: as printed in Table 19"


class _Candidate(NamedTuple):
    """A rule that fits the tags on both sides of a morpheme."""

    rule: Rule
    unchecked: tuple[Feature, ...]  # its other features


class _Place(NamedTuple):
    """Where a morpheme goes. Places compare field by field, and the smaller comes first.

    In 학교 에, "school to", the noun keeps (before=0, scope=3, turn=0). SPN gives the particle
    (before=0, scope=2, turn=1), which is smaller, so the new order is "to school".
    """

    before: int  # the position in the original sentence that it goes in front of
    scope: int  # from `_SCOPE`, or `_STAYS`
    turn: int  # its turn among morphemes with the same `before` and `scope`


class _NewSentence:
    """The reordered sentence as far as it has been built: old positions, each with its place."""

    def __init__(self) -> None:
        self.order: list[int] = []
        self.places: list[_Place] = []

    def keep(self, positions: range) -> None:
        """Add morphemes that stay where they are: at the end, unless one waits to land later."""
        if self.places and self.places[-1].before > positions.start:
            for position in positions:
                self.add([position], _own_place(position))
        else:
            self.order += positions
            self.places += map(_own_place, positions)

    def add(self, positions: Iterable[int], place: _Place) -> None:
        """Put morphemes at a place."""
        self._insert(bisect_right(self.places, place), positions, place)

    def add_at(self, index: int, positions: Iterable[int]) -> None:
        """Put morphemes at an index, as Table 19 does. They then stay with their left neighbour."""
        very_front = _Place(before=-1, scope=0, turn=0)
        self._insert(index, positions, self.places[index - 1] if index else very_front)

    def up_to(self, position: int) -> list[int]:
        """Return the order so far, less the morphemes that wait to land after `position`."""
        return self.order[: bisect_right(self.places, _own_place(position))]

    def _insert(self, index: int, positions: Iterable[int], place: _Place) -> None:
        for at, position in enumerate(positions, index):
            self.order.insert(at, position)
            self.places.insert(at, place)


class RuleReorderer:
    """Moves and deletes particles and endings by rules, as in section 4.3 of the thesis.

    Args:
        rules: From `parse_rules`, `read_rules` or a learner. By default the 268 of Appendix A.
        only: The major types that are switched on, of PI, CI, CE and O (Tables 9 and 23). A
            morpheme whose winning rule is of another type stays where it is.
        as_printed: Carry out SCI and SCD by the thesis's Algorithm 2 (Table 19), which stops at any
            verb or punctuation. Otherwise they go to the clause's front, as section 4.1.3.2 says.
        language: The sentences' language, which tells a sentence's type and its subject.

    >>> print(RuleReorderer().reorder(Sentence.parse("나|NP 는|JX 학교|NNG 에|JKB 가|VV")))
    나|NP 에|JKB 학교|NNG 가|VV
    """

    language = KOREAN  # also for a subclass with an __init__ of its own

    def __init__(
        self,
        rules: Iterable[Rule] | None = None,
        only: Iterable[str] = tuple(MAJOR_TYPES),
        *,
        as_printed: bool = False,
        language: str | SourceLanguage = KOREAN,
    ) -> None:
        self.language = source_language(language)
        if rules is None:
            self.language._refuse_unless_korean("the thesis's Appendix A")
        self.rules = thesis_rules() if rules is None else tuple(rules)
        self.only = tuple(only)
        self.as_printed = as_printed

    def __setattr__(self, name: str, value: object) -> None:
        """Rebuild the index of rules whenever `rules` or `only` is set."""
        super().__setattr__(name, value)
        if name in ("rules", "only") and hasattr(self, "only"):
            self._index()

    def _index(self) -> None:
        for name in self.only:
            if name not in MAJOR_TYPES:
                types = ", ".join(MAJOR_TYPES)
                raise KmrError(f"{name!r} is not a movement type; the types are {types}")
        self._switched_on = {movement for name in self.only for movement in MAJOR_TYPES[name]}
        self._by_head: dict[Morpheme, list[Rule]] = defaultdict(list)
        for rule in self.rules:
            for tag in FUNCTIONAL if rule.tag == ANY_TAG else [rule.tag]:
                self._by_head[Morpheme(rule.unit[0].form, tag)].append(rule)
        self._tags = {head.tag for head in self._by_head}
        self._candidates: dict[tuple[tuple[str, ...], str, str, str], list[_Candidate]] = {}

    def winners(self, sentence: Sentence) -> Iterator[tuple[int, int, list[Rule]]]:
        """Yield the two ends and the matching rules of each morpheme or unit that has a rule."""
        last = -1
        for first, morpheme in enumerate(sentence):
            ruled = morpheme.tag in self._tags and first > last
            if ruled and (rules := self.matches(sentence, first)):
                last = first + len(rules[0].unit) - 1
                yield first, last, rules

    def matches(self, sentence: Sentence, position: int) -> list[Rule]:
        """List the rules that fit this morpheme of one sentence, the winner first (Table 18)."""
        found = []
        for rule, unchecked in self._candidates_at(sentence, position):
            last = position + len(rule.unit) - 1
            if last > position and not _unit_is_at(rule.unit, sentence, position):
                continue
            if not unchecked or holds(unchecked, sentence, position, last, self.language):
                found.append(rule)
        return found

    def _candidates_at(self, sentence: Sentence, position: int) -> list[_Candidate]:
        """Narrow the rules down by the morpheme and the tags beside it, and remember the answer."""
        before = sentence[position - 1].tag if position else NULL
        after = sentence[position + 1].tag if position + 1 < len(sentence) else NULL
        key = names_at(sentence, position), sentence[position].tag, before, after
        if key not in self._candidates:
            self._candidates[key] = self._rules_between(*key)
        return self._candidates[key]

    def _rules_between(
        self, names: tuple[str, ...], tag: str, before: str, after: str
    ) -> list[_Candidate]:
        """List a morpheme's rules that fit between two tags, in their order of priority."""
        rules = [rule for name in names for rule in self._by_head.get(Morpheme(name, tag), [])]
        candidates = []
        for rule in sorted(rules, key=lambda rule: rule.rank):
            known = {"PM1": before} | ({"PP1": after} if len(rule.unit) == 1 else {})
            if all(known.get(name, value) == value for name, value in rule.context):
                unchecked = tuple(each for each in rule.context if each.name not in known)
                candidates.append(_Candidate(rule, unchecked))
        return candidates

    @as_if_cleaned_up
    def reorder(self, sentence: Sentence) -> Reordering:
        """Reorder one tagged line, and record the rule behind each move."""
        order: list[int] = []
        moves: list[Move] = []
        for span in sentence.spans():  # a line may hold several sentences
            whole = len(span) == len(sentence)
            one = sentence if whole else Sentence(sentence[span.start : span.stop])
            its_order, its_moves = self._reorder_one(one)
            order += [span.start + position for position in its_order]
            if span.start:
                its_moves = [m._replace(position=span.start + m.position) for m in its_moves]
            moves += its_moves
        return Reordering(sentence, tuple(order), tuple(moves))

    def _reorder_one(self, sentence: Sentence) -> tuple[list[int], list[Move]]:
        """Build one sentence's new order from left to right (Table 19)."""
        new, moves, done = _NewSentence(), [], 0
        for first, last, rules in self.winners(sentence):
            new.keep(range(done, first))  # these have no rule
            unit = range(first, last + 1)  # one morpheme, or several that a rule moves together
            movement, reason = self._decide(rules[0])
            self._carry_out(movement, unit, sentence, new)
            matched = tuple([rule.notation for rule in rules])
            moves += [Move(position, movement, reason, matched) for position in unit]
            done = unit.stop
        new.keep(range(done, len(sentence)))
        return new.order, moves

    def _decide(self, winner: Rule) -> tuple[Movement, str]:
        """Return the movement to make, and its reason."""
        if winner.movement in self._switched_on:
            return winner.movement, winner.notation
        return Movement.UNM, f"{winner.notation} ({winner.movement.major_type} is switched off)"

    def _carry_out(
        self, movement: Movement, unit: range, sentence: Sentence, new: _NewSentence
    ) -> None:
        """Add a morpheme or a unit to the new sentence, where its movement puts it."""
        if movement is Movement.DEL:
            return
        first, to_clause_front = unit.start, movement in MAJOR_TYPES["CI"]
        if to_clause_front and self.as_printed:
            built = new.up_to(first)
            new.add_at(clause_landing(movement, sentence, built, first, self.language), unit)
            return
        before = landing(movement, sentence, first, unit[-1], self.language)
        if before == first:
            new.add(unit, _own_place(first))
        elif to_clause_front:  # in Table 19 the later of two ends up in front, so turns count down
            new.add(unit, _Place(before, _SCOPE[movement], turn=-first))
        else:  # stacked particles keep their order
            new.add(unit, _Place(before, _SCOPE[movement], turn=first))

    def save(self, path: Path) -> None:
        """Write a rule file. Its last lines note `only` and `as_printed`, unless at the default."""
        notes = [f"{_ONLY} {' '.join(self.only)}"] if set(self.only) != set(MAJOR_TYPES) else []
        notes += [_AS_PRINTED] if self.as_printed else []
        write_lines(path, [format_rules(self.rules), *notes])

    @classmethod
    def load(cls, path: Path) -> "RuleReorderer":
        """Read what `save` wrote, or any other rule file."""
        return cls._of_lines(rule_lines(path), path)

    @classmethod
    def _of_lines(cls, lines: list[str], path: str | Path | None) -> "RuleReorderer":
        only = [line.removeprefix(_ONLY).split() for line in lines if line.startswith(_ONLY)]
        as_printed = _AS_PRINTED in map(str.strip, lines)
        rules = _parse_lines(lines, path)
        return cls(rules, only[-1] if only else MAJOR_TYPES, as_printed=as_printed)


@lru_cache(maxsize=1024)
def _own_place(position: int) -> _Place:
    """Return the place of a morpheme that stays where it is."""
    return _Place(before=position, scope=_STAYS, turn=0)


def _unit_is_at(unit: tuple[Morpheme, ...], sentence: Sentence, first: int) -> bool:
    return first + len(unit) <= len(sentence) and all(
        tag == sentence[position].tag and form in names_at(sentence, position)
        for position, (form, tag) in enumerate(unit, start=first)
    )
