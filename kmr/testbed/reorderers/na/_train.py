"""Learn the parser's weights with an averaged structured perceptron."""

from collections.abc import Iterator, Sequence
from math import ceil

import numpy as np

from kmr._support.progress import progress
from kmr.align.order import oracle_order, target_positions
from kmr.errors import KmrError
from kmr.sentence import Links, Sentence
from kmr.testbed.reorderers.na._actions import IDLE, nearby_binary_order, oracle_actions
from kmr.testbed.reorderers.na._features import encoded
from kmr.testbed.reorderers.na._search import ACTIONS, ROWS, Array, search, update

MORPHEME_BUDGET = 400_000  # training reads at least this many morphemes
MOST_EPOCHS = 8
PRECISION = 16  # the averaged weights are whole sixteenths


def learn_weights(
    sentences: Sequence[Sentence], links: Sequence[Links], seed: int, swap: bool
) -> Array:
    """Parse each sentence, correct the weights where the oracle loses, and return their average."""
    if len(sentences) != len(links):
        raise KmrError(f"there are {len(sentences)} sentences, but links for {len(links)}")
    if seed < 0:
        raise KmrError(f"the seed must be at least 0, not {seed}")
    examples: list[tuple[Array, Array, Array]] = []
    for number, (sentence, its_links) in enumerate(zip(sentences, links, strict=True), 1):
        try:
            examples += _examples(sentence, its_links, swap)
        except KmrError as error:
            raise error.at(None, number) from None
    if not examples:
        raise KmrError("no sentence has two linked morphemes, so there is no order to learn")
    epochs = min(ceil(MORPHEME_BUDGET / sum(map(len, sentences))), MOST_EPOCHS)
    random = np.random.default_rng(seed)
    turns = np.concatenate([random.permutation(len(examples)) for _ in range(epochs)])
    weights, lag = np.zeros((ROWS, ACTIONS), np.int32), np.zeros((ROWS, ACTIONS), np.int64)
    with progress("Training Na's parser", len(turns)) as advance:
        for time, turn in enumerate(turns.tolist()):
            words, gold, ranks = examples[turn]
            update(search(words, weights, int(swap), gold, ranks), words, weights, lag, time)
            advance(1)
    return (PRECISION * weights - PRECISION * lag // len(turns)).astype(np.int32)


def _examples(sentence: Sentence, links: Links, swap: bool) -> Iterator[tuple[Array, Array, Array]]:
    """For each sentence of a line, yield its morphemes, the oracle's actions and its ranks."""
    positions = target_positions(len(sentence), links)
    for span in sentence.spans():
        if sum(positions[at] is not None for at in span) < 2:
            continue
        order = oracle_order(len(span), [(ko - span.start, en) for ko, en in links if ko in span])
        actions = oracle_actions(order, swap) or oracle_actions(nearby_binary_order(order)) or []
        padding = [IDLE] * (2 if swap and len(actions) < 2 * len(span) else 0)
        # Morphemes with one English position tie, and an unlinked one ties with its neighbour.
        ranks, rank, place = np.zeros(len(span) + 1, np.int64), 0, None
        for at in order:
            if positions[span.start + at] not in (None, place):
                rank += 0 if place is None else 1
                place = positions[span.start + at]
            ranks[at + 1] = rank
        yield encoded(sentence[span.start : span.stop]), np.array(actions + padding), ranks
