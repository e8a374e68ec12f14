"""Ties the figures in the README and the docs to `data/results`; tests/test_docs.py checks them.

`python docs/figures.py` rewrites each table that follows a comment `<!-- table: NAME -->`. A figure
in a sentence is listed in `sentences`, and edited by hand, since its wording may change too.
"""

import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd

import kmr
from kmr._support.files import write_lines

ROOT = Path(__file__).parents[1]
LIMITS = (0, 6)
measured = cache(kmr.measured)


def row(table: str, system: str, limit: int) -> pd.Series:
    (found,) = measured(table).query("system == @system and distortion == @limit").itertuples()
    return found


def gain(scores: Any) -> str:
    if pd.isna(scores.gain):
        return ""
    return f"{scores.gain:+.2f} ({scores.gain_low:+.2f} to {scores.gain_high:+.2f})"


def percent(scores: Any) -> str:
    return f"{scores.gain / (scores.bleu - scores.gain):.1%}"


def markdown(heads: list[str], rows: list[list[str]]) -> str:
    return "".join(f"| {' | '.join(cells)} |\n" for cells in [heads, ["---"] * len(heads), *rows])


def by_limit(table: pd.DataFrame, by: str, label: Callable[[str], str], *heads: str) -> str:
    """For each value of the column `by`: BLEU and the gain, at both limits."""
    rows = []
    for name, group in table.groupby(by, sort=False):
        cells = ([f"{each.bleu:.2f}", gain(each)] for each in group.itertuples())
        rows.append([label(str(name)), *(cell for pair in cells for cell in pair)])
    return markdown([*heads, "BLEU, limit 0", "Gain", "BLEU, limit 6", "Gain"], rows)


def systems(table: str) -> str:
    return by_limit(measured(table), "system", "`{}`".format, "System")


def headline() -> str:
    def described(name: str) -> str:
        system = kmr.SYSTEMS[name]
        return f"`{name}`: {system.description}" + " †" * bool(system.designed_on)

    return by_limit(measured("folds"), "system", described, "System")


def each_fold() -> str:
    table = measured("folds").dropna(subset="gain")
    rows = [
        [f"`{name}`", *(" ".join(map("{:+.2f}".format, gains)) for gains in folds.to_numpy())]
        for name, folds in table.filter(like="gain_fold").groupby(table.system, sort=False)
    ]
    return markdown(["System", "Each fold's gain at limit 0", "At limit 6"], rows)


def seeds() -> str:
    def spread(values: pd.Series, sign: str = "") -> str:
        low, mean, high = (f"{n:{sign}.2f}" for n in (values.min(), values.mean(), values.max()))
        return "" if values.isna().all() else f"{mean} ({low} to {high})"

    rows = []
    for name, group in measured("seeds").groupby("system", sort=False):
        cells = ([spread(at.bleu), spread(at.gain, "+")] for _, at in group.groupby("distortion"))
        rows.append([f"`{name}`", *(cell for pair in cells for cell in pair)])
    return markdown(["System", "BLEU, limit 0", "Gain", "BLEU, limit 6", "Gain"], rows)


def thesis_by(table: str, column: str) -> str:
    rows = measured(table).query("system == 'thesis'")
    if "sentences" in rows:
        rows = rows.sort_values(["sentences", "distortion"], ascending=[False, True])
        rows[column] += rows.sentences.map(" ({:,})".format)
    return by_limit(rows, column, str, column.capitalize())


def chrf() -> str:
    rows = [
        [f"`{r.system}`", str(r.distortion)]
        + [f"{n:.2f}" for n in (r.chrf, r.chrf_precision, r.chrf_recall, r.length_ratio)]
        for r in measured("folds").query("system in ['base', 'thesis']").itertuples()
    ]
    return markdown(["System", "Limit", "chrF", "Precision", "Recall", "Length ratio"], rows)


def neural() -> str:
    rows = []
    for _, trial in measured("neural").groupby(["pairs", "seed", "system"], sort=False):
        test, tune = trial.itertuples()
        scores = [f"{test.bleu:.2f}", gain(test), f"{test.chrf:.2f}", gain(tune)]
        rows.append([f"`{test.system}`", f"{test.pairs:,}", str(test.seed), *scores])
    return markdown(["System", "Pairs", "Seed", "BLEU", "Gain", "chrF", "Gain, tuning set"], rows)


