"""Read pairs from a file for each language, joining the nth sentence of each."""

from collections.abc import Sequence
from pathlib import Path

from kmr._support.kinds import refuse_other_text
from kmr._support.text import TextFile, clean_text
from kmr.errors import KmrError
from kmr.testbed.corpus.marks import _LINE_NUMBER
from kmr.testbed.corpus.pairs import Reading, ReadOptions, Record
from kmr.testbed.corpus.segments import (
    FORMAT,
    Segment,
    is_test_set,
    pair_segments,
    parse_segments,
    without_talk_metadata,
)
from kmr.testbed.corpus.tagged import _Untagged, block_format, parse_tagged

BLOCK_FORMATS = ("sejong", "mecab", "conllu", "lists")
_Side = tuple[TextFile, list[str]]


def read_sides(
    korean: TextFile, other: TextFile, options: ReadOptions, more: Sequence[TextFile] = ()
) -> Reading:
    """Pair the sentences of one file with those of another, and with `more` references."""
    sides = [(file, file.lines()) for file in (korean, other, *more)]
    for file, lines in sides if not options.format else ():
        refuse_other_text(_start(lines), file.name)
    lines = sides[0][1]
    if all(is_test_set(_start(lines)) for _, lines in sides) and (reading := _by_ids(sides)):
        return reading
    format = options.format if options.format in BLOCK_FORMATS else block_format(lines)
    notices: list[str] = []
    records = side_records(lines, format, korean.name, notices)
    reading = join_sides(records, format or "paired", korean, sides[1:])
    reading.warnings[:0] = notices if format else _passed_over(korean, len(lines) - len(records))
    return reading


def _add_korean_reference(reading: Reading, other: Reading) -> None:
    """Take the Korean of `other`, which was read against the same translations."""
    texts = {(n, record.english): str(record.korean) for n, record in enumerate(other.records)}
    stream = [texts.get((n, record.english), "") for n, record in enumerate(reading.records)]
    reading.korean_references.append(stream)
    reading.file += f" + {other._files[0].name}"
    reading._files += other._files[:1]


def side_records(
    lines: list[str], format: str | None, file: str, notices: list[str] | None = None
) -> list[Record]:
    """The sentences of one side, as records that lack their translation."""
    if format:
        return [
            Record(
                each.line, each.text if isinstance(each, _Untagged) else each.sentence, each.english
            )
            for each in parse_tagged(lines, format, file, notices)
        ]
    if is_test_set(_start(lines)):
        return [Record(each.line, each.text, "") for each in parse_segments(lines, file)]
    return [Record(number, line, "") for number, line in without_talk_metadata(lines)]


def join_sides(
    records: list[Record], format: str, korean: TextFile, others: list[_Side]
) -> Reading:
    """Give each record its sentence from each of `others`. They must all be equally long."""
    reading = _named(Reading("", format, []), [korean, *(file for file, _ in others)])
    streams = []
    for other, lines in others:
        texts = [str(record.korean) for record in side_records(lines, None, other.name)]
        # Spare empty lines at the very end shift nothing, so they alone are forgiven.
        size = min(len(records), len(texts))
        if any(map(clean_text, [str(record.korean) for record in records[size:]] + texts[size:])):
            unit = "lines" if format == "paired" else "sentences"
            raise KmrError(
                f"the two sides differ in length: {korean.name} has {len(records)} {unit} and"
                f" {other.name} has {len(texts)} lines"
            )
        _check_numbers(records, texts, korean.name, other.name)
        reading.warnings += _passed_over(other, len(lines) - len(texts))
        streams.append(texts)
    for record, *texts in zip(records, *streams, strict=False):
        reading.add(record.line, record.korean, texts, record.fault)
    return reading


def _check_numbers(records: list[Record], texts: list[str], korean: str, other: str) -> None:
    """Where both sides number their lines, from 0 or from 1, the numbers must keep in step."""
    steps = set()
    for record, text in zip(records, texts, strict=False):
        if (theirs := _LINE_NUMBER.match(text)) and (own := _LINE_NUMBER.match(str(record.korean))):
            steps.add(int(theirs[1]) - int(own[1]))
            if len(steps) > 1:
                cause = f"this sentence has the number {own[1]}, but in {other} it has {theirs[1]}"
                raise KmrError(cause, korean, record.line)


def _passed_over(file: TextFile, count: int) -> list[str]:
    warning = f"passed over {count:,} lines of markup and metadata in {Path(file.name).name}"
    return [warning] if count > 0 else []


def _by_ids(sides: list[_Side]) -> Reading | None:
    """Pair segments by document and id, unless the sides do not name them alike."""
    korean, *others = (parse_segments(lines, file.name) for file, lines in sides)
    keys = {segment.key for segment in korean}
    for (file, _), segments in zip(sides, (korean, *others), strict=True):
        # Where an id is missing or comes twice, only the order is left, so the counts must agree.
        if any(not each.key[1] or each.key[2] for each in segments):
            return None
        if 2 * len(keys & {each.key for each in segments}) <= len(keys):
            return None
        _check_documents(korean, segments, sides[0][0].name, file.name)
    reading = pair_segments(korean, [each for segments in others for each in segments], FORMAT)
    return _named(reading, [file for file, _ in sides])


def _check_documents(korean: list[Segment], other: list[Segment], *files: str) -> None:
    """A gap in the ids shows which segment is missing. Ids that only stop early do not."""
    ids: dict[str, tuple[set[str], set[str]]] = {}
    for side, segments in enumerate((korean, other)):
        for document, id, _ in (segment.key for segment in segments):
            ids.setdefault(document, (set(), set()))[side].add(id)
    for document, (one, two) in ids.items():
        fewer = min(one, two, key=len)
        if fewer and one != two and fewer == {str(n + 1) for n in range(len(fewer))}:
            raise KmrError(
                f"the two sides differ in length: document {document} has {len(one)} segments in"
                f" {files[0]} and {len(two)} in {files[1]}"
            )


def _named(reading: Reading, files: list[TextFile]) -> Reading:
    reading.file = " + ".join([files[0].name, *(Path(file.name).name for file in files[1:])])
    reading._files = [Path(file.path) for file in files]
    reading.encoding = " and ".join(dict.fromkeys(file.encoding for file in files))
    return reading


def _start(lines: list[str]) -> str:
    return "\n".join(lines[:200]) + "\n"
