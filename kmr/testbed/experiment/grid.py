"""Every system on every corpus, seed and fold: the cells of an experiment, and where each runs."""

import pickle
from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor, ProcessPoolExecutor, as_completed
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, NamedTuple

import cloudpickle

from kmr._support.progress import notice, progress
from kmr.errors import KmrError
from kmr.testbed.corpus import Corpus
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


@dataclass(frozen=True, eq=False)
class Cell:
    study: Study
    name: str
    system: System
    home: str  # the sub-folder of its corpus and seed
    fold: int  # from 1; 0 without folds

    def __str__(self) -> str:
        return self.home + self.name + f", fold {self.fold}" * bool(self.fold)

    def job(self) -> Job:
        return Job(self.study, self.name, self.system)


def studies_by_folder(
    corpora: Sequence[Corpus], settings: Settings, seeds: Sequence[int]
) -> dict[str, Study]:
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


def cells(
    studies: Mapping[str, Study], systems: Mapping[str, System], folds: int | None
) -> list[Cell]:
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
            yield cell, _outcome(cell, with_files)
    if executor is None or not away:
        return
    if isinstance(executor, ProcessPoolExecutor):
        _prepare({cell.study for cell in away})
    running = {executor.submit(_on_worker, _Parcel(cell), with_files): cell for cell in away}
    with progress("Training and translating", len(away)) as advance:
        for future in as_completed(running):
            cell = running.pop(future)
            yield cell, future.result()
            notice(f"Finished {cell}")
            advance(1)


def _outcome(cell: Cell, with_files: bool) -> Outcome:
    job = Job(cell.study.copy(), cell.name, cell.system)  # so that a recipe's edits stay its own
    return Outcome(job.translations, job.files() if with_files else {})


def _on_worker(parcel: "_Parcel", with_files: bool) -> Outcome:
    parcel.cell.study.cache = Cache()  # this machine's own
    return _outcome(parcel.cell, with_files)


class _Parcel(NamedTuple):
    """A cell that travels by cloudpickle, which can carry a class or lambda from a notebook."""

    cell: Cell

    def __reduce__(self) -> tuple[Any, ...]:
        return _unwrap, (cloudpickle.dumps(self.cell),)


def _unwrap(pickled: bytes) -> _Parcel:
    return _Parcel(pickle.loads(pickled))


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
        cloudpickle.dumps((cell.system, cell.study.settings))
    except (pickle.PicklingError, TypeError, RuntimeError, ValueError) as error:
        notice(f"{cell} cannot be sent to a worker, so it runs here: {error}")
        return False
    return True


def _prepare(studies: Iterable[Study]) -> None:
    """Local workers share our cache, so do here, once and in view, what all of them would need."""
    first, *others = studies
    if not others:  # several studies are better aligned side by side, each by its first job
        _ = first.packed_links
    toy = [["a", "b"]]
    with progress("Loading the translator"):  # and compiling it, on a first run
        table = train_phrase_table(toy, toy, [[(0, 0), (1, 1)]])
        Translator(table, train_language_model(toy)).translate(toy)
