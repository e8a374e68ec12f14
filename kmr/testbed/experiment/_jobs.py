"""Describe one call of `run_system`, and what it gives back.

Both are values, so a job can run on a machine that shares no disk with ours.
"""

import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path

from kmr._support.files import write_lines
from kmr.errors import KmrError
from kmr.testbed.caching.cache import entry_files
from kmr.testbed.corpus import Corpus
from kmr.testbed.corpus.split import fold_numbers
from kmr.testbed.experiment._decoding import bleu_by_limit
from kmr.testbed.experiment._trained import Trained
from kmr.testbed.experiment.training import System
from kmr.testbed.models._record import DESCRIPTION, record_files
from kmr.testbed.models.directions import KO_EN, direction
from kmr.testbed.models.model import Model, _write_tuning
from kmr.testbed.studies.folds import fold_studies
from kmr.testbed.studies.settings import Settings
from kmr.testbed.studies.study import Study
from kmr.testbed.translators.smt import Weights


@dataclass(frozen=True, eq=False)
class SystemJob:
    """A system, and the study that it is trained and tested on."""

    study: Study
    name: str
    system: System
    home: str = ""  # the run's sub-folder for its corpus and seed
    fold: int = 0  # from 1; 0 without folds

    def __str__(self) -> str:
        return self.home + self.name + (f", fold {self.fold}" if self.fold else "")


@dataclass(frozen=True, repr=False)
class JobResult:
    """What a system made of the held-out sentences."""

    translations: dict[int, list[str]]  # at each distortion limit, or at the chosen one
    reordered: list[str]  # each sentence, as the translator saw it
    weights: dict[int, Weights]  # by limit, if they were tuned
    trained: Trained | None  # None once the result is detached
    files: dict[str, bytes] = field(default_factory=dict)  # the model's folder, once detached

    @property
    def model(self) -> Model:
        """The trained model, with any tuned weights."""
        return replace(self._attached.model, tuned=self.weights)

    @property
    def bleu(self) -> dict[int, float]:
        """BLEU at each limit. `compare` gives intervals too."""
        study = self._attached.study
        return bleu_by_limit(study, study.settings.score_on, self.translations)

    def detached(self, with_files: bool) -> "JobResult":
        """Let go of the model, which is large and cannot travel. Its files can, if asked for."""
        return replace(self, trained=None, files=self._model_files() if with_files else {})

    @property
    def _attached(self) -> Trained:
        assert self.trained, "a detached result has no model"
        return self.trained

    def _model_files(self) -> dict[str, bytes]:
        """Return the contents of DIR/SYSTEM. The file that makes it a model comes last."""
        trained = self._attached
        settings = trained.study.settings
        chosen = next(iter(self.translations)) if settings.choose_limit else None
        with tempfile.TemporaryDirectory() as scratch:
            folder = Path(scratch)
            _write_tuning(self.weights, chosen, folder)
            trained.front_end.save(folder)
            record_files(paths := entry_files(trained.folder) | entry_files(folder))
            for limit, lines in self.translations.items():
                in_name = limit if chosen is None else None
                name = output_name(settings.score_on, in_name, settings.direction)
                write_lines(paths.setdefault(name, folder / name), lines)
            paths[DESCRIPTION] = paths.pop(DESCRIPTION)
            return {name: path.read_bytes() for name, path in paths.items()}


def output_name(part: str, distortion: int | None, way: str = KO_EN) -> str:
    """Name a file of translations. At a chosen limit, `distortion` is None and is left out."""
    limit = "" if distortion is None else f".dl{distortion}"
    return f"{part}{limit}.{direction(way).suffix}"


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


def list_jobs(
    studies: Mapping[str, Study], systems: Mapping[str, System], folds: int | None
) -> list[SystemJob]:
    """List a job for each study, system and fold."""
    if folds is not None:  # refuse a wrong number now, and not after tagging
        for corpus in (study.corpus for study in studies.values()):
            fold_numbers(corpus.train + corpus.tune + corpus.test, folds)

    @cache
    def numbered(study: Study) -> list[tuple[int, Study]]:
        return [(0, study)] if folds is None else list(enumerate(fold_studies(study, folds), 1))

    return [
        SystemJob(its_study, name, system, home, fold)
        for home, study in studies.items()
        for name, system in systems.items()
        for fold, its_study in numbered(system.study(study))
    ]
