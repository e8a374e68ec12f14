"""Run notebooks/report.ipynb with a user's parameters, and write its folder.

Its cells run in this process, not in a kernel. So progress, errors and Ctrl-C behave as in any
other command, and the cells can be handed our workers.
"""

import ast
import tempfile
import time
from collections.abc import Mapping
from concurrent.futures import Executor
from html import escape
from importlib.metadata import version
from pathlib import Path
from typing import Any

import nbformat
from IPython.core.formatters import DisplayFormatter
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_output

from kmr._support.progress import _time_left, notice
from kmr.display.notebooks._prose import figures_code, with_figures
from kmr.display.notebooks.course import SHIPPED
from kmr.display.notebooks.page import output_html, write_page
from kmr.display.notebooks.saved import normalised, read_notebook
from kmr.testbed.runs.output_folder import OutputFolder

NOTEBOOK, PAGE = "report.ipynb", "report.html"
_FOLDERS = ("tables", "figures")
_STYLE = "body { max-width: 900px; margin: 1em auto; padding: 0 1em } .output { overflow-x: auto }"


def write_report(
    output: Path,
    parameters: Mapping[str, object],
    executor: Executor | None,
    seconds: Mapping[str, float],
) -> dict[str, Any]:
    """Run the notebook, write it with its page, tables and figures, and return its variables.

    `seconds` has the time that the cell with each of these tags is expected to take.
    """
    folder = OutputFolder(output)
    notebook = _with_parameters(read_notebook(SHIPPED / "notebooks" / NOTEBOOK), parameters)
    with folder._as_one_change():
        folder.check([NOTEBOOK, PAGE], _FOLDERS)
        variables = _run(notebook, {**parameters, "EXECUTOR": executor}, seconds)
        notebook = normalised(notebook)
        files = {NOTEBOOK: f"{nbformat.writes(notebook)}\n".encode()}
        files[PAGE] = _page(notebook, f"A report on {variables['corpus'].name}")
        folder.write(variables["exhibits"]._files() | files, stale=_FOLDERS)
    return variables


def _run(
    notebook: NotebookNode, values: dict[str, object], seconds: Mapping[str, float]
) -> dict[str, Any]:
    """Run every cell, and say at each section how long is left."""
    variables: dict[str, Any] = {}
    started, expected, waiting = time.perf_counter(), 0.0, dict(seconds)
    for cell in notebook.cells:
        if cell.source.startswith("## "):
            slowness = max((time.perf_counter() - started) / expected, 1) if expected else 1
            left = _time_left(slowness * sum(waiting.values()))
            notice(f"== {cell.source.splitlines()[0][3:]} ({left} in all, or less if cached)")
        _run_cell(cell, variables)
        expected += sum(waiting.pop(tag, 0) for tag in cell.metadata.get("tags", []))
        if _has_tag(cell, "injected-parameters"):
            variables |= values  # some, such as workers, cannot be written in a cell
    return variables


def _with_parameters(notebook: NotebookNode, parameters: Mapping[str, object]) -> NotebookNode:
    """Add a cell that overrides the defaults, as papermill does."""
    source = "\n".join(f"{name} = {value!r}" for name, value in parameters.items())
    at = next(n for n, cell in enumerate(notebook.cells) if _has_tag(cell, "parameters"))
    notebook.cells.insert(at + 1, new_code_cell(source, metadata={"tags": ["injected-parameters"]}))
    return notebook


def _has_tag(cell: NotebookNode, tag: str) -> bool:
    return tag in cell.metadata.get("tags", [])


def _run_cell(cell: NotebookNode, variables: dict[str, Any]) -> None:
    """Fill in a Markdown cell's figures, or run a code cell and keep its last value as output."""
    if cell.cell_type == "markdown":
        cell.source = with_figures(cell.source, eval(figures_code(cell.source), variables))
        return
    code = ast.parse(cell.source)
    last = code.body.pop() if isinstance(code.body[-1], ast.Expr) else None
    exec(compile(code, NOTEBOOK, "exec"), variables)
    value = eval(ast.unparse(last), variables) if last else None
    cell.outputs = []
    if value is not None:
        data, _ = DisplayFormatter().format(value)
        cell.outputs.append(new_output("execute_result", data))


def _page(notebook: NotebookNode, title: str) -> bytes:
    """Make a page of the prose and the outputs, with no code. The summary follows the title."""
    first, *rest = (cell for cell in notebook.cells if not _has_tag(cell, "notebook-only"))
    parts = [f"<p>{escape(title)}, by kmr {version('kmr')}</p>"]
    for cell in first, *sorted(rest, key=lambda cell: not _has_tag(cell, "summary")):
        prose = [new_output("display_data", {"text/markdown": cell.source})]
        parts += map(output_html, cell.get("outputs", prose))
    with tempfile.TemporaryDirectory() as scratch:
        return write_page(Path(scratch, PAGE), title, "\n".join(parts), _STYLE).read_bytes()
