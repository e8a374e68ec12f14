"""The values that the reading layer takes and gives."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple

from kmr.analysis._language import KOREAN, SourceLanguage
from kmr.errors import KmrError
from kmr.sentence import Sentence
from kmr.testbed.corpus.report import Report

FORMATS = ("paired", "tsv", "csv", "bars", "xlsx", "jsonl", "tmx", "sejong", "mecab", "conllu")
# The translations beyond the first, by a pair's record and its Korean.
References = dict[tuple[int, str], tuple[str | None, ...]]


class Pair(NamedTuple):
    """A Korean sentence and its translation."""

    korean: str  # raw text, or the forms joined by spaces if the source was tagged
    english: str
    tagged: Sentence | None = None
    record: int = 0  # its place in the source, from 0, counting the pairs that were dropped


@dataclass(frozen=True)
class Corpus:
    """Pairs to learn from, pairs to choose settings on, and pairs to report on."""

    name: str
    train: list[Pair]
    tune: list[Pair]
    test: list[Pair]
    report: Report
    references: References = field(default_factory=dict)
    korean_references: References = field(default_factory=dict)
    language: SourceLanguage = KOREAN  # of each pair's `korean`
    target_language: str = "English"  # of its `english`

    def more_references(
        self, pairs: Sequence[Pair], side: str = "english"
    ) -> list[list[str | None]]:
        """Return the further references of `pairs` on the `side` english or korean, as streams.

        A stream has None where a pair lacks that reference. Most corpora have no such stream.
        """
        references = self.korean_references if side == "korean" else self.references
        found = (references.get((pair.record, pair.korean), ()) for pair in pairs)
        return [list(stream) for stream in zip_longest(*found) if any(stream)]

    def __repr__(self) -> str:
        sizes = f"{len(self.train):,} train, {len(self.tune):,} tune, {len(self.test):,} test"
        return f"<Corpus {self.name}: {sizes}>"


@dataclass(frozen=True)
class ReadOptions:
    """Answers to what a file leaves open. A column or a sheet is a name, or a number from 1."""

    format: str | None = None
    encoding: str | None = None
    korean_column: str | int | None = None
    english_column: str | int | None = None
    sheet: str | int | None = None
    target_language: str = "en"
    language: str | SourceLanguage = "ko"

    def __post_init__(self) -> None:
        if self.format is not None and self.format not in FORMATS:
            raise KmrError(f"unknown format {self.format!r}; --format takes {', '.join(FORMATS)}")


class Record(NamedTuple):
    """What a file holds in the place of one pair, before cleanup."""

    line: int
    korean: str | Sentence
    english: str
    fault: str = ""  # why the reader already knows that this is no pair


@dataclass
class Reading:
    """What every format's reader returns."""

    file: str
    format: str
    records: list[Record]
    encoding: str = ""
    columns: str = ""
    warnings: list[str] = field(default_factory=list)
    references: dict[int, list[str]] = field(default_factory=dict)  # further ones, by record
    korean_references: list[list[str]] = field(default_factory=list)  # each as long as `records`
    _files: list[Path] = field(default_factory=list)  # if there are several
    _folder_warnings: list[str] = field(default_factory=list)

    def add(self, line: int, korean: str | Sentence, texts: Sequence[str], fault: str = "") -> None:
        """Append a record. The first of `texts` that is not blank is its English."""
        first, *more = sorted(texts, key=lambda text: not text.strip()) or [""]
        if more:
            self.references[len(self.records)] = more
        self.records.append(Record(line, korean, first, fault))
