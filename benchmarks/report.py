"""Measure `kmr report` against its targets, which are for two cores: python -m benchmarks.report

Name `phrasebook` or `everyday` to measure only that one. A share under 1 meets its target.
"""

import sys
import tempfile
from pathlib import Path

import pandas as pd

from benchmarks.measure import measure_kmr

# For each corpus and state of the cache: the most seconds, and the most megabytes.
TARGETS = {
    ("phrasebook", "empty"): (90, 3072),
    ("everyday", "empty"): (480, 3072),
    ("everyday", "full"): (90, 3072),
}


def report_costs(scratch: Path, corpora: list[str]) -> pd.DataFrame:
    """Run each report, and give its cost as a share of the target and of the corpus's first run."""
    measure_kmr("report", "-o", scratch / "warm", cache=scratch / "warm-cache")  # so numba compiles
    rows = []
    for (corpus, cache), (seconds, megabytes) in TARGETS.items():
        if corpus in corpora:
            folder = scratch / corpus
            found = measure_kmr("report", corpus, "-o", folder / "out", cache=folder / "cache")
            row = {"corpus": corpus, "cache": cache, "seconds": found.seconds}
            row["busy_cores"] = found.cpu_seconds(0, found.seconds) / found.seconds
            row |= {"megabytes": found.peak(), "of_time_target": found.seconds / seconds}
            rows.append(row | {"of_memory_target": found.peak() / megabytes})
    table = pd.DataFrame(rows)
    first = table.groupby("corpus").seconds.transform("first")
    return table.assign(of_first_run=table.seconds / first)


if __name__ == "__main__":
    known = ["phrasebook", "everyday"]
    if not set(sys.argv[1:]) <= set(known):
        sys.exit(f"benchmarks: choose from {', '.join(known)}")
    with tempfile.TemporaryDirectory() as scratch:
        print(report_costs(Path(scratch), sys.argv[1:] or known).round(2).to_string(index=False))
