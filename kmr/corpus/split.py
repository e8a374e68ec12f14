"""The 90/5/5 split, with no sentence in two parts.

Corpora repeat sentences: one Korean sentence has three translations, or comes again with other
punctuation. Split at random, such twins land in both train and test and flatter every score.
So pairs that share a sentence, directly or through other pairs, form a group, and a hash of the
group chooses its part. There is no seed, and the order of the file does not matter.
"""

import hashlib
import re
from collections.abc import Sequence

from kmr.corpus.pairs import Pair

PARTS = ("train", "tune", "test")
_NOT_WORD = re.compile(r"\W+")


def sentence_keys(pair: Pair) -> tuple[str, str]:
    """What two sentences share if they differ only in case, spacing or punctuation.

    >>> sentence_keys(Pair("물 주세요.", "Water, please."))
    ('k물주세요', 'ewaterplease')
    """
    korean, english = (_NOT_WORD.sub("", text.lower()) for text in (pair.korean, pair.english))
    return f"k{korean}", f"e{english}"


def split_pairs(pairs: Sequence[Pair]) -> dict[str, list[Pair]]:
    """The three parts, each in the order of its pairs' hashes."""
    keys = [sentence_keys(pair) for pair in pairs]
    smaller: dict[str, str] = {}  # union-find, in which a group's root is its smallest key

    def root(key: str) -> str:
        while (parent := smaller.get(key, key)) != key:
            smaller[key] = smaller.get(parent, parent)
            key = smaller[key]
        return key

    for korean, english in keys:
        low, high = sorted((root(korean), root(english)))
        smaller[high] = low

    parts: dict[str, list[Pair]] = {part: [] for part in PARTS}
    for pair, (key, _) in zip(pairs, keys, strict=True):
        parts[{0: "test", 1: "tune"}.get(_hash(root(key)) % 20, "train")].append(pair)
    for part in parts.values():
        part.sort(key=lambda pair: _hash(f"{pair.korean}\t{pair.english}"))
    return parts


def count_shared(held_out: Sequence[Pair], train: Sequence[Pair]) -> int:
    """How many held-out pairs have a Korean or an English sentence that is also in `train`."""
    seen = {key for pair in train for key in sentence_keys(pair)}
    return sum(not seen.isdisjoint(sentence_keys(pair)) for pair in held_out)


def _hash(text: str) -> int:
    return int.from_bytes(hashlib.sha256(text.encode()).digest())
