"""Which picture each kind of value gets when it is the last expression of a cell."""

from typing import TYPE_CHECKING, cast

from kmr.align.alignment import Alignment
from kmr.display.alignments import grid
from kmr.display.figure import Figure
from kmr.display.precedence import precedence_diagram
from kmr.display.reorderings import diagram
from kmr.display.rules import rule_card
from kmr.display.sentences import interlinear
from kmr.display.trees import tree_diagram
from kmr.errors import KmrError
from kmr.reorder.reordering import Reordering
from kmr.rules.rule import Rule
from kmr.sentence import Sentence
from kmr.testbed.reorderers.precedence.tree import PrecedenceTree

if TYPE_CHECKING:  # importing it would load numba
    from kmr.testbed.reorderers.tree.spans import SpanTree


def draw(value: object) -> Figure:
    """The picture of a sentence, a rule, an alignment, a reordering or a tree."""
    match value:
        case Sentence():
            return interlinear(value)
        case Rule():
            return rule_card(value)
        case Alignment():
            return grid(value)
        case Reordering():
            return diagram(value)
        case PrecedenceTree():
            return precedence_diagram(value)
    if hasattr(value, "swapped"):
        return tree_diagram(cast("SpanTree", value))
    raise KmrError(f"a {type(value).__name__} cannot be drawn")


def mimebundle(value: object) -> dict[str, str]:
    """SVG and plain text; plain text alone where the notebook packages are not installed."""
    try:
        return draw(value)._repr_mimebundle_()
    except KmrError:
        return {"text/plain": str(value)}
