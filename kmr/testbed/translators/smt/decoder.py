"""One batch of sentences, one set of weights: the search as Python calls it."""

from typing import NamedTuple

import numpy as np

from kmr.errors import KmrError
from kmr.testbed.translators.smt.derivations import Derivations, best_derivations
from kmr.testbed.translators.smt.language_model import LanguageModel
from kmr.testbed.translators.smt.options import Candidates
from kmr.testbed.translators.smt.search import LONGEST_JUMP, Search, fill_stacks, new_source
from kmr.testbed.translators.smt.stack import new_stacks
from kmr.testbed.translators.smt.weights import (
    DISTORTION,
    FEATURES,
    LANGUAGE_MODEL,
    UNKNOWN_WORD,
    Weights,
    magnitude,
    weighted,
)

STACK = 100
BEAM = 1.5
"""How far below the best of its stack a hypothesis may be, as a multiple of the weights' size."""
SLACK = 2.5
"""The most that context is expected to add to a phrase's log probability."""
RIVALS_PER_PLACE = 8


class Phrase(NamedTuple):
    """The source tokens from `start` up to `end`, and what they became."""

    start: int
    end: int
    tokens: tuple[str, ...]
    unknown: bool  # a word with no translation, copied as it was


class Translation(NamedTuple):
    """A target sentence, and how the decoder came to it."""

    tokens: list[str]
    score: float
    features: dict[str, float]  # unweighted, under the names of `Weights`
    phrases: list[Phrase]  # in the order of the output
    alternative: int = 0  # which source was translated, where several were offered


class Decoder:
    """Searches the sentences whose `candidates` were gathered. Threads may share it."""

    def __init__(
        self,
        candidates: Candidates,
        language_model: LanguageModel,
        weights: Weights,
        table_limit: int,
        distortion: int,
        stack: int,
    ) -> None:
        if stack < 1:
            raise KmrError(f"a stack must hold at least one hypothesis, not {stack}")
        self.candidates, self.weights, self.stack = candidates, weights.vector(), int(stack)
        self.options = candidates.ranked(self.weights, table_limit)
        self.beam = BEAM * magnitude(self.weights) or np.inf
        self.search = Search(
            language_model.automaton,
            self.options,
            self.weights[LANGUAGE_MODEL],
            self.weights[DISTORTION],
            int(distortion) if 0 <= distortion < LONGEST_JUMP else LONGEST_JUMP,
            SLACK * abs(self.weights[LANGUAGE_MODEL]),
        )

    def derivations(self, sentence: int, count: int) -> Derivations:
        """The `count` best translations of one sentence, as arrays."""
        groups = self.candidates.spans[sentence]
        stacks = new_stacks(len(groups), self.stack, self.beam, RIVALS_PER_PLACE * (count > 1))
        fill_stacks(self.search, new_source(groups, self.search.distortion_limit), stacks)
        return best_derivations(self.options, stacks, count)

    def translations(self, sentence: int, count: int) -> list[Translation]:
        """The `count` best translations of one sentence, as text."""
        found, translations = self.derivations(sentence, count), []
        for score, features, size, steps in zip(
            weighted(found.features, self.weights).tolist(), *found, strict=True
        ):
            phrases = [self._phrase(*step) for step in steps[:size].tolist()]
            tokens = [token for phrase in phrases for token in phrase.tokens]
            named = dict(zip(FEATURES, features.tolist(), strict=True))
            translations.append(Translation(tokens, score, named, phrases))
        return translations

    def _phrase(self, option: int, start: int, end: int) -> Phrase:
        options, vocabulary = self.options, self.candidates.vocabulary
        words = options.words[options.edges.item(option) : options.edges.item(option + 1)].tolist()
        unknown = bool(options.features.item(option, UNKNOWN_WORD))
        return Phrase(start, end, tuple([vocabulary[word] for word in words]), unknown)
