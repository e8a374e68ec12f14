"""Reading the n best translations out of the filled stacks.

The best is found by following `previous` from the top of the last stack. Every other one is a
known path with one hypothesis exchanged for its rival, and loses the difference of their scores.
So a heap of these detours gives the paths in order.
"""

from typing import NamedTuple

import numpy as np

from kmr.testbed.translators.smt.compiled import inlined, kernel
from kmr.testbed.translators.smt.language_model import mix
from kmr.testbed.translators.smt.options import Options
from kmr.testbed.translators.smt.phrase_table import PHRASE_SCORES
from kmr.testbed.translators.smt.search import orientation
from kmr.testbed.translators.smt.stack import HEAP_ENTRY, NONE, Stacks, heap_push, heap_replace
from kmr.testbed.translators.smt.weights import (
    DISTORTION,
    FEATURES,
    LANGUAGE_MODEL,
    NEXT,
    PREVIOUS,
    WORD_PENALTY,
)

PATHS_PER_TRANSLATION = 10
"""Many paths spell the same words. Give up after this many for each translation asked for."""

_LINK = np.dtype([("place", "i4"), ("following", "i4")], align=True)


class Derivations(NamedTuple):
    """Translations of one sentence with different words, best first."""

    features: np.ndarray
    sizes: np.ndarray  # the number of phrases
    phrases: np.ndarray  # [translation, phrase]: its option, source start and source end


class _Paths(NamedTuple):
    links: np.ndarray  # paths as linked lists of hypotheses, which share their ends
    detours: np.ndarray  # a heap of links to walk back from, by minus the path's score
    spellings: np.ndarray  # a hash of the words of each translation kept


def best_derivations(options: Options, stacks: Stacks, count: int) -> Derivations:
    """Up to `count` translations, each by the best path that spells it."""
    length = len(stacks.sizes) - 1
    room = stacks.sizes[length] + count * PATHS_PER_TRANSLATION * (length + 1)
    paths = _Paths(np.empty(2 * room, _LINK), np.empty(room, HEAP_ENTRY), np.empty(count, np.int64))
    found = Derivations(
        np.zeros((count, len(FEATURES))),
        np.zeros(count, np.int64),
        np.empty((count, length, 3), np.int32),
    )
    count = _enumerate_paths(options, stacks, paths, found)
    return Derivations(*(array[:count] for array in found))


@kernel
def _enumerate_paths(options: Options, stacks: Stacks, paths: _Paths, found: Derivations) -> int:
    hypotheses, (links, detours, spellings) = stacks.hypotheses, paths
    used = waiting = stacks.sizes[-1]
    for rank in range(waiting):
        links[rank].place, links[rank].following = stacks.ranking[-1, rank].item, NONE
        heap_push(detours, rank, -hypotheses[links[rank].place].score, rank)
    count = 0
    for _ in range(len(spellings) * PATHS_PER_TRANSLATION):
        if waiting == 0 or count == len(spellings):
            break
        cost, link = detours[0].key, detours[0].item
        waiting -= 1
        heap_replace(detours, waiting, detours[waiting].key, detours[waiting].item)
        while hypotheses[links[link].place].previous != NONE:
            hypothesis = hypotheses[links[link].place]
            if hypothesis.rival != NONE:
                links[used].place, links[used].following = hypothesis.rival, links[link].following
                loss = hypothesis.score - hypotheses[hypothesis.rival].score
                heap_push(detours, waiting, cost + loss, used)
                used, waiting = used + 1, waiting + 1
            links[used].place, links[used].following = hypothesis.previous, link
            link, used = used, used + 1
        spellings[count] = _spelling(options, hypotheses, links, link)
        twin = 0
        while spellings[twin] != spellings[count]:
            twin += 1
        if twin == count:
            _record(options, hypotheses, links, link, found, count)
            count += 1
    return count


@inlined
def _spelling(options: Options, hypotheses: np.ndarray, links: np.ndarray, link: int) -> int:
    spelling = 1
    while link != NONE:
        option = hypotheses[links[link].place].option
        for position in range(options.edges[option], options.edges[option + 1]):
            spelling = mix(spelling + options.words[position])
        link = links[link].following
    return spelling


@inlined
def _record(
    options: Options,
    hypotheses: np.ndarray,
    links: np.ndarray,
    link: int,
    found: Derivations,
    row: int,
) -> None:
    """Write down the phrases of the path that starts at `link`, and add up its features."""
    features, old = found.features[row], hypotheses[links[link].place]
    while links[link].following != NONE:
        link = links[link].following
        new, phrase = hypotheses[links[link].place], found.phrases[row, found.sizes[row]]
        phrase[0], phrase[1], phrase[2] = new.option, new.start, new.end
        found.sizes[row] += 1
        for feature in range(LANGUAGE_MODEL):
            if feature < PHRASE_SCORES or feature >= WORD_PENALTY:
                features[feature] += options.features[new.option, feature]
        turn = orientation(old, new.start, new.end)
        features[PREVIOUS + turn] += options.features[new.option, PREVIOUS + turn]
        features[NEXT + turn] += options.features[old.option, NEXT + turn]
        features[LANGUAGE_MODEL] += new.language_model
        features[DISTORTION] -= abs(new.start - old.end)
        old = new
