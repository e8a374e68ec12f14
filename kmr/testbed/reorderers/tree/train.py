"""Learning the reorderer from sentences and their links."""

from collections.abc import Iterator, Sequence
from math import ceil, sqrt
from typing import NamedTuple

import numpy as np

from kmr._support.progress import progress
from kmr.align.order import oracle_order, target_positions
from kmr.errors import KmrError
from kmr.sentence import Links, Sentence
from kmr.testbed.reorderers.tree.adam import Adam
from kmr.testbed.reorderers.tree.arithmetic import Floats, Integers
from kmr.testbed.reorderers.tree.features import EDGE, WORD, Vocabulary, common_features
from kmr.testbed.reorderers.tree.network import Weights, gradient, shapes
from kmr.testbed.reorderers.tree.reorderer import TreeReorderer, pieces

BATCH = 16  # sentences
LEARNING_RATE = 0.01
DROPOUT, WORD_DROPOUT = 0.1, 0.1
MORPHEME_BUDGET = 1_500_000  # by default, training reads about this many morphemes
MOST_EPOCHS = 12
UNLINKED_TRUST = 0.3


class Example(NamedTuple):
    """One sentence, with the edge at position 0."""

    rows: Integers  # of the embedding table, for each morpheme
    rank: Integers  # each morpheme's place in the oracle order
    trust: Floats  # how much that place counts


def train_tree(
    sentences: Sequence[Sentence],
    links: Sequence[Links],
    seed: int = 1,
    *,
    size: int = 20_000,
    epochs: int | None = None,
) -> TreeReorderer:
    """Learn to put `sentences` in the order that their `links` give.

    `size` is the most features to keep; each takes about 70 bytes in the stored model.
    By default, the larger the corpus, the fewer the `epochs`.
    """
    if len(sentences) != len(links):
        raise KmrError(f"there are {len(sentences)} sentences, but links for {len(links)}")
    if seed < 0 or size < 1 or (epochs is not None and epochs < 1):
        raise KmrError("the tree's size and epochs must be at least 1, and its seed at least 0")
    morphemes = (morpheme for sentence in sentences for morpheme in (EDGE, *sentence))
    vocabulary = Vocabulary(common_features(morphemes, size))
    examples: list[Example] = []
    for number, (sentence, its_links) in enumerate(zip(sentences, links, strict=True), 1):
        try:
            examples += _examples(sentence, its_links, vocabulary)
        except KmrError as error:
            raise error.at(None, number) from None
    if not examples:
        raise KmrError("no sentence has two linked morphemes, so there is no order to learn")
    if epochs is None:
        length = sum(len(example.rank) for example in examples)
        epochs = min(ceil(MORPHEME_BUDGET / length), MOST_EPOCHS)
    random = np.random.default_rng(seed)
    weights = _initial_weights(len(vocabulary.row_of), random)
    _fit(weights, examples, epochs, random)
    # Round as the file will, so that saving and loading changes no order.
    weights = {name: array.astype(np.float16).astype(np.float32) for name, array in weights.items()}
    return TreeReorderer(vocabulary, weights)


def _examples(sentence: Sentence, links: Links, vocabulary: Vocabulary) -> Iterator[Example]:
    positions = target_positions(len(sentence), links)
    for piece in pieces(sentence):
        linked = [positions[at] is not None for at in piece]
        if sum(linked) > 1:
            inside = [(korean - piece.start, en) for korean, en in links if korean in piece]
            yield Example(
                vocabulary.rows(sentence[piece.start : piece.stop]),
                np.argsort([-1, *oracle_order(len(piece), inside)]),
                np.array([0, *(1 if sure else UNLINKED_TRUST for sure in linked)], np.float32),
            )


def _initial_weights(feature_count: int, random: np.random.Generator) -> Weights:
    weights = {}
    for name, shape in shapes(feature_count).items():
        reach = 0.1 if name in ("embedding", "distance", "heads") else sqrt(4 / shape[-2])
        weights[name] = (random.random(shape, np.float32) * 2 - 1) * reach
    return weights


def _fit(
    weights: Weights, examples: list[Example], epochs: int, random: np.random.Generator
) -> None:
    adam = Adam(weights)
    batches = [
        order[start : start + BATCH]
        for order in (random.permutation(len(examples)) for _ in range(epochs))
        for start in range(0, len(examples), BATCH)
    ]
    with progress("Training the tree reorderer", len(batches)) as advance:
        for step, numbers in enumerate(batches):
            batch = [examples[number] for number in numbers]
            rows, rank, trust = map(np.concatenate, zip(*batch, strict=True))
            edges = np.cumsum([0, *(len(example.rank) for example in batch)])
            # Practise for new words: hide a word, and sometimes its syllables too.
            chance = random.random(len(rows))
            rows[chance < WORD_DROPOUT, WORD] = 0
            rows[chance < WORD_DROPOUT / 3, WORD:] = 0
            kept = random.random((len(rows), weights["embedding"].shape[1]), np.float32) >= DROPOUT
            mask = kept * np.float32(1 / (1 - DROPOUT))
            done = (step + 0.5) / len(batches)
            rate = LEARNING_RATE * min(20 * done, 1 - done)  # a short rise, then a long fall
            adam.step(gradient(weights, rows, edges, rank, trust, mask), rows, rate)
            advance(1)
