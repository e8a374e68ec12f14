"""Muon (Jordan et al. 2024): momentum, with each matrix's step made nearly orthogonal.

PyTorch has it too, but always in bfloat16, which is very slow on a processor that lacks it.
This one takes its precision from `torch.autocast`.
"""

from collections.abc import Iterable
from typing import Any

import torch
from torch import Tensor

MOMENTUM, WEIGHT_DECAY = 0.95, 0.1
_NEWTON_SCHULZ = [(3.4445, -4.775, 2.0315)] * 5


class Muon(torch.optim.Optimizer):
    def __init__(self, matrices: Iterable[Tensor], lr: float) -> None:
        super().__init__(matrices, {"lr": lr})

    @torch.no_grad()
    def step(self, closure: Any = None) -> Any:
        [group] = self.param_groups
        for matrix in group["params"]:
            momentum = self.state[matrix].setdefault("momentum", torch.zeros_like(matrix))
            momentum.lerp_(matrix.grad, 1 - MOMENTUM)
            step = _orthogonal(matrix.grad.lerp(momentum, MOMENTUM))
            as_large_as_adams = 0.2 * max(matrix.shape) ** 0.5
            matrix.mul_(1 - group["lr"] * WEIGHT_DECAY)
            matrix.sub_(step, alpha=group["lr"] * as_large_as_adams)


def _orthogonal(matrix: Tensor) -> Tensor:
    if matrix.size(0) > matrix.size(1):
        return _orthogonal(matrix.T).T
    matrix = matrix / matrix.norm().clamp(min=1e-7)
    for a, b, c in _NEWTON_SCHULZ:
        square = matrix @ matrix.T
        matrix = torch.addmm(
            matrix, torch.addmm(square, square, square, beta=b, alpha=c), matrix, beta=a
        )
    return matrix
