"""CSV that is safe to open in a spreadsheet."""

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
