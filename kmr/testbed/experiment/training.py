"""Describe a system, and train its model on a study."""

import tempfile
from collections.abc import Callable
from dataclasses import KW_ONLY, InitVar, dataclass, replace
from functools import cached_property, partial
from pathlib import Path
from typing import Any, NamedTuple
from uuid import uuid4

from kmr._support.extras import require_torch
from kmr._support.progress import progress
from kmr.errors import KmrError
from kmr.reorder.by_rules import RuleReorderer
from kmr.reorder.reordering import Reorderer, as_reorderer
from kmr.testbed.aligners.aligner import Aligner, check_aligner
from kmr.testbed.experiment.analysers import MORPHEMES, Analysis, LineByLine, Tagger
from kmr.testbed.experiment.bitexts import (
    Bitext,
    Packed,
    Recipe,
    _pooled,
    linked_twice,
    reordered,
)
from kmr.testbed.experiment.directions import Writer, direction
from kmr.testbed.experiment.fingerprints import code_of, digest, is_ours, saved_digest
from kmr.testbed.experiment.front_end import FrontEnd
from kmr.testbed.experiment.model import MONOTONE, MOSES_INI, Alternatives, Model, sentence_of
from kmr.testbed.experiment.settings import Settings
from kmr.testbed.experiment.study import Study
from kmr.testbed.experiment.transcription import transcribed
from kmr.testbed.translators.smt import Translator, Weights, train_phrase_table, write_moses
from kmr.testbed.translators.smt.moses_toolkit import decode_with_moses, train_with_moses

__all__ = [
    "Bitext", "System", "Training", "linked_twice", "no_reordering", "reordered", "train_with",
]  # fmt: skip


def no_reordering(study: Study) -> Reorderer:
    return RuleReorderer(rules=[])


@dataclass(frozen=True)
class _Ready:
    """The recipe for a reorderer that has nothing to learn."""

    reorderer: Reorderer

    def __call__(self, study: Study) -> Reorderer:
        return self.reorderer


class _Reordered(NamedTuple):
    """A system's reorderer, and the training pairs in its order: a bitext for each phrase table."""

    front_end: FrontEnd
    bitexts: list[Packed]


@dataclass(frozen=True)
class System:
    """One way to build a translator. What you leave out is as in `base`.

    - `reorderer`: an object with `reorder(sentence)`, or a function that learns one from a `Study`.
    - `tagger`: a function from a line of Korean to its (form, tag) pairs, or to tagged text.
    - `analysis`: in its place, a tagger of a list of lines, or the name of one of ours.
    - `aligner`: as for `align`. By default, that of the run's settings.
    - `bitext`, `backoff`: from the study and the reorderer, the pairs and links of the phrase
      table, and of a second table for phrases that the first lacks.
    - `orders`: how many of the reorderer's `alternatives` the decoder tries.
    - `designed_on`: the corpus on whose tuning set its design was chosen, which folds point out.
    - `translator`: in place of the phrase-based one, a function that learns one from a `Study`.
      It needs the methods `translate_best_of` and `save` of our own `Translator`.
    - `positions`: a neural translator, told both where each token stood and where it moved.
    """

    description: str = ""
    reorderer: Any = no_reordering
    analysis: Analysis = MORPHEMES
    bitext: Recipe = reordered
    backoff: Recipe | None = None
    orders: int = 1
    _: KW_ONLY
    tagger: InitVar[Tagger | None] = None
    aligner: str | Aligner | None = None
    designed_on: str = ""
    translator: Callable[[Study], Any] | None = None
    positions: bool = False

    def __post_init__(self, tagger: Tagger | None) -> None:
        if not isinstance(self.description, str):
            raise KmrError("a System takes its parts by name, as in System(reorderer=mine)")
        if hasattr(self.reorderer, "reorder") and not isinstance(self.reorderer, type):
            object.__setattr__(self, "reorderer", _Ready(self.reorderer))
        if not callable(self.reorderer):
            raise KmrError(
                f"{self.reorderer!r:.40} is no reorderer, nor a function that learns one"
            )
        if tagger is not None:
            object.__setattr__(self, "analysis", LineByLine(tagger))
        if self.aligner is not None:
            check_aligner(self.aligner)
        if self.positions and (self.bitext is not reordered or self.translator):
            raise KmrError("a System with positions takes no bitext or translator of its own")

    def is_neural(self, settings: Settings) -> bool:
        return self.positions or (settings.decoder == "neural" and self.translator is None)

    def needs_torch(self, settings: Settings) -> bool:
        return self.is_neural(settings)

    def study(self, study: Study) -> Study:
        """Return the same corpus, as this system tags and aligns it."""
        return study.with_analysis(self.analysis).with_aligner(self.aligner)

    def directed(self, study: Study) -> Study:
        """Return what this system learns from: `study`, in the direction of its settings."""
        return direction(study.settings.direction).study(self.study(study))

    def front_end(self, study: Study) -> FrontEnd:
        reorderer, settings = as_reorderer(self.reorderer(study)), study.settings
        choices = settings.surface_forms, settings.direction, settings.transcribe
        return FrontEnd(reorderer, self.analysis, self.orders, *choices)

    def train(self, study: Study) -> Model:
        return Training(self, self.directed(study)).model

    def _reorder(self, study: Study) -> _Reordered:
        front_end = self.front_end(study)
        recipes = [] if self.translator else filter(None, [self.bitext, self.backoff])
        bitexts = [_pooled(recipe, study, front_end.reorderer) for recipe in recipes]
        return _Reordered(front_end, bitexts)

    def _other_translator(self, study: Study, reordered: _Reordered, writer: Writer) -> Any:
        """Train this system's translator, or return None if it is the usual phrase-based one."""
        if self.translator:
            return self.translator(study)
        if not self.is_neural(study.settings):
            return None
        require_torch()
        from kmr.testbed.experiment.neural_training import learn_neural

        front_end, bitexts = reordered
        return learn_neural(front_end, writer, lambda *_: bitexts[0], self.positions, study)


