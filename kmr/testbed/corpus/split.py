"""The 90/5/5 split, with no sentence in two parts.

Corpora repeat sentences: one Korean sentence has three translations, or comes again with other
punctuation. Split at random, such twins land in both train and test and flatter every score.
So pairs that share a sentence, directly or through other pairs, form a group, and a hash of the
group chooses its part. Where that gives lopsided parts, the groups are dealt out by count instead.
There is no seed, and the order of the file does not matter.
"""

import hashlib
import heapq
import re
from collections import Counter
from collections.abc import Mapping, Sequence

from kmr._support import limits
from kmr.errors import KmrError
from kmr.testbed.corpus.pairs import Pair

PARTS = ("train", "tune", "test")
_LEAST = limits.MIN_TRAINING_PAIRS + 2 * limits.MIN_HELD_OUT_PAIRS
_NOT_WORD = re.compile(r"\W+")


def sentence_keys(pair: Pair) -> tuple[str, str]:
    """What two sentences share if they differ only in case, spacing or punctuation.

    >>> sentence_keys(Pair("물 주세요.", "Water, please."))
    ('k물주세요', 'ewaterplease')
    """
    korean, english = pair.korean.lower(), pair.english.lower()
    return f"k{_NOT_WORD.sub('', korean)}", f"e{_NOT_WORD.sub('', english)}"


def split_pairs(
    pairs: Sequence[Pair], held_out: Mapping[str, int] | None = None
) -> dict[str, list[Pair]]:
    """The three parts, each in the order of its pairs' hashes. `held_out` sizes test and tune."""
    groups = _groups(pairs)
    sizes = Counter(groups)
    part_of = {group: {0: "test", 1: "tune"}.get(_hash(group) % 20, "train") for group in sizes}
    if held_out or (not _is_sound(part_of, sizes) and len(pairs) >= _LEAST):
        part_of = _dealt(sizes, held_out or {})
    parts: dict[str, list[Pair]] = {part: [] for part in PARTS}
    for pair, group in zip(pairs, groups, strict=True):
        parts[part_of[group]].append(pair)
    for part in parts.values():
        part.sort(key=lambda pair: _hash(f"{pair.korean}\t{pair.english}"))
    return parts


def is_usable(sizes: Mapping[str, int]) -> bool:
    """Are parts of these `sizes` enough to learn from and score on?"""
    held_out = min(sizes["tune"], sizes["test"])
    return sizes["train"] >= limits.MIN_TRAINING_PAIRS and held_out >= limits.MIN_HELD_OUT_PAIRS


def _is_sound(part_of: dict[str, str], sizes: Counter[str]) -> bool:
    """Is this near 90/5/5? Not in a slice of one part, whose hashes all choose that part again."""
    groups, pairs = Counter(part_of.values()), Counter(map(part_of.__getitem__, sizes.elements()))
    expected = len(sizes) / 20
    slack = max(4 * expected**0.5, expected / 2)  # more than chance ever takes
    is_even = all(abs(groups[part] - expected) <= slack for part in PARTS[1:])
    return is_even and is_usable(pairs) and pairs["train"] >= 0.7 * sizes.total()


def _dealt(sizes: Counter[str], held_out: Mapping[str, int]) -> dict[str, str]:
    """Fill the test part, then the tuning part, with groups in the order of another hash."""
    room = dict.fromkeys(("test", "tune"), max(sizes.total() // 20, limits.MIN_HELD_OUT_PAIRS))
    room |= held_out
    part_of = dict.fromkeys(sizes, "train")
    for group in sorted(sizes, key=lambda group: _hash(f"deal {group}")):
        for part, left in room.items():
            if sizes[group] <= left or (left > 0 and sizes[group] <= limits.MIN_HELD_OUT_PAIRS):
                part_of[group], room[part] = part, left - sizes[group]
                break
    return part_of


def fold_numbers(pairs: Sequence[Pair], folds: int) -> list[int]:
    """The fold of each of `pairs`, from 0 to `folds` - 1, for cross-validation.

    A group stays together. The largest groups are placed first, each in the emptiest fold.

    >>> fold_numbers([Pair("물", "water"), Pair("불", "fire"), Pair("물!", "Water!")], 2)
    [0, 1, 0]
    """
    if folds < 2:
        raise KmrError(f"cross-validation needs at least 2 folds, not {folds}")
    groups = _groups(pairs)
    sizes = Counter(groups)
    if len(sizes) < folds:
        raise KmrError(
            f"{folds:,} folds need {folds:,} pairs that share no sentence; there are {len(sizes):,}"
        )
    emptiest, fold_of = [(0, fold) for fold in range(folds)], {}
    for group in sorted(sizes, key=lambda group: (-sizes[group], _hash(f"fold {group}"))):
        size, fold_of[group] = emptiest[0]
        heapq.heapreplace(emptiest, (size + sizes[group], fold_of[group]))
    return [fold_of[group] for group in groups]


def _groups(pairs: Sequence[Pair]) -> list[str]:
    """Each pair's group, named by the smallest sentence key in it."""
    keys = [sentence_keys(pair) for pair in pairs]
    smaller: dict[str, str] = {}  # union-find

    def root(key: str) -> str:
        while (parent := smaller.get(key, key)) != key:
            smaller[key] = smaller.get(parent, parent)
            key = smaller[key]
        return key

    for korean, english in keys:
        low, high = sorted((root(korean), root(english)))
        smaller[high] = low
    return [root(korean) for korean, _ in keys]


def count_shared(held_out: Sequence[Pair], train: Sequence[Pair]) -> int:
    """How many held-out pairs have a Korean or an English sentence that is also in `train`."""
    seen = {key for pair in train for key in sentence_keys(pair)}
    return sum(not seen.isdisjoint(sentence_keys(pair)) for pair in held_out)


def _hash(text: str) -> int:
    return int.from_bytes(hashlib.sha256(text.encode()).digest())
