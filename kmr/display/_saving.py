"""Save tables, charts and diagrams in the formats that a paper takes."""

from pathlib import Path
from typing import Any, TypeVar

import altair as alt
import pandas as pd
import vl_convert

from kmr._support.files import replacing
from kmr.display import theme
from kmr.display._latex import latex
from kmr.display.draw import draw
from kmr.display.figure import Figure
from kmr.display.font import _name_hangul_font, outline_hangul
from kmr.display.source import Origin
from kmr.display.tables import _Table, table
from kmr.errors import KmrError
from kmr.testbed.corpus.export import csv_text
from kmr.testbed.runs.output_folder import OutputFolder

_Item = TypeVar("_Item")
_PNG_SCALE = 3  # about 300 dots an inch


def save(item: object, path: str | Path) -> None:
    """Save a table as .tex or .csv, or a chart or a diagram as .pdf, .svg or .png.

    A table is what `table` gives, or a DataFrame. A diagram may be given as the value that draws
    itself, such as a `Reordering`.
    """
    content = _contents(item, Path(path))
    with replacing(Path(path)) as scratch:
        scratch.write_bytes(content)


class Exhibits:
    """Collects a notebook's tables and figures under their names, to save them all at once."""

    def __init__(self) -> None:
        self._items: dict[str, object] = {}

    def add(self, name: str, item: _Item, data: pd.DataFrame | None = None) -> _Item:
        """Keep a table, a chart or a diagram, and return it, so that the cell shows it.

        A table's CSV file holds `data`, such as the whole frame of which it shows a few columns.
        """
        if isinstance(item, _Table | pd.DataFrame):
            self._items[f"tables/{name}.tex"] = item
            self._items[f"tables/{name}.csv"] = item if data is None else data
        else:
            self._items |= dict.fromkeys([f"figures/{name}.pdf", f"figures/{name}.svg"], item)
        return item

    def save(self, folder: str | Path) -> None:
        """Write `tables/` and `figures/` in `folder`. Refuse to replace a file that was edited."""
        OutputFolder(folder).write(self._files())

    def _files(self) -> dict[str, bytes]:
        return {name: _contents(item, Path(name)) for name, item in self._items.items()}


def _contents(item: object, path: Path) -> bytes:
    if isinstance(item, pd.DataFrame):
        item = table(item, Origin(""), "")
    match item, path.suffix.lower():
        case _Table() as shown, ".tex":
            return latex(shown, path.stem).encode()
        case _Table() as shown, ".csv":
            return csv_text(shown.frame.round(4)).encode()
        case _Table(), _:
            raise KmrError("a table is saved as .tex or .csv", path)
        case _, ".svg":
            return outline_hangul(_svg(item)).encode()
        case _, ".pdf":
            return vl_convert.svg_to_pdf(_name_hangul_font(_svg(item)))
        case _, ".png":
            return vl_convert.svg_to_png(outline_hangul(_svg(item)), _PNG_SCALE)
    raise KmrError("a chart or a diagram is saved as .pdf, .svg or .png", path)


def _svg(item: Any) -> str:
    """Draw a chart or a diagram as a notebook would, with its Hangul still as text."""
    theme._register_font()
    if isinstance(item, alt.TopLevelMixin):
        return theme._svg_with_text(theme._repeatable(item.to_dict()))
    return (item if isinstance(item, Figure) else draw(item))._svg_with_text()
