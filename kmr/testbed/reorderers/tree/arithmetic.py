"""Arithmetic that gives the same bits on every CPU.

BLAS sums in an order that depends on the CPU and the core count, and `exp` and `tanh` differ in
their last bit between libraries. Training would grow that bit into another model. So the network
uses only + - * / and square roots, which IEEE 754 fixes, and always in the same order.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numba import njit
from numpy.typing import NDArray

from kmr._support.compiling import announced, cached

Floats = NDArray[np.float32]
Integers = NDArray[np.int64]

ZERO, HALF, ONE = np.float32(0), np.float32(0.5), np.float32(1)


def kernel(function: Callable[..., Any]) -> Any:
    # Without the check for division by zero, loops compile to vector instructions.
    compiled = cached(njit(error_model="numpy", nogil=True)(function))
    return announced(compiled, "the tree reorderer")


@kernel
def tanh(x: np.float32) -> np.float32:
    """A Padé approximant, within 0.002 of the real function."""
    x = min(max(x, np.float32(-3.64)), np.float32(3.64))
    square = x * x
    above = np.float32(945) + square * (np.float32(105) + square)
    return x * above / (np.float32(945) + square * (np.float32(420) + square * np.float32(15)))


@kernel
def sigmoid(x: np.float32) -> np.float32:
    return HALF + HALF * tanh(HALF * x)


@kernel
def exp(x: float) -> float:
    """(1 + x / n) ** n for n = 1024: close for the small arguments that matter in a softmax."""
    power = max(1.0 + x / 1024, 0.0)
    for _ in range(10):
        power *= power
    return power


@kernel
def add_row_product(out: Floats, row: Floats, matrix: Floats) -> None:
    """out += row @ matrix, four terms at a time to save trips to memory."""
    whole = len(row) - len(row) % 4
    for k in range(0, whole, 4):
        a, b, c, d = row[k], row[k + 1], row[k + 2], row[k + 3]
        for j in range(len(out)):
            out[j] += (a * matrix[k, j] + b * matrix[k + 1, j]) + (
                c * matrix[k + 2, j] + d * matrix[k + 3, j]
            )
    for k in range(whole, len(row)):
        for j in range(len(out)):
            out[j] += row[k] * matrix[k, j]


@kernel
def _add_product(out: Floats, left: Floats, right: Floats) -> None:
    for i in range(len(left)):
        add_row_product(out[i], left[i], right)


def product(left: Floats, right: Floats) -> Floats:
    """left @ right.

    >>> product(np.float32([[1, 2]]), np.float32([[3], [4]])).tolist()
    [[11.0]]
    """
    out = np.zeros((len(left), right.shape[1]), np.float32)
    _add_product(out, np.ascontiguousarray(left), np.ascontiguousarray(right))
    return out
