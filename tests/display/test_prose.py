"""Figures and claims in Markdown: how a run refreshes them, and how nbval checks them."""

import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from bs4 import BeautifulSoup
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from kmr.display.notebooks import _prose
from kmr.display.notebooks.export import export_notebook
from kmr.display.notebooks.reading import measure_reading
from kmr.display.notebooks.run import run_notebook
from kmr.display.notebooks.saved import read_notebook
from kmr.errors import KmrError

CONFTEST = Path(__file__).parents[2] / "notebooks" / "conftest.py"


def figure(body, text="?"):
    return f'<span data-figure="{body}">{text}</span>'


def saved(path, *sources):
    """A notebook whose cells are code and Markdown in turn."""
    kinds = (new_code_cell, new_markdown_cell)
    nbformat.write(new_notebook(cells=[kinds[n % 2](s) for n, s in enumerate(sources)]), path)
    return path


def test_a_run_fills_in_each_figure_at_its_own_place(tmp_path):
    first = "It is **" + figure("{x['a'] * 2:+.2f}") + "**.\n<!-- assert x['a'] > 1 -->"
    second = "Now " + figure("{x}") + ", " + figure("{len(x) &lt; 4}")
    path = saved(tmp_path / "a.ipynb", "x = {'a': 1.5}", first, "x = '<b>'", second)
    run_notebook(path)
    notebook = read_notebook(path)
    assert [cell.get("execution_count") for cell in notebook.cells] == [1, None, 2, None]
    assert _prose.saved_figures(notebook.cells[3].source) == ["<b>", "True"]
    page = BeautifulSoup(
        export_notebook(path, tmp_path, tmp_path).read_text("utf-8"), "html.parser"
    )
    assert [each.text for each in page.find_all("p")] == ["It is +3.00.", "Now <b>, True"]
    assert measure_reading(notebook).words == 6


def test_a_run_names_every_false_claim_and_saves_nothing(tmp_path):
    claims = "<!-- assert x > 1 --><!-- assert x > 2 -->", "<!-- assert x == 0 -->"
    path = saved(tmp_path / "a.ipynb", "x = 2", claims[0], "x = 3", claims[1])
    before = path.read_bytes()
    with pytest.raises(KmrError, match=r"not so: x > 2; x == 0$"):
        run_notebook(path)
    assert path.read_bytes() == before


def test_nbval_fails_a_stale_figure_and_a_false_claim(tmp_path):
    shutil.copy(CONFTEST, tmp_path)
    fresh, stale, false = figure("{x}", "1"), figure("{x}", "1"), "<!-- assert x < 3 -->"
    path = saved(tmp_path / "a.ipynb", "x = 1", fresh, "x = 2", stale, "x = 3", false)
    command = [sys.executable, "-m", "pytest", "--nbval-lax", "-q", "-rA", "--tb=no", path.name]
    said = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    assert "PASSED a.ipynb::Prose in cell-2" in said
    assert "FAILED a.ipynb::Prose in cell-4" in said
    assert "FAILED a.ipynb::Prose in cell-6" in said
