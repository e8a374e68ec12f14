"""Define reorderers, and what they return: a permutation with deletions, and its reasons."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

from kmr._support.drawable import Drawable
from kmr.errors import KmrError
from kmr.sentence import Link, Links, Morpheme, Sentence


class Move(NamedTuple):
    """Why the morpheme at `position` of the original sentence is where it is."""

    position: int
    movement: str  # SPN, SPV, SCI, SCD, NCI, DEL or UNM; SWAP when a tree moved it
    reason: str  # the rule that won, or the model's account
    matched: tuple[str, ...] = ()  # every rule that matched, the winner first


@dataclass(frozen=True)
class Reordering(Drawable):
    """A sentence and the new order of its morphemes. A position left out is deleted.

    `order` lists positions of `sentence`, from 0; `moves` may say why each morpheme moved.

    >>> school = Reordering(Sentence.parse("학교|NNG 에|JKB 는|JX"), order=(1, 0))
    >>> str(school), school.carry([(0, 1), (1, 0), (2, 0)])
    ('에|JKB 학교|NNG', [(0, 0), (1, 1)])
    """

    sentence: Sentence
    order: tuple[int, ...]
    moves: tuple[Move, ...] = ()

    def __post_init__(self) -> None:
        if type(self.order) is not tuple:
            object.__setattr__(self, "order", tuple(self.order))
        if len(set(self.order).intersection(range(len(self.sentence)))) < len(self.order):
            raise KmrError(
                f"{self.order} is no order of {len(self.sentence)} morphemes: give each position "
                f"from 0 to {len(self.sentence) - 1} once, or leave it out to delete its morpheme"
            )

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
    """Any object with a method `reorder`. It sees the Korean alone, never the English."""

    def reorder(self, sentence: Sentence) -> Reordering: ...


def reorder_with(reorderer: Reorderer, sentence: Sentence) -> Reordering:
    """Call a reorderer, which may be a user's, and check what it returns."""
    found = reorderer.reorder(sentence)
    if not isinstance(found, Reordering):
        raise KmrError(
            f"reorder(sentence) must return kmr.Reordering(sentence, order), not {found!r:.60}"
        )
    if len(found.sentence) != len(sentence):  # the links would no longer fit
        raise KmrError(f"reorder(sentence) gave the reordering of another sentence for {sentence}")
    return found


def as_reorderer(given: Any) -> Reorderer:
    """Wrap a function from a sentence to its new order as a reorderer, unless it is one."""
    if hasattr(given, "reorder"):
        return given
    if not callable(given):
        raise KmrError(f"a reorderer has the method reorder(sentence), and {given!r:.60} has none")
    return _Function(given)


@dataclass(frozen=True)
class _Function:
    __wrapped__: Callable[[Sentence], Any]

    def reorder(self, sentence: Sentence) -> Reordering:
        found = self.__wrapped__(sentence)
        return Reordering(sentence, tuple(found)) if isinstance(found, Iterable) else found
