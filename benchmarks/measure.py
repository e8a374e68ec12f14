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

import psutil

from kmr.errors import KmrError

_STEP = re.compile(r"(.+): (\d+\.\d) s")  # what kmr prints as a step ends
_SAMPLE_EVERY = 0.1


@dataclass
class Measurement:
    seconds: float = 0.0
    output: str = ""
    memory: list[tuple[float, float]] = field(default_factory=list)  # when, and megabytes
    steps: list[tuple[str, float, float]] = field(default_factory=list)  # name, start, end

    def peak(self, start: float = 0.0, end: float = float("inf")) -> float:
        """The most megabytes resident in all the processes together."""
        near = (size for when, size in self.memory if start - 0.2 <= when <= end + 0.2)
        return max(near, default=0.0)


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


def _watch(process: subprocess.Popen, found: Measurement, started: float) -> None:
    while process.returncode is None:
        with suppress(psutil.Error):  # a process may end as we look
            parent = psutil.Process(process.pid)
            size = sum(p.memory_info().rss for p in [parent, *parent.children(recursive=True)])
            found.memory.append((time.perf_counter() - started, size / 2**20))
        time.sleep(_SAMPLE_EVERY)
