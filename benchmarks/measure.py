"""Run a command, and watch the time and memory of all its processes."""

import os
import re
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np
import psutil

from kmr.errors import KmrError

_STEP = re.compile(r"(.+): (\d+\.\d) s")  # what kmr prints as a step ends
_SAMPLE_EVERY = 0.1


class Sample(NamedTuple):
    """All of a command's processes together, at one moment."""

    when: float
    megabytes: float  # resident
    cpu_seconds: float  # so far


@dataclass
class Measurement:
    seconds: float = 0.0
    output: str = ""
    samples: list[Sample] = field(default_factory=lambda: [Sample(0, 0, 0)])
    steps: list[tuple[str, float, float]] = field(default_factory=list)  # name, start, end

    def peak(self, start: float = 0.0, end: float = float("inf")) -> float:
        """The most megabytes resident in all the processes together."""
        near = (s for s in self.samples if start - _SAMPLE_EVERY <= s.when <= end + _SAMPLE_EVERY)
        return max((sample.megabytes for sample in near), default=0.0)

    def cpu_seconds(self, start: float, end: float) -> float:
        when, _, used = zip(*self.samples, strict=True)
        return float(np.ptp(np.interp([start, end], when, used)))


def measure(*command: object, cwd: Path | None = None, **environment: object) -> Measurement:
    found, messages = Measurement(), []
    with tempfile.TemporaryFile("w+", encoding="utf-8") as output:
        started = time.perf_counter()
        process = subprocess.Popen(
            list(map(str, command)),
            cwd=cwd,
            env=os.environ | {name: str(value) for name, value in environment.items()},
            stdout=output,
            stderr=subprocess.PIPE,
            encoding="utf-8",
        )
        threading.Thread(target=_watch, args=(process, found, started), daemon=True).start()
        for line in process.stderr or ():
            messages.append(line)
            if step := _STEP.fullmatch(line.strip()):
                now = time.perf_counter() - started
                found.steps.append((step[1], now - float(step[2]), now))
        if process.wait():
            raise KmrError(f"{command} failed: {''.join(messages[-5:])}")
        found.seconds = time.perf_counter() - started
        output.seek(0)
        found.output = output.read()
    return found


def measure_kmr(*arguments: object, cache: Path) -> Measurement:
    return measure(sys.executable, "-m", "kmr", *arguments, KMR_CACHE=cache)


def warm_up(scratch: Path) -> None:
    """Fill numba's cache, and the system's cache of our files."""
    measure_kmr("run", "--systems", "base", "-o", scratch / "warm", cache=scratch / "warm-cache")


def _watch(process: subprocess.Popen, found: Measurement, started: float) -> None:
    while process.returncode is None:
        with suppress(psutil.Error):  # a process may end as we look
            parent = psutil.Process(process.pid)
            family = [parent, *parent.children(recursive=True)]
            size = sum(each.memory_info().rss for each in family)
            used = sum(sum(each.cpu_times()[:4]) for each in family)  # with ended children's
            found.samples.append(Sample(time.perf_counter() - started, size / 2**20, used))
        time.sleep(_SAMPLE_EVERY)
