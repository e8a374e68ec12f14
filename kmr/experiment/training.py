"""From a recipe and a study to a model."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from kmr.analysis.english import learn_casing
from kmr.experiment.analysers import MORPHEMES
from kmr.experiment.front_end import FrontEnd
from kmr.experiment.model import Model
from kmr.experiment.parts import Tokens
from kmr.experiment.study import Study
from kmr.packed import PackedLinks, PackedText
from kmr.progress import progress
from kmr.reorder.batches import reorder_corpus
from kmr.reorder.by_rules import RuleReorderer
from kmr.reorder.reordering import Reorderer
from kmr.sentence import Links
from kmr.smt import Translator, train_phrase_table


class Bitext(NamedTuple):
    """What a phrase table is extracted from."""

    source: list[Tokens]
    target: list[Tokens]
    links: list[Links]


class _PackedBitext(NamedTuple):
    source: PackedText
    target: PackedText
    links: PackedLinks

    def unpacked(self) -> Bitext:
        return Bitext(list(self.source), list(self.target), self.links.tolist())


def no_reordering(study: Study) -> Reorderer:
    return RuleReorderer(rules=[])


def reordered(study: Study, reorderer: Reorderer) -> Bitext:
    """The training pairs in their new order, with their links carried along or found afresh."""
    return _reordered(study, reorderer).unpacked()


def linked_twice(study: Study, reorderer: Reorderer) -> Bitext:
    """Every reordered pair twice: once with its old links, and once aligned afresh.

    The two alignments make different mistakes, so a phrase pair that both support counts double.
    """
    return _linked_twice(study, reorderer).unpacked()


def _reordered(study: Study, reorderer: Reorderer) -> _PackedBitext:
    bitext = _carried(study, reorderer)
    return _realigned(study, bitext) if study.settings.realign else bitext


def _linked_twice(study: Study, reorderer: Reorderer) -> _PackedBitext:
    old = _carried(study, reorderer)
    return _PackedBitext(old.source * 2, old.target * 2, old.links + _realigned(study, old).links)


def _carried(study: Study, reorderer: Reorderer) -> _PackedBitext:
    train = study.packed("train")
    source, links = reorder_corpus(reorderer, train.korean, study.packed_links)
    return _PackedBitext(source, train.target, links)


def _realigned(study: Study, bitext: _PackedBitext) -> _PackedBitext:
    return bitext._replace(links=study.link_packed(bitext.source, bitext.target))


# A recipe gives lists, which a caller can edit. Training needs none, so it takes the short cut.
_PACKED: dict[Callable, Callable] = {reordered: _reordered, linked_twice: _linked_twice}


@dataclass(frozen=True)
class System:
    """A named recipe. Every system goes through the one pipeline; these are its choices."""

    description: str
    reorderer: Callable[[Study], Reorderer] = no_reordering
    analysis: str = MORPHEMES
    bitext: Callable[[Study, Reorderer], Bitext] = reordered
    backoff: Callable[[Study, Reorderer], Bitext] | None = None  # a table for unknown phrases
    orders: int = 1

    def front_end(self, study: Study) -> FrontEnd:
        return FrontEnd(self.reorderer(study), self.analysis, self.orders)

    def train(self, study: Study) -> Model:
        study = study.with_analysis(self.analysis)
        front_end = self.front_end(study)
        recipes = filter(None, [self.bitext, self.backoff])
        bitexts = [_PACKED.get(make, make)(study, front_end.reorderer) for make in recipes]
        with progress("Building the tables"):
            table, *backoff = (train_phrase_table(*bitext) for bitext in bitexts)
            translator = Translator(table, study.language_model, backoff=next(iter(backoff), None))
            return Model(front_end, translator, learn_casing(study.packed("train").english))


def train_with(study: Study, reorderer: Reorderer) -> Model:
    """Train a translator behind any reorderer, such as rules that you have just edited."""
    return System("your own reorderer", lambda _: reorderer).train(study)
