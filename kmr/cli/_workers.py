"""Choose where a command's jobs run: on a cluster, on local processes, or here."""

from concurrent.futures import Executor
from contextlib import AbstractContextManager, nullcontext

import kmr


def executor_for(scheduler: str | None, workers: int) -> AbstractContextManager[Executor | None]:
    """Return the executor to use in a `with` statement. It is None if jobs run in this process."""
    if scheduler:
        return kmr.dask_cluster(scheduler)
    return kmr.local_processes(workers) if workers > 1 else nullcontext()
