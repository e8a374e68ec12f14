"""Map `run_system` over a run's jobs, in this process or on an executor's workers."""

import os
import pickle
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor, ProcessPoolExecutor, as_completed
from dataclasses import replace
from typing import Any, NamedTuple

from kmr._support.progress import notice, progress
from kmr.errors import KmrError
from kmr.testbed.caching.cache import Cache
from kmr.testbed.caching.fingerprints import code_of, digest
from kmr.testbed.experiment._jobs import JobResult, SystemJob
from kmr.testbed.experiment.pipeline import run_system
from kmr.testbed.translators.smt import Translator, train_language_model, train_phrase_table
from kmr.testbed.workers._estimate import say_how_long
from kmr.testbed.workers._travel import Numbers, adopt_numbers, our_numbers, pickled
from kmr.testbed.workers.executors import LocalPool


def run_jobs(
    jobs: Sequence[SystemJob], executor: Executor | None, with_files: bool
) -> Iterator[tuple[SystemJob, JobResult]]:
    """Run each job, and yield it with its result as soon as it is done."""
    away = _jobs_for_workers(jobs, executor)
    slow = [job for job in jobs if job.study.settings.aligner == "ibm4" and not seems_done(job)]
    say_how_long(slow, getattr(executor, "_max_workers", 1) if away else 1)
    for job in jobs:
        if job not in away:
            notice(f"== {job}")
            yield job, run_here(job, with_files)
    if executor is not None and away:
        yield from _run_on_workers(away, executor, with_files)


def run_here(job: SystemJob, with_files: bool) -> JobResult:
    result = run_system(job.study, job.system).detached(with_files)
    note_done(job)
    return result


def note_done(job: SystemJob) -> None:
    if not seems_done(job):
        job.study.cache.entry("job", _outline(job), [code_of(run_system)], lambda _: None)


def seems_done(job: SystemJob) -> bool:
    """Say whether a job like this one has finished before. That decides only where it runs."""
    return job.study.cache.has("job", _outline(job), [code_of(run_system)])


def _outline(job: SystemJob) -> str:
    """Digest what can be known of a job without doing any of it."""
    study = job.study
    written = str(study.settings.rule_list if job.name == "custom" else None)
    limits = study.settings.distortions if study.settings.tune else (0,)
    settings = replace(study.settings, rules=None, distortions=limits, score_on="test")
    return digest(job.name, job.system.description, written, settings, study.corpus.train)


def _jobs_for_workers(jobs: Sequence[SystemJob], executor: Executor | None) -> list[SystemJob]:
    """Choose the jobs to send away. Starting a local process is worth it only for real work."""
    away = [] if executor is None else list(filter(_can_travel, jobs))
    if not isinstance(executor, LocalPool):
        return away
    # A lone job, such as a changed rule beside cached baselines, uses every core from here.
    untrained = [job for job in away if not (job.system.description and seems_done(job))]
    return untrained if len(untrained) > 1 else []


def _can_travel(job: SystemJob) -> bool:
    try:
        pickled((job.system, job.study.settings), job.system)
    except (pickle.PicklingError, TypeError, RuntimeError, ValueError) as error:
        notice(f"{job} cannot be sent to a worker, so it runs here: {error}")
        return False
    return True


def _run_on_workers(
    jobs: list[SystemJob], executor: Executor, with_files: bool
) -> Iterator[tuple[SystemJob, JobResult]]:
    if isinstance(executor, ProcessPoolExecutor):
        _prepare(jobs)
    place = (dict(os.environ), os.getcwd()) if isinstance(executor, LocalPool) else None
    shared = with_files, our_numbers(), place
    running = {executor.submit(_on_worker, _Parcel(job), *shared): job for job in jobs}
    with progress("Training and translating", len(jobs)) as advance:
        for done, future in enumerate(as_completed(running), 1):
            job, reply = running.pop(future), future.result()
            if isinstance(reply, str):
                notice(f"{job} runs again here, since on a worker {reply}")
                reply = run_here(job, with_files)
            yield job, reply
            notice(f"Finished {job} ({done} of {len(jobs)})")
            advance(1)


def _prepare(jobs: list[SystemJob]) -> None:
    """Tag, align and compile once, before local workers start. They find that in our cache."""
    study, *others = dict.fromkeys(job.study for job in jobs)
    if not others:  # several studies are better aligned side by side, each by its first job
        study._tag(study.settings._parts_needed)
        if any(job.system._needs_links(study.settings) for job in jobs):
            study._align()
    _warm_up()


def _warm_up() -> None:
    """Load the translator's compiled code, by training on a toy and translating it."""
    toy = [["a", "b"]]
    with progress("Loading the translator"):  # and compiling it, on a first run
        table = train_phrase_table(toy, toy, [[(0, 0), (1, 1)]])
        Translator(table, train_language_model(toy)).translate(toy)


def _on_worker(
    parcel: "_Parcel | bytes", with_files: bool, numbers: Numbers, place: tuple[Any, str] | None
) -> JobResult | str:
    """Run a job, or say why the caller must run it.

    The user's error is met again there, with its own class and traceback, which need not pickle.
    """
    if place:  # a pool may be older than the caller's variables and working folder
        os.environ.clear()
        os.environ.update(place[0])
        os.chdir(place[1])
    try:
        job = pickle.loads(parcel) if isinstance(parcel, bytes) else parcel.job
        job.study.cache = Cache()  # this machine's own
        adopt_numbers(numbers)
        result = run_here(job, with_files)
    except Exception as error:
        if type(error) is KmrError:
            raise
        return f"it raised {error!r}"
    # A module that was first loaded during the job had its numbers as they are in its file.
    return "it missed a constant that you changed" if adopt_numbers(numbers) else result


class _Parcel(NamedTuple):
    """A job that reaches another process as bytes, which are made only when it is sent."""

    job: SystemJob

    def __reduce__(self) -> tuple[Any, ...]:
        return bytes, (pickled(self.job, self.job.system),)
