"""Turn nested records (JSON, Parquet, a DataFrame of dicts) into the rows of a table."""

import re
from ast import literal_eval
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice, product
from typing import Any

from kmr._support import limits
from kmr._support.encoding import choose_encoding
from kmr._support.text import check_size
from kmr.errors import KmrError
from kmr.testbed.corpus.columns import Row, read_table
from kmr.testbed.corpus.heads import IDENTIFIER, head_words, is_plain_head
from kmr.testbed.corpus.languages import _in_script, is_known_language, is_korean
from kmr.testbed.corpus.pairs import Reading, ReadOptions

Records = list[tuple[int, Any]]  # each with its line, or with 0 to have the pairs counted instead
_DICT = re.compile(r"""\{['"][\w-]+['"]: ?['"].*\}""", re.DOTALL)
_SAMPLE = 1000
_DEEPEST = 30
_LONGEST_LIST = 20  # a longer list in a record is tokens or a vector


def read_records(records: Records, file: str, format: str, options: ReadOptions) -> Reading:
    """Read the pairs of `records`, each of which is one pair or a document of many."""
    pairs, warnings = pair_records(records, file)
    rows, names = as_rows(pairs, file)
    reading = read_table(rows, file, format, options, names)
    reading.warnings += warnings
    return reading


def records_in_cells(rows: list[Row], file: str) -> Records | None:
    """A CSV from Hugging Face's or pandas's `to_csv` holds each pair as a Python dict."""
    first = rows[1].cells if len(rows) > 1 else []
    column = next((at for at, cell in enumerate(first) if _DICT.fullmatch(cell)), None)
    if column is None or any(is_korean(cell) for at, cell in enumerate(first) if at != column):
        return None
    records = []
    for row in rows[1:]:
        try:
            records += [(row.line, literal_eval(row.cell(column) or "{}"))] if row.cells else []
        except (SyntaxError, ValueError, TypeError, MemoryError, RecursionError):
            raise KmrError(
                f"column {column + 1} holds no valid dict here", file, row.line
            ) from None
    return records


def as_rows(records: Records, file: str) -> tuple[list[Row], list[str]]:
    """Return a row for each record, and the column names. A nested key is named by its path."""
    columns: dict[str, int] = {}
    rows = []
    for line, value in records:
        cells = dict(_leaves(value))
        for name in cells:
            columns.setdefault(name, len(columns))
        if len(columns) > limits.MAX_COLUMNS:
            raise KmrError(f"over the limit of {limits.MAX_COLUMNS:,} different keys", file, line)
        check_size(8 * len(columns) * len(records), file)  # each row has a cell for every key
        rows.append(Row(line, [cells.get(name, "") for name in columns]))
    return rows, list(columns)


