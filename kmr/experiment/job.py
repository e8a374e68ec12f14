"""One cell of the grid: train one system on one corpus, and translate the held-out pairs.

A job takes values and returns values, so it can run on a machine that shares no disk with ours.
"""

import tempfile
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from kmr.analysis.english import learn_casing
from kmr.corpus import Corpus
from kmr.experiment.cache import digest, entry_files
from kmr.experiment.front_end import DESCRIPTION, FrontEnd, read_json
from kmr.experiment.model import (
    CASING,
    MOSES_INI,
    Alternatives,
    Model,
    as_text,
    read_weights,
    sources,
    weights_name,
    write_casing,
    write_weights,
)
from kmr.experiment.settings import Settings
from kmr.experiment.study import Study
from kmr.experiment.systems import SYSTEMS
from kmr.files import write_lines
from kmr.smt import Weights, tune, write_moses
from kmr.smt.moses_toolkit import decode_with_moses, train_with_moses

_ALL_CODE = ["analysis", "align", "rules", "reorder", "smt", "related", "experiment"]


def output_name(part: str, distortion: int) -> str:
    return f"{part}.dl{distortion}.en"


def run_job(corpus: Corpus, settings: Settings, system: str) -> dict[str, bytes]:
    return Job(Study(corpus, settings), system).files()


@dataclass
class Job:
    """Three cached stages: the model; its weights at each distortion limit; its translations."""

    study: Study
    name: str

    def __post_init__(self) -> None:
        self.system, self.settings = SYSTEMS[self.name], self.study.settings
        self.study = self.study.with_analysis(self.system.analysis)
        self._fresh: Model | None = None
        self._sources: dict[str, list[Alternatives]] = {}

    def is_light(self) -> bool:
        """Is there at most some decoding left to do?"""
        return not self.settings.tune and self.study.cache.has("model", self._inputs, _ALL_CODE)

    def files(self) -> dict[str, bytes]:
        """The contents of DIR/SYSTEM. The file that makes it a model comes last."""
        paths = entry_files(self._folder)
        for distortion in self.settings.distortions:
            if self.settings.tune:
                paths[weights_name(distortion)] = self._weights(distortion)
            paths[output_name(self.settings.score_on, distortion)] = self._translation(distortion)
        paths[DESCRIPTION] = paths.pop(DESCRIPTION)
        return {name: path.read_bytes() for name, path in paths.items()}

    @cached_property
    def _inputs(self) -> str:
        rules = self.settings.rules if self.name == "custom" else None
        how = self.name, rules, self.settings.realign, self.settings.decoder
        return digest(self.study.fingerprint, how)

    @cached_property
    def _folder(self) -> Path:
        return self.study.cache.entry("model", self._inputs, _ALL_CODE, self._train)

    @cached_property
    def _model(self) -> Model:
        return self._fresh or Model.load(self._folder)

    @property
    def _trained_by_moses(self) -> bool:
        """Moses's script trains one table. For a system with two we train, and Moses decodes."""
        return self.settings.decoder == "moses" and self.system.backoff is None

    def _train(self, folder: Path) -> None:
        if self._trained_by_moses:
            front_end = self.system.front_end(self.study)
            train_with_moses(*self.system.bitext(self.study, front_end.reorderer), folder)
            write_casing(learn_casing(self.study.packed("train").english), folder)
            front_end.save(folder)
        else:
            self._fresh = self.system.train(self.study)
            self._fresh.save(folder)

    def _reordered(self, part: str) -> list[Alternatives]:
        """The held-out Korean. Its English goes nowhere near the reorderer."""
        if part not in self._sources:
            front_end = self._fresh.front_end if self._fresh else FrontEnd.load(self._folder)
            self._sources[part] = sources(front_end, self.study.packed(part).korean)
        return self._sources[part]

    def _weights(self, distortion: int) -> Path:
        def make(folder: Path) -> None:
            task = self._reordered("tune"), self.study.packed("tune").target
            weights = tune(self._model.translator, *task, distortion, self.settings.seed)
            write_weights(weights, folder / "weights")

        inputs = digest(self._inputs, self.study.checksums["tune"], distortion)
        return self.study.cache.entry("tuning", inputs, _ALL_CODE, make) / "weights"

    def _translation(self, distortion: int) -> Path:
        part = self.settings.score_on
        tuned = {distortion: read_weights(self._weights(distortion))} if self.settings.tune else {}

        def make(folder: Path) -> None:
            if self.settings.decoder == "moses":
                lines = self._decode_with_moses(self._reordered(part), distortion, tuned)
            else:
                lines = replace(self._model, tuned=tuned).decode(self._reordered(part), distortion)
            write_lines(folder / "output", lines)

        inputs = digest(self._inputs, self.study.checksums[part], distortion, tuned)
        return self.study.cache.entry("translation", inputs, _ALL_CODE, make) / "output"

    def _decode_with_moses(
        self, alternatives: list[Alternatives], distortion: int, tuned: dict[int, Weights]
    ) -> list[str]:
        first_orders = [forms[0][0] for forms in alternatives]
        with tempfile.TemporaryDirectory() as scratch:
            folder = self._folder
            if tuned or not self._trained_by_moses:
                folder = Path(scratch)
                write_moses(replace(self._model, tuned=tuned).translator_at(distortion), folder)
            outputs = decode_with_moses(folder / MOSES_INI, first_orders, distortion)
        casing = read_json(self._folder / CASING)
        return [as_text(*pair, casing) for pair in zip(outputs, first_orders, strict=True)]
