"""The figures in the README and the docs, and the links between pages."""

import re
import runpy
from pathlib import Path

import pandas as pd
import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), *sorted(ROOT.glob("data/**/*.md"))]


FIGURES = runpy.run_path(str(ROOT / "docs/figures.py"))
DOCS = [page for page in PAGES if "data" not in page.relative_to(ROOT).parts]
# A score, a gain, a p-value or a share. A section number has no sign or second decimal.
FIGURE = re.compile(r"(?<![\w.])(?:[+-]\d+\.\d+|\d+\.\d\d+(?![.\d]\d)|\d+\.\d%)")
# What these pages give is no result: versions, a threshold, an example, and tested tolerances.
NO_RESULTS = {"install.md": r"3\.1\d|0\.62", "scoring.md": r"0\.05|0\.001|0\.25|1\.03"}
NO_RESULTS |= {"README.md": r"3\.1\d", "neural.md": r"2\.13", "results.md": r"0\.02|0\.45"}
NO_RESULTS |= {"translator.md": r"0\.0?1%?", "formats.md": r"0\.5%", "tree.md": r"0\.03|0\.78"}


@pytest.mark.parametrize("page", DOCS, ids=lambda page: page.name)
def test_every_figure_comes_from_its_table(page):
    text = page.read_text("utf-8")
    assert text == FIGURES["with_fresh_tables"](text), "run python docs/figures.py"
    prose = re.sub(r"<!-- .*? -->\n\n(\|.*\n)+|(?s:```.*?```)|`.*?`", "", text)
    prose = " ".join(prose.split())
    left = []
    for figure in FIGURES["in_prose"]().get(page.name, []):
        before, *after = re.split(rf"(?<![\d.,]){re.escape(figure)}(?![.,]?\d)", prose, maxsplit=1)
        assert after, f"{figure} is missing, or out of its order"
        left += FIGURE.findall(before)
        [prose] = after
    left += FIGURE.findall(prose)
    assert [n for n in left if not re.fullmatch(NO_RESULTS.get(page.name, ""), n)] == []


TESTED = [p for p in sorted(ROOT.glob("data/results/*.csv")) if "p_value" in p.read_text("utf-8")]


@pytest.mark.parametrize("path", TESTED, ids=lambda path: path.stem)
def test_a_tables_p_values_agree_with_its_intervals(path):
    table = pd.read_csv(path).dropna(subset="p_value")
    assert list(table.p_value < 0.05) == list(table.gain_low * table.gain_high > 0)


def test_every_paper_that_is_named_has_a_reference():
    sources = [*PAGES, *ROOT.glob("kmr/**/*.py"), *ROOT.glob("notebooks/**/*.ipynb")]
    text = " ".join(" ".join(path.read_text("utf-8").split()) for path in sources)
    others = r"(?:,? (?:and )?[A-Z]\w+)*?(?: et al\.)?(?:'s)?"
    cited = set(re.findall(rf"\b([A-ZÖ][a-zöć]+){others} \(?((?:19|20)\d\d)\)", text))
    entries = (ROOT / "docs/references.md").read_text("utf-8").split("\n- ")
    assert len(cited) > 15
    assert not {c for c in cited if not any(c[0] in e and c[1] in e for e in entries)}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_every_link_leads_somewhere(page):
    targets = re.findall(r"\]\((?!http|#)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_every_link_to_a_section_finds_its_heading(page):
    for name, section in re.findall(r"\]\((?!http)([^)#]+\.md)?#([^)]+)", page.read_text("utf-8")):
        text = (page.parent / name if name else page).read_text("utf-8")
        headings = re.findall(r"(?m)^#+ (.*)", text)
        assert section in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
