"""A recognised unit moves as one, and reaches the translator as one token."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from kmr.reorder.by_rules import RuleReorderer
from kmr.reorder.reordering import Move, Reordering
from kmr.rules.rule import Movement, Rule
from kmr.sentence import Link, Links, Morpheme, Sentence
from kmr.testbed.related.moon_lee.languages import KOREAN
from kmr.testbed.related.moon_lee.recognition import Match, Recogniser, gather
from kmr.testbed.related.moon_lee.units import ANY_FORM, Unit, read_units, write_units

UNIT = "UNIT"  # the movement of a morpheme that joined its unit


@dataclass(frozen=True)
class FusedReordering(Reordering):
    """A reordering in which the morphemes of each match are neighbours, and become one token."""

    matches: tuple[Match, ...] = ()

    @property
    def result(self) -> Sentence:
        fused = {match.positions[0]: _fuse(match, self.sentence) for match in self.matches}
        return Sentence(fused.get(at, self.sentence[at]) for at in self._heads())

    def carry(self, links: Iterable[Link]) -> Links:
        """A unit takes the links of all its morphemes."""
        new = {old: place for place, old in enumerate(self._heads())}
        new |= {at: new[match.positions[0]] for match in self.matches for at in match.positions}
        return sorted({(new[korean], target) for korean, target in links if korean in new})

    def _heads(self) -> list[int]:
        inner = {at for match in self.matches for at in match.positions[1:]}
        return [at for at in self.order if at not in inner]


def _fuse(match: Match, sentence: Sentence) -> Morpheme:
    """Spelt as in the dictionary, so that 축하하 and 축하를 하 are the same word."""
    parts = match.unit.components
    forms = [
        sentence[at].form if part.form == ANY_FORM else part.forms[0]
        for part, at in zip(parts, match.positions, strict=True)
    ]
    return Morpheme("_".join(forms), KOREAN.parts_of_speech[parts[-1].pos][0])


class UnitReorderer:
    """Gathers each unit, lets `rules` move the morphemes, and keeps each unit in one piece.

    >>> from kmr.testbed.related.moon_lee import parse_unit
    >>> from kmr.rules.notation import parse_rule
    >>> can, rule = parse_unit("ㄹ(mT,1) 수(ND,2) 있(V,0)"), parse_rule("ㄹ|ETM → E()%SPV")
    >>> go = Sentence.parse("가|VV ㄹ|ETM 수|NNB 도|JX 있|VV 다|EF")
    >>> print(UnitReorderer([can], [rule]).reorder(go))
    ㄹ_수_있|VV 가|VV 다|EF
    """

    def __init__(self, units: Iterable[Unit], rules: Iterable[Rule] = ()) -> None:
        self.recogniser, self.by_rules = Recogniser(units), RuleReorderer(rules)

    def reorder(self, sentence: Sentence) -> FusedReordering:
        matches = self.recogniser.recognise(sentence)
        groups = gather(sentence, matches)
        gathered = [at for group in groups for at in group]
        ruled = self.by_rules.reorder(Sentence(sentence[at] for at in gathered))
        place = {gathered[old]: new for new, old in enumerate(ruled.order)}
        moves = {
            gathered[move.position]: move._replace(position=gathered[move.position])
            for move in ruled.moves
        }
        for at in set(range(len(sentence))) - set(gathered):
            moves[at] = Move(at, Movement.DEL, "it hangs on the inside of a unit")

        # A unit goes where the rules send the first of its morphemes that they keep. If they keep
        # none, they delete the unit.
        placed = [(next((place[at] for at in g if at in place), None), g) for g in groups]
        kept = sorted((new, group) for new, group in placed if new is not None)
        order = tuple(at for _, group in kept for at in group)
        matches = [match for match in matches if match.positions[0] in order]
        for match in matches:
            move = moves.get(next(at for at in match.positions if at in place))
            reason = f"part of {match.unit}" + (f", by {move.reason}" if move else "")
            for at in match.positions:
                moves[at] = Move(at, move.movement if move else UNIT, reason)
        return FusedReordering(sentence, order, tuple(sorted(moves.values())), tuple(matches))

    def save(self, path: Path) -> None:
        """Write the dictionary, and the rules beside it."""
        write_units(self.recogniser.units, path)
        self.by_rules.save(path.with_suffix(".rules"))

    @classmethod
    def load(cls, path: Path) -> "UnitReorderer":
        return cls(read_units(path), RuleReorderer.load(path.with_suffix(".rules")).rules)
