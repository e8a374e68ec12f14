"""Reorder a line that lacks its final marks just as if it had them."""

from collections.abc import Callable
from functools import wraps
from typing import TypeVar

from kmr.analysis.cleanup import repair_parse
from kmr.analysis.final_marks import with_final_marks
from kmr.reorder.reordering import Reordering
from kmr.sentence import Sentence

Self = TypeVar("Self")


def as_if_cleaned_up(
    reorder: Callable[[Self, Sentence], Reordering],
) -> Callable[[Self, Sentence], Reordering]:
    """Decorate a `reorder` method, so that it chooses as it does on training text.

    Rules and models are made for text that has had the clean-up of the thesis's Table 1. The method
    is shown that text, and its answer is carried back to the morphemes that were given.
    """

    @wraps(reorder)
    def decorated(self: Self, sentence: Sentence) -> Reordering:
        cleaned, origins = with_final_marks(repair_parse(sentence))
        if cleaned is sentence:
            return reorder(self, sentence)
        found = reorder(self, cleaned)
        origins = origins or [range(n, n + 1) for n in range(len(sentence))]
        order = tuple(n for position in found.order for n in origins[position])
        moves = (move._replace(position=n) for move in found.moves for n in origins[move.position])
        return Reordering(sentence, order, tuple(moves))

    return decorated
