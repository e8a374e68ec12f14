"""List an experiment's jobs, one for each system, corpus, seed and fold, and run them."""

import os
import pickle
from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor, ProcessPoolExecutor, as_completed
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, NamedTuple

from kmr._support.progress import notice, progress
from kmr.errors import KmrError
from kmr.testbed.corpus import Corpus
from kmr.testbed.experiment._travel import Numbers, adopt_numbers, our_numbers, pickled
from kmr.testbed.experiment.cache import Cache
from kmr.testbed.experiment.executors import LocalPool
from kmr.testbed.experiment.folds import fold_studies
from kmr.testbed.experiment.job import Job
from kmr.testbed.experiment.settings import Settings
from kmr.testbed.experiment.study import Study
from kmr.testbed.experiment.training import System
from kmr.testbed.translators.smt import Translator, train_language_model, train_phrase_table


class Outcome(NamedTuple):
    translations: dict[int, list[str]]  # by distortion limit
    files: dict[str, bytes]  # the model's folder, if it was asked for
    reordered: Sequence[str] = ()  # each held-out sentence, as the translator saw it
    bleu: str = ""  # its score at each limit, for a line of progress


@dataclass(frozen=True, eq=False)
class Cell:
    """One job: a system, and the study that it is trained and tested on."""

    study: Study
    name: str
    system: System
    home: str  # the sub-folder of its corpus and seed
    fold: int  # from 1; 0 without folds

    def __str__(self) -> str:
        return self.home + self.name + (f", fold {self.fold}" if self.fold else "")

    def job(self) -> Job:
        return Job(self.study, self.name, self.system)


def studies_by_folder(
    corpora: Sequence[Corpus], settings: Settings, seeds: Sequence[int]
) -> dict[str, Study]:
    """Make a study of each corpus with each seed, keyed by its sub-folder of the run."""
    if len({corpus.name for corpus in corpora}) < len(corpora):
        raise KmrError("two corpora have the same name, so their results would be confused")
    studies = {}
    for corpus in corpora:
        for seed in seeds:
            home = f"{corpus.name}/" if len(corpora) > 1 else ""
            home += f"seed-{seed}/" if seed != seeds[0] else ""
            studies[home] = Study(corpus, replace(settings, seed=seed))
    return studies


def cells(
    studies: Mapping[str, Study], systems: Mapping[str, System], folds: int | None
) -> list[Cell]:
    """List a cell for each study, system and fold."""

    @cache
    def numbered(study: Study) -> list[tuple[int, Study]]:
        return [(0, study)] if folds is None else list(enumerate(fold_studies(study, folds), 1))

    return [
        Cell(its_study, name, system, home, fold)
        for home, study in studies.items()
        for name, system in systems.items()
        for fold, its_study in numbered(system.study(study))
    ]


def finish(
    waiting: list[Cell], executor: Executor | None, with_files: bool
) -> Iterator[tuple[Cell, Outcome]]:
    """Run each cell, here or on the executor, and give it as soon as it is done."""
    away = _cells_for_workers(waiting, executor)
    for cell in waiting:
        if cell not in away:
            notice(f"== {cell}")
            yield cell, (outcome := _outcome(cell, with_files))
            if cell.study.settings.choose_limit:
                notice(f"BLEU {outcome.bleu}")
    if executor is None or not away:
        return
    if isinstance(executor, ProcessPoolExecutor):
        _prepare({cell.study for cell in away})
    place = (dict(os.environ), os.getcwd()) if isinstance(executor, LocalPool) else None
    shared = with_files, our_numbers(), place
    running = {executor.submit(_on_worker, _Parcel(cell), *shared): cell for cell in away}
    with progress("Training and translating", len(away)) as advance:
        for future in as_completed(running):
            cell, reply = running.pop(future), future.result()
            if isinstance(reply, str):
                notice(f"{cell} runs again here, since on a worker {reply}")
            outcome = _outcome(cell, with_files) if isinstance(reply, str) else reply
            yield cell, outcome
            notice(f"Finished {cell}: BLEU {outcome.bleu}")
            advance(1)


def _outcome(cell: Cell, with_files: bool) -> Outcome:
    job = cell.job()
    trained, translations, bleu = job._result
    orders = trained.first_orders(job.settings.score_on)
    summary = ", ".join(f"{score:.2f} at limit {limit}" for limit, score in bleu.items())
    return Outcome(translations, job.files() if with_files else {}, orders, summary)


def _on_worker(
    parcel: "_Parcel | bytes", with_files: bool, numbers: Numbers, place: tuple[Any, str] | None
) -> Outcome | str:
    """Run a job, or say why the caller must run it.

    The user's error is met again there, with its own class and traceback, which need not pickle.
    """
    if place:  # a pool may be older than the caller's variables and working folder
        os.environ.clear()
        os.environ.update(place[0])
        os.chdir(place[1])
    try:
        cell = pickle.loads(parcel) if isinstance(parcel, bytes) else parcel.cell
        cell.study.cache = Cache()  # this machine's own
        adopt_numbers(numbers)
        outcome = _outcome(cell, with_files)
    except Exception as error:
        if type(error) is KmrError:
            raise
        return f"it raised {error!r}"
    # A module that was first loaded during the job had its numbers as they are in its file.
    return "it missed a constant that you changed" if adopt_numbers(numbers) else outcome


class _Parcel(NamedTuple):
    """A cell that reaches another process as bytes, which are made only when it is sent."""

    cell: Cell

    def __reduce__(self) -> tuple[Any, ...]:
        return bytes, (pickled(self.cell, self.cell.system),)


def _cells_for_workers(waiting: list[Cell], executor: Executor | None) -> list[Cell]:
    away = [] if executor is None else list(filter(_can_travel, waiting))
    if not isinstance(executor, LocalPool):
        return away
    # A lone job, such as a changed rule beside cached baselines, uses every core from here.
    untrained = [
        cell for cell in away if not (cell.system.description and cell.job().seems_trained())
    ]
    return untrained if len(untrained) > 1 else []


def _can_travel(cell: Cell) -> bool:
    try:
        pickled((cell.system, cell.study.settings), cell.system)
    except (pickle.PicklingError, TypeError, RuntimeError, ValueError) as error:
        notice(f"{cell} cannot be sent to a worker, so it runs here: {error}")
        return False
    return True


def _prepare(studies: Iterable[Study]) -> None:
    """Align and compile once, before local workers start. They find the results in our cache."""
    first, *others = studies
    if not others:  # several studies are better aligned side by side, each by its first job
        _ = first.packed_links
    toy = [["a", "b"]]
    with progress("Loading the translator"):  # and compiling it, on a first run
        table = train_phrase_table(toy, toy, [[(0, 0), (1, 1)]])
        Translator(table, train_language_model(toy)).translate(toy)
