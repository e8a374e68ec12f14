"""Run the work of the two rule learners in batches, on every core.

Nothing here affects which rules are learned.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from kmr._support.packed import PackedWords
from kmr._support.processes import batch_slices, map_in_processes, stream_batches
from kmr._support.threads import Item, Result
from kmr.rules.rule import Feature
from kmr.rules.units import Place, Unit

Example = TypeVar("Example")
Trial = tuple[list[float], tuple[Feature, ...]]  # each movement's worth, and the place's features
_BATCH = 2000  # pairs, or places


def map_batches(work: Callable[[list[Item]], Result], items: Iterable[Item]) -> Iterator[Result]:
    """Yield the result of `work` for each batch of the items, in order."""
    return map_in_processes(work, stream_batches(items, _BATCH))


class Trials(NamedTuple):
    """What each movement would gain at several places, and their features. A row is a place."""

    worth: NDArray[np.float64]
    feature_sets: PackedWords

    @property
    def features(self) -> list[Feature]:
        """Every feature that some place has."""
        return self.feature_sets.words

    @property
    def has(self) -> NDArray[np.int32]:
        """The features of each place, as positions in `features`."""
        return self.feature_sets.numbers.reshape(len(self.worth), -1)

    def take(self, rows: np.ndarray) -> "Trials":
        return Trials(self.worth[rows], self.feature_sets.take(rows))


def try_everywhere(
    trial: Callable[[Example, int, int], Trial],
    units: dict[Unit, list[Place]],
    examples: Sequence[Example],
) -> Iterator[Trials]:
    """Call `trial(example, first, last)` at every place of each unit, and yield them by unit."""
    spans = (
        (at, first, first + len(unit) - 1) for unit, places in units.items() for at, first in places
    )
    spots = np.fromiter(spans, np.dtype((np.int32, 3)))
    order = np.argsort(spots[:, 0])  # by sentence, so that a batch needs few of them
    batches = (
        [(examples[at], first, last) for at, first, last in spots[order[batch]].tolist()]
        for batch in batch_slices(len(spots), _BATCH)
    )
    if found := list(map_in_processes(partial(_try_batch, trial), batches)):
        worth, feature_sets = zip(*found, strict=True)
        trials = Trials(np.concatenate(worth), PackedWords.join(feature_sets))
        ends = np.cumsum(list(map(len, units.values())))
        yield from map(trials.take, np.split(np.argsort(order), ends[:-1]))


def _try_batch(
    trial: Callable[[Example, int, int], Trial], spots: list[tuple[Example, int, int]]
) -> Trials:
    worth, feature_sets = zip(*(trial(*spot) for spot in spots), strict=True)
    return Trials(np.array(worth), PackedWords.pack(feature_sets))
