"""Reorder a whole corpus, a batch at a time and on every core."""

from collections.abc import Callable
from functools import partial
from itertools import chain

import numpy as np

from kmr._support.packed import PackedLinks, PackedSentences, PackedText, ranges, starts_of
from kmr._support.processes import in_batches, map_in_processes
from kmr._support.progress import progress
from kmr.analysis.allomorphs import lexical_token
from kmr.reorder.by_rules import RuleReorderer
from kmr.reorder.reordering import Reorderer, Reordering, reorder_with
from kmr.sentence import Morpheme


def reorder_corpus(
    reorderer: Reorderer,
    korean: PackedSentences,
    links: PackedLinks,
    token: Callable[[Morpheme], str] = lexical_token,
) -> tuple[PackedText, PackedLinks]:
    """Reorder every sentence, and return the translator's tokens and the links moved with them.

    >>> from kmr import Sentence
    >>> korean = PackedSentences.pack([Sentence.parse("학교|NNG 에|JKB 가|VV")])
    >>> source, links = reorder_corpus(RuleReorderer(), korean, PackedLinks.pack([[(0, 2)]]))
    >>> source[0], links[0]
    (['에|JKB', '학교|NNG', '가|VV'], [(1, 2)])
    """
    if (
        type(reorderer) is RuleReorderer
        and not reorderer.rules
        and "reorder" not in vars(reorderer)
    ):
        return korean.map_words(token), links
    sources, carried = [], []
    with progress("Reordering", len(korean)) as advance:
        work = partial(_reorder_batch, reorderer, token)
        for source, its_links in map_in_processes(work, in_batches(korean, links)):
            sources.append(source)
            carried.append(its_links)
            advance(len(source))
        return PackedText.join(sources), PackedLinks.join(carried)


def _reorder_batch(
    reorderer: Reorderer,
    token: Callable[[Morpheme], str],
    batch: tuple[PackedSentences, PackedLinks],
) -> tuple[PackedText, PackedLinks]:
    korean, links = batch
    reorderings = [reorder_with(reorderer, sentence) for sentence in korean]
    source = PackedText.pack(map(token, each.result) for each in reorderings)
    if all(type(each) is Reordering for each in reorderings):
        return source, _carry_all(reorderings, korean, links)
    carried = (each.carry(its_links) for each, its_links in zip(reorderings, links, strict=True))
    return source, PackedLinks.pack(carried)


def _carry_all(
    reorderings: list[Reordering], korean: PackedSentences, links: PackedLinks
) -> PackedLinks:
    """Do what `Reordering.carry` does, for many sentences at once."""
    sizes = np.array([len(each.order) for each in reorderings], np.int64)
    old = np.fromiter(chain.from_iterable(each.order for each in reorderings), np.int64)
    new = np.full(len(korean.numbers), -1)  # -1 is deleted
    new[np.repeat(korean.starts[:-1], sizes) + old] = ranges(np.zeros_like(sizes), sizes)
    pair, (ko, en) = np.repeat(np.arange(len(links)), links.lengths), links.positions.T
    ko = np.where(ko < korean.lengths[pair], new.take(korean.starts[pair] + ko, mode="clip"), -1)
    kept = np.lexsort((en, ko, pair))
    kept = kept[ko[kept] >= 0]
    positions = np.stack([ko[kept], en[kept]], axis=1).astype(np.int32)
    return PackedLinks(positions, starts_of(np.bincount(pair[kept], minlength=len(links))))
