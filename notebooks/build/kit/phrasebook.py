"""The phrasebook as plain lists. Every call makes new lists, so no student's code can spoil it."""

from collections.abc import Sequence
from functools import cache

import kmr
from kmr import display

Tokens = Sequence[str]
Pair = tuple[list[str], list[str]]
Links = list[tuple[int, int]]


@cache
def study() -> kmr.Study:
    """Return the phrasebook as the package holds it."""
    return kmr.Study.of("phrasebook")


def pairs(part: str = "train") -> list[Pair]:
    """Return the Korean tokens and English words of each pair in "train", "tune" or "test"."""
    if part not in ("train", "tune", "test"):
        raise kmr.KmrError(f'there is no part {part!r}; choose "train", "tune" or "test"')
    text = getattr(study(), part)
    sides = zip(text.korean, text.target, strict=True)
    return [(list(kmr.lexical_tokens(korean)), list(english)) for korean, english in sides]


def references(part: str) -> list[str]:
    """Return the English of a part as it was written, to score translations against."""
    return [pair.english for pair in getattr(study(), part).pairs]


def links() -> list[Links]:
    """Return the package's links for each training pair."""
    return [list(its_links) for its_links in study().links]


def sentence(korean: Tokens) -> kmr.Sentence:
    """Turn tokens into a sentence that the package can draw."""
    return kmr.Sentence.parse(" ".join(korean))


def glossed(korean: Tokens) -> str:
    """Write what each token means.

    >>> glossed(["물|NNG", "마시|VV"])
    'water · drink'
    """
    return display.gloss_line(sentence(korean))
