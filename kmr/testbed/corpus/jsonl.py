"""Rows from JSON Lines, or from one JSON document that holds a list of records."""

import json
from collections.abc import Iterator
from typing import Any

from kmr._support.text import whole_lines
from kmr.errors import KmrError
from kmr.testbed.corpus.columns import Row
from kmr.testbed.corpus.languages import _in_script, is_korean
from kmr.testbed.corpus.nested import as_rows, pair_records


def read_json(pieces: list[str], file: str) -> tuple[list[Row], list[str]]:
    """The rows and the column names. A nested key is named by its path.

    >>> read_json(['{"translation": {"ko": "물", "en": "water"}}'], "")
    ([Row(line=1, cells=['물', 'water'])], ['translation.ko', 'translation.en'])
    """
    return as_rows(pair_records(list(json_records(pieces, file)), file)[0], file)


def json_records(pieces: list[str], file: str) -> Iterator[tuple[int, Any]]:
    """Each record with its line, which is 0 if the whole text is one document."""
    text = "".join(pieces)
    if not text.strip():
        return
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
        yield from ((0, record) for record in _listed(document))


def _parse(text: str, file: str, line: int | None = None) -> Any:
    try:
        return json.loads(text, strict=False, parse_int=str, parse_float=str)
    except json.JSONDecodeError as error:
        cause = f"not valid JSON: {error.msg.removesuffix(' at')} at character {error.colno}"
        raise KmrError(cause, file, line or error.lineno) from None
    except RecursionError:
        raise KmrError("this JSON is nested too deeply", file, line) from None


def _listed(document: Any) -> list[Any]:
    """The records of `[...]`, `{"data": [...]}`, `{"ko": [], "en": []}` or `{"물": "water"}`."""
    if isinstance(document, list):
        return document if any(isinstance(item, dict | list) for item in document) else [document]
    if not isinstance(document, dict):
        return [document]
    entries = (
        isinstance(v, str) and is_korean(k) and not is_korean(v) for k, v in document.items()
    )
    if 2 * sum(entries) > len(document):
        return [list(pair) for pair in document.items()]
    # pandas writes a column as {"0": ..., "1": ...}.
    columns = [list(cells) if isinstance(cells, dict) else [] for cells in document.values()]
    if all(keys and keys == columns[0] and all(map(str.isdecimal, keys)) for keys in columns):
        document = {key: list(cells.values()) for key, cells in document.items()}
    lists = {key: value for key, value in document.items() if isinstance(value, list) and value}
    tables = [key for key, value in lists.items() if isinstance(value[0], dict | list)]
    if len(tables) == 1:
        rest = {key: value for key, value in document.items() if key != tables[0]}
        if not _in_script(str([value for value in rest.values() if not isinstance(value, str)])):
            return lists[tables[0]]
    elif len(lists) > 1 and len(set(map(len, lists.values()))) == 1 and not tables:
        return [dict(zip(lists, cells, strict=True)) for cells in zip(*lists.values(), strict=True)]
    return [document]
