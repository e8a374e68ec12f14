"""Derive result tables from the stored counts of the long runs. Each takes seconds."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from kmr.testbed.reports import counted
from kmr.testbed.reports.translation import _by_length
from kmr.testbed.runs.comparison import _counts, compare

MAIN = ["base", "thesis", "precedence", "best"]
PAIR = ["base", "thesis"]
_TEST_SET = 1269  # sentences of the benchmark's own


def chosen(run: str, systems: list[str]) -> pd.DataFrame:
    """Return the counts of some of a run's systems, in this order."""
    rows = counted(run)
    return pd.concat([rows[rows.system == name] for name in systems], ignore_index=True)


def scores(rows: pd.DataFrame, baseline: str = "base") -> pd.DataFrame:
    return compare(rows, baseline).drop(columns="chrf_signature")


def slices(rows: pd.DataFrame, column: str) -> pd.DataFrame:
    """Score the sentences with each value of a column apart."""
    return pd.concat(
        compare(its).assign(**{column: its[column].iloc[0]}, sentences=its.line.nunique())
        for _, its in rows.groupby(column)
    )


def in_pieces(rows: pd.DataFrame, size: int) -> pd.DataFrame:
    """Deal the sentences into test sets of about this size, and give the last system's gain."""
    counts, limit = _counts(rows), rows.distortion.iloc[0]
    shuffled = np.random.default_rng(1).permutation(rows.line.nunique())
    pieces = np.array_split(shuffled, len(shuffled) // size)
    return pd.concat(
        counts.take(its).compare().tail(1).assign(piece=n, sentences=len(its), distortion=limit)
        for n, its in enumerate(pieces, 1)
    )[["piece", "sentences", "system", "distortion", "gain", "gain_low", "gain_high", "p_value"]]


def rivals(by_protocol: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """Compare Na's parser with the thesis's rules, and the two together with each."""
    table = pd.concat(
        compare(rows, against).assign(protocol=protocol, against=against)
        for protocol, rows in by_protocol.items()
        for against in ("thesis", "na")
    )
    table = table[table.gain.notna() & table.system.isin(["na", "na-thesis"])]
    return table[["protocol", "system", "against", "distortion", "gain", "gain_low", "gain_high"]]


def _na_on_first_fold() -> pd.DataFrame:
    return pd.concat([chosen("thesis", PAIR).query("fold == 1"), counted("thesis-na")])


def _by_type() -> pd.DataFrame:
    table = slices(chosen("default", PAIR).drop(columns="fold"), "type")
    return table.drop(columns=["note", "chrf_signature"])


TABLES: dict[str, Callable[[], pd.DataFrame]] = {
    "folds-fair": lambda: scores(counted("fair")),
    "fair-by-length": lambda: _by_length(rows := chosen("fair", MAIN), rows.morphemes),
    "fair-near-twins": lambda: slices(chosen("fair", MAIN), "twin"),
    "folds-protocol": lambda: scores(counted("thesis")),
    "na-protocol": lambda: scores(_na_on_first_fold()),
    "folds-rivals": lambda: rivals(
        {"thesis": _na_on_first_fold(), "fair": chosen("fair", ["thesis", "na"])}
    ),
    "folds-na-variants": lambda: scores(
        chosen("default", ["na", "na-swapless", "na-thesis"]), "na"
    ),
    "folds-by-type": _by_type,
    "folds-in-pieces": lambda: in_pieces(
        chosen("default", PAIR).query("distortion == 6"), _TEST_SET
    ),
}
