"""Every check has answers to try. `pytest --nbval notebooks` tries them (notebooks/conftest.py)."""

import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import numpy as np
import pandas as pd
import pytest
from nbformat.v4 import new_code_cell, new_notebook

import kmr
from kmr.display import check, checks
from kmr.display.checks import _answers as answers
from kmr.display.exercises import NOT_YET
from kmr.display.notebooks.saved import find_notebooks, read_notebook

FOLDER = Path(__file__).parents[2] / "notebooks"
PLUGIN = runpy.run_path(str(FOLDER / "conftest.py"))


@pytest.mark.parametrize("path", find_notebooks(FOLDER), ids=lambda path: path.stem)
def test_every_check_has_a_solution_another_form_and_a_near_miss(path):
    code = [cell for cell in read_notebook(path).cells if cell.cell_type == "code"]
    cells = [cell for cell in code if PLUGIN["CHECK"].search(cell.source)]
    exercises = PLUGIN["attempts"](path)
    assert len(exercises) == len(cells)
    for number, (cell, tried) in enumerate(zip(cells, exercises, strict=True), start=1):
        assert cell.source.startswith("display.check("), f"exercise {number} shows its workings"
        assert "".join(output.get("text", "") for output in cell.outputs).startswith(NOT_YET)
        assert {each.kind for each in tried} == {"accepted", "also right", "near miss"}, number
        assert all(each.hint for each in tried if each.kind == "near miss"), number


def test_nbval_fails_a_refused_form_an_accepted_miss_and_the_wrong_hint(tmp_path):
    blocks = {
        "n = 2": "PASSED",
        "# Also right\nn = 2.0": "PASSED",
        "# Also right\nn = '2'": "FAILED",
        "# Near miss. The hint says: again\nn = 3": "PASSED",
        "# Near miss. The hint says: again\nn = 2": "FAILED",
        "# Near miss. The hint says: outranked\nn = 3": "FAILED",
    }
    cells = ["from kmr.display import checking\nn = 0", "with checking(): assert n == 2, 'again'"]
    nbformat.write(new_notebook(cells=list(map(new_code_cell, cells))), tmp_path / "a.ipynb")
    shutil.copy(FOLDER / "conftest.py", tmp_path)
    (tmp_path / "solutions").mkdir()
    text = "".join(f"```python\n{block}\n```\n" for block in blocks)
    (tmp_path / "solutions/a.md").write_text(text, encoding="utf-8")
    command = [sys.executable, "-m", "pytest", "--nbval-lax", "-v", "--color=no", "--tb=no", "-rN"]
    report = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8").stdout
    lines = [line for line in report.splitlines() if "::Exercise" in line and "reset" not in line]
    assert ["PASSED" if "PASSED" in line else "FAILED" for line in lines] == [*blocks.values()]


def test_a_check_is_found_by_name_and_never_stops_the_notebook(tmp_path, monkeypatch, capsys):
    source = "def double(answer, of):\n    assert answer + 0 == 2 * of, 'Add it to itself.'"
    (tmp_path / "sums.py").write_text(source, encoding="utf-8")
    monkeypatch.setattr(checks, "__path__", [str(tmp_path)])
    for answer in (6, 9, ..., None):
        check("sums.double", answer, 3)
    right, wrong, blank, broken = capsys.readouterr().out.splitlines()
    assert (right, wrong) == ("Correct!", "Not yet. Add it to itself.")
    assert "Replace the ..." in blank and "TypeError" in broken
    for name in ("sums.treble", "products.double", "double"):
        with pytest.raises(kmr.KmrError, match="no exercise"):
            check(name, 6)


@pytest.mark.parametrize("form", [tuple, iter, str, np.array, pd.Series])
def test_positions_come_in_any_collection(form):
    assert answers.as_positions(form([3, 0, 10])) == [3, 0, 10]


@pytest.mark.parametrize("read", [answers.as_number, answers.as_positions, answers.as_links])
@pytest.mark.parametrize("answer", ["banana", None, True, [-1, 0.5]])
def test_what_cannot_be_read_gets_a_hint(read, answer):
    with pytest.raises(kmr.KmrError, match="Give"):
        read(answer)


@pytest.mark.parametrize(
    ("rule", "hint"),
    [("에|JKB -> E(PM1(VV))%UNM", "never fired"), ("에|JKB -> E()%UNM", "outranked.*SPN")],
)
def test_an_idle_rule_is_told_why(rule, hint):
    def expect_to_fire(text):
        theirs = answers.as_reorderer(text).rules
        reorderer = kmr.RuleReorderer([*kmr.thesis_rules(), *theirs])
        answers.expect_to_fire(theirs, reorderer, [kmr.Sentence.parse("학교|NNG 에|JKB")])

    expect_to_fire("에|JKB -> E(PM1(NNG))%UNM")
    with pytest.raises(kmr.KmrError, match=hint):
        expect_to_fire(rule)
