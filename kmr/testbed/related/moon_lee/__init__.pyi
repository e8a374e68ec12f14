# The names that this package offers. Type checkers read them here, and so does `__init__.py`.
from kmr.testbed.related.moon_lee.languages import ENGLISH as ENGLISH
from kmr.testbed.related.moon_lee.languages import KOREAN as KOREAN
from kmr.testbed.related.moon_lee.mining import learn_units as learn_units
from kmr.testbed.related.moon_lee.mining import mine_units as mine_units
from kmr.testbed.related.moon_lee.recognition import Match as Match
from kmr.testbed.related.moon_lee.recognition import Recogniser as Recogniser
from kmr.testbed.related.moon_lee.recognition import gather as gather
from kmr.testbed.related.moon_lee.reorderer import UnitReorderer as UnitReorderer
from kmr.testbed.related.moon_lee.units import Unit as Unit
from kmr.testbed.related.moon_lee.units import UnitType as UnitType
from kmr.testbed.related.moon_lee.units import parse_unit as parse_unit
from kmr.testbed.related.moon_lee.units import read_units as read_units
from kmr.testbed.related.moon_lee.units import starter_units as starter_units
