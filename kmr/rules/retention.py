"""Decide which links are trusted enough to learn from (the thesis's section 4.1.1)."""

from collections.abc import Iterator, Sequence
from enum import StrEnum
from typing import NamedTuple

from kmr.analysis.english import penn_tags
from kmr.rules.rule import NULL
from kmr.sentence import Links, Sentence

# Table 5: no particle or ending means "dinosaur". Its "." stands for all punctuation.
IMPLAUSIBLE_TAGS = frozenset(
    {"NN", "NNS", "NNP", "NNPS", "PRP", "VB", "VBD", "VBN", "DT", "CD"}
    | {"WRB", "WP", "WDT", "JJ", "JJR", "JJS"}
)


class LinkedPair(NamedTuple):
    """A training pair with its two one-way alignments and their symmetrisation."""

    korean: Sentence
    english: Sequence[str]
    korean_chose: Links
    english_chose: Links
    links: Links


class Verdict(StrEnum):
    """Whether a morpheme's links can be learned from, and why (the thesis's section 4.1.1)."""

    AGREED = "both directions agree"
    ONE_SIDED = "one direction is null"
    UNLINKED = "no link"
    IMPLAUSIBLE = "implausible English tag"
    DISAGREED = "the directions disagree"

    @property
    def usable(self) -> bool:
        """A morpheme with no link is usable too: it is the evidence for deletion."""
        return self not in (Verdict.IMPLAUSIBLE, Verdict.DISAGREED)


class Suggestion(NamedTuple):
    """The English word that the links suggest for one functional morpheme."""

    position: int
    verdict: Verdict
    english: str
    english_position: int | None


def plausible(word: str, tag: str) -> bool:
    """Could this English word translate a particle or an ending (the thesis's Table 5)?

    >>> plausible("and", "CC"), plausible("dinosaur", "NN"), plausible(",", ",")
    (True, False, False)
    """
    return tag not in IMPLAUSIBLE_TAGS and any(map(str.isalpha, word))


def stray_links(korean: Sentence, links: Links) -> Links:
    """Find the links from a particle or an ending to the English sentence's final mark.

    Korean ends with two tokens, an ending and a mark, where English has one. Nearly every sentence
    has all three, so an aligner that finds no word for the ending gives it the mark as well (the
    thesis's own Table 4 links 죠 to "?"). That says nothing of what it means or where it belongs.

    >>> stray_links(Sentence.parse("가|VV 어요|EF .|SF"), [(0, 0), (1, 1), (2, 1)])  # Go .
    [(1, 1)]
    """
    # "?" may be linked to "do" too, so a Korean mark's English mark is the last of its words.
    marks = {ko: en for ko, en in sorted(links) if korean[ko].tag == "SF"}.values()
    return [(ko, en) for ko, en in links if en in marks and korean[ko].functional]


def without_stray_links(korean: Sentence, links: Links) -> Links:
    """Remove the `stray_links`. Rules are learned from the rest, and judged by them."""
    stray = stray_links(korean, links)
    return [link for link in links if link not in stray]


def suggestions(pair: LinkedPair, *, as_printed: bool = False) -> Iterator[Suggestion]:
    """Judge the links of each functional morpheme in one pair (the thesis's section 4.1.1).

    Args:
        pair: The two sentences and their links.
        as_printed: Count one of the `stray_links` as an implausible translation, as Table 5 does
            with all punctuation. Otherwise it is read as the null link that it stands for.
    """
    tags = penn_tags(pair.english)
    stray = [] if as_printed else stray_links(pair.korean, pair.links)
    for position, morpheme in enumerate(pair.korean):
        if morpheme.functional:
            yield _suggestion(pair, position, tags, stray)


def _suggestion(pair: LinkedPair, position: int, tags: list[str], stray: Links) -> Suggestion:
    """Judge the links of one morpheme, given the English tags and the links to disregard."""
    linked, one_way, other_way = [
        sorted([en for ko, en in links if ko == position and (ko, en) not in stray])
        for links in (pair.links, pair.korean_chose, pair.english_chose)
    ]
    if not linked and any(ko == position for ko, _ in stray):
        linked = other_way  # the stray link kept these out of the symmetrised links
    if not linked:
        return Suggestion(position, Verdict.UNLINKED, NULL, None)
    likely = [en for en in linked if plausible(pair.english[en], tags[en])]
    agreed = [en for en in likely if en in one_way and en in other_way]
    if not likely:
        verdict = Verdict.IMPLAUSIBLE
    elif agreed:
        verdict = Verdict.AGREED
    else:
        verdict = Verdict.DISAGREED if one_way and other_way else Verdict.ONE_SIDED
    chosen = (agreed or likely or linked)[0]
    return Suggestion(position, verdict, pair.english[chosen].lower(), chosen)
