"""The English grammar, whose rules also give the Korean order and particles.

`data/related/choi-grammar.txt` explains the notation. Weights are kept in whole hundredths, so that
every machine ranks two parses alike.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from graphlib import CycleError, TopologicalSorter
from itertools import product
from pathlib import Path
from typing import NamedTuple

from kmr._support.resources import DATA
from kmr._support.text import read_lines
from kmr.errors import KmrError, _placed
from kmr.sentence import Sentence

FORMAT = 1
_FORMAT_LINE = re.compile(r"#\s*kmr grammar, format (\d{1,6})")
_VARIABLE = re.compile(r"([a-z]) = (.+)")
_RULE = re.compile(r"((\S+) -> (.+?) => (.+?))(?: ([+-]\d{1,6}(?:\.\d+)?))?")
_PIECE = re.compile(r"(\d+)(?:\((.*?)\))?(?= |$)|(\S+)")


class Piece(NamedTuple):
    """One step of a rule's Korean side."""

    part: int | None  # of the English side, from 0; None for a morpheme that English lacks
    said: Sentence | None  # None if the part is translated


class Rule(NamedTuple):
    number: int
    text: str
    korean: tuple[Piece, ...]
    order: tuple[int, ...]  # the parts of the English side that are kept, as Korean has them

    @property
    def reorders(self) -> bool:
        return list(self.order) != sorted(self.order)


@dataclass(eq=False)
class Prefix:
    """The start of some rules' English sides: what may come next, and the rules that end here."""

    following: dict[str, "Prefix"] = field(default_factory=dict)
    complete: list[tuple[str, Rule]] = field(default_factory=list)


class Grammar:
    """Rules and their weights, read from the lines of a grammar file.

    >>> Grammar(["PP -> to NNP => 2 1(에|JKB)  +0.25"]).weights
    [25]
    """

    def __init__(self, lines: Iterable[str], path: str | Path | None = None) -> None:
        self.rules: list[Rule] = []
        self.weights: list[int] = []
        self.start = Prefix()
        self._variables: dict[str, list[str]] = {}
        self._made_of: dict[str, list[str]] = {}  # each category's rules of one part
        for number, line in enumerate(lines, 1):
            with _placed(path, number):
                self._read(" ".join(line.split()))
        try:
            order = TopologicalSorter(self._made_of).static_order()
            # The categories that alone make another, each before the one that it makes.
            self.chain = [c for c in order if c in self._made_of and self.makes_alone(c)]
        except CycleError as error:
            circle = " -> ".join(reversed(error.args[1]))
            raise KmrError(f"these rules go round in a circle: {circle}", path) from None

    @classmethod
    def load(cls, path: str | Path) -> "Grammar":
        return cls(read_lines(path), path)

    def lines(self) -> list[str]:
        """The grammar file, with the weights as they stand."""
        variables = [f"{name} = {' '.join(values)}" for name, values in self._variables.items()]
        rules = [f"{rule.text}  {self.weights[rule.number] / 100:+g}" for rule in self.rules]
        return [f"# kmr grammar, format {FORMAT}", *variables, *rules]

    def makes_alone(self, symbol: str) -> Sequence[tuple[str, Rule]]:
        """The rules whose English side is just this symbol, each with its category."""
        return self.start.following[symbol].complete if symbol in self.start.following else ()

    def _read(self, line: str) -> None:
        if (version := _FORMAT_LINE.match(line)) and int(version[1]) > FORMAT:
            raise KmrError(f"grammar format {version[1]} needs a newer release of kmr")
        if variable := _VARIABLE.fullmatch(line):
            self._variables[variable[1]] = variable[2].split()
        elif match := _RULE.fullmatch(line):
            text, category, english, korean, weight = match.groups()
            rule = Rule(len(self.rules), text, *_korean_side(korean, len(english.split())))
            self.rules.append(rule)
            self.weights.append(round(100 * float(weight or 0)))
            for made, *symbols in self._spelt_out(f"{category} {english}"):
                self._add(made, symbols, rule)
        elif line and not line.startswith("#"):
            raise KmrError("a rule looks like VP -> V NP => 2 를|JKO 1")

    def _spelt_out(self, symbols: str) -> Iterator[tuple[str, ...]]:
        """Every plain rule that a rule with variables and alternatives stands for."""
        versions = [symbols]
        for name, values in self._variables.items():
            filled = (re.sub(rf"\.{name}\b", f".{v}", each) for each in versions for v in values)
            versions = list(dict.fromkeys(filled))
        for version in versions:
            yield from product(*(symbol.split("/") for symbol in version.split()))

    def _add(self, category: str, symbols: list[str], rule: Rule) -> None:
        prefix = self.start
        for symbol in symbols:
            prefix = prefix.following.setdefault(symbol, Prefix())
        prefix.complete.append((category, rule))
        self._made_of.setdefault(category, []).extend(symbols if len(symbols) == 1 else [])


@cache
def written_grammar() -> Grammar:
    """The model-written grammar, before any learning. Copy it before changing its weights."""
    return Grammar.load(DATA / "related" / "choi-grammar.txt")


def _korean_side(text: str, parts: int) -> tuple[tuple[Piece, ...], tuple[int, ...]]:
    pieces = []
    for match in _PIECE.finditer(text):
        number, said = match[1], match[3] or match[2]
        part = None if number is None else int(number) - 1
        pieces.append(Piece(part, None if said is None else Sentence.parse(said)))
    named = [piece.part for piece in pieces if piece.part is not None]
    if len(set(named)) < len(named) or not set(named) <= set(range(parts)):
        raise KmrError(f"the Korean side may name each of the parts 1 to {parts} once")
    return tuple(pieces), tuple(named)
