"""Tell a file's format from its content, and hand it to that format's reader."""

import os
import re
from dataclasses import replace
from itertools import chain
from pathlib import Path

from kmr.corpus.columns import read_table
from kmr.corpus.delimited import FORMAT_NAMES, read_delimited
from kmr.corpus.jsonl import read_json
from kmr.corpus.languages import KOREAN, target_language
from kmr.corpus.locate import prefix_of, side_file, suffix_of, translation_beside
from kmr.corpus.pairs import Reading, ReadOptions, Record
from kmr.corpus.tagged import block_format, parse_tagged
from kmr.corpus.text import TextFile, clean_text, whole_lines
from kmr.corpus.tmx import read_tmx
from kmr.corpus.workbook import read_workbook
from kmr.errors import KmrError

_BLOCK_FORMATS = ("sejong", "mecab", "conllu")
_XML = re.compile(r"\s*<(\?xml|tmx|!DOCTYPE tmx|!--)")
_JSON = re.compile(r'\s*(\{\s*"|\[\s*[{\["])')


def read_path(path: Path, options: ReadOptions) -> Reading:
    """Read a file of pairs, a prefix of two files, or either one of those two."""
    target, exists = target_language(options.target_language), _exists(path)
    if options.format in (None, "paired", *_BLOCK_FORMATS) or not exists:
        prefix = prefix_of(path, KOREAN) or prefix_of(path, target) if exists else None
        prefix = prefix or path.parent / path.name.removesuffix(".")
        korean = path if exists and prefix_of(path, KOREAN) else side_file(prefix, KOREAN)
        other = path if exists and prefix_of(path, target) else side_file(prefix, target)
        if korean and other and (not exists or path in (korean, other)):
            return read_sides(
                TextFile(korean, options.encoding), TextFile(other, options.encoding), options
            )
        one_side = suffix_of(path) in (KOREAN.code, target.code)
        if not exists or one_side or options.format == "paired":
            if not korean and not other:
                raise KmrError(
                    f"no such file, nor {path.name}.ko and {path.name}.{target.code}", path
                )
            missing = f"{prefix}.{target.code if korean else KOREAN.code}"
            raise KmrError(
                f"no such file, and {korean or other} needs it as its other side", missing
            )
    if options.format == "xlsx" or (not options.format and _is_zip(path)):
        return read_workbook(path, options)
    file = TextFile(path, options.encoding)
    return replace(_read_text(file, options), encoding=file.encoding)


def read_sides(korean: TextFile, other: TextFile, options: ReadOptions) -> Reading:
    """Pair the sentences of one file with the lines of another."""
    lines = korean.lines()
    format = options.format if options.format in _BLOCK_FORMATS else block_format(lines)
    records = _records(lines, format, korean.name)
    return _join(records, format or "paired", korean, other)


def _read_text(file: TextFile, options: ReadOptions) -> Reading:
    path, rest = Path(file.path), file.pieces()
    head = next(rest, "")
    pieces, suffix = chain([head], rest), suffix_of(path)
    format = options.format
    if format == "tmx" or (not format and _XML.match(head)):
        return read_tmx(pieces, file.name, options)
    if format == "jsonl" or (not format and _JSON.match(head) and suffix not in ("csv", "tsv")):
        rows, names = read_json(list(pieces), file.name)
        return read_table(rows, file.name, "jsonl", options, names)

    lines = whole_lines(pieces, file.name)
    format = format or block_format(lines)
    if format in _BLOCK_FORMATS:
        target, records = (
            target_language(options.target_language),
            _records(lines, format, file.name),
        )
        if other := translation_beside(path, target):
            return _join(records, format, file, TextFile(other, options.encoding))
        if target.code != "en" or not any(record.english for record in records):
            beside = f"{path.name.partition('.')[0]}.{target.code}"
            cause = f"tagged Korean ({format}) without its translation; put that in {beside}"
            raise KmrError(cause, file.name)
        return Reading(file.name, format, records)
    try:
        rows, separator = read_delimited(lines, format, suffix)
    except KmrError as error:
        raise error.at(file.name, error.line) from None
    return read_table(rows, file.name, FORMAT_NAMES[separator], options)


def _records(lines: list[str], format: str | None, file: str) -> list[Record]:
    if not format:
        return [Record(number, line, "") for number, line in enumerate(lines, 1)]
    sentences = parse_tagged(lines, format, file)
    return [Record(tagged.line, tagged.sentence, tagged.english) for tagged in sentences]


def _join(records: list[Record], format: str, korean: TextFile, other: TextFile) -> Reading:
    lines = other.lines()
    # Spare empty lines at the very end shift nothing, so they alone are forgiven.
    size = min(len(records), len(lines))
    spare = [str(record.korean) for record in records[size:]] + lines[size:]
    if any(map(clean_text, spare)):
        unit = "lines" if format == "paired" else "sentences"
        raise KmrError(
            f"the two sides differ in length: {korean.name} has {len(records)} {unit} and"
            f" {other.name} has {len(lines)} lines"
        )
    records = [record._replace(english=line) for record, line in zip(records, lines, strict=False)]
    encoding = " and ".join(dict.fromkeys([korean.encoding, other.encoding]))
    return Reading(f"{korean.name} + {Path(other.name).name}", format, records, encoding)


def _exists(path: Path) -> bool:
    return str(path) == "-" or os.path.exists(path)


def _is_zip(path: Path) -> bool:
    try:
        with path.open("rb") if path.is_file() else open(os.devnull, "rb") as file:
            return file.read(4) == b"PK\x03\x04"
    except OSError:
        return False  # the text reader says why
