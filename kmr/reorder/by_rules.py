"""Reorder by rules: choose each movement by the thesis's Algorithm 1, and then make them all."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import lru_cache
from operator import attrgetter
from pathlib import Path

from kmr._support.files import write_lines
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
_STAYS = 3
_NOTATION = attrgetter("notation")
_ONLY = "# switched on:"
_AS_PRINTED = "# SCI and SCD: as printed in Table 19"

# A morpheme's place in the queue. Places sort into the new order, and end with the old position.
_Place = tuple[int, ...]
_Candidate = tuple[Rule, tuple[Feature, ...]]  # and the features that are still to be checked


class RuleReorderer:
    """Moves and deletes particles and endings by rules, as in section 4.3 of the thesis.

    Args:
        rules: From `parse_rules`, `read_rules` or a learner. By default the 268 of Appendix A.
        only: The major types that are switched on, of PI, CI, CE and O (Tables 9 and 23). A
            morpheme whose winning rule is of another type stays where it is.
        as_printed: Carry out SCI and SCD by the thesis's Algorithm 2 (Table 19), which stops at any
            verb or punctuation. Otherwise they go to the clause's front, as section 4.1.3.2 says.

    >>> print(RuleReorderer().reorder(Sentence.parse("나|NP 는|JX 학교|NNG 에|JKB 가|VV")))
    나|NP 에|JKB 학교|NNG 가|VV
    """

    def __init__(
        self,
        rules: Iterable[Rule] | None = None,
        only: Iterable[str] = tuple(MAJOR_TYPES),
        *,
        as_printed: bool = False,
    ) -> None:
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

    def matches(self, sentence: Sentence, position: int) -> list[Rule]:
        """List the rules that fit this morpheme of one sentence, the winner first (Algorithm 1)."""
        before = sentence[position - 1].tag if position else NULL
        after = sentence[position + 1].tag if position + 1 < len(sentence) else NULL
        key = names_at(sentence, position), sentence[position].tag, before, after
        if key not in self._candidates:
            self._candidates[key] = self._rules_between(*key)
        found = []
        for rule, rest in self._candidates[key]:
            size = len(rule.unit)
            if (size == 1 or _unit_is_at(rule.unit, sentence, position)) and (
                not rest or holds(rest, sentence, position, position + size - 1)
            ):
                found.append(rule)
        return found

    def _rules_between(
        self, names: tuple[str, ...], tag: str, before: str, after: str
    ) -> list[_Candidate]:
        """List the rules that fit between two tags, by rank, each with its unchecked features."""
        rules = [rule for name in names for rule in self._by_head.get(Morpheme(name, tag), [])]
        candidates = []
        for rule in sorted(rules, key=lambda rule: rule.rank):
            known = {"PM1": before} | ({"PP1": after} if len(rule.unit) == 1 else {})
            if all(known.get(name, value) == value for name, value in rule.context):
                candidates.append((rule, tuple(f for f in rule.context if f.name not in known)))
        return candidates

    @as_if_cleaned_up
    def reorder(self, sentence: Sentence) -> Reordering:
        """Reorder one tagged line, and record the rule behind each move."""
        order: list[int] = []
        moves: list[Move] = []
        for span in sentence.spans():
            whole = len(span) == len(sentence)
            one = sentence if whole else Sentence(sentence[span.start : span.stop])
            queue: list[_Place | None] = list(_unmoved(len(one)))
            for first, last, rules in self.winners(one):
                movement, matched = rules[0].movement, tuple(map(_NOTATION, rules))
                reason = matched[0]
                if movement not in self._switched_on:
                    reason += f" ({movement.major_type} is switched off)"
                    movement = Movement.UNM
                place = self._place(movement, one, first, last, queue)
                for position in range(first, last + 1):
                    moves.append(Move(span.start + position, movement, reason, matched))
                    queue[position] = place and (*place, position)
            order += [span.start + place[-1] for place in sorted(filter(None, queue))]
        return Reordering(sentence, tuple(order), tuple(moves))

    def _place(
        self,
        movement: Movement,
        sentence: Sentence,
        first: int,
        last: int,
        queue: list[_Place | None],
    ) -> _Place | None:
        """Return the place in the queue that a movement gives `first` to `last`; None to delete."""
        if movement is Movement.DEL:
            return None
        # As in Algorithm 2, the later of two morphemes takes a clause's front; stacked particles
        # keep their order.
        to_the_front = movement in MAJOR_TYPES["CI"]
        turn = -first if to_the_front else first
        if to_the_front and self.as_printed:
            built = sorted(place for place in queue[:first] if place and place < (first, _STAYS))
            index = clause_landing(movement, sentence, [place[-1] for place in built], first)
            return (*built[index - 1], turn) if index else (-1, turn)
        before = landing(movement, sentence, first, last)
        return (first, _STAYS, 0) if before == first else (before, _SCOPE[movement], turn)

    def winners(self, sentence: Sentence) -> Iterator[tuple[int, int, list[Rule]]]:
        """Yield the two ends and the matching rules of each morpheme or unit that has a rule."""
        last = -1
        for first, morpheme in enumerate(sentence):
            ruled = morpheme.tag in self._tags and first > last
            if ruled and (rules := self.matches(sentence, first)):
                last = first + len(rules[0].unit) - 1
                yield first, last, rules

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


@lru_cache(maxsize=256)
def _unmoved(length: int) -> tuple[_Place, ...]:
    return tuple((at, _STAYS, 0, at) for at in range(length))


def _unit_is_at(unit: tuple[Morpheme, ...], sentence: Sentence, first: int) -> bool:
    return first + len(unit) <= len(sentence) and all(
        tag == sentence[position].tag and form in names_at(sentence, position)
        for position, (form, tag) in enumerate(unit, start=first)
    )
