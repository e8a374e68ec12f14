"""The form in which notebooks are committed, so that a fresh run leaves no diff."""

import ast
import base64
import copy
import re
from collections.abc import Iterable, Iterator
from io import BytesIO
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode
from PIL import Image

from kmr.errors import KmrError

SVG, PNG = "image/svg+xml", "image/png"
_WIDGET = "application/vnd.jupyter.widget-view+json"
_METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "pygments_lexer": "ipython3"},
}


def find_notebooks(folder: Path) -> list[Path]:
    return sorted(path for path in folder.rglob("*.ipynb") if path.parent.name[:1] != ".")


def read_notebook(path: Path) -> NotebookNode:
    try:
        notebook = nbformat.read(path, as_version=4)
        nbformat.validate(notebook)
    except OSError as error:
        raise KmrError(f"cannot be read: {error.strerror or error}", path) from error
    except (ValueError, AttributeError, nbformat.ValidationError) as error:
        raise KmrError("is not a Jupyter notebook", path) from error
    return notebook


def rich_outputs(notebook: NotebookNode) -> Iterator[NotebookNode]:
    return (out for cell in notebook.cells for out in cell.get("outputs", []) if "data" in out)


def is_prose(cell: NotebookNode) -> bool:
    """Does this cell end in `say(...)`? Then a reader wants its output, and not its source."""
    try:
        last = ast.parse(cell.source).body[-1:] if cell.cell_type == "code" else []
    except SyntaxError:  # IPython's own syntax, such as crossings??
        return False
    return any(re.match(r"(?:\w+\.)*say\(", ast.unparse(statement)) for statement in last)


def normalised(notebook: NotebookNode, earlier: Iterable[NotebookNode] = ()) -> NotebookNode:
    """Without timings, versions, random ids or widgets, and with a PNG beside each SVG.

    JupyterLab will not show an SVG in a notebook that it has not run or been told to trust, so
    a fresh clone needs the PNG. Pixels can vary by machine; they are taken from the `earlier`
    outputs wherever the SVG is the same.
    """
    pixels = {out.data[SVG]: out.data[PNG] for out in earlier if {SVG, PNG} <= out.data.keys()}
    notebook = copy.deepcopy(notebook)
    notebook.metadata, notebook.nbformat_minor = nbformat.from_dict(_METADATA), 5
    notebook.cells = [cell for cell in notebook.cells if cell.source.strip()]
    count = 0
    for number, cell in enumerate(notebook.cells, start=1):
        cell.id = f"cell-{number}"
        kept = {"tags": cell.metadata["tags"]} if cell.metadata.get("tags") else {}
        hidden = {"jupyter": {"source_hidden": True}} if is_prose(cell) else {}
        cell.metadata = nbformat.from_dict(kept | hidden)
        if cell.cell_type == "code":
            count += 1
            cell.execution_count, cell.outputs = count, _joined(cell.outputs)
            for output in cell.outputs:
                if "execution_count" in output:
                    output.execution_count = count
    for output in rich_outputs(notebook):
        output.data.pop(_WIDGET, None)  # it needs a kernel; its picture stays
        output.metadata = {}
        if svg := output.data.get(SVG):
            output.data[PNG] = pixels.get(svg) or _png(svg)
    return notebook


def _without_controls(model: dict[str, Any], **_: object) -> None:
    """Save our widgets as their still pictures, which need no kernel. JupyterLab calls this."""
    cells = (model.get("content") or {}).get("cells", []) if model.get("type") == "notebook" else []
    for data in (out.get("data", {}) for cell in cells for out in cell.get("outputs", [])):
        if SVG in data or "text/html" in data:
            data.pop(_WIDGET, None)


def _joined(outputs: list[NotebookNode]) -> list[NotebookNode]:
    """Where the kernel happens to cut printed text into messages depends on timing."""
    joined: list[NotebookNode] = []
    for output in outputs:
        if joined and output.output_type == "stream" and joined[-1].get("name") == output.name:
            joined[-1].text += output.text
        else:
            joined.append(output)
    return joined


def _png(svg: str) -> str:
    import vl_convert

    image = Image.open(BytesIO(vl_convert.svg_to_png(svg)))
    small = BytesIO()
    image.quantize(64, Image.Quantize.FASTOCTREE).save(small, "PNG", optimize=True)
    return base64.b64encode(small.getvalue()).decode()
