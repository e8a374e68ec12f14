"""Draw the diagrams, charts, tables and widgets of the notebooks, which begin with:

    from kmr import display
    display.setup()

Names load on first use, so that drawing one sentence does not import pandas or Altair.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING, Any

from kmr._support.lazy import lazy_names

# Each module, and the names that it offers here.
_EXPORTS = {
    "alignments": ["grid", "growth"],
    "charts": [
        "bars",
        "beside",
        "bleu_chart",
        "gain_chart",
        "histogram",
        "intervals",
        "line",
        "scatter",
        "titled",
    ],
    "exercises": ["check", "checking"],
    "figure": ["Figure", "side_by_side", "stacked"],
    "glosses": ["TAG_NAMES", "gloss", "glossed", "guess_glosses"],
    "pairs": ["a3_record", "pair_grid", "phrasebook_pair"],
    "papers": ["related_papers"],
    "parses": ["parse_diagram"],
    "phrases": ["jumps", "phrase_diagram"],
    "playground": ["Playground", "edited"],
    "precedence": ["precedence_diagram", "precedence_table", "rules_curve"],
    "reorderings": ["diagram"],
    "results": ["at_limit", "best_units", "described", "listed", "quoted_gains"],
    "romanize": ["romanize"],
    "rule_book": ["RuleBook"],
    "rules": ["reading", "rule_card"],
    "sentences": ["gloss_line", "interlinear"],
    "source": ["Origin", "Source"],
    "tables": ["gain_text", "reasons", "say", "table"],
    "theme": ["setup"],
    "trees": ["tree_diagram"],
    "workbench": ["Workbench"],
}
if TYPE_CHECKING:  # the same names, for editors and type checkers
    from kmr.display import charts as charts
    from kmr.display.alignments import grid as grid
    from kmr.display.alignments import growth as growth
    from kmr.display.charts import bars as bars
    from kmr.display.charts import beside as beside
    from kmr.display.charts import bleu_chart as bleu_chart
    from kmr.display.charts import gain_chart as gain_chart
    from kmr.display.charts import histogram as histogram
    from kmr.display.charts import intervals as intervals
    from kmr.display.charts import line as line
    from kmr.display.charts import scatter as scatter
    from kmr.display.charts import titled as titled
    from kmr.display.exercises import check as check
    from kmr.display.exercises import checking as checking
    from kmr.display.figure import Figure as Figure
    from kmr.display.figure import side_by_side as side_by_side
    from kmr.display.figure import stacked as stacked
    from kmr.display.glosses import TAG_NAMES as TAG_NAMES
    from kmr.display.glosses import gloss as gloss
    from kmr.display.glosses import glossed as glossed
    from kmr.display.glosses import guess_glosses as guess_glosses
    from kmr.display.pairs import a3_record as a3_record
    from kmr.display.pairs import pair_grid as pair_grid
    from kmr.display.pairs import phrasebook_pair as phrasebook_pair
    from kmr.display.papers import related_papers as related_papers
    from kmr.display.parses import parse_diagram as parse_diagram
    from kmr.display.phrases import jumps as jumps
    from kmr.display.phrases import phrase_diagram as phrase_diagram
    from kmr.display.playground import Playground as Playground
    from kmr.display.playground import edited as edited
    from kmr.display.precedence import precedence_diagram as precedence_diagram
    from kmr.display.precedence import precedence_table as precedence_table
    from kmr.display.precedence import rules_curve as rules_curve
    from kmr.display.reorderings import diagram as diagram
    from kmr.display.results import at_limit as at_limit
    from kmr.display.results import best_units as best_units
    from kmr.display.results import described as described
    from kmr.display.results import listed as listed
    from kmr.display.results import quoted_gains as quoted_gains
    from kmr.display.romanize import romanize as romanize
    from kmr.display.rule_book import RuleBook as RuleBook
    from kmr.display.rules import reading as reading
    from kmr.display.rules import rule_card as rule_card
    from kmr.display.sentences import gloss_line as gloss_line
    from kmr.display.sentences import interlinear as interlinear
    from kmr.display.source import Origin as Origin
    from kmr.display.source import Source as Source
    from kmr.display.tables import gain_text as gain_text
    from kmr.display.tables import reasons as reasons
    from kmr.display.tables import say as say
    from kmr.display.tables import table as table
    from kmr.display.theme import setup as setup
    from kmr.display.trees import tree_diagram as tree_diagram
    from kmr.display.workbench import Workbench as Workbench

_HOMES = {name: module for module, names in _EXPORTS.items() for name in names}
_MODULES = ("charts", "romanize")  # the second can be called, as its function is
_find = lazy_names(__name__, _HOMES)
__all__ = ["charts", *_HOMES]

if not TYPE_CHECKING:  # so that a type checker reports a misspelt name

    def __getattr__(name: str) -> Any:
        return _import_module(f"{__name__}.{name}") if name in _MODULES else _find(name)


def __dir__() -> list[str]:
    return __all__
