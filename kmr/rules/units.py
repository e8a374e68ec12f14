"""Find runs of morphemes that may move as one, such as ㄹ 수 있 "can" and 고 싶 "want to"."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from kmr.analysis.allomorphs import names_at
from kmr.sentence import PUNCTUATION, Morpheme, Sentence

Unit = tuple[Morpheme, ...]


class Place(NamedTuple):
    sentence: int
    first: int


def frequent_units(
    sentences: Sequence[Sentence], longest: int, min_count: int
) -> dict[Unit, list[Place]]:
    """Find the places of each frequent run that starts with a particle or an ending.

    Runs are in general forms. Shorter runs come first, and among them the commoner.

    >>> want = Sentence.parse("가|VV 고|EC 싶|VX .|SF")
    >>> [" ".join(map(str, unit)) for unit in frequent_units([want, want], 3, 2)]
    ['고|EC', '고|EC 싶|VX']
    """
    found: dict[Unit, list[Place]] = {}
    shorter: dict[Unit, list[Place]] = {
        (): [
            Place(number, position)
            for number, sentence in enumerate(sentences)
            for position, morpheme in enumerate(sentence)
            if morpheme.functional
        ]
    }
    for length in range(longest):
        longer = defaultdict(list)
        for unit, places in shorter.items():
            for place in places:
                sentence, position = sentences[place.sentence], place.first + length
                if position < len(sentence) and sentence[position].tag not in PUNCTUATION:
                    general = Morpheme(names_at(sentence, position)[-1], sentence[position].tag)
                    longer[*unit, general].append(place)
        ranked = sorted(longer.items(), key=lambda item: (-len(item[1]), item[0]))
        shorter = {unit: places for unit, places in ranked if len(places) >= min_count}
        found |= shorter
    return found
