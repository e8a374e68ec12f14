"""docs/english-korean.md gives the committed figures."""

from pathlib import Path

import pandas as pd

from kmr._support.resources import DATA
from kmr.testbed.reports import measured

PAGE = (Path(__file__).parents[3] / "docs/english-korean.md").read_text("utf-8")


def test_the_scores():
    for system, rows in measured("enko-scores").groupby("system"):
        at_0, at_6 = rows.sort_values("distortion").itertuples()
        gain = f"{at_6.chrf_gain:+.2f} ({at_6.chrf_gain_low:.2f} to {at_6.chrf_gain_high:.2f})"
        cells = f"| {at_0.chrf:.2f} | {at_6.chrf:.2f} | {gain * (system != 'base')} |"
        [line] = [line for line in PAGE.splitlines() if line.startswith(f"| `{system}` |")]
        assert line.endswith(f"{cells} {at_6.bleu:.2f} |")
        assert at_6.bleu_signature in PAGE and at_6.chrf_signature in PAGE


def test_style_and_spelling():
    styles, spelling = measured("enko-styles"), measured("enko-spelling").query("part == 'test'")
    prose = " ".join(PAGE.split())
    assert f"at least {(100 * styles.in_style // styles.end_in_a_verb).min()}% are" in prose
    tagged, translated = (int(100 * share) for share in spelling.exact)
    assert f"{tagged}% come back" in prose and f"{translated}% from the translator's" in prose


def test_the_table_of_ratings_counts_the_ratings():
    rated = pd.read_csv(DATA / "related/choi-ratings.csv").groupby(["system", "rating"]).size()
    counted = measured("choi-ratings").groupby(["system", "rating"]).sentences.sum()
    assert counted.to_dict() == rated.to_dict()
