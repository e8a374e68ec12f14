"""The figures that the README repeats, and the links between pages."""

import re
from pathlib import Path

import pandas as pd
import pytest

from kmr.reports import measured

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), *sorted(ROOT.glob("data/**/*.md"))]


@pytest.mark.parametrize(
    ("table", "page"),
    [("headline", "README.md"), ("tuned", "docs/results.md"), ("bible", "docs/results.md")],
)
def test_a_page_gives_the_committed_scores(table, page):
    lines = (ROOT / page).read_text("utf-8").splitlines()
    for row in measured(table).itertuples():
        score = f"{row.bleu:.2f} ({row.ci_low:.1f} to {row.ci_high:.1f})"
        assert any(line.startswith(f"| `{row.system}`") and score in line for line in lines)


def test_the_speed_page_gives_the_recorded_figures():
    page = (ROOT / "docs/speed.md").read_text("utf-8")
    speed, scale = (pd.read_csv(ROOT / f"benchmarks/results/{n}.csv") for n in ("speed", "scale"))
    for row in speed[speed.rival != "a minute"].itertuples():
        assert f"| {row.times_as_fast:.1f} ({row.lowest:.1f}) | {row.target:.0f} |" in page
    for stage, rows in scale.groupby("stage"):
        cells = (f"{row.seconds:.1f} s, {row.megabytes / 1024:.1f} GB" for row in rows.itertuples())
        assert f"| {stage} | {' | '.join(cells)} |" in page


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_every_link_leads_somewhere(page):
    targets = re.findall(r"\]\((?!http|#)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
