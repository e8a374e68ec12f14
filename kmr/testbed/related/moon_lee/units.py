"""The notation of the paper's Figure 2, the seven types of its Table 1, and dictionary files.

A unit is a row of `m(POS,d)`: a morpheme, its part of speech, and the greatest distance to the
next. The distance is 1 if nothing may come between them, 2 if one particle or ending may, ∞ (or
`inf`) if anything may, and 0 after the last. We add `keep/kept` for a choice of forms, and `*` for
any form.
"""

import math
import re
from collections.abc import Iterable
from enum import StrEnum
from functools import cache
from pathlib import Path
from typing import NamedTuple

from kmr._support.files import write_lines
from kmr._support.resources import DATA
from kmr._support.text import clean_text, read_lines
from kmr.errors import KmrError, _placed
from kmr.sentence import plain_jamo
from kmr.testbed.related.moon_lee.languages import KOREAN, Language

FORMAT = 1
ANY_FORM = "*"
_FORMAT_LINE = re.compile(r"#\s*kmr units, format (\d{1,6})")
_COMPONENT = re.compile(r" ?-?([^ ]+?) ?\( ?([\w$]+) ?, ?(\w+|∞) ?\)")
_DISTANCES = {"0": 0, "1": 1, "2": 2, "inf": math.inf, "∞": math.inf}
_LONGEST_UNIT = 500  # characters


class UnitType(StrEnum):
    COMPOUND_WORD = "compound word"
    VERBAL_NOUN = "verbal noun"
    COLLOCATION = "collocation pattern"
    MODALITY = "modality"
    IDIOM = "idiom"
    COLLOQUIAL = "colloquial idiomatic phrase"
    SEMI_WORD = "semi-word"


class Component(NamedTuple):
    form: str
    pos: str
    distance: float

    @property
    def forms(self) -> list[str]:
        return [form for form in self.form.split("/") if form] or [self.form]

    def __str__(self) -> str:
        distance = "∞" if self.distance == math.inf else self.distance
        return f"{self.form}({self.pos},{distance})"


class Unit(NamedTuple):
    """Morphemes in a fixed order that translate as one word."""

    components: tuple[Component, ...]
    type: UnitType = UnitType.SEMI_WORD
    meaning: str = ""

    def __str__(self) -> str:
        return " ".join(map(str, self.components))


def parse_unit(
    notation: str, type: str = UnitType.SEMI_WORD, meaning: str = "", language: Language = KOREAN
) -> Unit:
    """Read one unit. The paper's hyphen before a particle or an ending is optional.

    >>> print(parse_unit("-는(mT,1) 것(ND, 2) 같(ADJ,0)", "modality", "seem"))
    는(mT,1) 것(ND,2) 같(ADJ,0)
    """
    if type not in list(UnitType):
        raise KmrError(f"{type!r} is not a type of unit; the types are {', '.join(UnitType)}")
    text = clean_text(plain_jamo(notation))
    if len(text) > _LONGEST_UNIT or _COMPONENT.sub("", text):
        raise KmrError(f"cannot read {text[:60]!r}; a unit looks like 신세(N,∞) 지(V,0)")
    components = []
    for form, pos, distance in _COMPONENT.findall(text):
        if pos not in language.parts_of_speech:
            known = ", ".join(language.parts_of_speech)
            raise KmrError(f"{pos} is not a part of speech; those are {known}")
        if distance not in _DISTANCES:
            raise KmrError(f"a distance is 1, 2 or ∞, or 0 after the last morpheme, not {distance}")
        components.append(Component(form, pos, _DISTANCES[distance]))
    if len(components) < 2 or components[0].form == ANY_FORM:
        raise KmrError(f"a unit has two or more morphemes, and the first is not {ANY_FORM}")
    if components[-1].distance or not all(each.distance for each in components[:-1]):
        raise KmrError("the distance 0 belongs to the last morpheme, and to no other")
    return Unit(tuple(components), UnitType(type), meaning)


def read_units(path: str | Path, language: Language = KOREAN) -> tuple[Unit, ...]:
    """Read a dictionary: lines of unit, type and meaning, with tabs between them."""
    units = []
    for number, line in enumerate(read_lines(path), 1):
        with _placed(path, number):
            if (version := _FORMAT_LINE.match(line)) and int(version[1]) > FORMAT:
                raise KmrError(f"unit format {version[1]} needs a newer release of kmr")
            if line.strip() and not line.startswith("# "):
                cells = line.split("\t")
                if len(cells) != 3:
                    raise KmrError("expected a unit, its type and its meaning, with tabs between")
                units.append(parse_unit(cells[0], cells[1].strip(), cells[2].strip(), language))
    return tuple(units)


def write_units(units: Iterable[Unit], path: Path) -> None:
    rows = (f"{unit}\t{unit.type}\t{unit.meaning}" for unit in units)
    write_lines(path, [f"# kmr units, format {FORMAT}", *rows])


@cache
def starter_units() -> tuple[Unit, ...]:
    """A small model-labelled dictionary, with some units of each type."""
    return read_units(DATA / "related" / "moon-lee-units.tsv")
