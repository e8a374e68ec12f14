"""Compute the committed result tables, and read them for the notebooks.

`python -m kmr.testbed.reports [NAME ...]` remakes them from the public corpora.
"""

from collections.abc import Callable
from importlib import import_module
from pathlib import Path

import pandas as pd

from kmr._support.resources import DATA

RESULTS = DATA / "results"
# Each of these modules has TABLES, a dictionary from a table's name to the function that makes it.
_MODULES = [
    "analysis",
    "translation",
    "folds",
    "_na",
    "_fair",
    "li",
    "moon_lee",
    "kim",
    "choi",
    "english_korean",
    "neural",
    "_hybrid_controls",
    "_japanese",
]


def measured(name: str) -> pd.DataFrame:
    """The table `name` that we computed on a public corpus; docs/results.md lists them."""
    return _read(RESULTS / f"{name}.csv")


def quoted(name: str) -> pd.DataFrame:
    """A table quoted from the thesis, such as `table-06-retention`."""
    return _read(DATA / "thesis" / f"{name}.csv")


def recipes() -> dict[str, Callable[[], pd.DataFrame]]:
    modules = (import_module(f"kmr.testbed.reports.{module}") for module in _MODULES)
    return {name: make for module in modules for name, make in module.TABLES.items()}


def _read(path: Path) -> pd.DataFrame:
    return pd.read_csv(path, keep_default_na=False, na_values=[""])  # NULL is a translation here
