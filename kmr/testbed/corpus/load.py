"""Load a corpus: in three parts with `load_corpus`, or in its own order with `read_pairs`."""

import os
import re
import warnings
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from kmr._support import limits
from kmr.analysis._language import JAPANESE, KANA, KOREAN, source_language
from kmr.errors import KmrError
from kmr.testbed.corpus.cleanup import clean_pairs
from kmr.testbed.corpus.folders import WHOLE, read_parts
from kmr.testbed.corpus.languages import _being_read, _reading_language, target_language
from kmr.testbed.corpus.locate import side_file
from kmr.testbed.corpus.manifest import manifest, read_named
from kmr.testbed.corpus.pairs import Corpus, Pair, Reading, ReadOptions
from kmr.testbed.corpus.report import Dropped, Report
from kmr.testbed.corpus.split import PARTS, count_shared, is_usable, split_pairs
from kmr.testbed.corpus.workbook import read_frame

if TYPE_CHECKING:
    import pandas as pd

_DETECT = ReadOptions()
_NO_KOREAN = re.compile(r"no Hangul|no Korean|no such file, (nor|and)|has no ko\b|\.ja\b")


def load_corpus(
    source: "str | Path | pd.DataFrame" = "phrasebook", options: ReadOptions = _DETECT
) -> Corpus:
    """Read a corpus, and split it 90/5/5 unless it is split already.

    `source` is a name from the manifest, a file of pairs, the prefix of a `.ko` and an `.en`
    file, a folder or an archive, or a DataFrame. `options` answer what it leaves open.
    """
    corpus = _split(*_read(source, options), source)
    _refuse_too_small(corpus.report)
    return corpus


def load_training(
    source: "str | Path | pd.DataFrame" = "phrasebook", options: ReadOptions = _DETECT
) -> Corpus:
    """Read a corpus as `load_corpus` does, for work that needs no held-out pairs.

    A folder may lack its `test` part, and a corpus too small to split is all `train`.
    """
    corpus, readings = _read(source, options, needed=("train",))
    was_split, corpus = bool(corpus.report.parts), _split(corpus, readings, source)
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
    language = source_language(options.language)
    if (entry := _entry(source)) and (code := entry.get("language", "ko")) != language.code:
        raise KmrError(f"this is {source_language(code).name}; give --language {code}", str(source))
    try:
        with _reading_language(language):
            corpus, readings = _read_source(source, options, needed)
    except KmrError as error:
        if language == KOREAN and _NO_KOREAN.search(error.cause) and _is_japanese(source, options):
            where = source if isinstance(source, str | os.PathLike) else None
            raise KmrError("this is Japanese; give --language ja", where) from None
        raise
    return replace(corpus, language=language), readings


def _entry(source: object) -> dict[str, Any]:
    """Return what the manifest says of a named corpus, and nothing for any other."""
    return manifest()["corpora"].get(source, {}) if isinstance(source, str) else {}


def _is_japanese(source: "str | Path | pd.DataFrame", options: ReadOptions) -> bool:
    """Would this corpus be read as Japanese? A pipe cannot be read again, to see."""
    if isinstance(source, str | os.PathLike) and (source == "-" or Path(source).is_fifo()):
        return False
    with suppress(KmrError), _reading_language(JAPANESE):
        pairs = _read_source(source, options, ("train",))[0].train
        return 2 * sum(bool(KANA.search(pair.korean)) for pair in pairs) > len(pairs)
    return False


def _read_source(
    source: "str | Path | pd.DataFrame", options: ReadOptions, needed: Sequence[str]
) -> tuple[Corpus, list[Reading]]:
    target = target_language(options.target_language)
    if isinstance(source, str) and (entry := _entry(source)):
        target = target_language(entry.get("target_language", "en"))
        readings = {WHOLE: read_named(source)}
        report = Report(source, f"{entry['credit']}; {entry['licence']}")
        if os.path.exists(source) or side_file(Path(source), _being_read()):
            report.warnings.append(f"this is the manifest's {source}; for your own, say ./{source}")
    elif isinstance(source, str | os.PathLike):
        path = Path(os.path.expanduser(source))
        readings = _read_or_suggest(path, options, needed)
        report = Report(Path(os.path.abspath(path)).name)
    elif callable(convert := getattr(source, "to_pandas", None)):  # Hugging Face, Arrow or Polars
        return _read_source(convert(), options, needed)
    elif hasattr(source, "notna") and hasattr(source, "columns"):
        readings, report = {WHOLE: [read_frame(source, options)]}, Report("DataFrame")
    else:
        raise KmrError(f"a corpus is a name, a path or a DataFrame, not a {type(source).__name__}")

    corpus = Corpus(report.name, [], [], [], report, target_language=target.name)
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


def _split(corpus: Corpus, readings: list[Reading], source: object) -> Corpus:
    """Make the parts that a corpus lacks: all three, or a tuning set from its training pairs."""
    if not corpus.report.parts:
        pairs = _without_repeats(corpus.train, readings, corpus.report)
        parts = split_pairs(pairs, _entry(source).get("held_out"))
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
