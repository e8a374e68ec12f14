"""Each piece of work on `everyday`, beside Moses if MOSES_HOME is set."""

import math
import os
import sys
import time
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import pandas as pd

import kmr
from benchmarks.measure import Measurement, measure, measure_kmr, warm_up
from kmr._support.files import write_lines
from kmr._support.moses_home import moses_home
from kmr._support.text import read_lines
from kmr._support.threads import thread_count
from kmr.align.pharaoh import write_pharaoh
from kmr.analysis.korean import tag_lines
from kmr.rules.notation import format_rules, thesis_rules
from kmr.testbed.caching.cache import Cache
from kmr.testbed.models.model import as_text
from kmr.testbed.scoring.evaluate import Scorer
from kmr.testbed.studies.study import Study
from kmr.testbed.translators.smt import (
    Translator,
    escape,
    train_language_model,
    train_phrase_table,
    tune,
    unescape,
    write_moses,
)

Cost = dict[str, float]
Sides = tuple[Cost, Cost]  # ours, and the rival's if it was measured
REPEATS = 3
_WIDE_LIMIT = 20
_REFERENCE = Path(__file__).resolve().parents[2] / "shared/moses-reference"
# One edit for each round, so that the figure does not rest on one movement.
_EDITS = [("에 → E()%SPN", f"에 → E()%{movement}") for movement in ("SCD", "SCI", "SPV")]


@dataclass
class Round:
    """One measurement of both sides of each row. What several rows need is made once."""

    scratch: Path
    number: int

    def raw_text(self) -> Sides:
        moses = ["--systems", "thesis", "--aligner", "giza", "--decoder", "moses"]
        return self._full_run, _run(self.scratch, "moses-cache", *moses) if _has_moses() else {}

    def edit(self) -> Sides:
        full, rules = self._full_run, self.scratch / "edited.rules"
        write_lines(rules, [format_rules(thesis_rules()).replace(*_EDITS[self.number])])
        again = _run(self.scratch, "cache", "--systems", "custom", "--rules", rules)
        del again["bleu"]  # each round's edit has its own
        return again, full

    def train(self) -> Sides:
        return self._trained

    def decode(self) -> Sides:
        _, by_moses = self._trained
        ours = measure(sys.executable, "-m", "benchmarks.work", "decode", self.scratch, "kmr")
        if not by_moses:
            return _scored(self._study, ours), {}
        theirs = _moses_decode(self.scratch / "moses", self.scratch / "test.escaped")
        return _scored(self._study, ours), _scored(self._study, theirs)

    def wide(self) -> Sides:
        """Both decoders read one tuned model, which the first round makes for all."""
        folder = self.scratch.parent / "wide"
        study = Study(kmr.load_corpus("everyday"), cache=Cache(folder / "cache"))
        if not (folder / "moses").exists():
            _write_tuned_model(study, folder)
        ours = measure(sys.executable, "-m", "benchmarks.work", "decode", folder, "kmr")
        if not _has_moses():
            return _scored(study, ours), {}
        theirs = _moses_decode(folder / "moses", folder / "test.escaped")
        return _scored(study, ours), _scored(study, theirs)

    def text_model(self) -> Sides:
        lines = self.scratch / "reference.ko"
        write_lines(lines, read_lines(_REFERENCE / "test.ko") * 10)
        model = _REFERENCE / "moses.ini"
        ours = measure_kmr("translate", "--model", model, lines, cache=self.scratch / "cache")
        return _cost(ours), _cost(_moses_decode(_REFERENCE, lines)) if _has_moses() else {}

    def rules(self) -> Sides:
        lines = [pair.korean for pair in kmr.load_corpus("everyday").train]
        tagging, reordering = _tag_and_reorder(lines)
        return {"seconds": reordering}, {"seconds": tagging}

    def first_run(self) -> Sides:
        """With numba's cache empty. `tree` needs the kernels of the reorderer and the decoder."""
        command = [sys.executable, "-m", "kmr", "run", "--systems", "tree"]
        caches = {name: self.scratch / name for name in ("KMR_CACHE", "NUMBA_CACHE_DIR")}
        return _cost(measure(*command, "-o", self.scratch / "first", cwd=None, **caches)), {}

    @cached_property
    def _full_run(self) -> Cost:
        return _run(self.scratch, "cache", "--systems", "thesis")

    @cached_property
    def _study(self) -> Study:
        return Study(kmr.load_corpus("everyday"), cache=Cache(self.scratch / "cache"))

    @cached_property
    def _trained(self) -> Sides:
        _write_tokens(self._study, self.scratch)
        return _train(self.scratch, "kmr"), _train(self.scratch, "moses") if _has_moses() else {}


class Row(NamedTuple):
    sides: Callable[[Round], Sides]
    work: str
    rival: str | None = None
    target: float | None = None  # how many times as fast as its rival it should be


