"""Using every core: threads over compiled functions that release the interpreter's lock."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from kmr.errors import KmrError

Item = TypeVar("Item")
Result = TypeVar("Result")


def thread_count() -> int:
    """The cores that this process may use, or the number in the variable KMR_THREADS."""
    setting = os.environ.get("KMR_THREADS", "").strip()
    if not setting:
        if hasattr(os, "sched_getaffinity"):
            return len(os.sched_getaffinity(0))
        return os.cpu_count() or 1
    if not setting.isdecimal() or int(setting) < 1:
        raise KmrError(f"KMR_THREADS must be a whole number from 1 up, not {setting!r}")
    return int(setting)


def map_in_threads(function: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    """Call `function` on every item, several at a time. Results keep the items' order.

    >>> map_in_threads(abs, [-2, 1, -3])
    [2, 1, 3]
    """
    if thread_count() == 1:
        return [function(item) for item in items]
    with ThreadPoolExecutor(thread_count()) as pool:
        return list(pool.map(function, items))


def map_ahead(function: Callable[[Item], Result], items: Sequence[Item]) -> Iterator[Result]:
    """`map`, which makes the next result in another thread while the caller uses this one.

    >>> list(map_ahead(abs, [-2, 1, -3]))
    [2, 1, 3]
    """
    if thread_count() == 1 or len(items) < 2:
        yield from map(function, items)
        return
    result = function(items[0])
    with ThreadPoolExecutor(1) as thread:
        for item in items[1:]:
            coming = thread.submit(function, item)
            yield result
            result = coming.result()
    yield result
