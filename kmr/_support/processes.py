"""Using every core for plain Python, which threads cannot: helper processes that share a loop.

They are plain subprocesses. Unlike multiprocessing's, they need no main guard, can be dropped in
the middle of an item, and end when their pipe closes, even if we are killed.
"""

import gc
import os
import pickle
import subprocess
import sys
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from itertools import count, islice
from operator import length_hint
from typing import IO, Any, cast

from kmr._support.threads import Item, Result, thread_count
from kmr.errors import KmrError

BATCH = 500  # sentences: long beside a trip through a pipe, short beside a helper's start
WORTH_A_HELPER = 0.3  # seconds of work; a helper takes about this long to start
_QUEUED, _MOST_WAITING = 3, 64  # batches: for each helper, and in all
_MOST_HELPERS = 7  # we pack and unpack every item, so more would mostly wait for us
_UNPICKLABLE = (pickle.PicklingError, AttributeError, TypeError)
_allowed = ContextVar("allowed", default=False)


@contextmanager
def using_helpers() -> Iterator[None]:
    """Let loops start helpers, as the command line does.

    It is off by default, because a helper runs the code in our files. It would not see a constant
    changed in a notebook, or the state of a reorderer defined there.
    """
    token = _allowed.set(True)
    try:
        yield
    finally:
        _allowed.reset(token)


def batch_slices(length: int, size: int = BATCH) -> list[slice]:
    """
    >>> batch_slices(3, size=2)
    [slice(0, 2, None), slice(2, 4, None)]
    """
    return [slice(start, start + size) for start in range(0, length, size)]


def in_batches(*columns: Sequence[Any], size: int = BATCH) -> list[tuple[Any, ...]]:
    """The same stretch of each column, stretch after stretch.

    >>> in_batches("abc", [1, 2, 3], size=2)
    [('ab', [1, 2]), ('c', [3])]
    """
    return [tuple(column[at] for column in columns) for at in batch_slices(len(columns[0]), size)]


def stream_batches(items: Iterable[Item], size: int = BATCH) -> Iterator[list[Item]]:
    """Batches of a stream. If it fails, as at a bad line, what came before is still given.

    >>> list(stream_batches("abc", size=2))
    [['a', 'b'], ['c']]
    """
    items, full = iter(items), True
    while full:
        batch: list[Item] = []
        try:
            batch.extend(islice(items, size))
        except KmrError:
            yield batch
            raise
        full = len(batch) == size
        if batch:
            yield batch


def map_in_processes(function: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
    """`map` for a pure function that can be pickled, holding only a few items at a time.

    This process works too. It starts helpers once the work proves long enough, and never waits
    for one: what a helper has not delivered, because it is slow, failed or died, is done here.
    """
    spare_cores = min(thread_count() - 1, _MOST_HELPERS) if _allowed.get() else 0
    if not spare_cores:
        return map(function, items)
    return _map_with_help(function, iter(items), spare_cores)


def python_environment() -> dict[str, str]:
    """For a subprocess that imports what we import, and keeps to one core."""
    return os.environ | {
        "OMP_NUM_THREADS": "1",  # more threads would also add numbers up in a varying order
        "OPENBLAS_NUM_THREADS": "1",
        "PYTHONPATH": os.pathsep.join(str(folder) for folder in sys.path if folder),
    }


def _map_with_help(
    function: Callable[[Item], Result], items: Iterator[Item], spare_cores: int
) -> Iterator[Result]:
    helpers: list[_Helper] = []
    waiting: deque[tuple[Item, Future[Result]]] = deque()
    started = time.perf_counter()

    def oldest() -> Result:
        item, reply = waiting.popleft()
        return reply.result() if reply.done() and not reply.exception() else function(item)

    with ExitStack() as stack:
        for taken in count(1):
            try:
                item = next(items)
            except Exception as error:  # the end, or a bad line: the results before it still count
                ending = error
                break
            free = next((helper for helper in helpers if helper.load() < _QUEUED), None)
            waiting.append((item, free.submit(item) if free else _call(function, item)))
            while waiting and (waiting[0][1].done() or len(waiting) > _MOST_WAITING):
                yield oldest()
            # Of a stream, we guess that as much is to come as has come.
            seconds_left = (time.perf_counter() - started) / taken * length_hint(items, taken)
            if len(helpers) < spare_cores and seconds_left > WORTH_A_HELPER * (len(helpers) + 1):
                try:
                    helpers.append(_Helper(function, stack))
                except (OSError, *_UNPICKLABLE):  # no room, or a function that cannot travel
                    spare_cores = len(helpers)
        # The helpers work from the front of what is left, so we work from the back.
        for place in reversed(range(len(waiting))):
            if not waiting[place][1].done():
                waiting[place] = waiting[place][0], _call(function, waiting[place][0])
        while waiting:
            yield oldest()
    if not isinstance(ending, StopIteration):
        raise ending


def _call(function: Callable[[Item], Result], item: Item) -> Future[Result]:
    """Do an item here, ahead of its turn. An error waits for that turn."""
    reply: Future[Result] = Future()
    try:
        reply.set_result(function(item))
    except Exception as error:
        reply.set_exception(error)
    return reply


class _Helper:
    """A process that applies one function. One thread feeds it, and another takes its replies."""

    def __init__(self, function: Callable[[Any], Any], stack: ExitStack) -> None:
        pickled = pickle.dumps(function)
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,  # we meet any error again when we redo its item
            env=python_environment(),
        )
        self._input, self._output = cast(IO[bytes], process.stdin), cast(IO[bytes], process.stdout)
        stack.callback(self._close, process)
        self._sender = stack.enter_context(ThreadPoolExecutor(1))
        self._receiver = stack.enter_context(ThreadPoolExecutor(1))
        stack.callback(process.kill)  # first of all, since it frees both threads
        self._replies: list[Future[Any]] = []
        self._sender.submit(self._write, pickled)

    def load(self) -> int:
        self._replies = [reply for reply in self._replies if not reply.done()]
        return len(self._replies)

    def submit(self, item: object) -> Future[Any]:
        self._sender.submit(self._write, pickle.dumps(item))
        self._replies.append(self._receiver.submit(pickle.load, self._output))
        return self._replies[-1]

    def _write(self, message: bytes) -> None:
        self._input.write(message)
        self._input.flush()

    def _close(self, process: subprocess.Popen[bytes]) -> None:
        process.wait()
        self._output.close()
        with suppress(OSError):  # it may hold a message that nobody is left to read
            self._input.close()


def _serve() -> None:
    gc.set_threshold(200_000)
    with os.fdopen(os.dup(1), "wb") as replies:
        os.dup2(2, 1)  # keeps anything that is printed out of the replies
        function = pickle.load(sys.stdin.buffer)
        while True:  # until we are killed, or the pipe ends
            replies.write(pickle.dumps(function(pickle.load(sys.stdin.buffer))))
            replies.flush()


if __name__ == "__main__":
    _serve()