ROWS = {
    "raw-text": Row(Round.raw_text, "Raw text to BLEU for `thesis`", "GIZA++ and Moses", 2),
    "edit": Row(Round.edit, "Change a rule, get the new BLEU", "A full run", 4),
    "train": Row(Round.train, "Links to tables and language model", "Moses", 5),
    "decode": Row(Round.decode, "Start, load and decode the test set", "Moses, stack 20", 3),
    "wide": Row(Round.wide, "The same, tuned, at limit 20", "Moses, stack 20", 6),
    "text-model": Row(Round.text_model, "2,000 lines with a `moses.ini`", "Moses, stack 20", 3),
    "rules": Row(Round.rules, "Apply Appendix A, on one core", "Kiwi tagging, on all", 3),
    "first-run": Row(Round.first_run, "`tree` on the phrasebook, with compiling"),
}


def speed(scratch: Path, names: Sequence[str] = tuple(ROWS)) -> pd.DataFrame:
    """For each of these rows, the median of `REPEATS` rounds, and the lowest ratio."""
    if "text-model" in names and not _REFERENCE.is_dir():
        print(f"text-model is left out: it needs {_REFERENCE}", file=sys.stderr)
        names = [name for name in names if name != "text-model"]
    if set(names) - {"text-model"}:
        warm_up(scratch)
    if "text-model" in names:
        Round(scratch / "warm", 0).text_model()
    rounds = [Round(scratch / str(number), number) for number in range(REPEATS)]
    return pd.DataFrame(_row(name, list(map(ROWS[name].sides, rounds))) for name in names)


def merged(recorded: pd.DataFrame, fresh: pd.DataFrame) -> pd.DataFrame:
    """The fresh rows in place of the recorded ones, in the order of `ROWS`."""
    rows = pd.concat([recorded, fresh]).drop_duplicates("row", keep="last")
    return rows.sort_values("row", key=lambda names: names.map(list(ROWS).index))


def _row(name: str, rounds: list[Sides]) -> dict[Hashable, object]:
    ours, theirs = (pd.DataFrame(list(side)) for side in zip(*rounds, strict=True))
    ratios = theirs.get("seconds", math.nan) / ours.seconds
    return {
        "row": name,
        "work": ROWS[name].work,
        "rival": ROWS[name].rival,
        **ours.median().to_dict(),
        **theirs.median().add_prefix("rival_").to_dict(),
        "target": ROWS[name].target,
        "times_as_fast": ratios.median(),
        "lowest": ratios.min(),
    }


def _has_moses() -> bool:
    return bool(os.environ.get("MOSES_HOME"))


def _cost(found: Measurement) -> Cost:
    return {"seconds": found.seconds, "megabytes": found.peak()}


def _run(scratch: Path, cache: str, *options: object) -> Cost:
    output = ["--distortion", 6, "-o", scratch / "run"]
    found = measure_kmr("run", "everyday", *options, *output, cache=scratch / cache)
    bleu = pd.read_csv(scratch / "run" / "results.csv").bleu[0]
    return _cost(found) | {"bleu": bleu}


def _write_tokens(study: Study, folder: Path) -> None:
    write_lines(folder / "train.ko", map(" ".join, study.train.source()))
    write_lines(folder / "train.en", map(" ".join, study.train.target))
    write_pharaoh(folder / "train.links", study.links)
    write_lines(folder / "test.ko", map(" ".join, study.test.source()))
    write_lines(folder / "test.escaped", (" ".join(map(escape, s)) for s in study.test.source()))


def _write_tuned_model(study: Study, folder: Path) -> None:
    _write_tokens(study, folder)
    table = train_phrase_table(study.train.source(), study.train.target, study.links)
    model = Translator(table, train_language_model(study.train.target), distortion=_WIDE_LIMIT)
    model = replace(model, weights=tune(model, study.tune.source(), study.tune.target))
    model.save(folder / "kmr")
    write_moses(model, folder / "moses")


def _train(folder: Path, toolkit: str) -> Cost:
    found = measure(sys.executable, "-m", "benchmarks.work", "train", folder, toolkit)
    return {"seconds": float(found.output), "megabytes": found.peak()}


def _moses_decode(model: Path, lines: Path) -> Measurement:
    options = ["-v", 0, "-stack", 20, "-threads", thread_count(), "-i", lines]
    program = moses_home("bin/moses") / "bin/moses"
    return measure(program, "-f", "moses.ini", *options, cwd=model)


def _scored(study: Study, found: Measurement) -> Cost:
    pairs = zip(found.output.splitlines(), study.test.source(), strict=True)
    lines = [as_text(unescape(line).split(), source, {}) for line, source in pairs]
    bleu = Scorer([pair.english for pair in study.corpus.test]).bleu(lines)
    return _cost(found) | {"bleu": bleu}


def _tag_and_reorder(lines: list[str]) -> tuple[float, float]:
    """Seconds for each. Kiwi is loaded beforehand and uses every core; the rules use one."""
    list(tag_lines(lines[:100]))
    started = time.perf_counter()
    sentences = list(tag_lines(lines))
    tagged, reorderer = time.perf_counter(), kmr.RuleReorderer()
    for sentence in sentences:
        reorderer.reorder(sentence)
    return tagged - started, time.perf_counter() - tagged
