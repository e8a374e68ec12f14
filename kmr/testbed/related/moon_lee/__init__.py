"""Find multi-word translation units, which may have gaps, as Moon and Lee do.

"Representation and Recognition Method for Multi-Word Translation Units in Korean-to-Japanese MT
System". Read `units` (the notation), `recognition` (the four rules), `mining`, then `reorderer`.
"""

from kmr.testbed.related.moon_lee.languages import ENGLISH, KOREAN
from kmr.testbed.related.moon_lee.mining import learn_units, mine_units
from kmr.testbed.related.moon_lee.recognition import Match, Recogniser, gather
from kmr.testbed.related.moon_lee.reorderer import UnitReorderer
from kmr.testbed.related.moon_lee.units import Unit, UnitType, parse_unit, read_units, starter_units

__all__ = [
    "ENGLISH",
    "KOREAN",
    "Match",
    "Recogniser",
    "Unit",
    "UnitReorderer",
    "UnitType",
    "gather",
    "learn_units",
    "mine_units",
    "parse_unit",
    "read_units",
    "starter_units",
]
