"""Diagrams, charts and tables for the notebooks.

Names load on first use, so that drawing one sentence does not import pandas or Altair.
"""

from importlib import import_module
from typing import Any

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


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
