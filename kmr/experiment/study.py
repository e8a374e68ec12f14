"""A corpus made ready for experiments: the stages that all systems share, each computed once."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from kmr.align.aligner import align
from kmr.align.alignment import Directions
from kmr.align.supplied import read_supplied
from kmr.corpus import Corpus, load_corpus
from kmr.corpus.limits import MAX_TRAINING_TOKENS
from kmr.corpus.report import name_lines
from kmr.corpus.split import PARTS
from kmr.errors import KmrError
from kmr.experiment import phrasebook
from kmr.experiment.analysers import MORPHEMES
from kmr.experiment.cache import Cache, Value, digest
from kmr.experiment.parts import PackedPart, Part, Tokens, analyse
from kmr.experiment.settings import Settings
from kmr.packed import PackedLinks, PackedText
from kmr.progress import notice, progress
from kmr.rules.retention import LinkedPair
from kmr.sentence import Links, Sentence

if TYPE_CHECKING:
    import pandas as pd

    from kmr.smt import LanguageModel


class Study:
    """Everything here is computed when it is first asked for, and kept in the cache.

    Experiments work on `packed` and `packed_links`, which are integer arrays. `train`, `tune`,
    `test` and `links` are the same as plain lists, which are handier in a notebook. Once a list
    has been asked for, it is the one that counts, so that a change to it takes effect.
    """

    def __init__(
        self,
        corpus: Corpus,
        settings: Settings | None = None,
        cache: Cache | None = None,
        analysis: str = MORPHEMES,
    ) -> None:
        self.corpus, self.analysis = corpus, analysis
        self.settings, self.cache = settings or Settings(), cache or Cache()
        self._packed: dict[str, PackedPart] = {}

    @classmethod
    def of(
        cls, source: "str | Path | pd.DataFrame" = "phrasebook", settings: Settings | None = None
    ) -> "Study":
        """The study of a corpus given by its name, its path or a DataFrame."""
        return cls(load_corpus(source), settings)

    def with_analysis(self, analysis: str) -> "Study":
        if analysis == self.analysis:
            return self
        return Study(self.corpus, self.settings, self.cache, analysis)

    def packed(self, name: str) -> PackedPart:
        """The part `train`, `tune` or `test`. Pairs too long to learn from are not in `train`."""
        return PackedPart.pack(self.part(name)) if self._may_differ(name) else self._part(name)

    @cached_property
    def train(self) -> Part:
        return self._part("train").unpacked()

    @cached_property
    def tune(self) -> Part:
        return self._part("tune").unpacked()

    @cached_property
    def test(self) -> Part:
        return self._part("test").unpacked()

    def part(self, name: str) -> Part:
        return getattr(self, name)

    @cached_property
    def directions(self) -> Directions:
        """The two one-way alignments of the training pairs."""
        train = self.packed("train")
        if not self.settings.alignments:
            return self.align(train.source, train.target)
        pairs = train.pairs
        if self.analysis != MORPHEMES or not all(pair.tagged for pair in pairs):
            raise KmrError(
                "links count tokens, so the corpus must hold the tagged Korean that was aligned, "
                "such as the output of kmr tag",
                self.settings.alignments[0],
            )
        report = self.corpus.report
        return read_supplied(
            self.settings.alignments,
            [pair.record for pair in pairs],
            [(pair.tagged or Sentence()).tokens() for pair in pairs],
            [pair.english.split() for pair in pairs],
            report.sources[0].records,
        )

    @cached_property
    def links(self) -> list[Links]:
        """The symmetrised links of the training pairs."""
        return self._links.tolist()

    @property
    def packed_links(self) -> PackedLinks:
        return PackedLinks.pack(self.links) if self._may_differ("links") else self._links

    def linked_pairs(self) -> Iterator[LinkedPair]:
        train = self.packed("train")
        rows = zip(train.korean, train.english, self.directions, self.packed_links, strict=True)
        return (LinkedPair(ko, en, *chose, links) for ko, en, chose, links in rows)

    def held_out_links(self, name: str) -> list[Links]:
        """Links for tuning or test pairs, to *measure* word order. No system learns from them."""
        train, part = self.packed("train"), self.packed(name)
        links = self.link_packed(train.source + part.source, train.target + part.target)
        return links[len(train.pairs) :].tolist()

    @cached_property
    def language_model(self) -> "LanguageModel":
        from kmr.smt import LanguageModel, train_language_model

        target = self.packed("train").target
        return self.cache.value(
            "language-model",
            target.fingerprint,
            ["smt"],
            lambda: train_language_model(target),
            LanguageModel.save,
            LanguageModel.load,
        )

    def link(self, source: Sequence[Tokens], target: Sequence[Tokens]) -> list[Links]:
        """Align any two sides and symmetrise."""
        return self._link(source, target).tolist()

    def link_packed(self, source: Sequence[Tokens], target: Sequence[Tokens]) -> PackedLinks:
        if self._may_differ("link"):
            return PackedLinks.pack(self.link(list(source), list(target)))
        return self._link(source, target)

    def _link(self, source: Sequence[Tokens], target: Sequence[Tokens]) -> PackedLinks:
        source, target = PackedText.pack(source), PackedText.pack(target)
        how = self.settings.aligner, self.settings.seed, self.settings.heuristic

        def symmetrise() -> PackedLinks:
            directions = self.align(source, target)
            with progress("Symmetrising"):
                return directions.symmetrized(self.settings.heuristic)

        inputs = digest(source.fingerprint, target.fingerprint, how)
        return self.cache.value(
            "links", inputs, ["align"], symmetrise, PackedLinks.save, PackedLinks.load
        )

    def align(self, source: Sequence[Tokens], target: Sequence[Tokens]) -> Directions:
        """Align any two sides with this study's aligner."""
        source, target = PackedText.pack(source), PackedText.pack(target)
        aligner, seed = self.settings.aligner, self.settings.seed
        inputs = digest(source.fingerprint, target.fingerprint, aligner, seed)
        return phrasebook.stored_alignment(inputs) or self.cache.value(
            "alignment",
            inputs,
            ["align"],
            lambda: align(source, target, aligner, seed),
            Directions.save,
            Directions.load,
        )

    @cached_property
    def checksums(self) -> dict[str, str]:
        """A digest of each part's pairs."""
        return {part: digest(getattr(self.corpus, part)) for part in PARTS}

    @cached_property
    def fingerprint(self) -> str:
        """A digest of the training pairs and of how their links are made."""
        settings = self.settings
        supplied = list(self.directions) if settings.alignments else []
        how = self.analysis, settings.aligner, settings.heuristic, settings.seed
        return digest(self.checksums["train"], supplied, how)

    def learned(
        self,
        stage: str,
        options: object,
        learn: Callable[[], Value],
        save: Callable[[Value, Path], None],
        load: Callable[[Path], Value],
    ) -> Value:
        """Cache something that is learned from the linked training pairs."""

        def learn_with_progress() -> Value:
            _ = self.packed_links  # so that tagging and aligning show their own progress
            with progress(f"Learning the {stage}"):
                return learn()

        inputs = digest(self.fingerprint, options)
        code = ["analysis", "align", "rules", "reorder", "related", "experiment"]
        return self.cache.value(stage, inputs, code, learn_with_progress, save, load)

    def _may_differ(self, name: str) -> bool:
        """Has the plain form been handed out, set or overridden?"""
        return name in vars(self) or getattr(type(self), name) is not getattr(Study, name)

    @cached_property
    def _links(self) -> PackedLinks:
        if self.settings.alignments:
            return self.directions.symmetrized(self.settings.heuristic)
        train = self.packed("train")
        return self.link_packed(train.source, train.target)

    def _part(self, name: str) -> PackedPart:
        if name not in self._packed:
            whole = self._analysed(name)
            self._packed[name] = self._short_enough(whole) if name == "train" else whole
        return self._packed[name]

    def _analysed(self, name: str) -> PackedPart:
        pairs = getattr(self.corpus, name)
        own_tokens = bool(self.settings.alignments)  # the user's own links count the user's tokens
        compute = partial(analyse, pairs, self.analysis, own_tokens)
        raw = [pair.korean for pair in pairs if pair.tagged is None]
        if self.analysis == MORPHEMES and raw and phrasebook.has_tags(raw):
            return compute()
        inputs = digest(self.checksums[name], self.analysis, own_tokens)
        code = ["corpus/text.py", "analysis", "experiment/analysers.py", "experiment/parts.py"]
        code += ["related"] * (self.analysis != MORPHEMES)
        load = partial(PackedPart.load, pairs)
        return self.cache.value("tagging", inputs, code, compute, PackedPart.save, load)

    def _short_enough(self, whole: PackedPart) -> PackedPart:
        sizes = np.stack([whole.korean.lengths, whole.english.lengths])
        kept = ((sizes > 0) & (sizes <= MAX_TRAINING_TOKENS)).all(axis=0)
        too_long = f"over {MAX_TRAINING_TOKENS} tokens long"
        if not kept.any():
            raise KmrError(f"every training pair is {too_long}; give sentences", self.corpus.name)
        if kept.all():
            return whole
        dropped = sorted(whole.pairs[n].record + 1 for n in np.flatnonzero(~kept))
        notice(f"Dropped {len(dropped):,} from training, {too_long}: {name_lines(dropped, 'pair')}")
        return whole.take(np.flatnonzero(kept))
