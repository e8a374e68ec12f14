"""Ties the figures in the README and the docs to `data/results`; tests/test_docs.py checks them.

`python docs/figures.py` rewrites each table that follows a comment `<!-- table: NAME -->`. A figure
in a sentence is edited by hand. `in_prose` lists each page's figures in order, without their words.
"""

import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd

import kmr
from kmr._support.files import write_lines
from kmr.display.tables import _gain

ROOT = Path(__file__).parents[1]
LIMITS = (0, 6)
measured = cache(kmr.measured)


def row(table: str, system: str, limit: int) -> pd.Series:
    (found,) = measured(table).query("system == @system and distortion == @limit").itertuples()
    return found


def gain(scores: Any) -> str:
    return "" if pd.isna(scores.gain) else _gain(scores)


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


def described(name: str) -> str:
    system = kmr.SYSTEMS[name]
    return f"`{name}`: {system.description}" + (" †" if system.designed_on else "")


def fair(table: str = "folds-fair") -> str:
    rows = []
    for r in measured(table).itertuples():
        scores = f"{r.bleu:.2f}", gain(r), f"{r.chrf:.2f}", f"{r.ribes:.1f}"
        rows.append([described(r.system), str(r.distortion), *scores])
    return markdown(["System", "Limit", "BLEU", "Gain over base", "chrF", "RIBES"], rows)


def trainings(scores: pd.Series) -> list[str]:
    """The gain and the limit of each fold or seed."""
    gains = map("{:+.2f}".format, scores.filter(regex="^gain_(fold|seed)").dropna())
    return [" ".join(gains), " ".join(map(str, scores.filter(like="distortion_")))]


def each_fold() -> str:
    rows = [[f"`{r.system}`", *trainings(r)] for _, r in measured("folds-fair").iterrows()]
    return markdown(["System", "Each fold's gain", "Each fold's limit"], rows)


def each_seed() -> str:
    rows = [
        [f"`{r.system}`", f"{r.bleu:.2f}", gain(r), *trainings(r)]
        for _, r in measured("fair-test").iterrows()
    ]
    return markdown(["System", "BLEU", "Gain", "Each seed's gain", "Each seed's limit"], rows)


def gains_by(table: str, column: str, label: Callable[[Any], str] = str) -> str:
    """A row for each system, and a column of gains for each value of `column`."""
    gains = measured(table).dropna(subset="gain")
    heads = [
        f"{label(value)} ({its.sentences.max():,})"
        for value, its in gains.groupby(column, sort=False)
    ]
    rows = [
        [f"`{name}`", *map(gain, its.itertuples())]
        for name, its in gains.groupby("system", sort=False)
    ]
    return markdown(["System", *heads], rows)


def curves() -> str:
    table, rows = measured("fair-by-limit"), []
    for (name, tuned), its in table.groupby(["system", "tuned"], sort=False):
        cells = [
            f"{r.bleu:.2f}, {r.reordering_ms + r.decoding_ms:.1f} ms" for r in its.itertuples()
        ]
        rows.append([f"`{name}`, {'tuned' if tuned else 'untuned'}", *cells])
    return markdown(["System", *(f"Limit {n}" for n in table.distortion.unique())], rows)


def listing(table: str, **more: Callable[[Any], str]) -> str:
    """Each row's BLEU and gain, and any further columns."""
    rows = [
        [r.system, *(cell(r) for cell in more.values()), f"{r.bleu:.2f}", gain(r)]
        for r in measured(table).itertuples()
    ]
    return markdown(["System", *(head.replace("_", " ") for head in more), "BLEU", "Gain"], rows)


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
    rows = []
    for name, its in (
        measured("hybrid-controls").query("part == 'test'").groupby("system", sort=False)
    ):
        alone, rival = its.itertuples()
        rows.append([str(name), f"{alone.bleu:.2f}", gain(alone), gain(rival), f"{alone.chrf:.2f}"])
    return markdown(["Translator", "BLEU", "Over neural base", "Over hybrid", "chrF"], rows)


def slips() -> str:
    rows = []
    for (system, part), table in (
        measured("slips").replace("best", "tree-orders").groupby(["system", "part"], sort=False)
    ):
        counts = table.groupby("slip", sort=False)
        cells = ["{:,} → {:,} of {:,}".format(*its.slips, its.lines.max()) for _, its in counts]
        rows.append([f"{system}, {part}", *cells, gain(table.iloc[-1])])
    return markdown(["Translator", *measured("slips").slip.unique(), "BLEU gained"], rows)


