"""Let the one pipeline translate English into Korean: its study, writer and systems."""

from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

from kmr._support.limits import MAX_TRAINING_TOKENS
from kmr._support.packed import PackedLinks, PackedSentences
from kmr.align.alignment import Directions
from kmr.analysis._language import KOREAN, SourceLanguage
from kmr.sentence import Sentence
from kmr.testbed.english_korean.domains import Domains, learn_domains
from kmr.testbed.english_korean.english import tag, tag_words
from kmr.testbed.english_korean.generation import DOMAINS, KoreanWriter
from kmr.testbed.models.analysers import Analyser, Analysis
from kmr.testbed.models.directions import Direction
from kmr.testbed.studies.parts import PackedPart
from kmr.testbed.studies.study import Study


class TurnedStudy(Study):
    """A study from English to Korean, so that every recipe of the pipeline serves unchanged.

    A part's `tagged` is the English, and its `cased` and `target` are Korean tokens. The links are
    those of `forward`, turned to put the English first.
    """

    def __init__(self, forward: Study) -> None:
        settings = replace(forward.settings, tagged_english=False)
        super().__init__(forward.corpus, settings, forward.cache, forward.analysis)
        self.forward = forward

    def analysed(self, name: str) -> PackedPart:
        part, korean = self.forward.packed(name), self.forward.source(name)
        # Training English may have a final mark from its Korean. Held-out English must not.
        raw = (tag(pair.english) for pair in part.pairs)
        english = map(tag_words, part.english) if name == "train" else raw
        return PackedPart(part.pairs, PackedSentences.pack(english), korean, korean)

    @cached_property
    def directions(self) -> Directions:
        both = self.forward.directions
        return Directions(_turned(both.english_chose), _turned(both.korean_chose))

    def copy(self) -> "TurnedStudy":
        twin: Any = super().copy()
        twin.forward = self.forward.copy()
        return twin

    def _reseeded(self, seed: int) -> "TurnedStudy":
        twin: Any = super()._reseeded(seed)
        twin.forward = self.forward._reseeded(seed)
        return twin

    def _training_links(self) -> PackedLinks:
        return _turned(self.forward.packed_links)


class EnglishToKorean(Direction):
    source, target = "english", "korean"
    suffix = "ko"
    metric = "chrf"
    systems = "kmr.testbed.english_korean.systems:SYSTEMS"
    default_systems = ("base", "fromto", "fromto-hybrid")

    def study(self, study: Study) -> TurnedStudy:
        return study if isinstance(study, TurnedStudy) else TurnedStudy(study)

    def analyser(self, analysis: Analysis, language: SourceLanguage = KOREAN) -> Analyser:
        return lambda lines: map(tag, lines)

    def pieces(self, sentence: Sentence) -> list[Sentence]:
        if len(sentence) <= MAX_TRAINING_TOKENS:
            return [sentence]
        sentences = [Sentence(sentence[span.start : span.stop]) for span in sentence.spans()]
        return [piece for each in sentences for piece in Direction.pieces(self, each)]

    def learn_writer(self, study: TurnedStudy) -> KoreanWriter:
        pairs = linked_sentences(study)
        return KoreanWriter(
            study.cache.call("domains", learn_domains, pairs, Domains.save, Domains.load)
        )

    def load_writer(self, folder: Path) -> KoreanWriter:
        return KoreanWriter(Domains.load(folder / DOMAINS))


def linked_sentences(study: TurnedStudy) -> tuple[PackedSentences, PackedSentences, PackedLinks]:
    """Return the training pairs' tagged English, their tagged Korean, and their links."""
    return study.packed("train").tagged, study.forward.packed("train").korean, study.packed_links


def _turned(links: PackedLinks) -> PackedLinks:
    return PackedLinks.pack([(other, one) for one, other in pair] for pair in links)
