"""Beam search over phrases. The target grows left to right; the source is covered in any order.

Stack k holds hypotheses that cover k source words. They may have covered easy words or hard ones,
so they are compared by their *outlook*: the score so far plus an estimate for what is left. Each
stack is filled in one go from those before it, best hypotheses and options first, so that its
threshold soon rises and most extensions are dropped before the language model is asked.
"""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from kmr.testbed.translators.smt.compiled import inlined, kernel
from kmr.testbed.translators.smt.language_model import END, Automaton, mix, score_word, score_words
from kmr.testbed.translators.smt.options import NO_PHRASE, Options
from kmr.testbed.translators.smt.phrase_table import DISCONTINUOUS, MONOTONE, SWAP
from kmr.testbed.translators.smt.stack import NONE, Stacks, close_stack, draft_of, offer, open_stack

LONGEST_JUMP = 62
"""Covered words lie within one jump of the first gap, so 64 bits hold any sentence's coverage."""
_FLUENCY = np.dtype([("key", "i8"), ("score", "f8"), ("state", "i8")], align=True)
_REMEMBERED = 1 << 14


class Search(NamedTuple):
    """What all the sentences of a batch share."""

    model: Automaton
    options: Options
    language_model_weight: float
    distortion_weight: float
    distortion_limit: int
    slack: float  # how much an option is hoped to gain from its context, at most


class SourceSpans(NamedTuple):
    """One sentence, and room for the best estimated score of translating its parts."""

    groups: np.ndarray  # [start, length - 1]: the group of options for that span
    span_estimates: np.ndarray  # [start, length], for spans that can lie between covered words
    tail_estimates: np.ndarray  # [start], for the span from there to the end


Source = SourceSpans  # its name in release 1.1


class _Shortcuts(NamedTuple):
    """What spares the search of one sentence some work."""

    fluencies: np.ndarray  # the language model's latest answers, hashed by (state, option)
    floors: np.ndarray  # by stack: the threshold that it starts with, and then ends with
    starts: np.ndarray  # [word, length - 1]: bit i is set if a phrase starts at word + i


def _new_fluencies() -> np.ndarray:
    """Make room for the answers. They hold for one `Search`, and threads cannot share them."""
    return np.zeros(_REMEMBERED, _FLUENCY)


def new_source(groups: np.ndarray, distortion_limit: int) -> SourceSpans:
    rows = len(groups) + 1
    return SourceSpans(groups, np.empty((rows, distortion_limit + 1)), np.empty(rows))


def fill_stacks(
    search: Search,
    source: SourceSpans,
    stacks: Stacks,
    fluencies: np.ndarray | None = None,
    floors: np.ndarray | None = None,
) -> None:
    """Search one sentence. Its translations end up in the last stack.

    No hypothesis enters a stack below its entry in `floors`, which may leave the last one empty.
    Each entry is then raised to what it took to stay in that stack.
    """
    shortcuts = _Shortcuts(
        _new_fluencies() if fluencies is None else fluencies,
        np.full(len(stacks.sizes), -np.inf) if floors is None else floors,
        np.empty(source.groups.shape, np.int64),
    )
    _fill_stacks(search, source, stacks, shortcuts)


@kernel
def _fill_stacks(
    search: Search, source: SourceSpans, stacks: Stacks, shortcuts: _Shortcuts
) -> None:
    _estimate_spans(search.options, source)
    _mark_starts(source.groups, shortcuts.starts)
    open_stack(stacks, 0)
    empty = draft_of(stacks)
    empty.score = empty.outlook = empty.language_model = 0.0
    empty.signature = empty.ahead = empty.gap = empty.start = empty.end = 0
    empty.option, empty.state, empty.previous = NO_PHRASE, search.model.start, NONE
    stacks.hypotheses[0] = empty
    stacks.ranking[0, 0].item, stacks.sizes[0] = 0, 1
    for covered in range(1, len(source.groups) + 1):
        open_stack(stacks, covered)
        stacks.filling[0].threshold = shortcuts.floors[covered]
        for rank in range(stacks.ranking.shape[1]):
            for length in range(1, min(covered, source.groups.shape[1]) + 1):
                if rank < stacks.sizes[covered - length]:
                    place = stacks.ranking[covered - length, rank].item
                    _extend(search, source, stacks, shortcuts, place, length)
        shortcuts.floors[covered] = stacks.filling[0].threshold
        close_stack(stacks)


@inlined
def orientation(previous: np.record, start: int, end: int) -> int:
    """How a source span lies against that of the phrase translated just before."""
    if start == previous.end:
        return MONOTONE
    return SWAP if end == previous.start else DISCONTINUOUS


@inlined
def _mark_starts(groups: np.ndarray, starts: np.ndarray) -> None:
    for column in range(groups.shape[1]):
        bits = 0
        for word in range(len(groups) - 1, -1, -1):
            bits = bits << 1 | (groups[word, column] != NO_PHRASE)
            starts[word, column] = bits


