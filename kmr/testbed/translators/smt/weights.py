"""The features of a translation, and how much each counts."""

from dataclasses import astuple, dataclass, fields
from numbers import Real
from typing import cast

import numpy as np

from kmr.errors import KmrError

LOWEST_SCORE = -100.0
"""Moses's stand-in for log 0, and so the cost of each word that is copied untranslated."""


@dataclass(frozen=True)
class Weights:
    """One weight for each feature; the defaults are Moses's. A score is the weighted sum.

    The first ten features add up the logarithms of the `PhrasePair` scores of the same names.
    """

    inverse_phrase: float = 0.2
    inverse_lexical: float = 0.2
    direct_phrase: float = 0.2
    direct_lexical: float = 0.2
    previous_monotone: float = 0.3
    previous_swap: float = 0.3
    previous_discontinuous: float = 0.3
    next_monotone: float = 0.3
    next_swap: float = 0.3
    next_discontinuous: float = 0.3
    word_penalty: float = -1.0  # minus the number of target words
    phrase_penalty: float = 0.2  # the number of phrases
    unknown_word: float = 1.0  # -100 for each word copied through
    language_model: float = 0.5  # the natural logarithm of the target's probability
    distortion: float = 0.3  # minus the number of source words jumped over
    prior: float = 1.0  # the score that came with the source, where there were several

    def __post_init__(self) -> None:
        for name, weight in vars(self).items():
            # The bound keeps every sum finite, and it also turns away NaN.
            if not isinstance(weight, Real) or not abs(cast(float, weight)) <= 1e6:
                raise KmrError(f"the weight {name} must be a number within ±1e6, not {weight!r}")

    def vector(self) -> np.ndarray:
        """The weights in the order of `FEATURES`."""
        return np.array(astuple(self), np.float64)


FEATURES = tuple(field.name for field in fields(Weights))
PREVIOUS = FEATURES.index("previous_monotone")
NEXT = FEATURES.index("next_monotone")
WORD_PENALTY, PHRASE_PENALTY, UNKNOWN_WORD, LANGUAGE_MODEL, DISTORTION, PRIOR = range(
    FEATURES.index("word_penalty"), len(FEATURES)
)


def weighted(features: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Each row's score. Unlike `@`, this never hands the sum to a threaded BLAS."""
    return np.einsum("ij,j->i", features, weights)


def magnitude(weights: np.ndarray) -> float:
    """The overall size of the weights that shape the search. Scaling them changes no ranking."""
    return float(np.abs(np.delete(weights, [UNKNOWN_WORD, PRIOR])).sum())
