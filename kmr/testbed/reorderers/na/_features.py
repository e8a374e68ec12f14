"""List what the parser sees of a state. Features are hashed, so a model holds no text."""

from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from zlib import crc32

import numpy as np

from kmr.analysis.allomorphs import lexical_form
from kmr.sentence import Morpheme

# s0, s1 and s2 are the stack's items from the top, and q0, q1 and q2 the morphemes to come. In
# Korean order an item runs from `start` to `end`, between the morphemes `before` and `after`, and
# its last join fell between `left` and `right`. In its new order it runs from `first` to `last`.
_OF_AN_ITEM = ("start", "end", "left", "right", "first", "last", "before", "after")
PLACES = [f"{item}.{place}" for item in ("s0", "s1", "s2") for place in _OF_AN_ITEM]
PLACES += ["q0", "q1", "q2"]
# An item's shape is its last action and its rough size.
FACTS = [f"{place}.{kind}" for place in PLACES for kind in ("word", "tag")]
FACTS += ["s0.shape", "s1.shape", "s2.shape", "nothing"]

_LINES = Path(__file__).with_suffix(".txt").read_text("utf-8").splitlines()


def _numbered(template: str) -> list[int]:
    return [FACTS.index(fact) for fact in (*template.split(), "nothing", "nothing")[:3]]


TEMPLATES = np.array([_numbered(line) for line in _LINES if line and line[0] != "#"], np.int64)


@lru_cache(maxsize=1 << 16)
def _hashes(morpheme: Morpheme) -> tuple[int, int]:
    word = f"{morpheme.form and lexical_form(morpheme)}|{morpheme.tag}"
    return crc32(word.encode(errors="replace")), crc32(morpheme.tag.encode())


def encoded(morphemes: Sequence[Morpheme]) -> np.ndarray:
    """Hash each morpheme's word and tag. One blank row stands before them, and three after."""
    return np.array([(0, 0), *map(_hashes, morphemes), (1, 1), (1, 1), (1, 1)], np.int64)
