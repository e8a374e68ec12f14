"""Turn records into pairs: clean and unescape them, and give a reason for each one dropped."""

import re
from dataclasses import replace
from html import unescape
from itertools import zip_longest

from kmr._support import limits
from kmr._support.text import clean_text
from kmr.analysis.morphemes import parse_line
from kmr.errors import KmrError
from kmr.sentence import Sentence
from kmr.testbed.corpus.columns import NO_ROWS, _no_script
from kmr.testbed.corpus.languages import Language, _being_read, _in_script, _is_tagged, is_korean
from kmr.testbed.corpus.marks import undo_marks
from kmr.testbed.corpus.pairs import Pair, Reading, Record, References
from kmr.testbed.corpus.report import Dropped, Report, SourceFile, name_lines
from kmr.testbed.corpus.segments import TALK_METADATA

# What Moses's tokeniser writes, and the web's usual leftovers. R&D and &c; are left alone.
_ESCAPE = re.compile(r"&(?:amp|lt|gt|apos|quot|nbsp|#124|#91|#93|#39|#34|#x27);")
_SPREADSHEET_ERROR = re.compile(r"#(N/A|NAME\?|REF!|VALUE!|ERROR!|DIV/0!)")
_FUSED = re.compile(r"[/|][A-Z]+\+[A-Z]+(?!\S*[/|])")
_WORD_CHARACTER = re.compile(r"\w")
_SWAPPED = "the two sides are swapped"


def clean_pairs(
    reading: Reading,
    report: Report,
    target: Language,
    references: References | None = None,
    korean_references: References | None = None,
) -> list[Pair]:
    """Return the pairs of one source, numbered on from the earlier ones, and report on it.

    Their further references are added to `references` and `korean_references`.
    """
    reading = _unmarked(reading)
    inline = _is_tagged_inline(reading.records)
    pairs, dropped = [], []
    first = report.records
    for number, record in enumerate(reading.records, first):
        korean = record.korean if isinstance(record.korean, Sentence) else _plain(record.korean)
        english = _plain(record.english)
        fault = record.fault or _fault(_forms(korean), english, target)
        if fault:
            dropped.append(Dropped(reading.file, record.line, fault))
            continue
        if inline and isinstance(korean, str):
            try:
                korean = parse_line(korean)
            except KmrError as error:
                raise error.at(reading.file, record.line) from None
        tagged = korean if isinstance(korean, Sentence) else None
        pairs.append(Pair(_forms(korean), english, tagged, number))
        if references is not None and (more := reading.references.get(number - first)):
            references[number, pairs[-1].korean] = tuple(
                None if _fault(pairs[-1].korean, text, target) else text
                for text in map(_plain, more)
            )
        if korean_references is not None and reading.korean_references:
            texts = (_plain(stream[number - first]) for stream in reading.korean_references)
            korean_references[number, pairs[-1].korean] = tuple(
                None if _fault(text, english, target) else text for text in texts
            )
    _refuse_nonsense(reading, len(pairs), dropped)

    format = f"{reading.format}, tagged" if inline else reading.format
    size = len(reading.records)
    report.sources.append(SourceFile(reading.file, format, reading.encoding, reading.columns, size))
    report.dropped += dropped
    warnings = _warnings(reading, inline) + _too_alike(pairs, target)
    report.warnings += [f"{reading.file}: {warning}" for warning in warnings]
    return pairs


def _unmarked(reading: Reading) -> Reading:
    """Undo other tools' marks in each side and reference by itself, as often only one has them."""
    records, warnings = reading.records, list(reading.warnings)
    lines = [record.line for record in records]
    more = (reading.references.get(at, []) for at in range(len(records)))
    sides = [
        [record.korean if isinstance(record.korean, str) else "" for record in records],
        [record.english for record in records],
        *(zip_longest(*more, fillvalue="") if reading.references else ()),
    ]
    count, sides = len(sides), sides + reading.korean_references
    for at, side in enumerate(sides):
        sides[at], notices = undo_marks(side, lines)
        warnings += [notice for notice in notices if notice not in warnings]
    if warnings == reading.warnings:
        return reading
    plain = replace(reading, records=[], warnings=warnings, references={})
    plain.korean_references = sides[count:]
    for record, korean, *texts in zip(records, *sides[:count], strict=True):
        tagged = isinstance(record.korean, Sentence)
        plain.add(record.line, record.korean if tagged else korean, texts, record.fault)
    return plain


