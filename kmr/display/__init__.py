"""Diagrams, charts and tables for the notebooks.

Names load on first use, so that drawing one sentence does not import pandas or Altair.
"""

from kmr.lazy import lazy_names

_HOMES = {
    "setup": "theme",
    "Source": "source",
    "table": "tables",
    "reasons": "tables",
    "say": "tables",
    "gain_text": "tables",
    "checking": "exercises",
    "interlinear": "sentences",
    "gloss_line": "sentences",
    "diagram": "reorderings",
    "grid": "alignments",
    "growth": "alignments",
    "tree_diagram": "trees",
    "rule_card": "rules",
    "reading": "rules",
    "side_by_side": "figure",
    "stacked": "figure",
    "gloss": "glosses",
    "glossed": "glosses",
    "TAG_NAMES": "glosses",
    "Playground": "playground",
}
__all__ = list(_HOMES)
__getattr__ = lazy_names(__name__, _HOMES)
