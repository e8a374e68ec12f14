"""A corpus made ready for experiments: the stages that all systems share, each computed once."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, cached_property
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from kmr.align.aligner import align
from kmr.align.alignment import Directions
from kmr.align.pharaoh import format_links, parse_links
from kmr.align.supplied import read_supplied
from kmr.analysis.allomorphs import lexical_tokens
from kmr.analysis.cleanup import clean_up, match_final_mark
from kmr.analysis.english import lowercase, tokenize
from kmr.corpus import Corpus, Pair, load_corpus
from kmr.corpus.limits import MAX_TRAINING_TOKENS
from kmr.corpus.report import name_lines
from kmr.errors import KmrError
from kmr.experiment import phrasebook
from kmr.experiment.analysers import MORPHEMES, analyser
from kmr.experiment.cache import Cache, Value, digest
from kmr.experiment.settings import Settings
from kmr.files import write_lines
from kmr.progress import notice, progress
from kmr.rules.retention import LinkedPair
from kmr.sentence import Links, Sentence

if TYPE_CHECKING:
    import pandas as pd

    from kmr.smt import LanguageModel

Tokens = list[str]


class Part(NamedTuple):
    """The training, tuning or test pairs, analysed."""

    pairs: list[Pair]
    korean: list[Sentence]
    english: list[Tokens]  # with their case
    target: list[Tokens]  # in lower case, as the aligner and the translator see them

    def source(self) -> list[Tokens]:
        return list(map(lexical_tokens, self.korean))


class Study:
    """Everything here is computed when it is first asked for, and kept in the cache."""

    def __init__(
        self,
        corpus: Corpus,
        settings: Settings | None = None,
        cache: Cache | None = None,
        analysis: str = MORPHEMES,
    ) -> None:
        self.corpus, self.analysis = corpus, analysis
        self.settings, self.cache = settings or Settings(), cache or Cache()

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

    @cached_property
    def train(self) -> Part:
        """The training pairs, less those too long to learn from."""
        whole = self._analyse(self.corpus.train)
        sizes = [(len(ko), len(en)) for ko, en in zip(whole.korean, whole.english, strict=True)]
        kept = [
            n for n, size in enumerate(sizes) if 0 < min(size) <= max(size) <= MAX_TRAINING_TOKENS
        ]
        too_long = f"over {MAX_TRAINING_TOKENS} tokens long"
        if not kept:
            raise KmrError(f"every training pair is {too_long}; give sentences", self.corpus.name)
        if len(kept) < len(sizes):
            dropped = set(range(len(sizes))) - set(kept)
            numbers = name_lines(sorted(whole.pairs[n].record + 1 for n in dropped), "pair")
            notice(f"Dropped {len(dropped):,} from training, {too_long}: {numbers}")
        return Part._make([column[number] for number in kept] for column in whole)

    @cached_property
    def tune(self) -> Part:
        return self._analyse(self.corpus.tune)

    @cached_property
    def test(self) -> Part:
        return self._analyse(self.corpus.test)

    def part(self, name: str) -> Part:
        return getattr(self, name)

    @cached_property
    def directions(self) -> Directions:
        """The two one-way alignments of the training pairs."""
        if not self.settings.alignments:
            return self.align(self.train.source(), self.train.target)
        pairs = self.train.pairs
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
        if self.settings.alignments:
            return self.directions.links(self.settings.heuristic)
        return self.link(self.train.source(), self.train.target)

    def linked_pairs(self) -> Iterator[LinkedPair]:
        rows = zip(self.train.korean, self.train.english, self.directions, self.links, strict=True)
        return (LinkedPair(ko, en, *chose, links) for ko, en, chose, links in rows)

    def held_out_links(self, name: str) -> list[Links]:
        """Links for tuning or test pairs, to *measure* word order. No system learns from them."""
        part, size = self.part(name), len(self.train.pairs)
        return self.link(self.train.source() + part.source(), self.train.target + part.target)[
            size:
        ]

    @cached_property
    def language_model(self) -> "LanguageModel":
        from kmr.smt import LanguageModel, train_language_model

        target = self.train.target
        return self.cache.value(
            "language-model",
            digest(target),
            ["smt"],
            lambda: train_language_model(target),
            LanguageModel.save,
            LanguageModel.load,
        )

    def link(self, source: list[Tokens], target: list[Tokens]) -> list[Links]:
        """Align any two sides and symmetrise."""
        how = self.settings.aligner, self.settings.seed, self.settings.heuristic

        def symmetrise() -> list[Links]:
            directions = self.align(source, target)
            with progress("Symmetrising"):
                return directions.links(self.settings.heuristic)

        inputs = digest(source, target, how)
        return self.cache.value("links", inputs, ["align"], symmetrise, _save_links, _load_links)

    def align(self, source: list[Tokens], target: list[Tokens]) -> Directions:
        """Align any two sides with this study's aligner."""
        aligner, seed = self.settings.aligner, self.settings.seed
        inputs = digest(source, target, aligner, seed)
        return phrasebook.stored_alignment(inputs) or self.cache.value(
            "alignment",
            inputs,
            ["align"],
            lambda: align(source, target, aligner, seed),
            Directions.save,
            Directions.load,
        )

    @cached_property
    def fingerprint(self) -> str:
        """A digest of the training pairs and of how their links are made."""
        settings = self.settings
        supplied = list(self.directions) if settings.alignments else []
        how = self.analysis, settings.aligner, settings.heuristic, settings.seed
        return digest(self.corpus.train, supplied, how)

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
            _ = self.links  # so that tagging and aligning show their own progress
            with progress(f"Learning the {stage}"):
                return learn()

        inputs = digest(self.fingerprint, options)
        code = ["analysis", "align", "rules", "reorder", "related", "experiment"]
        return self.cache.value(stage, inputs, code, learn_with_progress, save, load)

    def _analyse(self, pairs: list[Pair]) -> Part:
        if self.analysis == MORPHEMES:
            fresh = iter(self._tag([pair.korean for pair in pairs if pair.tagged is None]))
            korean = [next(fresh) if p.tagged is None else clean_up(p.tagged) for p in pairs]
        else:
            korean = self._tag([pair.korean for pair in pairs])
        # The user's own links count the user's own tokens.
        split = str.split if self.settings.alignments else tokenize
        english = [
            match_final_mark(k, split(p.english)) for k, p in zip(korean, pairs, strict=True)
        ]
        return Part(pairs, korean, english, list(map(lowercase, english)))

    def _tag(self, lines: list[str]) -> list[Sentence]:
        if not lines:
            return []
        if self.analysis == MORPHEMES and (stored := phrasebook.stored_tags(lines)):
            return stored

        def tag() -> list[Sentence]:
            sentences = []
            with progress("Tagging", len(lines)) as advance:
                for sentence in analyser(self.analysis)(lines):
                    sentences.append(sentence)
                    advance(1)
            return sentences

        inputs = digest(lines, self.analysis)
        code = ["analysis"] if self.analysis == MORPHEMES else ["analysis", "related"]
        return self.cache.value("tagging", inputs, code, tag, _save_tagged, _load_tagged)


def _save_tagged(sentences: Sequence[Sentence], path: Path) -> None:
    write_lines(path, map(str, sentences))


def _load_tagged(path: Path) -> list[Sentence]:
    with path.open(encoding="utf-8", newline="\n") as lines:
        return list(map(Sentence.parse, lines))


def _save_links(links: Sequence[Links], path: Path) -> None:
    write_lines(path, map(format_links, links))


def _load_links(path: Path) -> list[Links]:
    link = cache(lambda text: parse_links(text)[0])  # millions of links share a few thousand tuples
    with path.open(encoding="utf-8") as lines:
        return [list(map(link, line.split())) for line in lines]
