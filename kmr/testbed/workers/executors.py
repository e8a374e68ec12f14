"""Start workers for an experiment's jobs: local processes, or a Dask cluster."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager

from kmr.errors import KmrError

_MOST_WORKERS = 61 if os.name == "nt" else 10_000  # Windows can wait on no more


class LocalPool(ProcessPoolExecutor):
    """The pool of `local_processes`. Unlike a user's own, it gets only jobs worth a process."""


@contextmanager
def local_processes(workers: int) -> Iterator[Executor]:
    """Start `workers` processes as an executor for `run`. Use it in a `with` statement.

    They stop when we do, whether by an error, Ctrl-C or a kill. A script needs the usual guard,
    `if __name__ == "__main__":`; a notebook does not.
    """
    others = set(multiprocessing.active_children())
    pool = LocalPool(
        min(workers, _MOST_WORKERS), multiprocessing.get_context("spawn"), _follow_parent
    )
    try:
        yield pool
    except BaseException as error:
        for worker in set(multiprocessing.active_children()) - others:
            worker.kill()
        if isinstance(error, BrokenProcessPool):
            raise KmrError(
                "a worker process died, perhaps for lack of memory; "
                "run again with --workers 1, and finished stages will be reused"
            ) from error
        raise
    finally:
        pool.shutdown(cancel_futures=True)


def _follow_parent() -> None:
    def exit_after_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent reports Ctrl-C, and ends us
    threading.Thread(target=exit_after_parent, daemon=True).start()


@contextmanager
def dask_cluster(address: str) -> Iterator[Executor]:
    """Make the Dask scheduler at `address` an executor for `run`. Use it in a `with` statement.

    It gives the jobs of a lost worker to the others.
    """
    try:
        from distributed import Client, KilledWorker
    except ImportError as error:
        raise KmrError("--scheduler needs Dask: install kmr with its extra, [cluster]") from error
    try:
        client = Client(address, timeout=15)
    except (OSError, ValueError) as error:
        raise KmrError(f"no Dask scheduler answers at {address}: {error}") from error
    with client:
        try:
            yield client.get_executor(pure=False)
        except KilledWorker as error:
            raise KmrError("a job lost several workers in turn, perhaps to memory") from error
