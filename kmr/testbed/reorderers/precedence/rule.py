"""A precedence rule: some conditions on a gap, and what the gap then does."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from kmr.sentence import TAGS, Morpheme
from kmr.testbed.reorderers.precedence.words import ANY, AS_SPELT, NONE, Word
from kmr.testbed.words.glosses import TAG_NAMES, glossed

KEEP, SWAP, DROP = "keep", "swap", "drop"
STRONGEST = 99
ORDINALS = ("", "second", "third")
_SPOKEN = {
    "NNG": "common noun", "VV": "action verb", "marker": "particle or ending", "any": "morpheme",
    "punctuation": "punctuation mark", "question-word": "question word",
}  # fmt: skip


class Place(NamedTuple):
    """Where to look from a gap: `step` morphemes away, counting only those of one class.

    Place(-1) is the morpheme just before the gap, and Place(1, Word("", "verb")) is the next verb.
    """

    step: int
    among: Word = ANY

    @property
    def ordinal(self) -> str:
        return f"{ORDINALS[abs(self.step) - 1]} ".lstrip()

    def named(self, among: str) -> str:
        return f"{self.ordinal}{'next' if self.step > 0 else 'previous'} {among}"


class Condition(NamedTuple):
    """The morpheme at this place is one of these words or, if `negated`, is none of them."""

    place: Place
    words: tuple[Word, ...]
    negated: bool = False

    def holds(self, morpheme: Morpheme | None) -> bool:
        return any(word.fits(morpheme) for word in self.words) != self.negated


QUESTION = Condition(Place(1, Word("", "SF")), (Word("?", "SF"),))


@dataclass(frozen=True)
class PrecedenceRule:
    """One line of a rule file. It prints as that line, and `english` reads it out.

    >>> rule = PrecedenceRule((Condition(Place(-1), (Word("", "JKO"),)),), SWAP, 7)
    >>> print(rule)
    JKO _ swap 7
    >>> rule.english
    'After an object particle, swap the two sides, with strength 7.'
    """

    conditions: tuple[Condition, ...]
    action: str  # KEEP or SWAP the gap's two sides, or DROP the morpheme before it
    strength: int = 0
    # None of these has any effect on a sentence.
    count: int | None = field(default=None, kw_only=True)  # the training gaps that it decides
    gain: float | None = field(default=None, kw_only=True)  # over the rules above it
    comment: str = field(default="", kw_only=True)
    line: int | None = field(default=None, kw_only=True, compare=False)

    def __post_init__(self) -> None:
        ordered = sorted(set(self.conditions), key=lambda c: (c.place.among != ANY, c))
        object.__setattr__(self, "conditions", tuple(ordered))

    @property
    def swaps(self) -> bool:
        return self.action == SWAP

    @cached_property
    def power(self) -> int:
        """The gap with the most is cut first. Of two equal strengths, the one that keeps."""
        return 2 * self.strength + (not self.swaps)

    @cached_property
    def context(self) -> str:
        """The rule as it is written, without its action."""
        return " ".join(filter(None, [self._pattern(), self._ifs()]))

    @cached_property
    def notation(self) -> str:
        action = DROP if self.action == DROP else f"{self.action} {self.strength}"
        return " ".join(filter(None, [self._pattern(), action, self._ifs()]))

    def __str__(self) -> str:
        return self.notation

    def __repr__(self) -> str:
        return f"<PrecedenceRule {self}>"

    @property
    def english(self) -> str:
        """The rule as an English sentence."""
        left, right = self._sides()
        dropped = left.pop() if self.action == DROP else None
        before, after = (" followed by ".join(map(_spoken, side)) for side in (left, right))
        where = " and ".join(
            filter(None, [before and f"after {before}", after and f"before {after}"])
        )
        ifs = " and ".join(_spoken_if(c) for c in self.conditions if c.place.among != ANY)
        if dropped:
            parts = [f"drop {_spoken(dropped)} {where}".strip(), ifs and f"if {ifs}"]
        else:
            action = "swap the two sides" if self.swaps else "keep the two sides in order"
            parts = [where or "at any gap", ifs and f"if {ifs}", action]
            parts.append(f"with strength {self.strength}")
        text = ", ".join(filter(None, parts))
        return f"{text[0].upper()}{text[1:]}."

    def _sides(self) -> tuple[list[Condition], list[Condition]]:
        """The neighbours that the rule names, with `any` in the places that it skips."""
        near = {c.place.step: c for c in self.conditions if c.place.among == ANY}
        steps = range(min([0, *near]), 0), range(1, max([0, *near]) + 1)
        left, right = ([near.get(n, Condition(Place(n), (ANY,))) for n in side] for side in steps)
        return left, right

    def _pattern(self) -> str:
        before, after = (
            ["!" * c.negated + _written(c.words, _edge(c)) for c in side] for side in self._sides()
        )
        return " ".join([*before, "_", *after])

    def _ifs(self) -> str:
        ifs = " and ".join(_written_if(c) for c in self.conditions if c.place.among != ANY)
        return ifs and f"if {ifs}"


DEFAULT = PrecedenceRule((), KEEP, 2)  # what a gap does when no rule fits it


def _edge(condition: Condition) -> str:
    return "start" if condition.place.step < 0 else "end"


def _written(words: tuple[Word, ...], edge: str = "none") -> str:
    written = [edge if word == NONE else str(word) for word in words]
    return written[0] if len(written) == 1 else f"[{' '.join(written)}]"


def _written_if(condition: Condition) -> str:
    place, words, negated = condition
    if (place, words) == QUESTION[:2]:
        return "not " * negated + "question"
    if words == (NONE,):
        way = "follows" if place.step > 0 else "precedes"
        return f"{'no ' * (not negated)}{place.ordinal}{place.among} {way}"
    return f"{place.named(str(place.among))} is {'not ' * negated}{_written(words)}"


def _spoken_if(condition: Condition) -> str:
    place, words, negated = condition
    if (place, words) == QUESTION[:2]:
        return f"the sentence is {'not ' * negated}a question"
    if words == (NONE,):
        what = f"{'a' if negated else 'no'} {place.ordinal}{_name(place.among)}"
        what = _with_article(place.among) if negated and not place.ordinal else what
        return f"{what} comes {'later' if place.step > 0 else 'earlier'}"
    which = " or ".join("missing" if word == NONE else _with_article(word) for word in words)
    return f"the {place.named(_name(place.among))} is {'not ' * negated}{which}"


def _spoken(condition: Condition) -> str:
    edge = f"the {_edge(condition)} of the sentence"
    which = " or ".join(edge if word == NONE else _with_article(word) for word in condition.words)
    return "anything but " * condition.negated + which


def _name(word: Word) -> str:
    if word.form:
        korean = word.kind in TAGS - AS_SPELT
        return glossed(Morpheme(*word)) if korean else f"“{word.form}”"
    return _SPOKEN.get(word.kind) or TAG_NAMES.get(word.kind, word.kind)


def _with_article(word: Word) -> str:
    name = _name(word)
    return name if word.form else f"{'an' if name[0] in 'aeiou' else 'a'} {name}"
