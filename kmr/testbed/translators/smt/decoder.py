"""One batch of sentences, one set of weights: the search as Python calls it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from threading import get_ident
from typing import NamedTuple

import numpy as np

from kmr.errors import KmrError
from kmr.testbed.translators.smt import search
from kmr.testbed.translators.smt.derivations import Derivations, best_derivations
from kmr.testbed.translators.smt.language_model import LanguageModel
from kmr.testbed.translators.smt.options import Candidates
from kmr.testbed.translators.smt.stack import new_stacks
from kmr.testbed.translators.smt.weights import (
    DISTORTION,
    FEATURES,
    LANGUAGE_MODEL,
    PRIOR,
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
_NARROW = 6
"""Up to this distortion limit the search is quick, so each form of a sentence gets a whole one."""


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
        self.search = search.Search(
            language_model.automaton,
            self.options,
            self.weights[LANGUAGE_MODEL],
            self.weights[DISTORTION],
            int(distortion) if 0 <= distortion < search.LONGEST_JUMP else search.LONGEST_JUMP,
            SLACK * abs(self.weights[LANGUAGE_MODEL]),
        )
        self._fluencies: dict[int, np.ndarray] = defaultdict(search._new_fluencies)  # by thread

    def derivations(self, sentence: int, count: int) -> Derivations:
        """The `count` best translations of one sentence, as arrays."""
        return next(self._of_forms(sentence, [0.0], count))

    def translations(self, sentence: int, count: int) -> list[Translation]:
        """The `count` best translations of one sentence, as text."""
        return self._as_text(self.derivations(sentence, count))

    def _of_forms(self, first: int, priors: Sequence[float], count: int) -> Iterator[Derivations]:
        """Search the forms of one sentence, which are numbered from `first`, one after another.

        Under a wide limit they compete: a hypothesis must be good enough, with its prior, to have
        stayed in the same stack of the earlier forms. So a later form may have no translation.
        """
        limit, rivals = self.search.distortion_limit, RIVALS_PER_PLACE if count > 1 else 0
        fluencies = self._fluencies[get_ident()]
        to_beat: dict[int, np.ndarray] = {}  # by length, since only equal ones can be compared
        for form, prior in enumerate(priors, first):
            groups, head_start = self.candidates.spans[form], self.weights[PRIOR] * prior
            stacks = new_stacks(len(groups), self.stack, self.beam, rivals)
            floors = np.full(len(groups) + 1, to_beat.get(len(groups), -np.inf) - head_start)
            search.fill_stacks(
                self.search, search.new_source(groups, limit), stacks, fluencies, floors
            )
            if limit > _NARROW:
                to_beat[len(groups)] = floors + head_start
            found = best_derivations(self.options, stacks, count)
            found.features[:, PRIOR] = prior
            yield found

    def _best_of(self, first: int, priors: Sequence[float]) -> Translation:
        """Translate the forms of one sentence, and keep the best once its prior is added."""
        searched = enumerate(self._of_forms(first, priors, 1))
        rivals = [(form, found) for form, found in searched if len(found.sizes)]
        form, found = max(rivals, key=lambda rival: weighted(rival[1].features, self.weights)[0])
        return self._as_text(found)[0]._replace(alternative=form)

    def _as_text(self, found: Derivations) -> list[Translation]:
        translations = []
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
