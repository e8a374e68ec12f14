"""What every reorderer returns: a permutation with deletions, and the reasons for it."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from kmr.drawable import Drawable
from kmr.sentence import Link, Links, Morpheme, Sentence


class Move(NamedTuple):
    """Why the morpheme at `position` of the original sentence is where it is."""

    position: int
    movement: str  # SPN, SPV, SCI, SCD, NCI, DEL or UNM; SWAP when a tree moved it
    reason: str  # the rule that won, or the model's account
    matched: tuple[str, ...] = ()  # every rule that matched, the winner first


@dataclass(frozen=True)
class Reordering(Drawable):
    """The original positions in their new order. A position left out is deleted.

    >>> school = Reordering(Sentence.parse("학교|NNG 에|JKB 는|JX"), order=(1, 0))
    >>> str(school), school.carry([(0, 1), (1, 0), (2, 0)])
    ('에|JKB 학교|NNG', [(0, 0), (1, 1)])
    """

    sentence: Sentence
    order: tuple[int, ...]
    moves: tuple[Move, ...] = ()

    @classmethod
    def unchanged(cls, sentence: Sentence) -> "Reordering":
        return cls(sentence, tuple(range(len(sentence))))

    @property
    def result(self) -> Sentence:
        """The sentence in its new order."""
        return Sentence(map(self.sentence.__getitem__, self.order))

    @property
    def deleted(self) -> list[Morpheme]:
        kept = set(self.order)
        return [morpheme for at, morpheme in enumerate(self.sentence) if at not in kept]

    def carry(self, links: Iterable[Link]) -> Links:
        """Move the links along with their morphemes; a deleted morpheme loses its links."""
        new_position = {old: new for new, old in enumerate(self.order)}
        return sorted((new_position[ko], en) for ko, en in links if ko in new_position)

    def __str__(self) -> str:
        return str(self.result)


class Reorderer(Protocol):
    """Anything with this one method. It sees the Korean alone, never the English."""

    def reorder(self, sentence: Sentence) -> Reordering: ...