def trials() -> str:
    rows = []
    for r in pd.read_csv(ROOT / "docs/trials.csv").itertuples():
        change = f"{r.gain:+.2f}" if pd.isna(r.gain_low) else gain(r)
        rows.append([r.idea, f"`{r.system}`", f"{r.sentences:,}", change])
    return markdown(["Idea", "System", "Sentences", "Change in BLEU"], rows)


TABLES: dict[str, Callable[[], str]] = {
    "fair": fair,
    "fair-test": each_seed,
    "fair-bible": lambda: fair("fair-bible"),
    "fair-by-length": lambda: gains_by("fair-by-length", "morphemes"),
    "fair-by-limit": curves,
    "fair-links-or-order": lambda: listing("fair-links-or-order"),
    "fair-near-twins": lambda: gains_by(
        "fair-near-twins", "twin", ["No twin", "A twin"].__getitem__
    ),
    "folds-free-jumps": lambda: listing(
        "folds-free-jumps",
        Weight_of_a_jump=lambda r: str(r.jump_weight),
        Morphemes=lambda r: f"{r.morphemes:.1f}",
    ),
    "folds-priorities": lambda: listing(
        "folds-priorities", Sentences_changed=lambda r: f"{r.changed:,}"
    ),
    "each fold": each_fold,
    "folds-aligners": lambda: thesis_by("folds-aligners", "aligner"),
    "folds-by-type": lambda: thesis_by("folds-by-type", "type"),
    "chrf": chrf,
    "neural": neural,
    "hybrid": hybrid,
    "slips": slips,
    "trials": trials,
}


def with_fresh_tables(page: str) -> str:
    def fresh(found: re.Match[str]) -> str:
        name = found[1]
        return f"<!-- table: {name} -->\n\n{TABLES[name]() if name in TABLES else systems(name)}\n"

    return re.sub(r"<!-- table: (.*?) -->\n\n(?:\|.*\n)*\n?", fresh, page).rstrip() + "\n"


@cache
def in_prose() -> dict[str, list[str]]:
    """For each page, the figures in its sentences, in the order in which they stand."""
    its_way = [row("folds-protocol", "thesis", limit) for limit in LIMITS]
    claimed = list(kmr.display.quoted_gains().query("system == 'thesis'").itertuples())
    our_points, their_points = ([f"{r.gain:+.2f}" for r in rows] for rows in (its_way, claimed))
    shares = [percent(r) for r in (*its_way, *claimed)]
    strong = measured("folds-fair").set_index("system")
    on_test = measured("fair-test").set_index("system")
    network = measured("neural").query("system == 'base' and part == 'test'").bleu[:2].mean()
    spread = measured("fair-tuning-seeds").groupby("system").bleu.agg(lambda s: s.max() - s.min())
    pieces, coverage = measured("folds-in-pieces"), measured("coverage").iloc[0]
    missed = [f"{r.form}/{r.tag} ({r[3]:,})" for r in measured("unmatched")[:8].itertuples()]
    pooled = measured("neural-seeds").query("system == 'tree'").set_index("part").loc
    return {
        "results.md": [
            f"{spread['base']:.2f}",
            f"{spread['precedence']:.2f}",
            gain(pooled["test"]),
            gain(pooled["test and tune"]),
        ],
        "README.md": [
            *our_points,
            *their_points,
            *shares,
            gain(on_test.loc["best"]),
            gain(on_test.loc["precedence"]),
            f"{network:.0f}",
            gain(pooled["test"]),
        ],
        "thesis.md": [
            *shares,
            *their_points,
            *(f"{-r.chrf_gain:.1f}" for r in its_way),
            gain(strong.loc["thesis"]),
            *(gain(row("headline", "thesis", limit)) for limit in LIMITS),
            str(len(pieces)),
            str(sum(pieces.gain_low > 0)),
            f"{-strong.chrf_gain['thesis']:.2f}",
            f"{coverage.percent_matched:.1f}%",
            f"{coverage.percent_of_functional:.1f}%",
            *missed,
        ],
    }


if __name__ == "__main__":
    for path in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
        write_lines(path, with_fresh_tables(path.read_text("utf-8")).splitlines())
