"""Read pairs from an Excel workbook or a pandas DataFrame."""

import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any

from kmr._support import limits
from kmr._support.text import check_size, clean_text
from kmr.errors import KmrError
from kmr.testbed.corpus.archive import Members, open_file
from kmr.testbed.corpus.columns import NO_ROWS, Row, _no_script, read_table
from kmr.testbed.corpus.languages import _in_script
from kmr.testbed.corpus.nested import _decoded, read_records
from kmr.testbed.corpus.pairs import Reading, ReadOptions

if TYPE_CHECKING:
    import pandas as pd


def read_frame(frame: "pd.DataFrame", options: ReadOptions) -> Reading:
    """Read a DataFrame as a table whose lines are its rows, counted from 1."""
    values = frame.astype(object).where(frame.notna(), "").to_numpy().tolist()
    names = list(map(str, frame.columns))
    if any(isinstance(_plain(cell), dict | list) for cells in values for cell in cells):
        records = [_plain(dict(zip(names, cells, strict=True))) for cells in values]
        return read_records(list(enumerate(records, 1)), "DataFrame", "DataFrame", options)
    rows = [
        Row(number, [str(_decoded(cell)) for cell in cells])
        for number, cells in enumerate(values, 1)
    ]
    return read_table(rows, "DataFrame", "DataFrame", options, names)


def _plain(cell: Any) -> Any:
    """A frame that came from Arrow holds NumPy arrays where JSON has lists."""
    if isinstance(cell, dict):
        return {key: _plain(inner) for key, inner in cell.items()}
    is_list = isinstance(cell, list | tuple) or getattr(cell, "ndim", 0) > 0
    return list(map(_plain, cell)) if is_list else cell


def read_workbook(path: Path, options: ReadOptions, members: Members | None = None) -> Reading:
    """Read the sheet that was asked for, or the only one that holds pairs."""
    sheets = _sheets(path, open_file(path, members).binary())
    if options.sheet is not None:
        by_name = {str(number): title for number, title in enumerate(sheets, 1)}
        by_name |= {clean_text(title).lower(): title for title in sheets}
        title = by_name.get(clean_text(str(options.sheet)).lower())
        if title is None:
            cause = f"--sheet {options.sheet}: no such sheet; there are {', '.join(sheets)}"
            raise KmrError(cause, path)
        sheets = {title: sheets[title]}

    readings, errors = {}, []
    for title, rows in sorted(sheets.items(), key=lambda sheet: -len(sheet[1])):
        if any(_in_script(cell) for row in rows for cell in row.cells):
            try:
                readings[title] = read_table(rows, str(path), "xlsx", options)
            except KmrError as error:
                errors.append(KmrError(f"in sheet {title}, {error.cause}", path))
                if not readings and len(rows) > limits.MIN_TRAINING_PAIRS:
                    break  # a smaller sheet must not pass for the corpus
    if len(readings) > 1:
        raise KmrError(f"sheets {', '.join(readings)} hold pairs; choose one with --sheet", path)
    if not readings:
        most = max(map(len, sheets.values()), default=0)
        causes = [NO_ROWS, f"there are no rows below the first, and {_no_script()}", _no_script()]
        raise errors[0] if errors else KmrError(causes[min(most, 2)], path)
    title, reading = readings.popitem()
    reading.warnings += [f"passed over: {error.cause}" for error in errors]
    return replace(reading, format=f"xlsx (sheet {title})")


def _sheets(path: Path, file: IO[bytes]) -> dict[str, list[Row]]:
    import openpyxl

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            with zipfile.ZipFile(file) as archive:
                check_size(sum(member.file_size for member in archive.infolist()), str(path))
            book = openpyxl.load_workbook(file, read_only=True, data_only=True)
            sheets: dict[str, list[Row]] = {sheet.title: [] for sheet in book.worksheets}
            size = 0
            for sheet in book.worksheets:
                for row in _rows(sheet, path):
                    # A text stored once may fill every cell, and one far cell makes a wide row.
                    size += 8 * len(row.cells) + sum(map(len, row.cells))
                    check_size(size, str(path))
                    sheets[sheet.title].append(row)
            return sheets
    except KmrError:
        raise
    except Exception as error:  # openpyxl lets through whatever its zip and XML parsers raise
        advice = "save it again as xlsx or CSV"
        raise KmrError(f"cannot be read as an xlsx workbook ({error}); {advice}", path) from error


def _rows(sheet: Any, path: Path) -> Iterator[Row]:
    from openpyxl.utils.escape import unescape

    sheet.reset_dimensions()  # some programs record a wrong size
    for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
        if number > limits.MAX_LINES:
            raise KmrError(f"over the limit of {limits.MAX_LINES:,} rows", path)
        cells = ["" if value is None else unescape(str(value)) for value in values]
        while cells and not cells[-1]:
            cells.pop()
        if len(cells) > limits.MAX_COLUMNS:
            raise KmrError(f"over the limit of {limits.MAX_COLUMNS:,} columns", path, number)
        if cells:
            yield Row(number, cells)
