"""Compound units in English (section 3), some with a gap: "I *prevent* him *from going* there."

Moon and Lee's recogniser finds the candidates. Then, as in the paper, a syntactic verifier looks
at what fills each gap. Theirs is a partial parser; ours asks only for a simple noun phrase.
"""

import re
from functools import cache
from itertools import pairwise

from kmr.analysis.english import penn_tags, tokenize
from kmr.related.moon_lee.languages import ENGLISH
from kmr.related.moon_lee.recognition import Match, Recogniser
from kmr.related.moon_lee.units import read_units
from kmr.resources import DATA
from kmr.sentence import Morpheme, Sentence

_NOUN_PHRASE = re.compile(r"PRP |(PDT )?(DT |PRP\$ )?((JJ\w?|CD|NN\w*|POS) )*(NN\w*|CD|DT|PRP\$) ")


def tag_english(text: str) -> Sentence:
    """English words with Penn tags, in the form that the recogniser and the segmenter take."""
    words = tokenize(text)
    return Sentence(map(Morpheme, words, penn_tags(words)))


def find_compounds(sentence: Sentence) -> list[Match]:
    """The units of a small model-written dictionary that occur in a sentence.

    >>> [match.positions for match in find_compounds(tag_english("I prevent him from going."))]
    [(1, 3, 4)]
    """
    return [match for match in candidates(sentence) if verified(sentence, match)]


def candidates(sentence: Sentence) -> list[Match]:
    """The units whose words occur in order, whatever stands between them."""
    return _recogniser().recognise(sentence)


def gaps(sentence: Sentence, match: Match) -> list[Sentence]:
    """The stretches of other words inside a unit."""
    between = (sentence[left + 1 : right] for left, right in pairwise(match.positions))
    return [Sentence(words) for words in between if words]


def verified(sentence: Sentence, match: Match) -> bool:
    """Is every gap a noun phrase?"""
    patterns = ("".join(f"{word.tag} " for word in gap) for gap in gaps(sentence, match))
    return all(map(_NOUN_PHRASE.fullmatch, patterns))


@cache
def _recogniser() -> Recogniser:
    return Recogniser(read_units(DATA / "related" / "choi-units.tsv", ENGLISH), ENGLISH)
