"""Define a rule of the thesis: a morpheme, the context that it must be in, and a movement."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

from kmr._support.drawable import Drawable
from kmr.sentence import Morpheme


class Movement(StrEnum):
    """The seven movements of the thesis's Tables 10 to 13, in the order in which they win ties."""

    NCI = "NCI"
    SCI = "SCI"
    SCD = "SCD"
    SPN = "SPN"
    SPV = "SPV"
    UNM = "UNM"
    DEL = "DEL"

    @property
    def major_type(self) -> str:
        return next(name for name, movements in MAJOR_TYPES.items() if self in movements)

    @property
    def description(self) -> str:
        return _DESCRIPTIONS[self]


MAJOR_TYPES = {
    "PI": (Movement.SPN, Movement.SPV),  # phrase internal
    "CI": (Movement.SCI, Movement.SCD),  # clause internal
    "CE": (Movement.NCI,),  # clause external
    "O": (Movement.DEL, Movement.UNM),  # other
}
_DESCRIPTIONS = {
    Movement.SPN: "before its noun and the noun's modifiers",
    Movement.SPV: "before its verb and the verb's adverbs",
    Movement.SCI: "to the front of its clause",
    Movement.SCD: "after the subject; in a question, to the front of its clause",
    Movement.NCI: "to the front of the next clause",
    Movement.DEL: "deleted",
    Movement.UNM: "stays in place",
}

# M is a morpheme and P a tag; then M is minus and P plus; then the distance.
WINDOW = {"MM2": -2, "PM2": -2, "MM1": -1, "PM1": -1, "MP1": 1, "PP1": 1, "MP2": 2, "PP2": 2}
FEATURES = (*WINDOW, "ST", "SP")  # ST is the sentence's type, SP its subject's person
NULL = "NULL"  # past the sentence's edge; no subject; no translation
ANY_TAG = ""  # a rule written without a tag applies to any particle or ending of that form


class Feature(NamedTuple):
    """One condition on a morpheme's surroundings, such as PM1(VV): a verb comes just before."""

    name: str
    value: str

    def __str__(self) -> str:
        return f"{self.name}({self.value})"


def in_reading_order(features: Iterable[Feature]) -> tuple[Feature, ...]:
    return tuple(sorted(features, key=lambda feature: FEATURES.index(feature.name)))


@dataclass(frozen=True)
class Rule(Drawable):
    """A rule that moves `unit` where `context` holds. A unit of several morphemes moves as one.

    >>> print(Rule((Morpheme("만", "JX"),), (Feature("MM1", "습니다"),), Movement.NCI))
    만 → E(MM1(습니다))%NCI
    """

    unit: tuple[Morpheme, ...]
    context: tuple[Feature, ...]
    movement: Movement
    # The evidence for a learned rule. It has no effect on matching.
    count: int | None = field(default=None, kw_only=True)
    english: str | None = field(default=None, kw_only=True)
    gain: float | None = field(default=None, kw_only=True)
    line: int | None = field(default=None, kw_only=True, compare=False, repr=False)  # in its file

    @property
    def form(self) -> str:
        return " ".join(morpheme.form for morpheme in self.unit)

    @property
    def tag(self) -> str:
        return self.unit[0].tag

    @cached_property
    def rank(self) -> tuple[int, int, int]:
        """The rule's rank in Algorithm 1. Among the rules that match, the lowest wins.

        More features beat fewer; on a tie CE > CI > PI > O, and DEL is last.
        A longer unit beats any shorter one.
        """
        return -len(self.unit), -len(self.context), list(Movement).index(self.movement)

    @cached_property
    def notation(self) -> str:
        subject = self.form if len(self.unit) == 1 else " ".join(map(str, self.unit))
        return f"{subject} → E({','.join(map(str, self.context))})%{self.movement}"

    def __str__(self) -> str:
        return self.notation
