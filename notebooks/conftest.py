"""Makes `pytest --nbval notebooks` test the exercises too, in the kernel that nbval has started.

A cell that calls `display.check(` or `with checking(` is a check, and the code cell before it is
its starter. `solutions/NAME.md` has Python blocks to run in the starter's place, in the order of
the exercises. A block's first line says what it is:

    # Also right                          the check must accept it
    # Near miss. The hint says: WORDS     the check must refuse it, with those words
    anything else                         the solution of the next exercise

The figures and claims in Markdown cells are checked in the same kernel, each at its cell's place.
"""

import re
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

import pytest
from nbformat.v4 import new_code_cell
from nbval.plugin import IPyNbCell

from kmr.display.exercises import CORRECT, NOT_YET
from kmr.display.notebooks._prose import false_claims_code, figures_code, is_computed, saved_figures

SOLUTIONS = Path(__file__).parent / "solutions"
CHECK = re.compile(r"display\.check\(|with (?:display\.)?checking\(")
_TRIAL = """
import contextlib as _contextlib, io as _io
with _contextlib.redirect_stdout(_io.StringIO()) as _said:
    exec({check!r})
assert _said.getvalue().startswith({verdict!r}) and {hint!r} in _said.getvalue(), _said.getvalue()
"""
_PROSE = """
assert (_fresh := {fresh}) == (_saved := {saved!r}), f"the prose has {{_saved}}, not {{_fresh}}"
assert not (_false := {false}), f"the prose claims what is not so: {{_false}}"
"""


class Attempt(NamedTuple):
    kind: str  # "accepted" (the solution), "also right" or "near miss"
    source: str
    hint: str = ""


def attempts(notebook: Path) -> list[list[Attempt]]:
    """For each exercise of a notebook, its solution and then the other answers to try."""
    file, exercises = SOLUTIONS / f"{notebook.stem}.md", []
    text = file.read_text("utf-8") if file.exists() else ""
    for source in re.findall(r"^```python\n(.*?)^```", text, re.DOTALL | re.MULTILINE):
        if source.startswith("# Also right"):
            exercises[-1].append(Attempt("also right", source))
        elif source.startswith("# Near miss"):
            hint = source.splitlines()[0].partition("The hint says:")[2].strip()
            exercises[-1].append(Attempt("near miss", source, hint))
        else:
            exercises.append([Attempt("accepted", source)])
    return exercises


def pytest_collection_modifyitems(items):
    """After each check: every attempt with the check again, and the starter back in its place."""
    extended, done = [], defaultdict(int)
    for item in items:
        extended.append(item)
        if not isinstance(item, IPyNbCell):
            continue
        extended += _prose_after(item)
        if CHECK.search(item.cell.source):
            done[item.path] += 1
            extended += _exercise(item, done[item.path])
    items[:] = extended


def _prose_after(item):
    """A test for each Markdown cell with figures or claims, up to the next code cell."""
    code_cells = 0
    for number, cell in enumerate(item.parent.nb.cells, start=1):
        if cell.cell_type == "code":
            code_cells += 1
        elif max(code_cells - 1, 0) == item.cell_num and is_computed(text := cell.source):
            source = _PROSE.format(
                fresh=figures_code(text), saved=saved_figures(text), false=false_claims_code(text)
            )
            yield _step(item, f"Prose in cell-{number}", source)


def _exercise(check, number):
    exercises = attempts(check.path)
    if number > len(exercises):
        yield _step(check, f"Exercise {number} accepted", "assert False, 'it has no solution'")
        return
    for kind, source, hint in exercises[number - 1]:
        verdict = NOT_YET if kind == "near miss" else CORRECT
        trial = _TRIAL.format(check=check.cell.source, verdict=verdict, hint=hint)
        yield _step(check, f"Exercise {number} {kind}", source + trial)
    code = [cell for cell in check.parent.nb.cells if cell.cell_type == "code"]
    yield _step(check, f"Exercise {number} reset", code[check.cell_num - 1].source)


def _step(check, name, source) -> pytest.Item:
    return IPyNbCell.from_parent(
        check.parent,
        name=name,
        cell_num=check.cell_num,
        cell=new_code_cell(source, execution_count=1),
        options=defaultdict(bool, check=False),
    )
