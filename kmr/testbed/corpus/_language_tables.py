"""Read pairs from a table for each language, as FLORES+ has them, and join their rows by id."""

from pathlib import Path

from kmr._support.text import TextFile
from kmr.errors import KmrError
from kmr.testbed.corpus.columns import Row, read_table
from kmr.testbed.corpus.delimited import read_delimited
from kmr.testbed.corpus.heads import head_words
from kmr.testbed.corpus.jsonl import json_records
from kmr.testbed.corpus.languages import _in_script
from kmr.testbed.corpus.locate import suffix_of
from kmr.testbed.corpus.nested import as_rows
from kmr.testbed.corpus.pairs import Reading, ReadOptions
from kmr.testbed.corpus.parquet import _numbered_records
from kmr.testbed.corpus.sides import _named


def read_language_tables(korean: TextFile, other: TextFile, options: ReadOptions) -> Reading:
    """Pair the rows that have the same ids, or with no ids, those at the same place."""
    (rows, heads), (other_rows, other_heads) = _table(korean), _table(other)
    suffix = suffix_of(Path(korean.path))
    if suffix in ("csv", "tsv") and rows and other_rows and not _in_script(str(rows[0].cells)):
        heads, other_heads = rows.pop(0).cells, other_rows.pop(0).cells
    ids = [head for head in heads if head in other_heads and "id" in head_words(head)]
    ids = ["id"] if "id" in ids else ids
    keys = [tuple(row.cell(heads.index(id)) for id in ids) for row in rows]
    other_keys = [tuple(row.cell(other_heads.index(id)) for id in ids) for row in other_rows]
    warnings = []
    if keys != other_keys:
        if len({*keys}) < len(keys) or len({*other_keys}) < len(other_keys):
            sizes = f"has {len(rows):,} rows and {other.name} has {len(other_rows):,}"
            raise KmrError(f"{sizes}, and no id tells which go together", korean.name)
        by_key = dict(zip(other_keys, other_rows, strict=True))
        other_rows = [by_key.pop(key, Row(0, [])) for key in keys]
        if by_key:
            warnings.append(
                f"{len(by_key):,} rows of {other.name} have an id that the Korean lacks"
            )

    texts = [at for at in range(len(heads)) if any(_in_script(row.cell(at)) for row in rows)]
    same = [at for at, head in enumerate(other_heads) if head in [heads[n] for n in texts]]
    theirs = same or [at for at, head in enumerate(other_heads) if head not in ids]
    joined = [
        Row(row.line, [*map(row.cell, texts), *map(beside.cell, theirs)])
        for row, beside in zip(rows, other_rows, strict=True)
    ]
    names = [heads[at] for at in texts] + [
        f"{options.target_language}.{other_heads[at]}" for at in theirs
    ]
    reading = read_table(joined, korean.name, suffix, options, names)
    reading.warnings += warnings
    return _named(reading, [korean, other])


def _table(file: TextFile) -> tuple[list[Row], list[str]]:
    """Return the rows and their heads. A CSV's header, if it has one, is still among its rows."""
    suffix = suffix_of(Path(file.path))
    if suffix in ("csv", "tsv"):
        try:
            rows = [row for row in read_delimited(file.lines(), suffix)[0] if row.cells]
        except KmrError as error:
            raise error.at(file.name, error.line) from None
        first = rows[0].cells if rows else []
        return rows, ["id" if cell.isdecimal() else str(n) for n, cell in enumerate(first, 1)]
    records = (
        _numbered_records(file)
        if suffix == "parquet"
        else list(json_records(list(file.pieces()), file.name))
    )
    for _, record in records if suffix == "parquet" else ():
        record |= {key: str(id) for key, id in record.items() if isinstance(id, int)}
    return as_rows([(line or n, each) for n, (line, each) in enumerate(records, 1)], file.name)