def _plain(text: str) -> str:
    """Clean text. Escapes are undone here once, so that a writer of Moses files escapes once.

    >>> _plain("it &apos;s A &#124; B"), _plain("it's R&D [1]"), _plain("&amp;lt;")
    ("it 's A | B", "it's R&D [1]", '&lt;')
    """
    return clean_text(_ESCAPE.sub(lambda match: unescape(match[0]), text) if "&" in text else text)


def _forms(korean: str | Sentence) -> str:
    return korean if isinstance(korean, str) else " ".join(morpheme.form for morpheme in korean)


def _is_tagged_inline(records: list[Record]) -> bool:
    sample = [record.korean for record in records[:: 1 + len(records) // 200]]
    texts = [text for text in sample if isinstance(text, str) and _in_script(text)]
    return 2 * sum(map(_is_tagged, texts)) >= len(texts) > 0


def _fault(korean: str, english: str, target: Language) -> str:
    """Say why these two texts are not a pair, or nothing if they are."""
    source = _being_read()
    if not korean or not english:
        return "empty" if korean == english else f"no {target.name if korean else source.name} text"
    if max(len(korean), len(english)) > limits.MAX_SENTENCE_CHARACTERS:
        return f"over {limits.MAX_SENTENCE_CHARACTERS:,} characters"
    if TALK_METADATA.fullmatch(korean) and TALK_METADATA.fullmatch(english):
        return "metadata such as <title>, not a sentence"
    if not _in_script(korean):
        lacking = f"no {source._letters} on the {source.name} side"
        return _SWAPPED if _in_script(english) else lacking
    if is_korean(english) and (english == korean or not target.script.search(english)):
        return f"{source.name} on the {target.name} side"
    if not _WORD_CHARACTER.search(english) or _SPREADSHEET_ERROR.fullmatch(english):
        return f"no word on the {target.name} side"
    return ""


def _refuse_nonsense(reading: Reading, kept: int, dropped: list[Dropped]) -> None:
    if sum(each.reason == _SWAPPED for each in dropped) > kept:
        where = f"the {_being_read()._letters} is on the side that is not {_being_read().name}"
        raise KmrError(f"{_SWAPPED}: {where}", reading.file)
    if kept:
        return
    if all(each.reason == "empty" for each in dropped):
        raise KmrError(NO_ROWS, reading.file)
    if not any(_in_script(_forms(record.korean)) for record in reading.records):
        raise KmrError(_no_script(), reading.file)
    raise KmrError(f"no pair can be used; here, {dropped[0].reason}", reading.file, dropped[0].line)


def _warnings(reading: Reading, inline: bool) -> list[str]:
    texts = [(record.line, f"{record.korean} {record.english}") for record in reading.records]
    warnings = list(reading.warnings)
    if most := max(map(len, reading.references.values()), default=0):
        warnings.append(f"{most + 1} references; scores use all, and training uses the first")
    if most := len(reading.korean_references):
        warnings.append(f"{most + 1} Korean references; scores into Korean use all, else the first")
    for pattern, warning in [
        (_ESCAPE, "escapes such as &apos; were read as the characters they stand for"),
        (re.compile("\ufffd"), "characters were lost (\ufffd) before this file was saved"),
        *[(_FUSED, "fused tokens such as 갔/VV+EP count as their first tag")] * inline,
    ]:
        if lines := [line for line, text in texts if pattern.search(text)]:
            warnings.append(f"{warning}: {name_lines(lines)}")
    return warnings


def _too_alike(pairs: list[Pair], target: Language) -> list[str]:
    """Warn if the translations are so few that they are probably labels."""
    source = _being_read().name
    korean, other = (len({pair[side] for pair in pairs}) for side in (0, 1))
    if 20 * other > korean:
        return []
    return [f"{korean:,} {source} sentences have only {other:,} different {target.name} texts"]