def pair_records(records: Records, file: str) -> tuple[Records, list[str]]:
    """Open up documents, so that each record is one pair; and a warning for Korean left behind.

    The two keys that most often hold Korean beside another language mark a pair, however deep.

    >>> pair_records([(1, {"doc": [{"ko": "물", "en": "water"}, {"ko": "불"}]})], "")
    ([(1, {'ko': '물', 'en': 'water'}), (1, {'ko': '불'})], [])
    """
    values = []
    for line, value in records:
        try:
            values.append(_tidied(value))
        except KmrError as error:
            raise error.at(file, line or None) from None
    search = _Search(_pair_keys(values[:: 1 + len(values) // _SAMPLE]))
    found = search.among(values) if search.keys else [[value] for value in values]
    pairs = [(line, pair) for (line, _), each in zip(records, found, strict=True) for pair in each]
    warnings = [
        f"passed over {count:,} Korean texts under the key {key[:40]}, outside the pairs"
        for key, count in search.left.most_common(5)
    ]
    if search.nested:
        warnings.append(f"{search.nested:,} pairs stand inside other pairs, and were read too")
    return [(line or place, pair) for place, (line, pair) in enumerate(pairs, 1)], warnings


def _decoded(value: Any) -> Any:
    """Decode a cell of bytes. One that is no text, such as a recording, counts as empty."""
    if not isinstance(value, bytes | bytearray):
        return value
    with suppress(UnicodeError):
        return value.decode(choose_encoding(bytes(value[:1000])) or "utf-8")
    return ""


def _tidied(value: Any, depth: int = 0) -> Any:
    """Lists that run side by side, as in {"ko": [...], "en": [...]}, become a list of pairs."""
    if not isinstance(value, dict | list | tuple):
        return _decoded(value)
    if depth > _DEEPEST:
        raise KmrError("this record is nested too deeply")
    if not isinstance(value, dict):
        return [_tidied(inner, depth + 1) for inner in value]
    value = {str(key): _tidied(inner, depth + 1) for key, inner in value.items()}
    lists = {key: inner for key, inner in value.items() if isinstance(inner, list) and inner}
    if lists.keys() == {"language", "translation"}:  # Hugging Face's set of many languages
        texts = defaultdict(list)
        for language, text in zip(lists["language"], lists["translation"], strict=False):
            texts[str(language)].append(text)
        return {f"{code}{n or ''}": t for code, ts in texts.items() for n, t in enumerate(ts)}
    sides = {key: inner for key, inner in lists.items() if _is_side(key, inner)}
    if len({_is_mostly_korean(inner) for inner in sides.values()}) < 2:
        return value
    if any(
        is_plain_head(key) and is_korean(text) for key, text in _fields(value, deep=False).items()
    ):
        return value  # the lists are its sentence's tokens
    if len(set(map(len, sides.values()))) > 1:
        sizes = " and ".join(f"{key} has {len(inner):,}" for key, inner in sides.items())
        raise KmrError(f"the two sides differ in length: {sizes}")
    pairs = [dict(zip(sides, cells, strict=True)) for cells in zip(*sides.values(), strict=True)]
    return {key: inner for key, inner in value.items() if key not in sides} | {"pairs": pairs}


def _is_side(key: str, items: list[Any]) -> bool:
    return any(map(is_known_language, head_words(key))) or (
        is_plain_head(key) and not _children(items[:1])
    )


def _is_mostly_korean(items: list[Any]) -> bool:
    return 2 * sum(_in_script(str(item)) for item in items[:50]) > len(items[:50])


def _pair_keys(values: list[Any]) -> set[str]:
    """The Korean key and the other one, or none if no object holds both sides."""
    seen: defaultdict[tuple[str, str], set[tuple[str, str]]] = defaultdict(set)
    for node in islice(chain.from_iterable(map(_nodes, values)), 20 * _SAMPLE):
        fields = dict(islice(_fields(node).items(), 50))
        korean = [key for key, text in fields.items() if is_korean(text[:200])]
        other = [
            key
            for key, text in fields.items()
            if key not in korean and text and not IDENTIFIER.fullmatch(text[:200])
        ]
        for one, two in product(korean, other):
            seen[one, two].add((fields[one], fields[two]))

    def evidence(keys: tuple[str, str]) -> int:
        korean, other = (len(set(side)) for side in zip(*seen[keys], strict=True))
        named = all(is_plain_head(key) or key.isdecimal() for key in keys)
        is_label = 2 * other < korean and not named  # such as "role": "user"
        return 0 if is_label else min(korean, other) * (4 if named else 1)

    best = max(seen, key=evidence, default=None)
    return set(best) if best and evidence(best) else set()


class _Search:
    """Finds the objects that have a pair's keys, and counts the Korean that is in none."""

    def __init__(self, keys: set[str]) -> None:
        self.keys, self.nested = keys, 0
        self.left: Counter[str] = Counter()

    def among(self, items: list[Any]) -> list[list[Any]]:
        """The pairs in each item. In a list of pairs, an item without the keys is a faulty one."""
        found = [self._inside(item) for item in items]
        if any(pairs and pairs[0] is item for item, pairs in zip(items, found, strict=True)):
            return [pairs or [item] for item, pairs in zip(items, found, strict=True)]
        return found

    def _inside(self, node: Any) -> list[Any]:
        own, children = len(self.keys & _fields(node).keys()), _children(node)
        if own == 2:  # a pair, or a document with a title in both languages
            below = (inner for each in children if isinstance(each, list) for inner in _nodes(each))
            inner = [each for each in below if self._is_whole(each)]
            self.nested += len(inner)
            return [node, *inner]
        if isinstance(node, list):
            inner = list(chain.from_iterable(self.among(children)))
        else:
            found = {
                key: self._inside(each)
                for key, each in _items(node)
                if isinstance(each, dict | list)
            }
            inner = self._without_titles(node, found)
        if own and not inner:
            return [node]
        self.left.update(key for key, text in _fields(node, deep=False).items() if is_korean(text))
        return inner

    def _without_titles(self, node: Any, found: dict[str, list[Any]]) -> list[Any]:
        """A lone pair beside a list of pairs is their title or summary."""
        lone: dict[str, list[Any]] = {
            key: [] for key, pairs in found.items() if pairs and pairs[0] is node[key]
        }
        if any(pairs for key, pairs in found.items() if key not in lone):
            self.left.update(list(lone))
            found = found | lone
        return list(chain.from_iterable(found.values()))

    def _is_whole(self, node: Any) -> bool:
        fields = _fields(node)
        return self.keys <= fields.keys() and any(_in_script(fields[key]) for key in self.keys)


def _items(node: Any) -> list[tuple[str, Any]]:
    if isinstance(node, list):
        return [(str(number), inner) for number, inner in enumerate(node, 1)]
    return list(node.items()) if isinstance(node, dict) else []


def _children(node: Any) -> list[Any]:
    return [inner for _, inner in _items(node) if isinstance(inner, dict | list)]


def _nodes(node: Any) -> Iterator[Any]:
    yield node
    for child in _children(node):
        yield from _nodes(child)


def _fields(node: Any, deep: bool = True) -> dict[str, str]:
    """An object's own texts, and those one step down, as in {"source": {"text": ...}}."""
    fields = {}
    for key, value in _items(node):
        if isinstance(value, str) or value is None:
            fields[key] = value or ""
        elif deep and isinstance(node, dict):
            fields |= {f"{key}.{k}": text for k, text in _fields(value, deep=False).items()}
    return fields


def _leaves(value: Any, path: tuple[str, ...] = ()) -> Iterator[tuple[str, str]]:
    if isinstance(value, dict | list) and len(path) < 5:
        for key, inner in _items(value[:_LONGEST_LIST] if isinstance(value, list) else value):
            yield from _leaves(inner, (*path, key))
    else:
        yield ".".join(path), value if isinstance(value, str) else ""
