"""Tell a file's format from its content, and hand it to that format's reader."""

import os
import re
from dataclasses import replace
from itertools import chain
from pathlib import Path

from kmr._support.kinds import PARQUET, TAR, ZIP, not_read, refuse_other_text
from kmr._support.text import TextFile, whole_lines
from kmr.errors import KmrError
from kmr.testbed.corpus._language_tables import read_language_tables
from kmr.testbed.corpus.archive import Members, open_file
from kmr.testbed.corpus.columns import read_table
from kmr.testbed.corpus.delimited import BARS, FORMAT_NAMES, read_delimited
from kmr.testbed.corpus.jsonl import json_records
from kmr.testbed.corpus.languages import _being_read, _is_tagged, target_language
from kmr.testbed.corpus.locate import (
    _korean_files,
    _korean_prefix,
    _Listing,
    _tables_beside,
    prefix_of,
    reference_files,
    suffix_of,
    translation_beside,
)
from kmr.testbed.corpus.nested import read_records, records_in_cells
from kmr.testbed.corpus.pairs import Reading, ReadOptions
from kmr.testbed.corpus.parquet import read_parquet
from kmr.testbed.corpus.segments import is_test_set, read_test_set
from kmr.testbed.corpus.sides import (
    BLOCK_FORMATS,
    _add_korean_reference,
    join_sides,
    read_sides,
    side_records,
)
from kmr.testbed.corpus.tagged import block_format
from kmr.testbed.corpus.tmx import read_tmx
from kmr.testbed.corpus.workbook import read_workbook

__all__ = ["read_path", "read_sides"]

_XML = re.compile(r"\s*<(\?xml|tmx|!DOCTYPE tmx|!--)")
_SEJONG_OR_SPACE = re.compile(r"[|/][A-Z]{2}| ")
_ROW = re.compile(r"[^/|,;]* [^/|,;]*[,;]|[ -~]+\t|.*\t[ -~]+$")
_JSON = re.compile(r'\s*(\{\s*"|\[\s*[{\["])')


def read_path(
    path: Path,
    options: ReadOptions,
    members: Members | None = None,
    listing: _Listing | None = None,
) -> Reading:
    """Read a file of pairs, a prefix of two files, or either one of those two.

    With `members`, the path goes through their archive. A `listing` saves reading the folder again.
    """
    if tables := _tables_beside(path, target_language(options.target_language), members, listing):
        korean, other = (open_file(each, members, options.encoding) for each in (path, tables[0]))
        return read_language_tables(korean, other, options)
    readings = []
    for sides in _sides(path, options, members, listing or members):
        korean, other, *more = (open_file(side, members, options.encoding) for side in sides)
        readings.append(read_sides(korean, other, options, more))
    for further in readings[1:]:
        _add_korean_reference(readings[0], further)
    if readings:
        return readings[0]
    file = open_file(path, members, options.encoding)
    kind = file.kind()
    if options.format == "xlsx" or (
        kind == ZIP and not options.format and suffix_of(path) != "zip"
    ):
        return read_workbook(path, options, members)
    if kind == PARQUET:
        return read_parquet(file, options)
    if kind and kind not in (ZIP, TAR):
        raise not_read(kind, file.name)
    reading = _read_text(file, options, members, listing or members)
    return replace(reading, encoding=reading.encoding or file.encoding)


def _sides(
    path: Path, options: ReadOptions, members: Members | None, names: Members | None
) -> list[list[Path]]:
    """List each Korean file with its translations; or nothing, if `path` is a file of pairs."""
    source, target = _being_read().code, target_language(options.target_language)
    on_disk = str(path) == "-" or (os.path.exists(path) and not os.path.isdir(path))
    is_file = on_disk if members is None else path in members
    prefix = _korean_prefix(path) or prefix_of(path, target) if is_file else None
    if is_file and not (prefix and options.format in (None, "paired", *BLOCK_FORMATS)):
        if options.format == "paired":
            raise KmrError(f"--format paired needs NAME.{source} and NAME.{target.code}", path)
        return []
    prefix = prefix or path.parent / path.name.removesuffix(".")
    koreans = _korean_files(prefix, names, path if is_file and _korean_prefix(path) else None)
    korean = koreans[0] if koreans else None
    others = [path] if is_file and path not in koreans else reference_files(prefix, target, names)
    if korean and others:
        return [[each, *others] for each in koreans]
    if is_file and suffix_of(path) in ("txt", "xml") and not options.format:
        return []  # pairs.kor.txt may well hold both sides
    if not korean and not others:
        sides = f"{path.name}.{source} and {path.name}.{target.code}"
        raise KmrError(f"no such file, nor {sides}", path)
    missing = f"{prefix}.{target.code if korean else source}"
    raise KmrError(f"no such file, and {korean or others[0]} needs it as its other side", missing)


def _read_text(
    file: TextFile, options: ReadOptions, members: Members | None, names: Members | None
) -> Reading:
    path, rest = Path(file.path), file.pieces()
    head = next(rest, "")
    pieces, suffix = chain([head], rest), suffix_of(path)
    format = options.format
    if not format:
        refuse_other_text(head, file.name)
        if is_test_set(head):
            target = target_language(options.target_language)
            return read_test_set(whole_lines(pieces, file.name), file.name, target)
    if format == "tmx" or (not format and (_XML.match(head) or (suffix == "xml" and head))):
        return read_tmx(pieces, file.name, options)
    is_json = suffix in ("json", "jsonl") or (_JSON.match(head) and suffix not in ("csv", "tsv"))
    if format == "jsonl" or (not format and is_json):
        records = list(json_records(list(pieces), file.name))
        return read_records(records, file.name, "jsonl", options)

    lines = whole_lines(pieces, file.name)
    format = format or block_format(lines)
    if format in BLOCK_FORMATS or (not format and _is_one_tagged_side(lines)):
        return _read_tagged_side(lines, format, file, options, members, names)
    try:
        rows, separator = read_delimited(lines, format, suffix)
    except KmrError as error:
        raise error.at(file.name, error.line) from None
    if held := records_in_cells(rows, file.name):
        return read_records(held, file.name, FORMAT_NAMES[separator], options)
    return read_table(rows, file.name, FORMAT_NAMES[separator], options)


def _is_one_tagged_side(lines: list[str]) -> bool:
    """Without this, the bars of `집|NNG 에|JKB` would pass for a table's."""
    sample = [line for line in lines[:100] if line.strip()]
    if not any(_SEJONG_OR_SPACE.search(line.strip()) for line in sample):
        return False  # a word list, such as 물|water
    # "Go home,집/NNG" is a row, though it could be a name with a space in it.
    tagged = (_is_tagged(line) and not _ROW.match(line) and BARS not in line for line in sample)
    return 10 * sum(tagged) > 9 * len(sample)


def _read_tagged_side(
    lines: list[str],
    format: str | None,
    file: TextFile,
    options: ReadOptions,
    members: Members | None,
    names: Members | None,
) -> Reading:
    path, target = Path(file.path), target_language(options.target_language)
    notices: list[str] = []
    records = side_records(lines, format, file.name, notices)
    if other := translation_beside(path, target, names):
        english = open_file(other, members, options.encoding)
        reading = join_sides(records, format or "paired", file, [(english, english.lines())])
        return replace(reading, warnings=notices + reading.warnings)
    if format and target.code == "en" and any(record.english for record in records):
        return Reading(file.name, format, records, columns="English text_en", warnings=notices)
    beside = f"{path.name.partition('.')[0]}.{target.code}"
    raise KmrError(
        f"tagged {_being_read().name} without its translation; put that in {beside}", file.name
    )
