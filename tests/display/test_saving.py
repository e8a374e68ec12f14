"""Tables as LaTeX, and figures as PDF, SVG and PNG. TeX and Poppler judge, if installed."""

import shutil
import subprocess
import sys

import pandas as pd
import pytest
from PIL import Image

import kmr
from kmr import display

TRICKY = ["E()%DEL", r"\input{x} $5 & #1", "[a] *b_c^d~e", 'x--y <z> | "q"']
TABLE = display.table(
    pd.DataFrame({"rule": TRICKY, "gain": [-1.5, 2, 3, None]}), display.Origin.THESIS, "100% sure"
)
KINDS = pd.DataFrame({"kind": ["조사", "ending"], "count": [9, 5]})
SCHOOL = kmr.RuleReorderer().reorder(kmr.Sentence.parse("학교|NNG 에|JKB 가|VV"))


def needs(*programs):
    return pytest.mark.skipif(not all(map(shutil.which, programs)), reason=f"needs {programs}")


def text_of(pdf):
    return subprocess.check_output(["pdftotext", "-layout", pdf, "-"], encoding="utf-8")


def test_latex_has_no_comment_or_command_from_a_cell(tmp_path):
    display.save(TABLE, tmp_path / "t.tex")
    tex = (tmp_path / "t.tex").read_text("utf-8")
    assert r"E()\%DEL & $-$1.50 \\" in tex
    assert tex.count("%") == tex.count(r"\%") == 2
    assert r"\input" not in tex and r"\toprule" in tex


@needs("xelatex", "pdftotext")
def test_latex_prints_every_cell_as_it_is_and_keeps_to_the_page(tmp_path):
    long = pd.DataFrame(
        {"n": range(120), "words": [f"row{n} " + "and more " * 20 for n in range(120)]}
    )
    long["rule"] = "E(MM1(a),PM1(EP),MP1(.),PP1(SF),MP2(NULL),PP2(NULL),ST(S),SP(3))%DEL"
    display.save(TABLE, tmp_path / "t.tex")
    display.save(long, tmp_path / "long.tex")
    start = r"\documentclass{article}\usepackage{booktabs}\begin{document}"
    (tmp_path / "a.tex").write_text(start + r"\input{t}\input{long}\end{document}")
    log = subprocess.check_output(["xelatex", "-halt-on-error", "a"], cwd=tmp_path, text=True)
    assert "Overfull" not in log and "too large" not in log
    printed = text_of(tmp_path / "a.pdf")
    assert [cell for cell in [*TRICKY, "100% sure", "row0", "row119"] if cell not in printed] == []


@needs("pdftotext")
def test_a_pdf_keeps_its_text_and_its_hangul(tmp_path):
    display.save(
        display.bars(KINDS, display.Origin.THESIS, "Tags", "kind", "count"), tmp_path / "c.pdf"
    )
    display.save(SCHOOL, tmp_path / "d.pdf")
    assert {"Tags", "조사", "ending"} <= set(text_of(tmp_path / "c.pdf").split())
    assert {"학교", "school"} <= set(text_of(tmp_path / "d.pdf").split())


def test_a_png_shows_the_hangul(tmp_path):
    def ink(form):
        display.save(display.Figure(f'<text y="20" font-size="20">{form}</text>', 60, 30, ""), path)
        return sum(Image.open(path).convert("LA").getchannel("L").histogram()[1:128])

    path = tmp_path / "a.png"
    assert ink("뷁") > ink("이") > ink(" ") + 100


def test_altairs_own_save_keeps_the_text_of_a_chart_that_was_never_shown(tmp_path):
    program = """
import altair as alt, kmr.display
kmr.display.setup()
alt.Chart(alt.Data(values=[{}])).mark_text(text="조사").save("a.pdf")
"""
    subprocess.run([sys.executable, "-c", program], cwd=tmp_path, check=True)
    assert b"NotoSansKR" in (tmp_path / "a.pdf").read_bytes()


@pytest.mark.parametrize(("item", "name"), [(TABLE, "a.pdf"), (SCHOOL, "a.tex"), (3, "a.svg")])
def test_a_wrong_format_is_refused(item, name, tmp_path):
    with pytest.raises(kmr.KmrError):
        display.save(item, tmp_path / name)
    assert not list(tmp_path.iterdir())


def test_exhibits_are_saved_again_but_never_over_an_edit(tmp_path):
    exhibits = display.Exhibits()
    assert exhibits.add("rules", TABLE, KINDS) is TABLE
    exhibits.add("school", SCHOOL)
    exhibits.save(tmp_path)
    exhibits.save(tmp_path)
    assert pd.read_csv(tmp_path / "tables/rules.csv").equals(KINDS)
    assert {path.name for path in tmp_path.glob("figures/*")} == {"school.pdf", "school.svg"}
    (tmp_path / "tables/rules.tex").write_text("mine")
    with pytest.raises(kmr.KmrError, match=r"rules\.tex"):
        exhibits.save(tmp_path)
    assert (tmp_path / "tables/rules.tex").read_text() == "mine"
