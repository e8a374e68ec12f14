"""Tag and align a corpus, once, for all the systems that learn from it."""

import copy
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from kmr._support.limits import MAX_TRAINING_TOKENS
from kmr._support.packed import PackedLinks, PackedText
from kmr._support.progress import _notice_once, progress
from kmr.align.alignment import Directions
from kmr.analysis._language import KOREAN, LANGUAGES
from kmr.analysis.english import penn_tags
from kmr.errors import KmrError
from kmr.rules.retention import LinkedPair
from kmr.sentence import Links, Sentence
from kmr.testbed.aligners.aligner import Aligner, align
from kmr.testbed.aligners.supplied import read_supplied
from kmr.testbed.caching.cache import Cache, Value
from kmr.testbed.caching.fingerprints import code_of, digest, is_ours
from kmr.testbed.corpus import Corpus, load_corpus
from kmr.testbed.corpus.report import name_lines
from kmr.testbed.corpus.split import PARTS
from kmr.testbed.models.analysers import MORPHEMES, Analysis, analyser, spelling
from kmr.testbed.studies import phrasebook
from kmr.testbed.studies._more_english import without_references
from kmr.testbed.studies.lists import ListForms
from kmr.testbed.studies.parts import PackedPart, Part, Tokens, analyse
from kmr.testbed.studies.settings import Settings

if TYPE_CHECKING:
    import pandas as pd

    from kmr.testbed.translators.smt import LanguageModel

__all__ = ["Part", "Study"]


