"""Reordering by rules: the thesis's Algorithm 1 chooses a movement, Algorithm 2 carries it out."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path

from kmr.analysis.allomorphs import names, names_at
from kmr.corpus.text import read_lines
from kmr.errors import KmrError
from kmr.files import write_lines
from kmr.reorder.reordering import Move, Reordering
from kmr.rules.contexts import holds
from kmr.rules.movements import landing
from kmr.rules.notation import format_rules, read_rules, thesis_rules
from kmr.rules.rule import ANY_TAG, MAJOR_TYPES, Movement, Rule
from kmr.sentence import FUNCTIONAL, Morpheme, Sentence

# Among morphemes that land in one place, the widest movement goes first: "but if will at".
_SCOPE = {Movement.NCI: 0, Movement.SCI: 1, Movement.SCD: 2, Movement.SPV: 3, Movement.SPN: 3}
_STAYS = 4
_ONLY = "# switched on:"


class RuleReorderer:
    """Applies a set of rules, by default the thesis's. `only` keeps some major types switched on.

    >>> print(RuleReorderer().reorder(Sentence.parse("나|NP 는|JX 학교|NNG 에|JKB 가|VV")))
    나|NP 에|JKB 학교|NNG 가|VV
    """

    def __init__(
        self, rules: Iterable[Rule] | None = None, only: Iterable[str] = tuple(MAJOR_TYPES)
    ) -> None:
        self.rules = thesis_rules() if rules is None else tuple(rules)
        self.only = tuple(only)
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
        self._candidates: dict[tuple[Morpheme, bool], list[Rule]] = {}

    def matches(self, sentence: Sentence, position: int) -> list[Rule]:
        """Algorithm 1: the rules that fit this morpheme of one sentence, the winner first."""
        key = (sentence[position], position > 0 and sentence[position - 1].tag == "VCP")
        if key not in self._candidates:
            heads = [Morpheme(name, sentence[position].tag) for name in names(*key)]
            rules = [rule for head in heads for rule in self._by_head.get(head, [])]
            self._candidates[key] = sorted(rules, key=lambda rule: rule.rank)
        return [
            rule
            for rule in self._candidates[key]
            if (len(rule.unit) == 1 or _unit_is_at(rule.unit, sentence, position))
            and holds(rule.context, sentence, position, position + len(rule.unit) - 1)
        ]

    def reorder(self, sentence: Sentence) -> Reordering:
        """Give every morpheme a place in the queue, then sort the queue."""
        queue: list[tuple[int, int, int, int] | None] = [
            (position, _STAYS, 0, position) for position in range(len(sentence))
        ]
        moves = []
        for span in sentence.spans():
            offset = span.start
            whole = len(span) == len(sentence)
            one = sentence if whole else Sentence(sentence[offset : span.stop])
            for first, last, rules in self.winners(one):
                movement, matched = rules[0].movement, tuple([rule.notation for rule in rules])
                reason = matched[0]
                if movement not in self._switched_on:
                    reason += f" ({movement.major_type} is switched off)"
                    movement = Movement.UNM
                place = landing(movement, one, first, last)
                for position in range(offset + first, offset + last + 1):
                    moves.append(Move(position, movement, reason, matched))
                    if movement is Movement.DEL:
                        queue[position] = None
                    elif place != first:
                        # As in Algorithm 2, the later of two morphemes takes a clause's front;
                        # stacked particles keep their order.
                        turn = -first if movement in MAJOR_TYPES["CI"] else first
                        queue[position] = (offset + place, _SCOPE[movement], turn, position)
        order = tuple([entry[-1] for entry in sorted(filter(None, queue))])
        return Reordering(sentence, order, tuple(moves))

    def winners(self, sentence: Sentence) -> Iterator[tuple[int, int, list[Rule]]]:
        """Each morpheme or unit of one sentence that has a rule: its two ends, and its matches."""
        last = -1
        for first, morpheme in enumerate(sentence):
            ruled = morpheme.tag in self._tags and first > last
            if ruled and (rules := self.matches(sentence, first)):
                last = first + len(rules[0].unit) - 1
                yield first, last, rules

    def save(self, path: Path) -> None:
        """Write a rule file. Any types that are switched off are noted in its last line."""
        switches = [f"{_ONLY} {' '.join(self.only)}"] if set(self.only) != set(MAJOR_TYPES) else []
        write_lines(path, [format_rules(self.rules), *switches])

    @classmethod
    def load(cls, path: Path) -> "RuleReorderer":
        notes = [line.removeprefix(_ONLY) for line in read_lines(path) if line.startswith(_ONLY)]
        return cls(read_rules(path), notes[-1].split() if notes else MAJOR_TYPES)


def _unit_is_at(unit: tuple[Morpheme, ...], sentence: Sentence, first: int) -> bool:
    return first + len(unit) <= len(sentence) and all(
        tag == sentence[position].tag and form in names_at(sentence, position)
        for position, (form, tag) in enumerate(unit, start=first)
    )
