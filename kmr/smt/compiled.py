"""How the translator's hot loops are compiled and run.

Kernels never allocate: NumPy makes their arrays beforehand. So they are compiled without numba's
reference counting, which would make threads fight over the counts of the arrays they share.
"""

from collections.abc import Callable, Sequence
from functools import cache, wraps
from typing import Any, TypeVar, cast

from numba import njit
from numba.core import event
from numba.extending import register_jitable

from kmr.progress import notice
from kmr.threads import Item, Result, map_in_threads

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy"}


def inlined(function: Function) -> Function:
    """Mark a small function that kernels call. It is compiled, and cached, as part of them."""
    return register_jitable(forceinline=True, **_OPTIONS)(function)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It is cached on disk and runs without the GIL."""
    compiled = njit(cache=True, nogil=True, **_OPTIONS)(function)

    @wraps(function)
    def call(*arguments: Any) -> Any:
        if compiled.overloads:
            return compiled(*arguments)
        with event.install_listener("numba:compile", _Announcer()):
            return compiled(*arguments)

    return cast(Function, call)


def map_kernel(function: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
    """Map on every core. The first call, which may have to compile and say so, is made alone."""
    return [function(item) for item in items[:1]] + map_in_threads(function, items[1:])


class _Announcer(event.Listener):
    def on_start(self, event: event.Event) -> None:
        _announce_once()

    def on_end(self, event: event.Event) -> None:
        pass


@cache
def _announce_once() -> None:
    notice("Compiling the translator for this machine. This is done once and takes some seconds.")
