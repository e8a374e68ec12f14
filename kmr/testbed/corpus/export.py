"""CSV files and workbooks that are safe to open in a spreadsheet."""

import re
from numbers import Number
from pathlib import Path
from typing import TYPE_CHECKING, Any

from kmr._support.files import replacing

if TYPE_CHECKING:
    import pandas as pd


_DIALECT: dict[str, Any] = {"index": False, "lineterminator": "\n"}


def write_csv(frame: "pd.DataFrame", path: str | Path) -> None:
    """Write a frame's columns as UTF-8, whole or not at all, with no cell that is a formula."""
    with replacing(Path(path)) as scratch:
        _without_formulas(frame).to_csv(scratch, encoding="utf-8", compression=None, **_DIALECT)


def csv_text(frame: "pd.DataFrame") -> str:
    """What `write_csv` writes."""
    return _without_formulas(frame).to_csv(**_DIALECT)


def _write_workbook(frame: "pd.DataFrame", path: Path) -> None:
    """Write a frame as an .xlsx file, in which numbers are numbers and all text stays text."""
    from openpyxl import Workbook

    book = Workbook()
    sheet = book.worksheets[0]
    sheet.freeze_panes = "B2"
    for number, (name, column) in enumerate(frame.items(), start=1):
        values = [name, *column.to_numpy(dtype=object, na_value="")]
        for row, value in enumerate(values, start=1):
            cell = sheet.cell(row, number)
            if not isinstance(value, str):
                cell.value = value
            elif value:
                cell.value = re.sub("[\0-\x08\x0b-\x1f\ufffe\uffff]", "\ufffd", value)  # not XML
                cell.data_type, cell.quotePrefix = "s", True  # even if it begins with =
        width = max(len(str(value)) for value in values)
        sheet.column_dimensions[cell.column_letter].width = min(width + 2, 50)
    with replacing(path) as scratch:
        book.save(scratch)


def _without_formulas(frame: "pd.DataFrame") -> "pd.DataFrame":
    safe = frame.copy()
    for position, dtype in enumerate(frame.dtypes):
        if dtype.kind not in "biufcmM":
            cells = frame.iloc[:, position].to_numpy(dtype=object, na_value="", copy=True)
            cells[:] = [_as_text(cell) for cell in cells]
            safe.isetitem(position, cells)
    return safe.rename(columns=_as_text)


def _as_text(cell: object) -> object:
    """Put a spreadsheet's own mark for text, an apostrophe, before what it would evaluate.

    >>> _as_text("=1+1"), _as_text("-는"), _as_text(-1.5)
    ("'=1+1", "'-는", -1.5)
    """
    if isinstance(cell, Number):
        return cell
    text = str(cell).replace("\r\n", "\n").replace("\r", "\n")  # a bare CR would begin a new row
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
