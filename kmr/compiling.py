"""Saying so when numba has to compile, since that looks like a hang."""

from functools import cache
from typing import Any

from numba.core import event

from kmr.progress import notice

_PART_OF: dict[Any, str] = {}


def announced(compiled: Any, part_of: str) -> Any:
    """Mark a function of numba's. Loading it from numba's cache stays silent."""
    _PART_OF[compiled] = part_of
    return compiled


class _Announcer(event.Listener):
    def on_start(self, event: event.Event) -> None:
        if part_of := _PART_OF.get(event.data["dispatcher"]):
            _announce_once(part_of)

    def on_end(self, event: event.Event) -> None:
        pass


@cache
def _announce_once(what: str) -> None:
    notice(f"Compiling {what} for this machine. This is done once and takes some seconds.")


event.register("numba:compile", _Announcer())
