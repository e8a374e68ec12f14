"""Progress and notices. They go to standard error, and only when a command asks for them."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_QUIET_SECONDS = 20  # between two lines of progress, where no bar can be drawn
_shown = ContextVar("shown", default=False)
_bar_open = ContextVar("bar_open", default=False)
_said_once: ContextVar[set[str]] = ContextVar("said_once")


@contextmanager
def showing_progress(show: bool = True) -> Iterator[None]:
    """Switch progress on. It is off by default, so that notebook outputs are repeatable."""
    token, said = _shown.set(show), _said_once.set(set())
    try:
        yield
    finally:
        _shown.reset(token)
        _said_once.reset(said)


def notice(message: str) -> None:
    """Say one line about the work in hand."""
    if _shown.get():
        print(message, file=sys.stderr, flush=True)


def _notice_once(message: str) -> None:
    """Say a line that every fold or system would otherwise repeat."""
    if message not in (said := _said_once.get(set())):
        said.add(message)
        notice(message)


@contextmanager
def progress(label: str, total: int | None = None) -> Iterator[Callable[[int], None]]:
    """Show a bar for one step, then how long it took. Yields `advance(count)`.

    A step inside another step stays silent.
    """
    if not _shown.get() or _bar_open.get():
        yield lambda count: None
        return
    token, started = _bar_open.set(True), time.perf_counter()
    try:
        with (_bar if sys.stderr.isatty() else _lines)(label, total) as step:
            yield step
    finally:
        _bar_open.reset(token)
    notice(f"{label}: {time.perf_counter() - started:.1f} s")


@contextmanager
def _bar(label: str, total: int | None) -> Iterator[Callable[[int], None]]:
    from rich.console import Console
    from rich.markup import escape
    from rich.progress import Progress

    with Progress(
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
        speed_estimate_period=3600,  # by default, jobs that end minutes apart give no time left
    ) as bars:
        task = bars.add_task(escape(label), total=total)
        yield lambda count: bars.advance(task, count)


@contextmanager
def _lines(label: str, total: int | None) -> Iterator[Callable[[int], None]]:
    """In place of a bar, as in a log file, say now and then how long a step has left."""
    started = said = time.perf_counter()
    done = 0

    def advance(count: int) -> None:
        nonlocal done, said
        done, now = done + count, time.perf_counter()
        if total and 0 < done < total and now - said > _QUIET_SECONDS:
            said, left = now, (now - started) * (total - done) / done
            notice(f"{label}: {done / total:.0%} done, {_time_left(left)}")

    yield advance


def _time_left(seconds: float) -> str:
    """Word an estimate no more exactly than it is known.

    >>> _time_left(40), _time_left(200)
    ('under a minute left', 'about 3 min left')
    """
    return "under a minute left" if seconds < 60 else f"about {seconds / 60:.0f} min left"
