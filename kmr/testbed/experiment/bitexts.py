"""Recipes for what a phrase table is extracted from: the training pairs in a reorderer's order."""

from collections.abc import Callable, Sequence
from functools import update_wrapper
from pathlib import Path
from typing import NamedTuple

from kmr._support.archives import open_arrays
from kmr._support.packed import PackedLinks, PackedText
from kmr.reorder.batches import reorder_corpus
from kmr.reorder.reordering import Reorderer
from kmr.sentence import Links
from kmr.testbed.experiment.analysers import spelling
from kmr.testbed.experiment.fingerprints import code_of, digest
from kmr.testbed.experiment.front_end import reorderer_digest
from kmr.testbed.experiment.parts import Tokens, damaged_entry, save_entry
from kmr.testbed.experiment.study import Study


class Bitext(NamedTuple):
    """What a phrase table is extracted from."""

    source: list[Tokens]
    target: list[Tokens]
    links: list[Links]


Packed = tuple[PackedText, PackedText, PackedLinks]
Recipe = Callable[[Study, Reorderer], Sequence[Sequence]]


class _GivesLists:
    """A recipe that works on arrays. A caller gets lists, which can be edited."""

    def __init__(self, packed: Callable[[Study, Reorderer], Packed]) -> None:
        self.packed = packed
        update_wrapper(self, packed)

    def __call__(self, study: Study, reorderer: Reorderer) -> Bitext:
        source, target, links = self.packed(study, reorderer)
        return Bitext(list(source), list(target), links.tolist())

    def __reduce__(self) -> str:
        return self.packed.__name__


def packed_bitext(recipe: Recipe, study: Study, reorderer: Reorderer) -> Packed:
    """Any recipe's bitext, in arrays."""
    make = recipe.packed if isinstance(recipe, _GivesLists) else recipe
    source, target, links = make(study, reorderer)
    return PackedText.pack(source), PackedText.pack(target), PackedLinks.pack(links)


@_GivesLists
def reordered(study: Study, reorderer: Reorderer) -> Packed:
    """The training pairs in their new order, with their links carried along or found afresh."""
    (source, links), target = _carried(study, reorderer), study.packed("train").target
    return source, target, study.link_packed(source, target) if study.settings.realign else links


@_GivesLists
def linked_twice(study: Study, reorderer: Reorderer) -> Packed:
    """Every reordered pair twice: once with its old links, and once aligned afresh.

    The two alignments make different mistakes, so a phrase pair that both support counts double.
    """
    (source, links), target = _carried(study, reorderer), study.packed("train").target
    return source * 2, target * 2, links + study.link_packed(source, target)


def _carried(study: Study, reorderer: Reorderer) -> tuple[PackedText, PackedLinks]:
    korean, links = study.packed("train").korean, study.packed_links
    surface_forms = study.settings.surface_forms

    def reorder() -> tuple[PackedText, PackedLinks]:
        return reorder_corpus(reorderer, korean, links, spelling(surface_forms))

    if (known := reorderer_digest(reorderer)) is None:
        return reorder()  # nothing but running it can tell what a user's code does today
    inputs = digest(known, korean, links, surface_forms)
    return study.cache.value("reordering", inputs, [code_of(reorder_corpus)], reorder, _save, _load)


def _save(carried: tuple[PackedText, PackedLinks], path: Path) -> None:
    source, links = carried
    save_entry(path, source.arrays("source") | {"links": links.positions, "starts": links.starts})


def _load(path: Path) -> tuple[PackedText, PackedLinks]:
    with open_arrays(path, damaged_entry) as arrays:
        links = PackedLinks(arrays["links"], arrays["starts"])
        return PackedText.from_arrays(arrays, "source"), links
