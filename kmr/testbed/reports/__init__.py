"""Compute the committed result tables, and read them for the notebooks.

`python -m kmr.testbed.reports [NAME ...]` remakes them from the public corpora.
"""

from collections.abc import Callable
from importlib import import_module
from pathlib import Path

import pandas as pd

from kmr._support.resources import DATA
from kmr.errors import KmrError

RESULTS = DATA / "results"
_COUNTS = RESULTS / "counts"
# Each of these modules has TABLES, a dictionary from a table's name to the function that makes it.
_MODULES = [
    "analysis",
    "translation",
    "folds",
    "_from_counts",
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
    """The table `name` that we computed on a public corpus; results/index.tsv lists them."""
    return _read(RESULTS / f"{name}.csv")


def counted(name: str) -> pd.DataFrame:
    """Read one of our runs over five folds, such as `fair`, `thesis` or `default`.

    There is a row for each system, limit and sentence, with the n-gram counts that scores are made
    of and none of the text. Choose rows by `system`, `distortion`, `fold`, `morphemes`, `type` or
    `twin`, and give them to `compare`.
    """
    from kmr.testbed.reports._counted import read_counts

    names = sorted(path.stem for path in _COUNTS.glob("*.parquet"))
    if name not in names:
        raise KmrError(f"there is no stored run {name!r}; choose from {', '.join(names)}")
    return read_counts(_COUNTS / f"{name}.parquet")


def quoted(name: str) -> pd.DataFrame:
    """A table quoted from the thesis, such as `table-06-retention`."""
    return _read(DATA / "thesis" / f"{name}.csv")


def recipes() -> dict[str, Callable[[], pd.DataFrame]]:
    modules = (import_module(f"kmr.testbed.reports.{module}") for module in _MODULES)
    return {name: make for module in modules for name, make in module.TABLES.items()}


def _read(path: Path) -> pd.DataFrame:
    return pd.read_csv(path, keep_default_na=False, na_values=[""])  # NULL is a translation here
