"""Keep the jobs and trainings of earlier releases working, as adapters over today's pipeline.

Nothing of ours uses these. Their old modules, `experiment.job` and `experiment.grid`, lead here.
"""

from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

from kmr.testbed.corpus import Corpus
from kmr.testbed.experiment._decoding import Source, bleu_by_limit, translate
from kmr.testbed.experiment._jobs import (
    JobResult,
    SystemJob,
    list_jobs,
    output_name,
    studies_by_folder,
)
from kmr.testbed.experiment._trained import Trained
from kmr.testbed.experiment.pipeline import run_system
from kmr.testbed.experiment.systems import as_system
from kmr.testbed.experiment.training import System
from kmr.testbed.models.model import Alternatives, Model
from kmr.testbed.studies.settings import Settings
from kmr.testbed.studies.study import Study
from kmr.testbed.translators.smt import Weights
from kmr.testbed.workers._dispatch import note_done, run_jobs, seems_done

__all__ = ["output_name", "studies_by_folder"]


@dataclass
class Job:
    """One call of `run_system`, which is made when its result is first needed."""

    study: Study
    name: str
    own: System | None = None  # by default, the system of that name

    def __post_init__(self) -> None:
        self.system = self.own or as_system(self.name, self.study.settings.direction)
        self.study = self.system.directed(self.study)
        self.settings = self.study.settings

    @cached_property
    def translations(self) -> dict[int, list[str]]:
        return self._result.translations

    def files(self) -> dict[str, bytes]:
        return self._result.detached(with_files=True).files

    def seems_trained(self) -> bool:
        return seems_done(SystemJob(self.study, self.name, self.system))

    is_light = seems_trained

    @cached_property
    def _result(self) -> JobResult:
        result = run_system(self.study, self.system)
        note_done(SystemJob(self.study, self.name, self.system))
        return result


def run_job(corpus: Corpus, settings: Settings, system: str) -> dict[str, bytes]:
    return Job(Study(corpus, settings), system).files()


class Cell(SystemJob):
    def job(self) -> Job:
        return Job(self.study, self.name, self.system)


def cells(
    studies: Mapping[str, Study], systems: Mapping[str, System], folds: int | None
) -> list[Cell]:
    return [Cell(**vars(job)) for job in list_jobs(studies, systems, folds)]


class Outcome(NamedTuple):
    translations: dict[int, list[str]]
    files: dict[str, bytes]
    reordered: Sequence[str] = ()
    bleu: str = ""


def finish(
    waiting: list[Cell], executor: Executor | None, with_files: bool
) -> Iterator[tuple[SystemJob, Outcome]]:
    for cell, result in run_jobs(waiting, executor, with_files):
        scores = bleu_by_limit(cell.study, cell.study.settings.score_on, result.translations)
        summary = ", ".join(f"{score:.2f} at limit {limit}" for limit, score in scores.items())
        yield cell, Outcome(result.translations, result.files, result.reordered, summary)


class Training(Trained):
    """A system's model, trained on a study."""

    def __init__(self, system: System, study: Study, reordered: Any = None) -> None:
        vars(self).update(vars(system._train(study, reordered or system._reorder(study))))

    def decode(
        self, alternatives: list[Alternatives], limit: int, tuned: dict[int, Weights]
    ) -> list[str]:
        source = Source(self.front_end, self.study.packed("train").tagged)
        vars(source)["orders"] = alternatives  # in place of those that it would find
        weights = replace(self.model, tuned=tuned).translator_at(limit).weights if tuned else None
        return translate(self, source, limit, weights)


class FinishedTraining(Training):
    """A model that a user's subclass of `System` has made itself."""

    def __init__(self, model: Model, study: Study) -> None:
        vars(self).update(vars(Trained.of(model, study)))
