"""The experiment: every system on every corpus with every seed, scored side by side."""

import json
import platform
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Executor, ProcessPoolExecutor, as_completed
from dataclasses import asdict, replace
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from kmr.corpus import Corpus, load_corpus
from kmr.corpus.export import csv_text
from kmr.errors import KmrError
from kmr.evaluate import Scorer
from kmr.experiment import DEFAULT_SYSTEMS
from kmr.experiment.cache import library_versions
from kmr.experiment.executors import LocalPool
from kmr.experiment.front_end import DESCRIPTION
from kmr.experiment.job import Job, output_name, run_job
from kmr.experiment.output_folder import OutputFolder
from kmr.experiment.settings import Settings
from kmr.experiment.study import Study
from kmr.experiment.systems import system_names
from kmr.moses_home import moses_home
from kmr.progress import notice, progress
from kmr.rules.notation import format_rules
from kmr.smt import Translator, train_language_model, train_phrase_table

FORMAT = 1
RESULTS, RECORD = "results.csv", "run.json"


class _Cell(NamedTuple):
    study: Study
    system: str
    folder: str  # within the run's folder


def run(
    corpus: "str | Path | pd.DataFrame | Corpus | list[Corpus]" = "phrasebook",
    systems: Iterable[str] = DEFAULT_SYSTEMS,
    settings: Settings | None = None,
    *,
    seeds: Sequence[int] = (),
    output: str | Path | None = None,
    executor: Executor | None = None,
) -> pd.DataFrame:
    """Train and score the systems. Returns one row for each corpus, seed, limit and system.

    With `output`, also writes the results, translations and models there. Without an `executor`,
    the systems are trained one after another in this process.
    """
    settings = settings or Settings()
    names = system_names(systems.split(",") if isinstance(systems, str) else systems)
    # These two would otherwise come to light only after minutes of tagging and aligning.
    if "custom" in names and settings.rules is None:
        raise KmrError("the system custom needs a rule file; give it with --rules")
    if settings.decoder == "moses" and isinstance(executor, ProcessPoolExecutor | None):
        moses_home("bin/moses")
    if isinstance(corpus, list):
        corpora = corpus
    else:
        corpora = [corpus if isinstance(corpus, Corpus) else load_corpus(corpus)]
    studies = _studies(corpora, settings, list(dict.fromkeys(seeds or [settings.seed])))
    cells = [_Cell(study, name, home + name) for home, study in studies.items() for name in names]
    wanted = {n: output_name(settings.score_on, n) for n in settings.distortions}

    folder = None if output is None else OutputFolder(output)
    if folder:
        files = [f"{cell.folder}/{n}" for cell in cells for n in [DESCRIPTION, *wanted.values()]]
        folder.check([RESULTS, RECORD, *files], [cell.folder for cell in cells])
    outputs: dict[tuple[str, int], list[str]] = {}
    checksums: dict[str, str] = {}
    for cell, made in _finished(cells, executor):
        for limit, name in wanted.items():
            outputs[cell.folder, limit] = made[name].decode().split("\n")[:-1]
        if folder:
            # Scores of an earlier run must not outlive the translations that they describe.
            stale = [RESULTS, RECORD, cell.folder]
            checksums |= folder.write({f"{cell.folder}/{n}": made[n] for n in made}, stale)

    tables = []
    with progress("Scoring"):
        for home, study in studies.items():
            references = [pair.english for pair in getattr(study.corpus, settings.score_on)]
            scorer = Scorer(references)
            for limit in wanted:
                table = scorer.compare({name: outputs[home + name, limit] for name in names})
                table.insert(1, "distortion", limit)
                tables.append(table.assign(corpus=study.corpus.name, seed=study.settings.seed))
    results = pd.concat(tables, ignore_index=True).assign(part=settings.score_on)
    if folder:
        record = _record(studies, names, checksums)
        folder.write({RECORD: record.encode(), RESULTS: csv_text(results.round(4)).encode()})
    return results


def _studies(corpora: list[Corpus], settings: Settings, seeds: list[int]) -> dict[str, Study]:
    """Each study under its sub-folder. One corpus with one seed needs none."""
    if len({corpus.name for corpus in corpora}) < len(corpora):
        raise KmrError("two corpora have the same name, so their results would be confused")
    studies = {}
    for corpus in corpora:
        for seed in seeds:
            home = f"{corpus.name}/" if len(corpora) > 1 else ""
            home += f"seed-{seed}/" if seed != seeds[0] else ""
            studies[home] = Study(corpus, replace(settings, seed=seed))
    return studies


def _finished(
    cells: list[_Cell], executor: Executor | None
) -> Iterator[tuple[_Cell, dict[str, bytes]]]:
    away = _worth_sending(cells, executor)
    for cell in cells:
        if cell not in away:
            notice(f"== {cell.folder}")
            yield cell, Job(cell.study, cell.system).files()
    if executor is None or not away:
        return
    if isinstance(executor, ProcessPoolExecutor):
        _prepare(dict.fromkeys(cell.study for cell in away))
    running = {
        executor.submit(run_job, cell.study.corpus, cell.study.settings, cell.system): cell
        for cell in away
    }
    with progress("Training and translating", len(away)) as advance:
        for future in as_completed(running):
            cell = running.pop(future)
            yield cell, future.result()
            notice(f"Finished {cell.folder}")
            advance(1)


def _worth_sending(cells: list[_Cell], executor: Executor | None) -> list[_Cell]:
    if not isinstance(executor, LocalPool):
        return [] if executor is None else cells
    # A lone job, such as a changed rule beside cached baselines, uses every core from here.
    heavy = [cell for cell in cells if not Job(cell.study, cell.system).is_light()]
    return heavy if len(heavy) > 1 else []


def _prepare(studies: Iterable[Study]) -> None:
    """Local workers share our cache, so do here, once and in view, what all of them would need."""
    for study in studies:
        _ = study.packed_links
    toy = [["a", "b"]]
    with progress("Loading the translator"):  # and compiling it, on a first run
        table = train_phrase_table(toy, toy, [[(0, 0), (1, 1)]])
        Translator(table, train_language_model(toy)).translate(toy)


def _record(studies: dict[str, Study], systems: list[str], checksums: dict[str, str]) -> str:
    """Everything needed to repeat the run, and to tell whether it was repeated."""
    settings = next(iter(studies.values())).settings
    corpora = {study.corpus.name: study for study in studies.values()}
    record = {
        "format": FORMAT,
        "versions": {"kmr": version("kmr"), "python": platform.python_version()}
        | library_versions(),
        "systems": systems,
        "seeds": list(dict.fromkeys(study.settings.seed for study in studies.values())),
        "settings": asdict(replace(settings, rules=None))
        | {"rules": settings.rules and format_rules(settings.rules).splitlines()},
        "corpora": [
            study.corpus.report.summary() | {"checksums": study.checksums}
            for study in corpora.values()
        ],
        "sha256": dict(sorted(checksums.items())),
    }
    return json.dumps(record, ensure_ascii=False, indent=1) + "\n"
