"""Load a corpus: in three parts with `load_corpus`, or in its own order with `read_pairs`."""

import os
import warnings
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from kmr._support import limits
from kmr.errors import KmrError
from kmr.testbed.corpus.cleanup import clean_pairs
from kmr.testbed.corpus.folders import WHOLE, read_parts
from kmr.testbed.corpus.languages import KOREAN, target_language
from kmr.testbed.corpus.locate import side_file
from kmr.testbed.corpus.manifest import manifest, read_named
from kmr.testbed.corpus.pairs import Corpus, Pair, Reading, ReadOptions
from kmr.testbed.corpus.report import Dropped, Report
from kmr.testbed.corpus.split import PARTS, count_shared, is_usable, split_pairs
from kmr.testbed.corpus.workbook import read_frame

if TYPE_CHECKING:
    import pandas as pd

_DETECT = ReadOptions()


def load_corpus(
    source: "str | Path | pd.DataFrame" = "phrasebook", options: ReadOptions = _DETECT
) -> Corpus:
    """Read a corpus, and split it 90/5/5 unless it is split already.

    `source` is a name from the manifest, a file of pairs, the prefix of a `.ko` and an `.en`
    file, a folder or an archive, or a DataFrame. `options` answer what it leaves open.
    """
    corpus = _split(*_read(source, options))
    _refuse_too_small(corpus.report)
    return corpus


def load_training(
    source: "str | Path | pd.DataFrame" = "phrasebook", options: ReadOptions = _DETECT
) -> Corpus:
    """Read a corpus as `load_corpus` does, for work that needs no held-out pairs.

    A folder may lack its `test` part, and a corpus too small to split is all `train`.
    """
    corpus, readings = _read(source, options, needed=("train",))
    was_split, corpus = bool(corpus.report.parts), _split(corpus, readings)
    if was_split or is_usable(corpus.report.parts):
        return corpus
    corpus.report.parts = {"train": corpus.report.kept, "tune": 0, "test": 0}
    return replace(corpus, train=corpus.train + corpus.tune + corpus.test, tune=[], test=[])


def read_pairs(
    source: "str | Path | pd.DataFrame" = "phrasebook", options: ReadOptions = _DETECT
) -> tuple[list[Pair], Report]:
    """Read every usable pair in the source's own order, however few, and with its repeats.

    A folder gives train, then tune, then test.
    """
    corpus, _ = _read(source, options)
    return corpus.train + corpus.tune + corpus.test, corpus.report


def _read(
    source: "str | Path | pd.DataFrame", options: ReadOptions, needed: Sequence[str] = PARTS
) -> tuple[Corpus, list[Reading]]:
    """Read the source as it stands: unless it is split already, every pair is in `train`."""
    target = target_language(options.target_language)
    if isinstance(source, str) and source in manifest()["corpora"]:
        entry = manifest()["corpora"][source]
        target = target_language(entry.get("target_language", "en"))
        readings = {WHOLE: read_named(source)}
        report = Report(source, f"{entry['credit']}; {entry['licence']}")
        if os.path.exists(source) or side_file(Path(source), KOREAN):
            report.warnings.append(f"this is the manifest's {source}; for your own, say ./{source}")
    elif isinstance(source, str | os.PathLike):
        path = Path(os.path.expanduser(source))
        readings = _read_or_suggest(path, options, needed)
        report = Report(Path(os.path.abspath(path)).name)
    elif callable(convert := getattr(source, "to_pandas", None)):  # Hugging Face, Arrow or Polars
        return _read(convert(), options)
    elif hasattr(source, "notna") and hasattr(source, "columns"):
        readings, report = {WHOLE: [read_frame(source, options)]}, Report("DataFrame")
    else:
        raise KmrError(f"a corpus is a name, a path or a DataFrame, not a {type(source).__name__}")

    corpus = Corpus(report.name, [], [], [], report)
    for part, pieces in readings.items():
        pairs = getattr(corpus, "train" if part == WHOLE else part)
        for reading in pieces:
            pairs += clean_pairs(
                reading, report, target, corpus.references, corpus.korean_references
            )
            for warning in reading._folder_warnings:
                report.warnings.append(warning)
                warnings.warn(f"{report.name}: {warning}", stacklevel=1)  # few read the report
        if part in (WHOLE, "train"):
            report._training_records = report.records
    if WHOLE not in readings:
        report.parts = {part: len(getattr(corpus, part)) for part in PARTS}
        if "tune" not in readings:
            report.warnings.append("there is no tuning set, so a run takes 5% of the train pairs")
        for part in PARTS[1:]:
            if shared := count_shared(getattr(corpus, part), corpus.train):
                report.warnings.append(
                    f"{shared:,} of {report.parts[part]:,} {part} pairs have a sentence that is"
                    " also in train, which flatters scores"
                )
    return corpus, [reading for pieces in readings.values() for reading in pieces]


def _split(corpus: Corpus, readings: list[Reading]) -> Corpus:
    """Make the parts that a corpus lacks: all three, or a tuning set from its training pairs."""
    if not corpus.report.parts:
        parts = split_pairs(_without_repeats(corpus.train, readings, corpus.report))
    elif corpus.tune:
        return corpus
    else:
        tune = {*split_pairs(corpus.train)["tune"]}
        parts = {"train": [], "tune": [], "test": corpus.test}
        for pair in corpus.train:
            parts["tune" if pair in tune else "train"].append(pair)
    corpus.report.parts = {part: len(pairs) for part, pairs in parts.items()}
    return replace(corpus, train=parts["train"], tune=parts["tune"], test=parts["test"])


def _read_or_suggest(
    path: Path, options: ReadOptions, needed: Sequence[str]
) -> dict[str, list[Reading]]:
    try:
        return read_parts(path, options, needed)
    except KmrError as error:
        if error.cause.startswith("no such file, nor") and str(path) == path.stem:
            names = ", ".join(manifest()["corpora"])
            raise KmrError(f"{error.cause}; the named corpora are {names}", path) from None
        raise


def _without_repeats(pairs: list[Pair], readings: list[Reading], report: Report) -> list[Pair]:
    places = [(reading.file, record.line) for reading in readings for record in reading.records]
    first: dict[tuple[str, str], Pair] = {}
    for pair in pairs:
        if first.setdefault((pair.korean, pair.english), pair) is not pair:
            report.dropped.append(Dropped(*places[pair.record], "repeats an earlier pair"))
    return list(first.values())


def _refuse_too_small(report: Report) -> None:
    if not is_usable(report.parts):
        train, tune, test = (report.parts[part] for part in PARTS)
        raise KmrError(
            f"too small to learn from and score on: {train:,} training, {tune:,} tuning and"
            f" {test:,} test pairs, where {limits.MIN_TRAINING_PAIRS}, {limits.MIN_HELD_OUT_PAIRS}"
            f" and {limits.MIN_HELD_OUT_PAIRS} are the least. Pairs that share a sentence go"
            " into one part",
            report.name,
        )
