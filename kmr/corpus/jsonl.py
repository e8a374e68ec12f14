"""Rows from JSON Lines, or from one JSON document that holds a list of records."""

import json
from collections.abc import Iterator
from typing import Any

from kmr.corpus import limits
from kmr.corpus.columns import Row
from kmr.corpus.text import whole_lines
from kmr.errors import KmrError


def read_json(pieces: list[str], file: str) -> tuple[list[Row], list[str]]:
    """The rows and the column names. A nested key is named by its path.

    >>> read_json(['{"translation": {"ko": "물", "en": "water"}}'], "")
    ([Row(line=1, cells=['물', 'water'])], ['translation.ko', 'translation.en'])
    """
    columns: dict[str, int] = {}
    rows = []
    for line, value in _records(pieces, file):
        cells = dict(_leaves(value))
        for name in cells:
            columns.setdefault(name, len(columns))
        if len(columns) > limits.MAX_COLUMNS:
            raise KmrError(f"over the limit of {limits.MAX_COLUMNS:,} different keys", file, line)
        rows.append(Row(line, [cells.get(name, "") for name in columns]))
    return rows, list(columns)


def _records(pieces: list[str], file: str) -> Iterator[tuple[int, Any]]:
    text = "".join(pieces)
    try:
        document = _parse(text, file)
    except KmrError:
        first = text.lstrip().partition("\n")[0].partition("\r")[0].strip()
        if not first.endswith(("}", "]")):
            raise  # one document on many lines, so its error is the one to show
        for number, line in enumerate(whole_lines(pieces, file), 1):
            if line.strip():
                yield number, _parse(line.strip().lstrip("\ufeff"), file, number)
    else:
        yield from enumerate(_listed(document), 1)


def _parse(text: str, file: str, line: int | None = None) -> Any:
    try:
        return json.loads(text, strict=False, parse_int=str, parse_float=str)
    except json.JSONDecodeError as error:
        cause = f"not valid JSON: {error.msg.removesuffix(' at')} at character {error.colno}"
        raise KmrError(cause, file, line or error.lineno) from None
    except RecursionError:
        raise KmrError("this JSON is nested too deeply", file, line) from None


def _listed(document: Any) -> list[Any]:
    """The records of `[...]`, `{"data": [...]}` or `{"ko": [...], "en": [...]}`."""
    if isinstance(document, list) and all(isinstance(item, dict | list) for item in document):
        return document
    if isinstance(document, dict):
        # pandas writes a column as {"0": ..., "1": ...}.
        if all(isinstance(cells, dict) and "0" in cells for cells in document.values()):
            document = {key: list(cells.values()) for key, cells in document.items()}
        lists = {key: value for key, value in document.items() if isinstance(value, list) and value}
        tables = [value for value in lists.values() if isinstance(value[0], dict | list)]
        if len(tables) == 1:
            return tables[0]
        if len(lists) > 1 and len({len(value) for value in lists.values()}) == 1:
            return [
                dict(zip(lists, cells, strict=True)) for cells in zip(*lists.values(), strict=True)
            ]
    return [document]


def _leaves(value: Any, path: tuple[str, ...] = ()) -> Iterator[tuple[str, str]]:
    if isinstance(value, dict) and len(path) < 5:
        for key, inner in value.items():
            yield from _leaves(inner, (*path, key))
    elif isinstance(value, list) and len(path) < 5:
        for number, inner in enumerate(value[:10], 1):  # a longer list is tokens or a vector
            yield from _leaves(inner, (*path, str(number)))
    else:
        yield ".".join(path), value if isinstance(value, str) else ""
