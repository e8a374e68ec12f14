"""Adam (Kingma and Ba 2015), which leaves alone the embeddings that a batch did not use."""

import numpy as np

from kmr.testbed.reorderers.tree.arithmetic import ONE, Floats, Integers, kernel
from kmr.testbed.reorderers.tree.network import Weights

MEAN_DECAY, SQUARE_DECAY, EPSILON = np.float32(0.9), np.float32(0.99), np.float32(1e-3)


class Adam:
    """Updates `weights` in place."""

    def __init__(self, weights: Weights) -> None:
        self.weights = {name: array.reshape(-1, array.shape[-1]) for name, array in weights.items()}
        self.moments = {
            name: np.zeros((2, *array.shape), np.float32) for name, array in self.weights.items()
        }

    def step(self, gradient: Weights, embedding_rows: Integers, rate: float) -> None:
        for name, slope in gradient.items():
            slope = slope.reshape(-1, slope.shape[-1])
            rows = np.arange(len(slope))
            if name == "embedding":
                rows, places = np.unique(embedding_rows, return_inverse=True)
                by_morpheme, slope = slope, np.zeros((len(rows), slope.shape[1]), np.float32)
                _gather(slope, places, by_morpheme)
            mean, square = self.moments[name]
            _update(self.weights[name], mean, square, rows, slope, np.float32(rate))


@kernel
def _gather(by_feature: Floats, places: Integers, by_morpheme: Floats) -> None:
    for morpheme in range(len(places)):
        for place in places[morpheme]:
            for k in range(by_feature.shape[1]):
                by_feature[place, k] += by_morpheme[morpheme, k]


@kernel
def _update(
    weights: Floats, mean: Floats, square: Floats, rows: Integers, slope: Floats, rate: np.float32
) -> None:
    for at, row in enumerate(rows):
        for k in range(weights.shape[1]):
            mean[row, k] = MEAN_DECAY * mean[row, k] + (ONE - MEAN_DECAY) * slope[at, k]
            square[row, k] *= SQUARE_DECAY
            square[row, k] += (ONE - SQUARE_DECAY) * slope[at, k] * slope[at, k]
            weights[row, k] -= rate * mean[row, k] / (np.sqrt(square[row, k]) + EPSILON)