@inlined
def _extend(
    search: Search,
    source: SourceSpans,
    stacks: Stacks,
    shortcuts: _Shortcuts,
    place: int,
    length: int,
) -> None:
    """Try every span of this length that the hypothesis may translate next."""
    old, limit = stacks.hypotheses[place], search.distortion_limit
    # Bit i stands for the span that starts i words after the first gap.
    starts = shortcuts.starts[old.gap, length - 1]
    # As in Moses, a phrase may leave a gap behind only if the jump back is within the limit.
    starts &= (2 << max(0, limit - length)) - 1
    for word in range(min(length, LONGEST_JUMP)):
        starts &= ~(old.ahead >> word)
    while starts:
        start = old.gap + trailing_zeros(starts)
        starts &= starts - 1
        if abs(start - old.end) <= limit:
            _translate_span(search, source, stacks, shortcuts, place, start, start + length)


@inlined
def _translate_span(
    search: Search,
    source: SourceSpans,
    stacks: Stacks,
    shortcuts: _Shortcuts,
    place: int,
    start: int,
    end: int,
) -> None:
    """Offer the open stack each translation of one span that stands a chance."""
    old, options, filling = stacks.hypotheses[place], search.options, stacks.filling[0]
    gap, ahead = _cover(old.gap, old.ahead, start, end)
    turn = orientation(old, start, end)
    before = old.score + options.to_next[old.option, turn]
    before -= search.distortion_weight * abs(start - old.end)
    rest = _estimate_rest(search, source, gap, ahead, end)
    group = source.groups[start, end - start - 1]
    for option in range(options.first[group], options.first[group + 1]):
        needed = filling.threshold - before - rest - search.slack
        if options.best_estimate[option] < needed:
            break
        if options.estimate[option, turn] < needed:
            continue
        fluency, state = _fluency(search, shortcuts.fluencies, old.state, option)
        outlook = rest + options.best_next[option]
        if gap == len(source.groups):
            fluency += score_word(search.model, state, END)[0]
            outlook = 0.0
        score = before + options.score[option, turn]
        score += search.language_model_weight * fluency
        outlook += score
        if outlook > filling.threshold:
            new = draft_of(stacks)
            new.score, new.outlook, new.language_model, new.state = score, outlook, fluency, state
            new.gap, new.ahead, new.start, new.end = gap, ahead, start, end
            new.option, new.previous = option, place
            new.signature = _signature(options, new)
            offer(stacks)


@inlined
def _fluency(search: Search, fluencies: np.ndarray, state: int, option: int) -> tuple[float, int]:
    """Ask the language model about an option, unless its answer is still at hand.

    Hypotheses that differ only in what they cover ask the same, and so do a sentence's orders.
    """
    known, key = fluencies[(mix(state) + option) & (_REMEMBERED - 1)], state << 32 | option
    if known.key != key:
        options, known.key = search.options, key
        words = options.edges[option], options.edges[option + 1]
        known.score, known.state = score_words(search.model, state, options.model_words, *words)
    return known.score, known.state


@inlined
def _cover(gap: int, ahead: int, start: int, end: int) -> tuple[int, int]:
    """The coverage once start:end is translated too."""
    if start > gap:
        return gap, ahead | ((1 << (end - start)) - 1) << (start - gap)
    gap, ahead = end, ahead >> min(end - start, LONGEST_JUMP)
    covered = trailing_zeros(~ahead)
    return gap + covered, ahead >> covered


@inlined
def _signature(options: Options, new: np.record) -> int:
    # Where the last phrase starts matters only if the next one could swap with it.
    can_swap = new.start > new.gap and not new.ahead >> (new.start - 1 - new.gap) & 1
    signature = mix(mix(new.ahead) + (new.end << 32 | new.state))
    signature = mix(signature + (new.gap << 32 | (new.start if can_swap else 0)))
    for turn in range(DISCONTINUOUS + 1):
        signature = mix(signature + int(options.to_next[new.option, turn] * 2.0**30))
    return signature


@inlined
def _estimate_spans(options: Options, source: SourceSpans) -> None:
    """The best way to translate each span on its own, by dynamic programming from the right."""
    spans, tails, size = source.span_estimates, source.tail_estimates, len(source.groups)
    for start in range(size, -1, -1):
        for width in range(spans.shape[1]):
            spans[start, width] = -np.inf if width else 0.0
        tails[start] = -np.inf if start < size else 0.0
        for length in range(1, min(source.groups.shape[1], size - start) + 1):
            group = source.groups[start, length - 1]
            if group != NO_PHRASE:
                best = options.best_estimate[options.first[group]]
                tails[start] = max(tails[start], best + tails[start + length])
                for width in range(length, spans.shape[1]):
                    whole = best + spans[start + length, width - length]
                    spans[start, width] = max(spans[start, width], whole)


@inlined
def _estimate_rest(search: Search, source: SourceSpans, gap: int, ahead: int, end: int) -> float:
    """The future cost: translating the uncovered spans, and jumping to each in turn."""
    estimate, jumps, start = 0.0, 0, gap
    while ahead:
        width = trailing_zeros(ahead)
        estimate += source.span_estimates[start, width]
        jumps += abs(start - end)
        covered = trailing_zeros(~(ahead >> width))
        end = start + width
        start, ahead = end + covered, ahead >> width + covered
    if start < len(source.groups):
        jumps += abs(start - end)
    return estimate + source.tail_estimates[start] - search.distortion_weight * jumps
