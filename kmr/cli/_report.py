"""The command that makes the thesis's tables and figures for any corpus."""

import os
from concurrent.futures import Executor
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from typer import Context, Option

import kmr
from kmr._support.progress import notice, progress
from kmr._support.threads import thread_count
from kmr.cli import options
from kmr.cli._workers import executor_for
from kmr.cli.corpora import announce
from kmr.cli.experiments import _print_results, _refuse_unused, _typed_flags
from kmr.errors import KmrError
from kmr.testbed.corpus import Corpus, ReadOptions

_MOST_FOR_PROCESSES = 100_000  # pairs; above that, memory is the limit
# Rough CPU seconds of one job of each long cell: to start, and for a million English characters.
_SECONDS = {"analysis": (15, 110), "trials": (1.5, 10), "comparison": (4, 90)}


def report(
    context: Context,
    output: Annotated[Path, Option("-o", "--output", help="The folder to write.")],
    corpus: options.CorpusName = "phrasebook",
    systems: Annotated[
        str, Option(help="Those to set against base under the fair protocol; see kmr systems.")
    ] = "base,thesis,induced,na,precedence",
    protocol: Annotated[
        str, Option(help="default; or thesis, to take the thesis's steps up to the comparison.")
    ] = "default",
    folds: options._Folds = None,
    lm_text: options._LmText = None,
    alignments: options.Alignments = None,
    format: options.Format = None,
    encoding: options.Encoding = None,
    korean_column: options.Column = None,
    english_column: options.Column = None,
    sheet: options.Column = None,
    target_language: options.TargetLanguage = "en",
    workers: options._Workers = None,
    scheduler: options._Scheduler = None,
    language: options._Language = "ko",
) -> None:
    """Make the thesis's tables and figures for a corpus: a notebook, a page, LaTeX and PDFs."""
    from kmr.analysis._language import source_language
    from kmr.display.notebooks._report import PAGE, write_report
    from kmr.testbed.corpus.manifest import manifest
    from kmr.testbed.experiment.systems import GROUPS, chosen_systems
    from kmr.testbed.experiment.training import _suited
    from kmr.testbed.studies._more_english import english_files

    if protocol not in ("default", "thesis"):
        raise KmrError("a report's --protocol is default or thesis; its comparison is always fair")
    asked = chosen_systems(["base", *options.comma_list(systems)])
    typed = _typed_flags(context)
    names = list(asked) if "systems" in typed else _suited(asked, source_language(language))
    columns = korean_column, english_column, sheet
    reading = ReadOptions(format, encoding, *columns, target_language, language)
    links = list(map(_absolute, alignments or ()))
    english = english_files(list(map(_absolute, lm_text or ())), encoding)
    fair = kmr.Settings.of_protocol("fair", alignments=tuple(links), lm_text=english)
    chosen = [kmr.SYSTEMS[name] for name in names]
    _refuse_unused(typed, fair, chosen, [corpus])
    with progress("Reading"):
        read = kmr.load_corpus(corpus, reading)
    announce(read.report)
    parameters = {
        "CORPUS": corpus if corpus in manifest()["corpora"] else _absolute(corpus),
        "READING": {name: value for name, value in asdict(reading).items() if value is not None},
        "SYSTEMS": ",".join(names),
        "PROTOCOL": protocol,
        "FOLDS": folds,
        "POOL": fair.pool,
        "ALIGNMENTS": links,
        "LM_TEXT": list(english),
    }
    each_fold = folds or 1
    trials = len(GROUPS["ablations"]) if language == "ko" else 2
    jobs = {"analysis": 1, "trials": trials * each_fold}
    jobs["comparison"] = len(names) * each_fold
    if workers is None:
        neural = any(system.needs_torch(fair) for system in chosen)
        alone = neural or len(read.train) >= _MOST_FOR_PROCESSES
        workers = 1 if alone else min(thread_count(), max(jobs.values()))
    with executor_for(scheduler, workers) as executor:
        _check(read, names, fair, folds, executor)
        found = write_report(output, parameters, executor, _expected_seconds(read, jobs))
    _print_results(found["comparison"])
    notice(f"Wrote {output / PAGE}")


def _absolute(path: str) -> str:
    """Spell a path so that the written notebook finds it from its own folder."""
    return os.path.abspath(os.path.expanduser(path))


def _check(
    corpus: Corpus,
    names: list[str],
    fair: "kmr.Settings",
    folds: int | None,
    executor: Executor | None,
) -> None:
    """Refuse now what the last section would refuse after minutes of work."""
    from kmr.testbed.corpus.split import fold_numbers
    from kmr.testbed.runs.run import _plan

    if "custom" in names:
        raise KmrError("a report takes no rule file; score yours with kmr run --rules")
    _plan(corpus, [*names, "induced"], fair, (), executor)
    if folds is not None and fair.alignments:
        raise KmrError("each fold is aligned afresh, so --folds takes no --alignments")
    if folds is not None:
        fold_numbers(corpus.train + corpus.tune + corpus.test, folds)


def _expected_seconds(corpus: Corpus, jobs: dict[str, int]) -> dict[str, float]:
    size = sum(len(pair.english) for pair in corpus.train) / 1e6
    return {
        tag: (start + rate * size) * jobs[tag] / min(thread_count(), max(jobs[tag], 2))
        for tag, (start, rate) in _SECONDS.items()
    }
