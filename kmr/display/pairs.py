"""Sentence pairs with their links, to use as examples."""

from kmr._support.lazy import lazy_names
from kmr.align.alignment import Alignment
from kmr.display.alignments import grid
from kmr.display.figure import Figure, side_by_side
from kmr.display.source import Origin
from kmr.errors import KmrError
from kmr.rules.retention import LinkedPair
from kmr.testbed.studies.study import Study


def phrasebook_pair(english: str) -> LinkedPair:
    """The phrasebook's training pair that has this English, with the aligner's links."""
    study = Study.of("phrasebook")
    for pair, linked in zip(study.packed("train").pairs, study.linked_pairs(), strict=True):
        if pair.english == english:
            return linked
    raise KmrError(f"no training pair of the phrasebook has the English {english!r}")


def pair_grid(pair: LinkedPair, directions: bool = False, source: Origin | None = None) -> Figure:
    """The grid of a pair's links; with `directions`, also the two that were joined to make it.

    The caption names the phrasebook only if the pair and its links are found there. To name
    another corpus, give `source=Origin.of(study)`.
    """
    if source is None and pair in Study.of("phrasebook").linked_pairs():
        source = Origin.PHRASEBOOK

    def draw(title: str, links: list[tuple[int, int]]) -> Figure:
        return grid(
            Alignment(pair.korean.tokens(), list(pair.english), links), title, source=source
        )

    if not directions:
        return draw("", pair.links)
    return side_by_side(
        draw("The Korean chose", pair.korean_chose),
        draw("The English chose", pair.english_chose),
        draw("Joined", pair.links),
    )


# Released in this module, and since moved.
__getattr__ = lazy_names("kmr.display", {"a3_record": "_word_alignment"})
