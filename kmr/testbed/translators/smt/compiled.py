"""How the translator's hot loops are compiled and run.

Kernels never allocate: NumPy makes their arrays beforehand. So they are compiled without numba's
reference counting, which would make threads fight over the counts of the arrays they share.
"""

from collections.abc import Callable, Sequence
from itertools import chain
from typing import Any, TypeVar

from numba import njit
from numba.extending import register_jitable

from kmr._support.compiling import announced, cached
from kmr._support.processes import batch_slices
from kmr._support.threads import Item, Result, map_in_threads

Function = TypeVar("Function", bound=Callable[..., Any])

_HANDOUTS = 200
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy"}


def inlined(function: Function) -> Function:
    """Mark a small function that kernels call. It is compiled, and cached, as part of them."""
    return register_jitable(forceinline=True, **_OPTIONS)(function)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It is cached on disk and runs without the GIL."""
    return announced(cached(njit(nogil=True, **_OPTIONS)(function)), "the translator")


def map_kernel(function: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
    """Map on every core. The first call, which may have to compile and say so, is made alone."""
    first, rest = [function(item) for item in items[:1]], items[1:]
    size = 1 + len(rest) // _HANDOUTS  # handing out each item alone costs a tenth of a short one
    runs = map_in_threads(lambda at: list(map(function, rest[at])), batch_slices(len(rest), size))
    return first + list(chain.from_iterable(runs))
