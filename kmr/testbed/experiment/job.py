"""One cell of the grid: train one system on one study, and translate the held-out pairs.

A job is a value and returns values, so it can run on a machine that shares no disk with ours.
"""

import json
import tempfile
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from kmr._support.files import write_lines
from kmr.testbed.corpus import Corpus
from kmr.testbed.experiment.cache import entry_files
from kmr.testbed.experiment.directions import KO_EN, direction
from kmr.testbed.experiment.fingerprints import code_of, digest
from kmr.testbed.experiment.front_end import DESCRIPTION, reorderer_digest
from kmr.testbed.experiment.model import (
    Alternatives,
    orders_to_decode,
    read_weights,
    weights_name,
    write_weights,
)
from kmr.testbed.experiment.settings import Settings
from kmr.testbed.experiment.study import Study
from kmr.testbed.experiment.systems import as_system
from kmr.testbed.experiment.training import FinishedTraining, System, Training
from kmr.testbed.translators.smt import Weights, tune


def output_name(part: str, distortion: int, way: str = KO_EN) -> str:
    return f"{part}.dl{distortion}.{direction(way).suffix}"


def run_job(corpus: Corpus, settings: Settings, system: str) -> dict[str, bytes]:
    return Job(Study(corpus, settings), system).files()


@dataclass
class Job:
    """Three cached stages: the model; its weights at each distortion limit; its translations."""

    study: Study
    name: str
    own: System | None = None  # by default, the system of that name

    def __post_init__(self) -> None:
        self.system = self.own or as_system(self.name, self.study.settings.direction)
        self._undirected, self.study = self.study, self.system.directed(self.study)
        self.settings = self.study.settings
        self._orders: dict[str, list[Alternatives]] = {}

    @cached_property
    def translations(self) -> dict[int, list[str]]:
        """At each distortion limit, one line for each held-out pair."""
        found = {limit: self._translated(limit) for limit in self.settings.distortions}
        if not self.seems_trained():
            self.study.cache.entry("job", self._outline, [code_of(self)], lambda _: None)
        return found

    def files(self) -> dict[str, bytes]:
        """The contents of DIR/SYSTEM. The file that makes it a model comes last."""
        with tempfile.TemporaryDirectory() as scratch:
            folder = Path(scratch)
            for limit, lines in self.translations.items():
                name = output_name(self.settings.score_on, limit, self.settings.direction)
                write_lines(folder / name, lines)
            for limit, weights in self._tuned.items():
                write_weights(weights, folder / weights_name(limit))
            self._training.front_end.save(folder)
            paths = entry_files(self._training.folder) | entry_files(folder)
            paths[DESCRIPTION] = paths.pop(DESCRIPTION)
            return {name: path.read_bytes() for name, path in paths.items()}

    def seems_trained(self) -> bool:
        """Has a job that looks like this one finished? It decides only where the job runs."""
        return self.study.cache.has("job", self._outline, [code_of(self)])

    is_light = seems_trained  # its name in release 1.0

    @cached_property
    def _outline(self) -> str:
        """What can be known of a job without doing any of it."""
        written = str(self.settings.rule_list if self.name == "custom" else None)
        limits = self.settings.distortions if self.settings.tune else (0,)
        settings = replace(self.settings, rules=None, distortions=limits, score_on="test")
        korean = self.study.packed("train").korean
        return digest(self.name, self.system.description, written, settings, korean)

    @cached_property
    def _training(self) -> Training:
        own = self.system.translator or type(self.system).train is not System.train
        if not own and not self.system.is_neural(self.settings):
            return Training(self.system, self.study)
        return FinishedTraining(self.system.train(self._undirected), self.study)

    @cached_property
    def _reorderer_digest(self) -> str | None:
        return reorderer_digest(self._training.front_end.reorderer)

    @cached_property
    def _tuned(self) -> dict[int, Weights]:
        tunes = self.settings.tune and self._training.phrase_based
        limits = self.settings.distortions if tunes else ()
        return {limit: self._weights(limit) for limit in limits}

    def _reordered(self, part: str) -> list[Alternatives]:
        """The held-out sentences. Their references go nowhere near the reorderer."""
        if part not in self._orders:
            korean = self.study.packed(part).korean
            self._orders[part] = orders_to_decode(self._training.front_end, korean)
        return self._orders[part]

    def _decoding(self, part: str) -> str:
        """A digest of the model and of what it is given to translate."""
        front_end = self._training.front_end
        if known := self._reorderer_digest:
            given = known, front_end.orders, front_end.surface_forms, self.study.packed(part).korean
            return digest(self._training, front_end.transcribe, *given)
        orders = [getattr(each, "pieces", each) for each in self._reordered(part)]
        return digest(self._training, front_end.transcribe, orders)

    def _weights(self, limit: int) -> Weights:
        target, seed = self.study.packed("tune").target, self.settings.seed

        def fit() -> Weights:
            translator = self._training.model.translator_at(limit)
            return tune(translator, self._reordered("tune"), target, limit, seed)

        inputs, code = digest(self._decoding("tune"), target, limit, seed), [code_of(Training)]
        return self.study.cache.value("tuning", inputs, code, fit, write_weights, read_weights)

    def _translated(self, limit: int) -> list[str]:
        limit *= self._training.has_distortion_limit  # so that one translation serves them all
        part, tuned = self.settings.score_on, {limit: self._tuned[limit]} if self._tuned else {}

        def decode() -> list[str]:
            return self._training.decode(self._reordered(part), limit, tuned)

        inputs = digest(self._decoding(part), limit, tuned, self.settings.decoder)
        files = _save_lines, _load_lines
        return self.study.cache.value("translation", inputs, self._training.code, decode, *files)


def _save_lines(lines: list[str], path: Path) -> None:
    write_lines(path, [json.dumps(lines, ensure_ascii=False)])


def _load_lines(path: Path) -> list[str]:
    return json.loads(path.read_bytes())