class Training:
    """Trains a system's model, and keeps it in the cache. Every kind of translator comes this way.

    A system's recipes always run. Phrase tables are cached under the bitexts that those gave, and
    read back only if they are needed. Any other translator is cached under what it stores.
    """

    phrase_based = has_distortion_limit = True
    by_moses = False

    def __init__(self, system: System, study: Study, reordered: _Reordered | None = None) -> None:
        reordered = reordered or system._reorder(study)
        self.study, self.front_end = study, reordered.front_end
        self.writer = direction(study.settings.direction).learn_writer(study)
        self._fresh: Model | None = None
        translator = system._other_translator(study, reordered, self.writer)
        if translator is None:
            self._train_tables(reordered.bitexts)
        else:
            self._adopt(Model(self.front_end, translator, self.writer))

    @cached_property
    def model(self) -> Model:
        return self._fresh or Model.behind(self.front_end, self.folder)

    @cached_property
    def fingerprint(self) -> str:
        """A digest of the model. What a user's own translator stores need not tell how it acts."""
        return saved_digest(self.model.save) if all(map(is_ours, self._parts)) else uuid4().hex

    @cached_property
    def folder(self) -> Path:
        """Where the cache holds the model."""
        return self.study.cache.entry("model", self.fingerprint, self.code, self.model.save)

    def decode(
        self, alternatives: list[Alternatives], limit: int, tuned: dict[int, Weights]
    ) -> list[str]:
        """Translate with the decoder of the study's settings. Moses takes the first order only."""
        settings = self.study.settings
        if settings.decoder != "moses" or not self.phrase_based:
            return replace(self.model, tuned=tuned).decode(alternatives, limit)
        first_orders = [forms[0][0] for forms in alternatives]
        folder = self.folder / MONOTONE if settings.monotonicity and limit == 0 else self.folder
        with tempfile.TemporaryDirectory() as scratch:
            if tuned or not self.by_moses:
                folder = Path(scratch)
                write_moses(replace(self.model, tuned=tuned).translator_at(limit), folder)
            outputs = decode_with_moses(folder / MOSES_INI, first_orders, limit)
        if self.front_end.transcribe:
            outputs = list(map(transcribed, outputs, first_orders))
        rows = zip(outputs, first_orders, map(sentence_of, alternatives), strict=True)
        return [self.writer.write(*row, None) for row in rows]

    def _adopt(self, model: Model) -> None:
        self._fresh, self.phrase_based = model, isinstance(model.translator, Translator)
        self.has_distortion_limit = getattr(model.translator, "has_distortion_limit", True)
        self._parts = self, model, model.translator, model.writer
        self.code = [code_of(part) for part in self._parts if is_ours(part)]

    def _train_tables(self, bitexts: list[Packed]) -> None:
        settings = self.study.settings
        # Moses's script trains one table. For a system with two we train, and Moses decodes.
        self.by_moses = settings.decoder == "moses" and len(bitexts) == 1
        self.fingerprint = digest(
            *(side for bitext in bitexts for side in bitext),
            saved_digest(self.writer.save),
            settings.monotonicity,
            "moses" if self.by_moses else saved_digest(self.study.language_model.save),
        )
        self.code = [code_of(self), code_of(self.writer)]  # on which a translation depends
        build = partial(self._build, bitexts)
        self.folder = self.study.cache.entry("model", self.fingerprint, self.code, build)

    def _build(self, bitexts: list[Packed], folder: Path) -> None:
        with progress("Building the tables"):
            self.writer.save(folder)
            translator, monotone = self._translator(bitexts, "msd", folder), None
            if self.study.settings.monotonicity:
                monotone = self._translator(bitexts, "monotonicity", folder / MONOTONE)
            if translator:
                self._fresh = Model(self.front_end, translator, self.writer, {}, monotone)

    def _translator(
        self, bitexts: list[Packed], orientation: str, folder: Path
    ) -> Translator | None:
        """Train into a folder. What Moses trains is read back only if it is needed."""
        if self.by_moses:
            train_with_moses(*bitexts[0], folder, orientation=orientation)
            return None
        table, *backoff = (train_phrase_table(*each, orientation=orientation) for each in bitexts)
        translator = Translator(table, self.study.language_model, backoff=next(iter(backoff), None))
        translator.save(folder)
        return translator


class FinishedTraining(Training):
    """Stands in for `Training` when a user's subclass of `System` has made the model itself."""

    def __init__(self, model: Model, study: Study) -> None:
        self.study, self.front_end, self.writer = study, model.front_end, model.writer
        self._adopt(model)


def train_with(study: Study, reorderer: Reorderer) -> Model:
    """Train a translator behind any reorderer, such as rules that you have just edited."""
    return System(reorderer=reorderer).train(study)
