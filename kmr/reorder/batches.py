"""Reorder a whole corpus, a batch at a time and on every core."""

from collections.abc import Callable
from functools import partial

from kmr._support.packed import PackedLinks, PackedSentences, PackedText
from kmr._support.processes import in_batches, map_in_processes
from kmr._support.progress import progress
from kmr.analysis.allomorphs import lexical_token
from kmr.reorder.by_rules import RuleReorderer
from kmr.reorder.reordering import Reorderer, reorder_with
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
    if _moves_nothing(reorderer):
        return korean.map_words(token), links
    sources, carried = [], []
    with progress("Reordering", len(korean)) as advance:
        work = partial(_reorder_batch, reorderer, token)
        for source, its_links in map_in_processes(work, in_batches(korean, links)):
            sources.append(source)
            carried.append(its_links)
            advance(len(source))
        return PackedText.join(sources), PackedLinks.join(carried)


def _moves_nothing(reorderer: Reorderer) -> bool:
    """Say whether this is our own reorderer, with no rules and with its method not replaced."""
    if type(reorderer) is not RuleReorderer:
        return False
    return not reorderer.rules and "reorder" not in vars(reorderer)


def _reorder_batch(
    reorderer: Reorderer,
    token: Callable[[Morpheme], str],
    batch: tuple[PackedSentences, PackedLinks],
) -> tuple[PackedText, PackedLinks]:
    korean, links = batch
    reorderings = [reorder_with(reorderer, sentence) for sentence in korean]
    source = PackedText.pack(map(token, each.result) for each in reorderings)
    carried = (each.carry(its_links) for each, its_links in zip(reorderings, links, strict=True))
    return source, PackedLinks.pack(carried)
