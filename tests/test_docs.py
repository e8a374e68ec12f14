"""The figures that the README repeats, and the links between pages."""

import re
from pathlib import Path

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


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_every_link_leads_somewhere(page):
    targets = re.findall(r"\]\((?!http|#)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
