"""Tell a file's format from its content, and hand it to that format's reader."""

import os
import re
from dataclasses import replace
from itertools import chain
from pathlib import Path

from kmr.corpus.columns import read_table
from kmr.corpus.delimited import BARS, FORMAT_NAMES, read_delimited
from kmr.corpus.jsonl import read_json
from kmr.corpus.languages import KOREAN, target_language
from kmr.corpus.locate import prefix_of, side_file, suffix_of, translation_beside
from kmr.corpus.morphemes import looks_tagged
from kmr.corpus.pairs import Reading, ReadOptions, Record
from kmr.corpus.tagged import block_format, parse_tagged
from kmr.corpus.text import TextFile, clean_text, whole_lines
from kmr.corpus.tmx import read_tmx
from kmr.corpus.workbook import read_workbook
from kmr.errors import KmrError

_BLOCK_FORMATS = ("sejong", "mecab", "conllu")
_XML = re.compile(r"\s*<(\?xml|tmx|!DOCTYPE tmx|!--)")
_SEJONG_OR_SPACE = re.compile(r"[|/][A-Z]{2}| ")
_JSON = re.compile(r'\s*(\{\s*"|\[\s*[{\["])')


def read_path(path: Path, options: ReadOptions) -> Reading:
    """Read a file of pairs, a prefix of two files, or either one of those two."""
    if sides := _two_sides(path, options):
        korean, other = (TextFile(side, options.encoding) for side in sides)
        return read_sides(korean, other, options)
    if options.format == "xlsx" or (not options.format and _is_zip(path)):
        return read_workbook(path, options)
    file = TextFile(path, options.encoding)
    reading = _read_text(file, options)
    return replace(reading, encoding=reading.encoding or file.encoding)


def _two_sides(path: Path, options: ReadOptions) -> tuple[Path, Path] | None:
    """The Korean file and the other one, unless `path` is a file that stands alone."""
    target = target_language(options.target_language)
    is_file = str(path) == "-" or (os.path.exists(path) and not os.path.isdir(path))
    prefix = prefix_of(path, KOREAN) or prefix_of(path, target) if is_file else None
    if is_file and not (prefix and options.format in (None, "paired", *_BLOCK_FORMATS)):
        if options.format == "paired":
            raise KmrError(f"--format paired needs NAME.ko and NAME.{target.code}", path)
        return None
    prefix = prefix or path.parent / path.name.removesuffix(".")
    korean, other = (
        path if is_file and prefix_of(path, language) else side_file(prefix, language)
        for language in (KOREAN, target)
    )
    if korean and other:
        return korean, other
    if is_file and suffix_of(path) == "txt" and not options.format:
        return None  # pairs.kor.txt may well hold both sides
    if not korean and not other:
        raise KmrError(f"no such file, nor {path.name}.ko and {path.name}.{target.code}", path)
    missing = f"{prefix}.{target.code if korean else KOREAN.code}"
    raise KmrError(f"no such file, and {korean or other} needs it as its other side", missing)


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
    is_json = suffix in ("json", "jsonl") or (_JSON.match(head) and suffix not in ("csv", "tsv"))
    if format == "jsonl" or (not format and is_json):
        rows, names = read_json(list(pieces), file.name)
        return read_table(rows, file.name, "jsonl", options, names)

    lines = whole_lines(pieces, file.name)
    format = format or block_format(lines)
    if format in _BLOCK_FORMATS or (not format and _is_one_tagged_side(lines)):
        return _read_tagged_side(lines, format, file, options)
    try:
        rows, separator = read_delimited(lines, format, suffix)
    except KmrError as error:
        raise error.at(file.name, error.line) from None
    return read_table(rows, file.name, FORMAT_NAMES[separator], options)


def _is_one_tagged_side(lines: list[str]) -> bool:
    """Without this, the bars of `집|NNG 에|JKB` would pass for a table's."""
    sample = [line for line in lines[:100] if line.strip()]
    if not any(_SEJONG_OR_SPACE.search(line.strip()) for line in sample):
        return False  # a word list, such as 물|water
    return 10 * sum(looks_tagged(line) and BARS not in line for line in sample) > 9 * len(sample)


def _read_tagged_side(
    lines: list[str], format: str | None, file: TextFile, options: ReadOptions
) -> Reading:
    path, target = Path(file.path), target_language(options.target_language)
    records = _records(lines, format, file.name)
    if other := translation_beside(path, target):
        return _join(records, format or "paired", file, TextFile(other, options.encoding))
    if format and target.code == "en" and any(record.english for record in records):
        return Reading(file.name, format, records, columns="English text_en")
    beside = f"{path.name.partition('.')[0]}.{target.code}"
    raise KmrError(f"tagged Korean without its translation; put that in {beside}", file.name)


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


def _is_zip(path: Path) -> bool:
    # A pipe cannot be peeked at, and the text reader says why a file cannot be opened.
    if not (os.path.isfile(path) and os.access(path, os.R_OK)):
        return False
    with path.open("rb") as file:
        return file.read(4) == b"PK\x03\x04"
