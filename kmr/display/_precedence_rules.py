"""Tabulate precedence rules and chart BLEU against their number, for notebook 10."""

from collections.abc import Iterable

import altair as alt
import pandas as pd

from kmr.display.charts import Chart, line
from kmr.display.palette import GREY, MUTED
from kmr.display.source import Origin
from kmr.testbed.reorderers.precedence.rule import PrecedenceRule


def precedence_table(rules: Iterable[PrecedenceRule]) -> pd.DataFrame:
    """A row for each rule, numbered from 1: the rule, and its comment or else its reading."""
    rows = [(n, str(rule), rule.comment or rule.english) for n, rule in enumerate(rules, start=1)]
    return pd.DataFrame(rows, columns=["", "rule", "what it does"])


def rules_curve(
    curve: pd.DataFrame, others: pd.DataFrame, source: Origin, limit: int, width: int = 300
) -> Chart:
    """BLEU against the column `rules` at one distortion limit. Each of `others` is a level line."""
    points = curve[(curve.distortion == limit) & (curve.rules > 0)]
    points = points.rename(columns={"rules": "number of precedence rules", "bleu": "BLEU"})
    title, axes = f"Distortion limit {limit}", ("number of precedence rules", "BLEU")
    chart = line(points, source, title, *axes, log_x=True, width=width)
    levels = others.loc[others.distortion == limit, ["system", "bleu"]].sort_values("bleu")
    up = alt.Y("y:Q", scale=alt.Scale(zero=False, padding=16))
    # The lowest name goes under its line and the rest over theirs, so that close ones stay apart.
    for n, (system, bleu) in enumerate(levels.itertuples(index=False)):
        level = alt.Chart(alt.Data(values=[{"y": bleu}])).encode(up)
        name = {"text": system, "x": 4, "dy": -6 if n else 8, "align": "left", "color": MUTED}
        name |= {"x": width - 4, "align": "right"} if n < len(levels) - 1 else {}
        chart += level.mark_rule(color=GREY, strokeDash=[4, 3])
        chart += level.mark_text(**name)
    return chart
