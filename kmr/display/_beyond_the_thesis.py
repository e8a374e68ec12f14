"""Tabulate the units that learned rules move, for notebook 09."""

import pandas as pd

from kmr.rules.notation import parse_rule
from kmr.testbed.words.glosses import glossed


def best_units(rules: pd.DataFrame, count: int) -> pd.DataFrame:
    """From a table of learned rules, the units of several morphemes that mend most, glossed."""
    rows = [
        (" + ".join(map(glossed, unit)), row["movement"], row["count"])
        for _, row in rules.sort_values("gain", ascending=False, kind="stable").iterrows()
        if len(unit := parse_rule(row["rule"], row["tag"]).unit) > 1
    ]
    return pd.DataFrame(rows[:count], columns=["unit", "movement", "times used"])
