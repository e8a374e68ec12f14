import re
import shutil
import subprocess
import sys
from base64 import b64decode
from io import BytesIO
from pathlib import Path

import nbformat
import pytest
from bs4 import BeautifulSoup
from fontTools.ttLib import TTFont
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from kmr.display.notebooks.export import export_notebook
from kmr.display.notebooks.run import run_notebook
from kmr.display.notebooks.saved import PNG, read_notebook, rich_outputs
from kmr.errors import KmrError

CHART = 'charts.bleu_chart(pd.DataFrame({"system": ["조사"], "bleu": [31.89]}), Source.THESIS)'
CHECK = 'with checking(answer):\n    assert answer == 2, "Count again."'
CELLS = [
    "import pandas as pd\nfrom kmr.display import Source, charts, checking, say, setup\nsetup()",
    CHART,
    CHART,
    'say(f"It is {31.89}.")',
    *["answer = ...", CHECK] * 2,
]


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    path = tmp_path_factory.mktemp("notebooks") / "small.ipynb"
    intro = new_markdown_cell("학교, [next](next.ipynb#top) and [answers](solutions/small.md)")
    nbformat.write(new_notebook(cells=[intro, *map(new_code_cell, CELLS)]), path)
    run_notebook(path)
    return path


def test_nbval_passes_a_rerun_and_fails_a_changed_value_or_a_wrong_solution(saved, tmp_path):
    notebook = read_notebook(saved)
    for cell in notebook.cells[3:5]:  # the second chart, and the prose
        cell.source = cell.source.replace("31.89", "31.891")
    nbformat.write(notebook, tmp_path / saved.name)
    shutil.copy(Path(__file__).parents[2] / "notebooks/conftest.py", tmp_path)
    (tmp_path / "solutions").mkdir()
    (tmp_path / "solutions/small.md").write_text(
        "".join(f"```python\nanswer = {n}\n```\n" for n in (2, 3))
    )

    command = [sys.executable, "-m", "pytest", "--nbval", "-v", "--color=no"]
    report = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    verdicts = dict(re.findall(r"::(\w[\w ]+) (PASSED|FAILED)", report))
    assert verdicts["Cell 1"] == verdicts["Exercise 1 accepted"] == "PASSED", report
    failed = [name for name, verdict in verdicts.items() if verdict == "FAILED"]
    assert failed == ["Cell 2", "Cell 3", "Exercise 2 accepted"]


def test_a_fresh_run_leaves_no_diff(saved, tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONHASHSEED", "7")
    again = Path(shutil.copy(saved, tmp_path))
    run_notebook(again)
    assert again.read_bytes() == saved.read_bytes()
    notebook = read_notebook(again)
    assert b64decode(next(rich_outputs(notebook)).data[PNG]).startswith(b"\x89PNG")
    assert [cell.source[:3] for cell in notebook.cells if cell.metadata] == ["say"]


def test_the_export_needs_no_network_script_or_font(saved, tmp_path):
    html = export_notebook(saved, saved.parent, tmp_path).read_text("utf-8")
    page = BeautifulSoup(html, "html.parser")
    assert not page.find_all(["script", "link"])
    assert [image["src"][:14] for image in page.find_all("img")] == ["data:image/svg"] * 2
    following, answers = (link["href"] for link in page.find_all("a"))
    assert following == "next.html#top"
    assert (tmp_path / "html" / answers).resolve() == saved.parent / "solutions/small.md"
    assert "It is 31.89." in page.text and "say(" not in page.text
    font = TTFont(BytesIO(b64decode(re.search(r"woff;base64,([^)]+)", html)[1])))
    assert set(map(ord, "학교조사")) <= set(font.getBestCmap())
    assert sorted(p.name for p in (tmp_path / "figures").iterdir()) == [
        "small-01.svg",
        "small-02.svg",
    ]


def test_a_failing_notebook_is_named_and_left_alone(tmp_path):
    path = tmp_path / "bad.ipynb"
    nbformat.write(new_notebook(cells=[new_code_cell("1 / 0")]), path)
    before = path.read_bytes()
    with pytest.raises(KmrError, match=r"(?s)bad\.ipynb.*ZeroDivisionError"):
        run_notebook(path)
    assert path.read_bytes() == before


@pytest.mark.parametrize("text", ["", "[]", "{}", '{"nbformat": 4}'])
def test_other_files_are_refused(tmp_path, text):
    (tmp_path / "x.ipynb").write_text(text)
    with pytest.raises(KmrError, match="not a Jupyter notebook"):
        read_notebook(tmp_path / "x.ipynb")
