"""Describe a system, with its steps of reordering and training. Tables are in `_trained.py`."""

from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, InitVar, dataclass
from typing import Any, NamedTuple

from kmr._support.extras import require_torch
from kmr._support.lazy import lazy_names
from kmr._support.progress import notice
from kmr.analysis._language import KOREAN, SourceLanguage
from kmr.errors import KmrError
from kmr.reorder.by_rules import RuleReorderer
from kmr.reorder.reordering import Reorderer, as_reorderer
from kmr.testbed.aligners.aligner import Aligner, check_aligner
from kmr.testbed.experiment._trained import Trained, train_tables
from kmr.testbed.experiment.bitexts import (
    Bitext,
    Packed,
    Recipe,
    _pooled,
    linked_twice,
    packed_bitext,
    reordered,
)
from kmr.testbed.models.analysers import MORPHEMES, Analysis, LineByLine, Tagger, analyser
from kmr.testbed.models.directions import KO_EN, Writer, direction
from kmr.testbed.models.front_end import FrontEnd
from kmr.testbed.models.model import Model
from kmr.testbed.studies.settings import Settings
from kmr.testbed.studies.study import Study

__all__ = ["Bitext", "System", "linked_twice", "no_reordering", "reordered", "train_with"]
__getattr__ = lazy_names(
    "kmr.testbed", dict.fromkeys(["Training", "FinishedTraining"], "runs._released")
)


def no_reordering(study: Study) -> Reorderer:
    return RuleReorderer(rules=[])


@dataclass(frozen=True)
class _Written:
    """The recipe for rules that someone wrote. It reads a study's settings, and learns nothing."""

    recipe: Callable[[Study], Reorderer]

    def __call__(self, study: Study, **options: Any) -> Reorderer:
        return self.recipe(study, **options)


@dataclass(frozen=True)
class _Ready:
    """The recipe for a reorderer that is given ready-made."""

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
    - `only_korean`: it holds Korean words, so a corpus in another language is refused.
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
    only_korean: bool = False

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
        self._check_language(study.corpus.language, study.settings)
        return direction(study.settings.direction).study(self.study(study))

    def _check_language(self, language: SourceLanguage, settings: Settings) -> None:
        """Refuse what is only for Korean, if the corpus is in another language."""
        if settings.direction != KO_EN:
            language._refuse_unless_korean(f"--direction {settings.direction}")
        if settings.transcribe:
            language._refuse_unless_korean("--transcribe")
        if self.only_korean:
            language._refuse_unless_korean(f"this system ({self.description})")
        analyser(self.analysis, language)

    def front_end(self, study: Study) -> FrontEnd:
        reorderer, settings = as_reorderer(self.reorderer(study)), study.settings
        choices = settings.surface_forms, settings.direction, settings.transcribe
        return FrontEnd(reorderer, self.analysis, self.orders, *choices, study.corpus.language)

    def train(self, study: Study) -> Model:
        study = self.directed(study)
        return self._train(study, self._reorder(study)).model

    @property
    def _trains_itself(self) -> bool:
        return type(self).train is not System.train

    def _needs_links(self, settings: Settings) -> bool:
        """Say whether anything reads the links of the old order. With `realign`, nothing may."""
        learns = self.reorderer is not no_reordering and not isinstance(
            self.reorderer, _Written | _Ready
        )
        as_base = type(self) is System and self.bitext is reordered
        has_more_parts = self.backoff or self.translator or settings.direction != KO_EN
        only_realigns = settings.realign and not settings.pool and not settings.alignments
        return bool(learns or not as_base or has_more_parts or not only_realigns)

    def _reorder(self, study: Study) -> _Reordered:
        """Learn the reorderer, and put the training pairs into its order with their links."""
        front_end = self.front_end(study)
        recipes = [] if self.translator else filter(None, [self.bitext, self.backoff])
        make = _pooled if study.settings.pool else packed_bitext
        bitexts = [make(recipe, study, front_end.reorderer) for recipe in recipes]
        return _Reordered(front_end, bitexts)

    def _train(self, study: Study, reordered: _Reordered) -> Trained:
        """Train the translator on the reordered pairs, and learn how to write its output."""
        writer = direction(study.settings.direction).learn_writer(study)
        translator = self._other_translator(study, reordered, writer)
        if translator is None:
            return train_tables(study, reordered.front_end, writer, reordered.bitexts)
        return Trained.of(Model(reordered.front_end, translator, writer), study)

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


def _suited(defaults: Mapping[str, System], language: SourceLanguage) -> list[str]:
    """Name those of the default systems that suit a language, and say which do not."""
    left_out = [name for name in defaults if defaults[name].only_korean and language != KOREAN]
    if left_out:
        notice(f"Left out, as only for Korean: {', '.join(left_out)}")
    return [name for name in defaults if name not in left_out]


def train_with(study: Study, reorderer: Reorderer) -> Model:
    """Train a translator behind any reorderer, such as rules that you have just edited."""
    return System(reorderer=reorderer).train(study)
