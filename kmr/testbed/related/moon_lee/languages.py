"""The little that the recogniser must know of a language. A word of either is a `Morpheme`."""

import re
from collections.abc import Callable, Mapping
from typing import NamedTuple

from kmr._support.resources import _read_toml
from kmr.analysis.allomorphs import names_at
from kmr.sentence import FUNCTIONAL, TAGS, Sentence


class Language(NamedTuple):
    parts_of_speech: Mapping[str, tuple[str, ...]]  # the tags of each, the most typical first
    grammatical: frozenset[str]  # the tags that may slip in where the distance is 2
    full_stop: str  # the tag that ends every scope
    names: Callable[[Sentence, int], tuple[str, ...]]  # what a dictionary may call a word


def _each_alone(tags: frozenset[str] | list[str]) -> dict[str, tuple[str, ...]]:
    return {tag: (tag,) for tag in sorted(tags)}


_CLASSES = _read_toml("related/moon-lee-classes.toml")
# The paper's parts of speech, as its Figure 3 uses them. A Sejong tag may be written too.
KOREAN_CLASSES = {name: tuple(tags) for name, tags in _CLASSES["korean"].items()}
KOREAN = Language(KOREAN_CLASSES | _each_alone(TAGS), FUNCTIONAL, "SF", names_at)

_ENGLISH_CLASSES = {name: tuple(tags) for name, tags in _CLASSES["english"].items()}
_PENN_TAGS = [tag for tags in _ENGLISH_CLASSES.values() for tag in tags] + [
    "CC", "CD", "DT", "EX", "MD", "PDT", "POS", "PRP", "PRP$", "UH", "WDT", "WP", "WP$", "WRB",
]  # fmt: skip
_INFLECTED = re.compile(r"(..+?)(?:e?s|ed|ing)")


def _english_names(sentence: Sentence, position: int) -> tuple[str, ...]:
    """The word, and each stem that it might be a regular form of. A wrong guess matches nothing.

    >>> from kmr.sentence import Morpheme
    >>> _english_names(Sentence([Morpheme("Stopped", "VBD")]), 0)
    ('stopped', 'stopp', 'stoppe', 'stop')
    """
    word, tag = sentence[position].form.lower(), sentence[position].tag
    if not tag.startswith(("VB", "NN")) or not (inflected := _INFLECTED.fullmatch(word)):
        return (word,)
    stem = inflected[1]
    stems = [stem, stem + "e", re.sub(r"(.)\1$", r"\1", stem), re.sub("i$", "y", stem)]
    return tuple(dict.fromkeys([word, *stems]))


ENGLISH = Language(
    _ENGLISH_CLASSES | _each_alone(_PENN_TAGS),
    frozenset({"DT", "PRP", "PRP$", "POS"}),
    ".",
    _english_names,
)
