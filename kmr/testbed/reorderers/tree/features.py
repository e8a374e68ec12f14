"""What the network sees of a morpheme. Features are kept as hashes, so a model holds no text."""

from collections import Counter
from collections.abc import Iterable
from functools import lru_cache
from hashlib import blake2b

import numpy as np

from kmr.analysis.allomorphs import lexical_form
from kmr.sentence import Morpheme
from kmr.testbed.reorderers.tree.arithmetic import Integers

EDGE = Morpheme("", "EDGE")  # stands before every sentence, and both starts and ends its order
TAG, WORD, FIRST_SYLLABLE, LAST_SYLLABLE = range(4)


@lru_cache(maxsize=1 << 16)
def features(morpheme: Morpheme) -> tuple[int, ...]:
    """The tag, the word, and its two ends, which say something even of a word never seen.

    >>> features(Morpheme("을", "JKO")) == features(Morpheme("를", "JKO"))
    True
    """
    form, tag = morpheme.form and lexical_form(morpheme), morpheme.tag
    texts = (tag, f"{tag} word {form}", f"{tag} first {form[:1]}", f"{tag} last {form[-1:]}")
    digests = (blake2b(text.encode(errors="replace"), digest_size=8).digest() for text in texts)
    return tuple(int.from_bytes(digest, "big", signed=True) for digest in digests)


def common_features(morphemes: Iterable[Morpheme], limit: int) -> list[int]:
    """The most frequent features. One seen only once is left out, to stand for the unseen."""
    counts: Counter[int] = Counter()
    for morpheme, count in Counter(morphemes).items():
        for feature in features(morpheme):
            counts[feature] += count
    return [feature for feature, count in counts.most_common(limit) if count > 1]


class Vocabulary:
    """Gives each known feature a row of the embedding table. Row 0 is for all the others."""

    def __init__(self, known: Iterable[int]) -> None:
        self.row_of = {feature: row for row, feature in enumerate(known, 1)}

    def rows(self, morphemes: Iterable[Morpheme]) -> Integers:
        """The rows for the edge, and then for each morpheme of one sentence."""
        row_of = self.row_of.get
        rows = [row_of(key, 0) for each in (EDGE, *morphemes) for key in features(each)]
        return np.array(rows, np.int64).reshape(-1, LAST_SYLLABLE + 1)
