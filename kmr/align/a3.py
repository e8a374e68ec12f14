"""Read and write A3 files, in which GIZA++, MGIZA and Thot store one direction of an alignment.

A record has three lines: a header, the sentence whose words chose, and the other sentence, where
each word lists the positions (from 1) that chose it. `NULL` lists those that chose nothing.

    # Sentence pair (1) source length 2 target length 3 alignment score : 0.01
    I drink water
    NULL ({ 1 }) 물 ({ 3 }) 마시 ({ 2 })

This record is from an `en-ko` file. As in Moses, the name's first language is on the second line.
"""

import os
import re
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from kmr._support.encoding import HANGUL
from kmr._support.text import read_lines, stream_lines
from kmr.align.alignment import Alignment, Directions, check_links
from kmr.align.pharaoh import write_text
from kmr.align.symmetrize import DEFAULT_HEURISTIC, check_heuristic, symmetrize
from kmr.errors import KmrError, _placed
from kmr.sentence import Links

GIZA_MAX_LENGTH, GIZA_MAX_RATIO = 100, 9  # GIZA++ cuts sentences short beyond these

_GIZA_HEADER = re.compile(
    r"# *Sentence pair \((\d{1,12})\)(?: source length (\d{1,9}) target length (\d{1,9}))?", re.A
)
_WORD = re.compile(r"[^ \t]+")  # as for GIZA++, no other kind of space ends a token
_GROUP = re.compile(r"[ \t]*([^ \t]+)[ \t]+\(\{([0-9 \t]*)\}\)")


class Record(NamedTuple):
    """One sentence pair of an A3 file, and where it is."""

    first: list[str]
    second: list[str]
    links: Links  # (position in `first`, position in `second`), from 0
    file: Path
    line: int  # of the header

    def flipped(self) -> "Record":
        """Return this record with its two sentences exchanged."""
        links = sorted((second, first) for first, second in self.links)
        return Record(self.second, self.first, links, self.file, self.line)


def read_a3(path: str | Path) -> list[Alignment]:
    """Read one A3 file. The side with more Hangul is taken as the Korean, or else the first."""
    records = read_records(path)
    if _hangul_lead(records) < 0:
        records = [record.flipped() for record in records]
    return [Alignment(record.first, record.second, record.links) for record in records]


def symmetrize_a3(
    ko_en: str | Path, en_ko: str | Path, heuristic: str = DEFAULT_HEURISTIC
) -> list[Links]:
    """Read a corpus's two A3 files, and return the symmetrised links of every pair."""
    check_heuristic(heuristic)
    return [symmetrize(ko.links, en.links, heuristic) for ko, en in read_both(ko_en, en_ko)]


def write_a3(
    ko_en: str | Path,
    en_ko: str | Path,
    korean: Sequence[Sequence[str]],
    english: Sequence[Sequence[str]],
    directions: Directions,
) -> None:
    """Write both files, gzipped if their names end in `.gz`. Every alignment score is 1."""
    if not len(korean) == len(english) == len(directions):
        raise KmrError(
            f"{len(korean)} Korean and {len(english)} English sentences "
            f"do not go with the links of {len(directions)} pairs"
        )

    def lines(korean_first: bool) -> Iterator[str]:
        for pair, (ko, en) in enumerate(zip(korean, english, strict=True)):
            links = (directions.korean_chose if korean_first else directions.english_chose)[pair]
            check_links(links, len(ko), len(en))
            if korean_first:
                yield from _format_record(pair + 1, ko, en, links)
            else:
                yield from _format_record(pair + 1, en, ko, [(e, k) for k, e in links])

    write_text(Path(ko_en), lines(korean_first=True))
    write_text(Path(en_ko), lines(korean_first=False))


def read_both(ko_en: str | Path, en_ko: str | Path) -> list[tuple[Record, Record]]:
    """Read both A3 files, and return each pair's two records, both with the Korean first."""
    forward, backward = read_records(ko_en), read_records(en_ko)
    leads = _hangul_lead(forward), _hangul_lead(backward)
    if leads[0] < 0 < leads[1]:
        raise KmrError(
            f"the two A3 files are in the wrong order; give {en_ko} first, "
            "since Korean is on the second line of its records",
            ko_en,
        )
    if leads[0] * leads[1] > 0:
        raise KmrError(f"has the same direction as {ko_en}; give ko-en, then en-ko", en_ko)
    if len(forward) != len(backward):
        (few, short), (many, long) = sorted(
            [(forward, ko_en), (backward, en_ko)], key=lambda side: len(side[0])
        )
        raise KmrError(
            f"ends after {len(few)} sentence pairs, but {long} has {len(many)}; "
            "it is cut off, or from another corpus",
            short,
            max(record.line for record in few) + 2,
        )
    for pair, (ko, unflipped) in enumerate(zip(forward, backward, strict=True)):
        en = unflipped.flipped()
        whole = en if len(en.first) + len(en.second) > len(ko.first) + len(ko.second) else ko
        if not (_holds(ko, whole) and _holds(en, whole)):
            raise KmrError(
                f"pair {pair + 1} has other sentences in {ko.file}, line {ko.line}; "
                "the two files are not the two directions of one corpus",
                en.file,
                en.line,
            )
        forward[pair] = Record(whole.first, whole.second, ko.links, ko.file, ko.line)
        backward[pair] = Record(whole.first, whole.second, en.links, en.file, en.line)
    return list(zip(forward, backward, strict=True))


