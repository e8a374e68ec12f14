"""Put the training pairs into a reorderer's order, with the links that phrases are cut along."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache, update_wrapper
from itertools import islice, product
from pathlib import Path
from typing import Any, NamedTuple

from kmr._support.archives import open_arrays
from kmr._support.packed import PackedLinks, PackedText
from kmr.reorder.batches import reorder_corpus
from kmr.reorder.reordering import Reorderer, as_reorderer
from kmr.sentence import Links
from kmr.testbed.caching.fingerprints import code_of, digest
from kmr.testbed.models.analysers import spelling
from kmr.testbed.models.front_end import reorderer_digest
from kmr.testbed.studies.parts import Tokens, damaged_entry, save_entry
from kmr.testbed.studies.study import Study


class Bitext(NamedTuple):
    """What a phrase table is extracted from."""

    source: list[Tokens]
    target: list[Tokens]
    links: list[Links]


Packed = tuple[PackedText, PackedText, PackedLinks]
Recipe = Callable[[Study, Reorderer], Sequence[Sequence]]
_SEED_STEP = 1000  # between pooled alignments, so that runs with seeds 1 and 2 share none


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
    """Run any recipe, and return its bitext in arrays."""
    make = recipe.packed if isinstance(recipe, _GivesLists) else recipe
    source, target, links = make(study, reorderer)
    return PackedText.pack(source), PackedText.pack(target), PackedLinks.pack(links)


@_GivesLists
def reordered(study: Study, reorderer: Reorderer) -> Packed:
    """Reorder the training pairs. Their links are carried along, or with `realign` found afresh."""
    if study.settings.realign:
        return _aligned_afresh(study, study, reorderer)
    source, links = _carried(study, reorderer, study.packed_links)
    return source, study.packed("train").target, links


@_GivesLists
def linked_twice(study: Study, reorderer: Reorderer) -> Packed:
    """Give every reordered pair twice: once with its old links, and once aligned afresh.

    The two alignments make different mistakes, so a phrase pair that both support counts double.
    """
    source, links = _carried(study, reorderer, study.packed_links)
    target = study.packed("train").target
    return source * 2, target * 2, links + study.link_packed(source, target)


def _in_each_order(study: Study, together: Any) -> Packed:
    """Give the pairs with their old links, and aligned afresh in each member's order."""
    fresh = (_aligned_afresh(study, study, member) for member in together._members)
    return _joined([reordered.packed(study, together._members[0]), *fresh])


def _pooled(recipe: Recipe, study: Study, reorderer: Reorderer) -> Packed:
    """Return a recipe's bitext, from exactly as many alignments as the setting `pool` asks for.

    Each has its own seed. By turns they are found in the old order and carried along, or found in
    the new order. A reorderer with several members has one in the old order, and then one in each
    member's order in turn. A recipe that is not ours is run once for each seed.
    """
    count, members = study.settings.pool, getattr(reorderer, "_members", ())
    others = _further(study, count)
    if members:
        turns = islice(product(others, members), count - 1)
        fresh = (_aligned_afresh(study, other, member) for other, member in turns)
        return _joined([reordered.packed(study, members[0]), *fresh])
    if recipe not in (reordered, linked_twice):
        return _joined(packed_bitext(recipe, each, reorderer) for each in (study, *others))
    if reorderer_digest(reorderer) is None:  # a user's orders are in no cache, so remember them
        reorderer = as_reorderer(cache(reorderer.reorder))
    carried = (reordered.packed(each, reorderer) for each in (study, *others[1::2]))
    return _joined([*carried, *(_aligned_afresh(study, each, reorderer) for each in others[::2])])


def _further(study: Study, count: int) -> list[Study]:
    """Return the studies whose alignments, with this one's, make a pool of `count`."""
    return [study._reseeded(study.settings.seed + n * _SEED_STEP) for n in range(1, count)]


def _aligned_afresh(study: Study, aligning: Study, reorderer: Reorderer) -> Packed:
    """Reorder the pairs of `study`, and align them with the aligner and seed of `aligning`."""
    target = study.packed("train").target
    # Links that are in hand go along, since another step has put that result in the cache.
    source, _ = _carried(study, reorderer, study._links or PackedLinks.pack([[]] * len(target)))
    return source, target, aligning.link_packed(source, target)


def _joined(bitexts: Iterable[Packed]) -> Packed:
    sources, targets, links = zip(*bitexts, strict=True)
    return PackedText.join(sources), PackedText.join(targets), PackedLinks.join(links)


def _carried(
    study: Study, reorderer: Reorderer, links: PackedLinks
) -> tuple[PackedText, PackedLinks]:
    """Reorder the training sentences, and move their links with them."""
    korean, surface_forms = study.packed("train").tagged, study.settings.surface_forms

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
