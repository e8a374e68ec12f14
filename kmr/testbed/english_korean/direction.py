"""English to Korean as a value of the one pipeline: its study, its writer and its systems."""

from dataclasses import replace
from functools import cached_property
from pathlib import Path

from kmr._support.limits import MAX_TRAINING_TOKENS
from kmr._support.packed import PackedLinks, PackedSentences
from kmr.align.alignment import Directions
from kmr.sentence import Sentence
from kmr.testbed.english_korean.domains import Domains, learn_domains
from kmr.testbed.english_korean.english import tag, tag_words
from kmr.testbed.english_korean.generation import DOMAINS, KoreanWriter
from kmr.testbed.experiment.analysers import Analyser, Analysis
from kmr.testbed.experiment.directions import Direction
from kmr.testbed.experiment.parts import PackedPart
from kmr.testbed.experiment.study import Study


class TurnedStudy(Study):
    """A study with its sides exchanged, so that every recipe of the pipeline serves unchanged.

    A part's `korean` is the source side, which is tagged English here, and its `english` and
    `target` are Korean tokens. Links put the English first. They are those of `forward`, turned.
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

    def analyser(self, analysis: Analysis) -> Analyser:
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
    """The training pairs' tagged English, their tagged Korean, and their links."""
    return study.packed("train").korean, study.forward.packed("train").korean, study.packed_links


def _turned(links: PackedLinks) -> PackedLinks:
    return PackedLinks.pack([(other, one) for one, other in pair] for pair in links)
