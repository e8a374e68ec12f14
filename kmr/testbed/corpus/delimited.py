"""Read rows from TSV, CSV and `ko ||| en` lines, at the separator that parts the languages."""

import csv
import re
from collections import Counter
from collections.abc import Iterator

from kmr._support import limits
from kmr._support.text import check_size
from kmr.errors import KmrError
from kmr.testbed.corpus.columns import Row
from kmr.testbed.corpus.languages import _being_read, _in_script

BARS = "|||"
FORMAT_NAMES = {
    "\t": "tsv",
    BARS: "bars",
    ",": "csv",
    ";": "csv (semicolons)",
    "|": "csv (single bars)",
}
_SEPARATORS = {"tsv": ["\t"], "bars": [BARS], "csv": [",", ";", "|"]}
_SAMPLE = 300
_SPACED_BARS = re.compile(r"(?<!\S)\|\|\|(?!\S)")
_LETTER = re.compile(r"[^\W\d_]")


def read_delimited(
    lines: list[str], format: str | None = None, suffix: str = ""
) -> tuple[list[Row], str]:
    """The rows, and their separator. The file's suffix only breaks a tie: it is often wrong.

    >>> read_delimited(["물 주세요;Water, please", "불;fire"], suffix="csv")
    ([Row(line=1, cells=['물 주세요', 'Water, please']), Row(line=2, cells=['불', 'fire'])], ';')
    """
    long_lines = (line for line in lines if len(line) > limits.MAX_COLUMNS)
    check_size(8 * sum(line.count(mark) for line in long_lines for mark in "\t,;|"), "")  # as cells
    if lines and (declared := re.fullmatch(r'"?sep=([\t,;|])"?[\t,; ]*', lines[0])):  # Excel's
        return list(_rows(["", *lines[1:]], declared[1])), declared[1]
    sample = [line for line in lines if line.strip()][:_SAMPLE]
    candidates = _SEPARATORS[format] if format else [*_SEPARATORS.get(suffix, []), *FORMAT_NAMES]
    separator = max(candidates, key=lambda candidate: _fit(sample, candidate))
    return list(_rows(lines, separator)), separator


def _fit(sample: list[str], separator: str) -> int:
    """How many rows of one width hold both a Korean cell and a cell in another language."""
    if separator in ",;":
        rows = list(
            csv.reader((line[:5000].replace("\r", " ") for line in sample), delimiter=separator)
        )
    else:
        rows = [line.split(separator) for line in sample]
    names_source = _being_read().is_called
    if rows and len(rows[0]) > 1 and sample[0].isascii() and any(map(names_source, rows[0])):
        return _SAMPLE  # a header such as ko,en settles it
    widths = Counter(
        len(cells) if separator in ",;|" else 0  # a tab or ||| is hardly ever there by chance
        for cells in rows
        if any(map(_in_script, cells))
        and any(_LETTER.search(cell) and not _in_script(cell) for cell in cells)
    )
    return max(widths.values(), default=0)


def _rows(lines: list[str], separator: str) -> Iterator[Row]:
    if separator == BARS:
        return _bar_rows(lines)
    if separator in ",;" or _is_quoted(lines, separator):
        return _quoted_rows(lines, separator)
    return (Row(number, line.split(separator)) for number, line in enumerate(lines, 1))


def _quoted_rows(lines: list[str], separator: str) -> Iterator[Row]:
    reader = csv.reader(
        (line.replace("\r", " ").rstrip(" ") + "\n" for line in lines),
        delimiter=separator,
        skipinitialspace=True,
        strict=True,  # or one stray quotation mark would swallow the rows after it
    )
    start = 1
    try:
        for cells in reader:
            yield Row(start, cells)
            start = reader.line_num + 1
    except csv.Error as error:
        advice = 'a cell that begins with " must end with one, and double any inside it'
        raise KmrError(f"this row is not valid CSV ({error}); {advice}", line=start) from None


def _is_quoted(lines: list[str], separator: str) -> bool:
    """Are the quotation marks in this TSV a spreadsheet's, or part of the sentences?

    >>> _is_quoted(['네\\t"Say ""yes"" now"'], "\\t"), _is_quoted(['네\\t"Yes," I said.'], "\\t")
    (True, False)
    """
    text, edge = "\n".join(lines), re.escape(separator) + r"\n"
    # Beginning with the mark itself, and then looking behind it, lets the search skip ahead.
    cell = re.compile(rf'"(?<![^{edge}]")((?:[^"]++|"")*+)"(?![^{edge}])')
    inside, outside = " ".join(cell.findall(text)), cell.sub("", text)
    if not inside or '"' in outside:
        return False
    if "\n" in inside:  # a cell of two lines, unless every line is a whole row as it stands
        return len({line.count(separator) for line in lines if line}) > 1
    return (
        '""' in inside
        or separator in inside
        or ("," in inside and "," not in outside)  # as Excel quotes
        or not _in_script(outside)  # every text cell is quoted
    )


def _bar_rows(lines: list[str]) -> Iterator[Row]:
    rows = [_SPACED_BARS.split(line) for line in lines]
    rows = [cells if len(cells) > 1 else cells[0].split(BARS) for cells in rows]
    widths = [len(cells) for cells in rows if len(cells) > 1]
    more_columns = len(widths) > 1 and min(widths) > 2
    for number, cells in enumerate(rows, 1):
        if len(cells) > 2 and not more_columns:
            # A sentence holds ||| itself, so cut where the script changes.
            korean = [_in_script(cell) for cell in cells]
            cut = next((at for at, kind in enumerate(korean) if kind != korean[0]), 1)
            cells = [BARS.join(cells[:cut]), BARS.join(cells[cut:])]
        yield Row(number, cells)
