"""Running notebooks from top to bottom, and saving them in place."""

import re
import time
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, DeadKernelError

from kmr._support.files import write_lines
from kmr.display.notebooks.saved import normalised, read_notebook, rich_outputs
from kmr.errors import KmrError


def run_notebook(path: Path) -> float:
    """Returns the seconds that it took. A notebook that fails is left as it was."""
    notebook, started = read_notebook(path), time.perf_counter()
    earlier = list(rich_outputs(notebook))
    client = NotebookClient(
        notebook,
        kernel_name="python3",
        record_timing=False,
        store_widget_state=False,
        resources={"metadata": {"path": str(path.parent)}},
        extra_arguments=["--IPKernelApp.log_level=ERROR"],
    )
    try:
        client.execute()
    except (CellExecutionError, DeadKernelError) as error:
        without_colours = re.sub(r"\x1b\[[\d;]*m", "", str(error))
        raise KmrError(without_colours.strip(), path) from None
    write_lines(path, [nbformat.writes(normalised(notebook, earlier))])
    return time.perf_counter() - started