def _holds(record: Record, whole: Record) -> bool:
    """Are these the same sentences? In one direction, GIZA++ cuts a lopsided pair to a square."""
    if (record.first, record.second) == (whole.first, whole.second):
        return True
    short, long = sorted([len(whole.first), len(whole.second)])
    square = whole.first[:short], whole.second[:short]
    return long > GIZA_MAX_RATIO * short and (record.first, record.second) == square


def read_records(path: str | Path) -> list[Record]:
    """Read an A3 file's records, and sort them into the corpus's order, which MGIZA loses.

    Where there is no such file but there are MGIZA's `PATH.part0`, `PATH.part1`, those are read.
    """
    numbered: dict[int, Record] = {}
    for file in _parts(Path(path)):
        lines = read_lines(file)
        while lines and not lines[-1].strip():
            lines.pop()
        for start in range(0, len(lines), 3):
            number, record = _parse_record(lines[start : start + 3], file, start + 1)
            number = len(numbered) + 1 if number is None else number
            if number in numbered:
                raise KmrError(f"sentence pair {number} appears a second time", file, record.line)
            numbered[number] = record
    if not numbered:
        raise KmrError("has no A3 records", path)
    for expected, number in enumerate(sorted(numbered), start=min(1, *numbered)):
        if number != expected:
            raise KmrError(
                f"sentence pair {number} is here, but {expected} is missing; "
                "if MGIZA wrote several parts, join them all",
                numbered[number].file,
                numbered[number].line,
            )
    return [numbered[number] for number in sorted(numbered)]


def _are_a3(one: str | Path, other: str | Path) -> bool:
    """Tell two A3 files from two Pharaoh files, which have no headers."""
    files = [_parts(Path(path))[0] for path in (one, other)]
    # A pipe can be read only once, so two pipes are taken for A3 unseen.
    starts = [next(stream_lines(file), "") for file in files if os.path.isfile(file)]
    return not starts or any(start.startswith("#") for start in starts)


def _parts(path: Path) -> list[Path]:
    name = re.compile(re.escape(path.name) + r"\.part\d+(\.gz)?")
    try:
        if not path.exists():
            return sorted(p for p in path.parent.iterdir() if name.fullmatch(p.name)) or [path]
    except OSError:
        pass  # reading the file will say what is wrong
    return [path]


def _parse_record(lines: list[str], file: Path, line: int) -> tuple[int | None, Record]:
    """Read one record, and its number if the header gives one. Thot's does not."""
    if not lines[0].startswith("#"):
        raise KmrError("expected an A3 header such as '# Sentence pair (1) ...'", file, line)
    if len(lines) < 3:
        raise KmrError("the file is cut off inside a record", file, line + len(lines) - 1)
    first = list(map(sys.intern, _WORD.findall(lines[1])))
    with _placed(file, line + 2):
        second, links = _parse_choices(lines[2], len(first))
    header = _GIZA_HEADER.match(lines[0])
    if header and header[2] and {int(header[2]), int(header[3])} != {len(second), len(first)}:
        raise KmrError(
            f"the header promises {header[2]} and {header[3]} tokens, but the sentences have "
            f"{len(second)} and {len(first)}; the record is cut off or was edited",
            file,
            line + 2,
        )
    return int(header[1]) if header else None, Record(first, second, links, file, line)


def _parse_choices(text: str, length: int) -> tuple[list[str], Links]:
    """Read a record's third line: its words, and their links to a line of `length` words."""
    words: list[str] = []
    links, end = set(), 0
    while group := _GROUP.match(text, end):
        for position in group[2].split():
            if len(position) > 9 or not 1 <= int(position) <= length:
                raise KmrError(
                    f"position {position[:20]} is past the end of the sentence above, "
                    f"whose tokens count from 1 to {length}"
                )
            if words:  # the first word is NULL
                links.add((int(position) - 1, len(words) - 1))
        words.append(sys.intern(group[1]))
        end = group.end()
    if rest := text[end:].strip():
        raise KmrError(f"expected 'word ({{ 1 2 }})' at {rest[:40]!r}; is the record cut off?")
    if words[:1] != ["NULL"]:
        raise KmrError("the third line of a record must begin with 'NULL ({ ... })'")
    return words[1:], sorted(links)


def _format_record(
    number: int, first: Sequence[str], second: Sequence[str], links: Links
) -> Iterator[str]:
    chosen_by: list[list[int]] = [[] for _ in second]
    for chooser, chosen in links:
        chosen_by[chosen].append(chooser)
    unlinked = sorted(set(range(len(first))) - {chooser for chooser, _ in links})
    yield (
        f"# Sentence pair ({number}) source length {len(second)} target length {len(first)} "
        "alignment score : 1"
    )
    yield "".join(f"{word} " for word in first)
    yield "".join(
        f"{word} ({{ {''.join(f'{position + 1} ' for position in positions)}}}) "
        for word, positions in zip(["NULL", *second], [unlinked, *chosen_by], strict=True)
    )


def _hangul_lead(records: list[Record]) -> int:
    """Count how many more Hangul letters the first sentences hold than the second."""
    return sum(
        len(HANGUL.findall("".join(record.first))) - len(HANGUL.findall("".join(record.second)))
        for record in records[:1000]
    )
