"""Running notebooks from top to bottom, and saving them in place."""

import ast
import re
import time
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, DeadKernelError
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell

from kmr._support.files import write_lines
from kmr.display.notebooks._kernel import OurKernels
from kmr.display.notebooks._prose import false_claims_code, figures_code, is_computed, with_figures
from kmr.display.notebooks.saved import normalised, read_notebook, rich_outputs
from kmr.errors import KmrError


def run_notebook(path: Path) -> float:
    """Run a notebook, save its outputs and its prose's figures, and return the seconds taken.

    A notebook that fails, or whose prose makes a false claim, is left as it was.
    """
    notebook, started = read_notebook(path), time.perf_counter()
    earlier = list(rich_outputs(notebook))
    cells = notebook.cells
    notebook.cells = steps = [_runnable(cell) for cell in cells]
    client = NotebookClient(
        notebook,
        kernel_name="python3",
        record_timing=False,
        store_widget_state=False,
        resources={"metadata": {"path": str(path.parent)}},
        extra_arguments=["--IPKernelApp.log_level=ERROR"],
    )
    client.create_kernel_manager().kernel_spec_manager = OurKernels()
    try:
        client.execute()
    except (CellExecutionError, DeadKernelError) as error:
        without_colours = re.sub(r"\x1b\[[\d;]*m", "", str(error))
        raise KmrError(without_colours.strip(), path) from None
    notebook.cells, false_claims = cells, []
    for cell, step in zip(cells, steps, strict=True):
        if step is not cell:
            printed = "".join(out.text for out in step.outputs if out.get("name") == "stdout")
            figures, false = ast.literal_eval(printed.splitlines()[-1])
            cell.source = with_figures(cell.source, figures)
            false_claims += false
    if false_claims:
        raise KmrError("its prose claims what is not so: " + "; ".join(false_claims), path)
    write_lines(path, [nbformat.writes(normalised(notebook, earlier))])
    return time.perf_counter() - started


def _runnable(cell: NotebookNode) -> NotebookNode:
    """Return the cell itself, or code that prints its prose's figures and false claims."""
    if cell.cell_type != "markdown" or not is_computed(cell.source):
        return cell
    return new_code_cell(f"print(({figures_code(cell.source)}, {false_claims_code(cell.source)}))")
