"""Each piece of work on `everyday`, beside Moses if MOSES_HOME is set."""

import os
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

import kmr
from benchmarks.measure import Measurement, measure, measure_kmr, warm_up
from kmr.align.pharaoh import write_pharaoh
from kmr.analysis.korean import tag_lines
from kmr.evaluate import Scorer
from kmr.experiment.cache import Cache
from kmr.experiment.model import as_text
from kmr.experiment.study import Study
from kmr.files import write_lines
from kmr.moses_home import moses_home
from kmr.rules.notation import format_rules, thesis_rules
from kmr.smt import escape, unescape
from kmr.threads import thread_count

Cost = dict[str, float]
REPEATS = 3
# One edit for each round, so that the figure does not rest on one movement.
_EDITS = [("에 → E()%SPN", f"에 → E()%{movement}") for movement in ("SCD", "SCI", "SPV")]


def speed(scratch: Path) -> pd.DataFrame:
    """The median of `REPEATS` rounds. Each round measures both sides of each comparison."""
    warm_up(scratch)
    rounds = pd.DataFrame(row for n in range(REPEATS) for row in _round(scratch / str(n), n))
    by_work = rounds.groupby(["work", "rival"], sort=False)
    table = by_work.median().assign(lowest=by_work.times_as_fast.min())
    return table.reset_index()


def _round(scratch: Path, number: int) -> Iterator[dict[str, object]]:
    with_moses = "MOSES_HOME" in os.environ

    full = _run(scratch, "cache", "--systems", "thesis")
    moses = ["--systems", "thesis", "--aligner", "giza", "--decoder", "moses"]
    theirs = _run(scratch, "moses-cache", *moses) if with_moses else {}
    yield _row("raw text to BLEU", full, "GIZA++ and Moses", theirs, 2)

    write_lines(scratch / "edited.rules", [format_rules(thesis_rules()).replace(*_EDITS[number])])
    again = _run(scratch, "cache", "--systems", "custom", "--rules", scratch / "edited.rules")
    del again["bleu"]  # each round's edit has its own
    yield _row("change a rule, get BLEU", again, "a full run", full, 4)

    study = Study(kmr.load_corpus("everyday"), cache=Cache(scratch / "cache"))
    _write_tokens(study, scratch)
    theirs = _train(scratch, "moses") if with_moses else {}
    yield _row("links to tables and language model", _train(scratch, "kmr"), "Moses", theirs, 5)

    decoding = measure(sys.executable, "-m", "benchmarks.work", "decode", scratch, "kmr")
    theirs = _scored(study, _moses_decode(scratch)) if with_moses else {}
    ours = _scored(study, decoding)
    yield _row("load and decode the test set", ours, "Moses, stack 20", theirs, 3)

    tagging, reordering = _tag_and_reorder([pair.korean for pair in study.corpus.train])
    yield _row("apply Appendix A", {"seconds": reordering}, "Kiwi tagging", {"seconds": tagging}, 3)

    yield _row("first run on the phrasebook", _first_run(scratch), "a minute", {"seconds": 60}, 1)


def _row(work: str, ours: Cost, rival: str, theirs: Cost, target: float) -> dict[str, object]:
    ratio = theirs["seconds"] / ours["seconds"] if theirs else float("nan")
    rivals = {f"rival_{name}": value for name, value in theirs.items()}
    return {
        "work": work,
        "rival": rival,
        **ours,
        **rivals,
        "target": target,
        "times_as_fast": ratio,
    }


def _run(scratch: Path, cache: str, *options: object) -> Cost:
    output = ["--distortion", 6, "-o", scratch / "run"]
    found = measure_kmr("run", "everyday", *options, *output, cache=scratch / cache)
    bleu = pd.read_csv(scratch / "run" / "results.csv").bleu[0]
    return {"seconds": found.seconds, "megabytes": found.peak(), "bleu": bleu}


def _first_run(scratch: Path) -> Cost:
    """With numba's cache empty. `tree` needs every kernel of the reorderer and the translator."""
    command = [sys.executable, "-m", "kmr", "run", "--systems", "tree", "-o", scratch / "first"]
    found = measure(*command, KMR_CACHE=scratch / "first-cache", NUMBA_CACHE_DIR=scratch / "numba")
    return {"seconds": found.seconds, "megabytes": found.peak()}


def _write_tokens(study: Study, folder: Path) -> None:
    write_lines(folder / "train.ko", map(" ".join, study.train.source()))
    write_lines(folder / "train.en", map(" ".join, study.train.target))
    write_pharaoh(folder / "train.links", study.links)
    write_lines(folder / "test.ko", map(" ".join, study.test.source()))
    write_lines(folder / "test.escaped", (" ".join(map(escape, s)) for s in study.test.source()))


def _train(folder: Path, toolkit: str) -> Cost:
    found = measure(sys.executable, "-m", "benchmarks.work", "train", folder, toolkit)
    return {"seconds": float(found.output), "megabytes": found.peak()}


def _moses_decode(folder: Path) -> Measurement:
    options = ["-v", 0, "-stack", 20, "-threads", thread_count(), "-i", folder / "test.escaped"]
    program = moses_home("bin/moses") / "bin/moses"
    return measure(program, "-f", "moses.ini", *options, cwd=folder / "moses")


def _scored(study: Study, found: Measurement) -> Cost:
    pairs = zip(found.output.splitlines(), study.test.source(), strict=True)
    lines = [as_text(unescape(line).split(), source, {}) for line, source in pairs]
    bleu = Scorer([pair.english for pair in study.corpus.test]).bleu(lines)
    return {"seconds": found.seconds, "megabytes": found.peak(), "bleu": bleu}


def _tag_and_reorder(lines: list[str]) -> tuple[float, float]:
    """Seconds for each. Kiwi is loaded beforehand and uses every core; the rules use one."""
    list(tag_lines(lines[:100]))
    started = time.perf_counter()
    sentences = list(tag_lines(lines))
    tagged, reorderer = time.perf_counter(), kmr.RuleReorderer()
    for sentence in sentences:
        reorderer.reorder(sentence)
    return tagged - started, time.perf_counter() - tagged
