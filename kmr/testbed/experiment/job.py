"""Run the pipeline for one system on one study, and hand back its translations and its files.

A job is a value and returns values, so it can run on a machine that shares no disk with ours.
"""

import tempfile
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from kmr._support.files import write_lines
from kmr.testbed.corpus import Corpus
from kmr.testbed.experiment.cache import entry_files
from kmr.testbed.experiment.directions import KO_EN, direction
from kmr.testbed.experiment.fingerprints import code_of, digest
from kmr.testbed.experiment.front_end import DESCRIPTION
from kmr.testbed.experiment.model import _write_tuning
from kmr.testbed.experiment.pipeline import _Result, run_system
from kmr.testbed.experiment.settings import Settings
from kmr.testbed.experiment.study import Study
from kmr.testbed.experiment.systems import as_system
from kmr.testbed.experiment.training import System


def output_name(part: str, distortion: int | None, way: str = KO_EN) -> str:
    """Name a file of translations. At a chosen limit, `distortion` is None and is left out."""
    limit = "" if distortion is None else f".dl{distortion}"
    return f"{part}{limit}.{direction(way).suffix}"


def run_job(corpus: Corpus, settings: Settings, system: str) -> dict[str, bytes]:
    return Job(Study(corpus, settings), system).files()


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
        """At each distortion limit, or at the chosen one: a line for each held-out pair."""
        return self._result.translations

    def files(self) -> dict[str, bytes]:
        """Return the contents of DIR/SYSTEM. The file that makes it a model comes last."""
        trained, settings = self._result.trained, self.settings
        chosen = next(iter(self.translations)) if settings.choose_limit else None
        with tempfile.TemporaryDirectory() as scratch:
            folder = Path(scratch)
            for limit, lines in self.translations.items():
                in_name = limit if chosen is None else None
                name = output_name(settings.score_on, in_name, settings.direction)
                write_lines(folder / name, lines)
            _write_tuning(trained.tuned, chosen, folder)
            trained.training.front_end.save(folder)
            paths = entry_files(trained.training.folder) | entry_files(folder)
            paths[DESCRIPTION] = paths.pop(DESCRIPTION)
            return {name: path.read_bytes() for name, path in paths.items()}

    def seems_trained(self) -> bool:
        """Has a job that looks like this one finished? It decides only where the job runs."""
        return self.study.cache.has("job", self._outline, [code_of(self)])

    is_light = seems_trained  # its name in release 1.0

    @cached_property
    def _result(self) -> _Result:
        result = run_system(self.study, self.system)
        if not self.seems_trained():
            self.study.cache.entry("job", self._outline, [code_of(self)], lambda _: None)
        return result

    @cached_property
    def _outline(self) -> str:
        """A digest of what can be known of a job without doing any of it."""
        written = str(self.settings.rule_list if self.name == "custom" else None)
        limits = self.settings.distortions if self.settings.tune else (0,)
        settings = replace(self.settings, rules=None, distortions=limits, score_on="test")
        source = self.study.packed("train").tagged
        return digest(self.name, self.system.description, written, settings, source)
