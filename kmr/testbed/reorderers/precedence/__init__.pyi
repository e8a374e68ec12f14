# The names that this package offers. Type checkers read them here, and so does `__init__.py`.
from kmr.testbed.reorderers.precedence.learn import learn_precedence as learn_precedence
from kmr.testbed.reorderers.precedence.notation import format_precedence as format_precedence
from kmr.testbed.reorderers.precedence.notation import parse_precedence as parse_precedence
from kmr.testbed.reorderers.precedence.notation import read_precedence as read_precedence
from kmr.testbed.reorderers.precedence.notation import starter_rules as starter_rules
from kmr.testbed.reorderers.precedence.notation import write_precedence as write_precedence
from kmr.testbed.reorderers.precedence.reorderer import PrecedenceReorderer as PrecedenceReorderer
from kmr.testbed.reorderers.precedence.reverse import ReverseReorderer as ReverseReorderer
from kmr.testbed.reorderers.precedence.rule import PrecedenceRule as PrecedenceRule
from kmr.testbed.reorderers.precedence.tree import PrecedenceTree as PrecedenceTree