class Study(ListForms):
    """A corpus with its morphemes and links. `Study.of("phrasebook")` makes one.

    `train`, `tune` and `test` are its parts, each with `pairs`, `korean`, `english` and `target`;
    `links` are the training pairs' links, and `directions` their two one-way alignments. Each is
    computed when it is first asked for. You may edit them, the text before you ask for the
    links: what you then learn from this study follows your edit, and is cached apart.
    """

    def __init__(
        self,
        corpus: Corpus,
        settings: Settings | None = None,
        cache: Cache | None = None,
        analysis: Analysis = MORPHEMES,
        analysed: Mapping[str, PackedPart] | None = None,
    ) -> None:
        self.corpus, self.analysis = corpus, analysis
        self.settings, self.cache = settings or Settings(), cache or Cache()
        self._analysed = analysed or {}
        self._parts: dict[str, PackedPart] = {}
        self._links: PackedLinks | None = None

    @classmethod
    def of(
        cls,
        source: "str | Path | pd.DataFrame | Corpus" = "phrasebook",
        settings: Settings | None = None,
    ) -> "Study":
        """Return the study of a corpus, or of whatever `load_corpus` takes."""
        return cls(source if isinstance(source, Corpus) else load_corpus(source), settings)

    def with_analysis(self, analysis: Analysis) -> "Study":
        if analysis == self.analysis:
            return self
        return Study(self.corpus, self.settings, self.cache, analysis)

    def with_aligner(self, aligner: str | Aligner | None) -> "Study":
        if aligner is None or aligner == self.settings.aligner:
            return self
        settings = replace(self.settings, aligner=aligner, alignments=())
        return Study(self.corpus, settings, self.cache, self.analysis)

    def copy(self) -> "Study":
        """Return a study with the same text and links, whose lists can be edited separately."""
        links, twin = self.packed_links, copy.copy(self)
        in_lists = {name: self.packed(name) for name in PARTS if name in vars(self)}
        twin._parts, twin._links = self._parts | in_lists, links
        for name in (*PARTS, "links"):
            vars(twin).pop(name, None)
        return twin

    def _holding(self, text: Mapping[str, PackedPart], links: PackedLinks | None) -> "Study":
        """Return a copy with this text and these links. Without links, nothing is aligned."""
        twin = copy.copy(self) if links is None else self.copy()
        twin._parts, twin._links = {**twin._parts, **text}, links
        return twin

    def _with(self, **changes: Any) -> "Study":
        """Return a copy with the same text and links, under other settings."""
        twin = self.copy()
        twin.settings = replace(self.settings, **changes)
        return twin

    def _reseeded(self, seed: int) -> "Study":
        """Return a copy with the same text, to be aligned afresh for a pool, from this seed.

        A pool averages its alignments, so each further one needs only one of Eflomal's samplers.
        """
        aligner = "eflomal-1" if self.settings.aligner == "eflomal" else self.settings.aligner
        twin = self._with(seed=seed, aligner=aligner, alignments=())
        twin._links = None
        vars(twin).pop("directions", None)
        return twin

    # The text

    def _tag(self, parts: Iterable[str]) -> dict[str, PackedPart]:
        """Split these parts into Korean morphemes and English words, by `analysed`, once each."""
        return {name: self.packed(name) for name in parts}

    def packed(self, name: str) -> PackedPart:
        """Return a part in integer arrays. Pairs too long to learn from are not in `train`."""
        if self._is_in_users_hands(name):
            return PackedPart.pack(getattr(self, name))
        return self._packed_part(name)

    def source(self, name: str = "train") -> PackedText:
        """Return a part's source side, as the aligner and the translator see it."""
        return self.packed(name).tagged.map_words(spelling(self.settings.surface_forms))

    def analysed(self, name: str) -> PackedPart:
        """Tag and tokenise every pair of one part of the corpus."""
        if name in self._analysed:
            return self._analysed[name]
        pairs, analysis, language = getattr(self.corpus, name), self.analysis, self.corpus.language
        own_tokens = bool(self.settings.alignments)  # the user's own links count the user's tokens
        as_usual = analysis == MORPHEMES and language == KOREAN and not own_tokens
        if as_usual and (stored := phrasebook.stored_part(pairs)):
            return stored
        compute = partial(analyse, pairs, analysis, own_tokens, language)
        tagger = analyser(analysis, language)
        if callable(analysis) or not is_ours(tagger) or language not in LANGUAGES.values():
            return compute()
        text = [f"{pair.korean}\t{pair.english}\t{pair.tagged}" for pair in pairs]
        inputs = digest(text, tagger.__module__, tagger.__name__, own_tokens, language)
        code, load = (
            [code_of(analyse), code_of(tagger), "analysis"],
            partial(PackedPart.load, pairs),
        )
        return self.cache.value("tagging", inputs, code, compute, PackedPart.save, load)

    @cached_property
    def language_model(self) -> "LanguageModel":
        from kmr.testbed.translators.smt import LanguageModel, train_language_model

        english, files = self._all_english(), (LanguageModel.save, LanguageModel.load)
        return self.cache.call("language-model", train_language_model, [english], *files)

    def _all_english(self) -> PackedText:
        """Return what the language model learns from: the training pairs, and any `lm_text`."""
        target = self.packed("train").target
        if not self.settings.lm_text:
            return target
        return PackedText.join([target, without_references(self.settings.lm_text, self.corpus)[0]])

    @property
    def checksums(self) -> dict[str, str]:
        """A digest of each part's pairs."""
        return {part: digest(getattr(self.corpus, part)) for part in PARTS}

    # The links

    @cached_property
    def directions(self) -> Directions:
        """The two one-way alignments of the training pairs."""
        if self.settings.alignments:
            return self._supplied()
        return self.align(self.source(), self.packed("train").target)

    @property
    def packed_links(self) -> PackedLinks:
        """The symmetrised links of the training pairs, in integer arrays."""
        return self._align()

    def _align(self) -> PackedLinks:
        """Align the training pairs in both directions, and join the two. It is done only once.

        The work is in `align`, by way of `directions`, and then in `_symmetrised`.
        """
        if self._is_in_users_hands("links"):
            return PackedLinks.pack(self.links)
        return self._packed_links()

    def linked_pairs(self) -> Iterator[LinkedPair]:
        """Yield each training pair with all its links, as `induce_rules` takes them."""
        train = self.packed("train")
        rows = zip(train.korean, train.english, self.directions, self.packed_links, strict=True)
        return (LinkedPair(ko, en, *chose, links) for ko, en, chose, links in rows)

    def held_out_links(self, name: str) -> list[Links]:
        """Link tuning or test pairs, to *measure* word order. No system learns from these."""
        train, part = self.packed("train"), self.packed(name)
        links = self.link_packed(self.source() + self.source(name), train.target + part.target)
        return links[len(train.pairs) :].tolist()

    def align(self, source: Sequence[Tokens], target: Sequence[Tokens]) -> Directions:
        """Align any two sides with this study's aligner."""
        if self.settings.tagged_english:
            target = [list(map("{}|{}".format, words, penn_tags(words))) for words in target]
        aligner = self.settings.aligner
        arguments = PackedText.pack(source), PackedText.pack(target), aligner, self.settings.seed
        if callable(aligner):
            return align(*arguments)
        inputs, code = digest(*arguments), ["testbed/aligners"]
        return phrasebook.stored_alignment(inputs) or self.cache.value(
            "alignment", inputs, code, lambda: align(*arguments), Directions.save, Directions.load
        )

    def link_packed(self, source: Sequence[Tokens], target: Sequence[Tokens]) -> PackedLinks:
        """Do as `link` does, and return integer arrays."""
        if self._is_in_users_hands("link"):
            return PackedLinks.pack(self.link(list(source), list(target)))
        return self._link(source, target)

    # What is learned from them

    @property
    def fingerprint(self) -> str:
        """A digest of the training pairs and their links, as they are now."""
        train = self.packed("train")
        links = self.directions, self.packed_links
        return digest(train.korean, train.english, train.target, *links, self.settings.seed)

    def learned(
        self,
        stage: str,
        options: object,
        learn: Callable[[], Value],
        save: Callable[[Value, Path], None],
        load: Callable[[Path], Value],
    ) -> Value:
        """Cache what `learn` makes of the linked training pairs.

        `options` must show whatever else it depends on, the version of your own code included.
        """

        def learn_with_progress() -> Value:
            with progress(f"Learning the {stage}"):
                return learn()

        code = ["analysis", "align", "rules", "reorder", "testbed"]
        return self.cache.value(stage, digest(self, options), code, learn_with_progress, save, load)

    def _packed_part(self, name: str) -> PackedPart:
        if name not in self._parts:
            whole = self.analysed(name)
            self._parts[name] = self._short_enough(whole) if name == "train" else whole
        return self._parts[name]

    def _packed_links(self) -> PackedLinks:
        if self._links is None:
            self._links = self._training_links()
        return self._links

    def _training_links(self) -> PackedLinks:
        if self._is_in_users_hands("link") and not self.settings.alignments:
            return self.link_packed(self.source(), self.packed("train").target)
        return self._symmetrised(self.directions)

    def _link(self, source: Sequence[Tokens], target: Sequence[Tokens]) -> PackedLinks:
        return self._symmetrised(self.align(source, target))

    def _symmetrised(self, directions: Directions) -> PackedLinks:
        arguments, files = (
            (directions, self.settings.heuristic),
            (PackedLinks.save, PackedLinks.load),
        )
        return self.cache.call("links", Directions.symmetrized, arguments, *files, "Symmetrising")

    def _supplied(self) -> Directions:
        paths, pairs = self.settings.alignments, self.packed("train").pairs
        if self.analysis != MORPHEMES or not all(pair.tagged for pair in pairs):
            raise KmrError(
                "links count tokens, so the corpus must hold the tagged Korean that was aligned, "
                "such as the output of kmr tag",
                paths[0],
            )
        return read_supplied(
            paths,
            [pair.record for pair in pairs],
            [(pair.tagged or Sentence()).tokens() for pair in pairs],
            [pair.english.split() for pair in pairs],
            self.corpus.report._training_records,
        )

    def _short_enough(self, whole: PackedPart) -> PackedPart:
        sizes = np.stack([whole.korean.lengths, whole.english.lengths])
        kept = ((sizes > 0) & (sizes <= MAX_TRAINING_TOKENS)).all(axis=0)
        too_long = f"over {MAX_TRAINING_TOKENS} tokens long"
        if not kept.any():
            raise KmrError(f"every training pair is {too_long}; give sentences", self.corpus.name)
        if kept.all():
            return whole
        dropped = sorted(whole.pairs[n].record + 1 for n in np.flatnonzero(~kept))
        which = name_lines(dropped, "pair")
        _notice_once(f"Dropped {len(dropped):,} from training, {too_long}: {which}")
        return whole.take(np.flatnonzero(kept))
