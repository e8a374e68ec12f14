"""Keeping what numba compiles, and saying so when it has to, since that looks like a hang."""

from contextlib import suppress
from functools import cache
from typing import Any

from numba.core import event
from numba.core.caching import FunctionCache

from kmr._support.progress import notice

_PART_OF: dict[Any, str] = {}


def announced(compiled: Any, part_of: str) -> Any:
    """Mark a function of numba's. Loading it from numba's cache stays silent."""
    _PART_OF[compiled] = part_of
    return compiled


def cached(compiled: Any) -> Any:
    """Keep a function of numba's on disk. Where nothing can be written, each run compiles it."""
    with suppress(RuntimeError):  # numba found no folder to write to
        needs_runtime = compiled.targetoptions.get("_nrt", True)
        compiled._cache = (_Cache if needs_runtime else _BareCache)(compiled.py_func)
    return compiled


class _Cache(FunctionCache):
    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(OSError):  # a full disk
            super().save_overload(sig, data)


class _BareCache(_Cache):
    """Loads without starting numba's compiler and runtime, which takes a quarter of a second."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        with suppress(OSError):
            return self._load_overload(sig, target_context)
        return None


class _Announcer(event.Listener):
    def on_start(self, event: event.Event) -> None:
        if part_of := _PART_OF.get(event.data["dispatcher"]):
            _announce_once(part_of, isinstance(event.data["dispatcher"]._cache, _Cache))

    def on_end(self, event: event.Event) -> None:
        pass


@cache
def _announce_once(what: str, kept: bool) -> None:
    advice = "No folder can be written to keep it; NUMBA_CACHE_DIR can name one."
    when = "This is done once and takes some seconds." if kept else advice
    notice(f"Compiling {what} for this machine. {when}")


event.register("numba:compile", _Announcer())
