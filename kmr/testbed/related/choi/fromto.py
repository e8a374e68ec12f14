"""FromTo/EK as values of the one pipeline: a reorderer for `fromto-hybrid`, and a translator."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from kmr.sentence import Links, Sentence
from kmr.testbed.english_korean.direction import TurnedStudy, linked_sentences
from kmr.testbed.models.model import Orders
from kmr.testbed.related.choi.competition import compete
from kmr.testbed.related.choi.dictionary import Dictionary, learn_dictionary
from kmr.testbed.related.choi.parser import Parser
from kmr.testbed.related.choi.transfer import transfer
from kmr.testbed.translators.smt import Translation

GRAMMAR, DICTIONARY = "transfer.grammar", "dictionary.json"
COMPETING_PAIRS = 6000  # the weights have few rules to fit, and more pairs only take longer


@dataclass(frozen=True, repr=False)
class FromTo:
    """Translates by transfer alone: parse, then follow the rules and the dictionary."""

    parser: Parser
    dictionary: Dictionary

    def translate(self, line: Sentence) -> Sentence:
        """The Korean morphemes for a line of tagged English."""
        collocations = "collocations" not in self.parser.without
        pieces = (transfer(tree, self.dictionary, collocations) for tree in self.parser.parse(line))
        return Sentence(morpheme for piece in pieces for morpheme in piece)

    def translate_best_of(self, lines: Sequence[Orders], distortion: int) -> list[Translation]:
        """What the pipeline asks of a translator. No distortion limit binds this one."""
        return [Translation(self.translate(each.sentence).tokens(), 0, {}, []) for each in lines]

    def save(self, folder: Path) -> None:
        self.parser.save(folder / GRAMMAR)
        self.dictionary.save(folder / DICTIONARY)

    @classmethod
    def load(cls, folder: Path) -> "FromTo":
        return cls(Parser.load(folder / GRAMMAR), Dictionary.load(folder / DICTIONARY))


def learn_parser(study: TurnedStudy, without: Sequence[str] = ()) -> Parser:
    """The written grammar, with weights from competitive learning. `without` names `MODULES`."""
    parser = Parser(without=tuple(without))
    if "competition" in without:
        return parser
    english, _, links = linked_sentences(study)
    arguments, files = (parser, english, links), (Parser.save, Parser.load)
    return study.cache.call("grammar", _competed, arguments, *files, "Learning the grammar")


def learn_fromto(study: TurnedStudy, without: Sequence[str] = ()) -> FromTo:
    """The whole system, learned from the training pairs. `without` names `MODULES`."""
    parser = learn_parser(study, without)
    arguments, label = (parser, *linked_sentences(study)), "Learning the dictionary"
    files = Dictionary.save, Dictionary.load
    return FromTo(parser, study.cache.call("dictionary", _counted, arguments, *files, label))


def _competed(parser: Parser, english: Sequence[Sentence], links: Sequence[Links]) -> Parser:
    return compete(parser, islice(zip(english, links, strict=True), COMPETING_PAIRS))


def _counted(
    parser: Parser, english: Sequence[Sentence], korean: Sequence[Sentence], links: Sequence[Links]
) -> Dictionary:
    return learn_dictionary(zip(map(parser.parse, english), korean, links, strict=True))