def hybrid() -> str:
    table = measured("hybrid").query("part == 'test' and baseline == 'best'")
    rows = [[r.system, f"{r.bleu:.2f}", gain(r), f"{r.chrf:.2f}"] for r in table.itertuples()]
    return markdown(["Translator", "BLEU", "Gain over best", "chrF"], rows)


def slips() -> str:
    rows = []
    for (system, part), table in measured("slips").groupby(["system", "part"], sort=False):
        counts = table.groupby("slip", sort=False)
        cells = ["{:,} → {:,} of {:,}".format(*its.slips, its.lines.max()) for _, its in counts]
        rows.append([f"{system}, {part}", *cells, gain(table.iloc[-1])])
    return markdown(["Translator", *measured("slips").slip.unique(), "BLEU gained"], rows)


TABLES: dict[str, Callable[[], str]] = {
    "systems over folds": headline,
    "each fold": each_fold,
    "seeds": seeds,
    "folds-aligners": lambda: thesis_by("folds-aligners", "aligner"),
    "folds-by-type": lambda: thesis_by("folds-by-type", "type"),
    "chrf": chrf,
    "neural": neural,
    "hybrid": hybrid,
    "slips": slips,
}


def with_fresh_tables(page: str) -> str:
    def fresh(found: re.Match[str]) -> str:
        name = found[1]
        return f"<!-- table: {name} -->\n\n{TABLES[name]() if name in TABLES else systems(name)}\n"

    return re.sub(r"<!-- table: (.*?) -->\n\n(?:\|.*\n)*\n?", fresh, page).rstrip() + "\n"


@cache
def sentences() -> dict[str, list[str]]:
    """For each page, the stretches of prose that hold a figure."""
    its_way = [row("folds-protocol", "thesis", limit) for limit in LIMITS]
    trials = kmr.quoted("table-23-movement-types").set_index("system").bleu
    claim = kmr.quoted("table-25-comparison").iloc[-1]
    claimed = trials["thesis"] / trials["base"] - 1, claim.absolute_gain / claim.base_bleu
    replicated = [
        f"by {percent(its_way[0])} at limit 0 and {percent(its_way[1])} at limit 6",
        f"the thesis reports {claimed[0]:.1%} and {claimed[1]:.1%}",
    ]
    ours = {name: f"{row('folds', name, 6).gain:+.1f}" for name in ("precedence", "best")}
    moves = row("folds-protocol", "thesis-PI-CI-CE", 6)
    pieces, coverage = measured("folds-in-pieces"), measured("coverage").iloc[0]
    missed = ", ".join(
        f"{r.form}/{r.tag} ({r[3]:,})" for r in measured("unmatched")[:8].itertuples()
    )
    pooled = measured("neural-seeds").query("system == 'tree'").set_index("part").loc
    tested = measured("hybrid").query("part == 'test' and baseline == 'best'")
    kinds = {each.system: f"{each.bleu:.1f}" for each in tested.itertuples()}
    return {
        "results.md": [
            f"gains {gain(pooled['test'])} on the test set",
            f"and {gain(pooled['test and tune'])} with the tuning set",
        ],
        "README.md": [
            "scores {neural base} BLEU with no reordering, against {best} for".format(**kinds),
            f"score by {gain(pooled['test'])}, which",
            "together score {hybrid}".format(**kinds),
            *replicated,
            f"give {moves.gain:+.1f} BLEU of their {its_way[1].gain:+.1f} at limit 6",
            f"{ours['precedence']} BLEU with 200 readable rules and {ours['best']} with",
            f"the thesis's rules give {row('folds', 'thesis', 6).gain:+.1f}",
        ],
        "thesis.md": [
            *replicated,
            f"show {gain(row('headline', 'thesis', 0))} at limit 0",
            f"and {gain(row('headline', 'thesis', 6))} at limit 6",
            f"into {len(pieces)} test sets of that size, only {sum(pieces.gain_low > 0)} show",
            f"matches {coverage.percent_matched:.1f}% of the particles and endings",
            f"deletes {coverage.percent_of_functional:.1f}%",
            f"chrF still falls by {-row('folds-tuned', 'thesis', 0).chrf_gain:.2f}",
            missed,
        ],
    }


if __name__ == "__main__":
    for path in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
        write_lines(path, with_fresh_tables(path.read_text("utf-8")).splitlines())
