"""Makes `pytest --nbval notebooks` test the exercises too, in the kernel that nbval has started.

A cell that holds `with checking(` is a check, and the code cell before it is its starter. The
n-th Python block of `solutions/NAME.md` solves the n-th exercise of `NAME.ipynb`.
"""

import re
from collections import defaultdict
from pathlib import Path

import pytest
from nbformat.v4 import new_code_cell, new_output
from nbval.plugin import IPyNbCell

from kmr.display.exercises import CORRECT, NOT_YET

SOLUTIONS = Path(__file__).parent / "solutions"


def pytest_collection_modifyitems(items):
    """After each check: the solution, the check again, and the starter back in its place."""
    extended, done = [], defaultdict(int)
    for item in items:
        extended.append(item)
        if isinstance(item, IPyNbCell) and "with checking(" in item.cell.source:
            done[item.path] += 1
            extended += _exercise(item, done[item.path])
    items[:] = extended


def _exercise(check, number):
    name = f"{check.path.stem}, exercise {number}"
    if not "".join(out.get("text", "") for out in check.cell.outputs).count(NOT_YET):
        raise_in_kernel = f"raise AssertionError({f'{name}: the check accepts the starter'!r})"
        return [_step(check, f"Exercise {number} starter", raise_in_kernel)]
    file = SOLUTIONS / f"{check.path.stem}.md"
    text = file.read_text("utf-8") if file.exists() else ""
    solutions = re.findall(r"^```python\n(.*?)^```", text, re.DOTALL | re.MULTILINE)
    missing = f"raise AssertionError({f'{name}: no solution in {file.name}'!r})"
    solution = solutions[number - 1] if number <= len(solutions) else missing
    starter = [cell for cell in check.parent.nb.cells if cell.cell_type == "code"][
        check.cell_num - 1
    ]
    return [
        _step(check, f"Exercise {number} solution", solution),
        _step(check, f"Exercise {number} accepted", check.cell.source, prints=f"{CORRECT}\n"),
        _step(check, f"Exercise {number} reset", starter.source),
    ]


def _step(check, name, source, prints=None) -> pytest.Item:
    outputs = [new_output("stream", text=prints)] if prints else []
    return IPyNbCell.from_parent(
        check.parent,
        name=name,
        cell_num=check.cell_num,
        cell=new_code_cell(source, execution_count=1, outputs=outputs),
        options=defaultdict(bool, check=prints is not None),
    )
