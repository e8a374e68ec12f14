"""Remake the counts and the tables in `data/results`: those named, or all of them.

A long run's counts are named as in `counts/fair`. If a remake of everything is stopped, the next
goes on where it left off, unless the package's code has changed.
"""

import json
import os
import sys
from collections.abc import Callable
from functools import partial

import pandas as pd

from kmr._support.files import write_lines
from kmr._support.processes import using_helpers
from kmr._support.progress import notice, showing_progress
from kmr.errors import KmrError
from kmr.testbed.caching.cache import Cache
from kmr.testbed.caching.fingerprints import code_digest
from kmr.testbed.corpus.export import write_csv
from kmr.testbed.reports import _COUNTS, RESULTS, recipes
from kmr.testbed.reports._counted import count, read_counts, write_counts
from kmr.testbed.reports._long_runs import RUNS
from kmr.testbed.reports.corpora import everyday, everyday_study


def remake(names: list[str]) -> None:
    makers = {f"counts/{name}": partial(_remake_counts, name) for name in RUNS}
    makers |= {name: partial(_remake_table, name, make) for name, make in recipes().items()}
    for name in names:
        if name not in makers:
            raise KmrError(f"there is no table {name!r}; the tables are {', '.join(makers)}")
    journal = None if names else Cache().folder / f"results-{code_digest(['testbed'])[:16]}.json"
    changed = json.loads(journal.read_bytes()) if journal and journal.exists() else {}
    for name in names or makers:
        if name.startswith("moses") and not names and "MOSES_HOME" not in os.environ:
            notice(f"Keeping {name} as it is: remaking it needs MOSES_HOME")
        elif name not in changed:
            changed[name] = makers[name]()
            notice(f"{name}: {'changed' if changed[name] else 'the same'}")
            if journal:
                write_lines(journal, [json.dumps(changed)])
    different = [name for name in changed if changed[name]]
    print(f"Remade {len(changed)}. Changed: {', '.join(different) or 'none'}")
    if journal:
        journal.unlink(missing_ok=True)


def _remake_table(name: str, make: Callable[[], pd.DataFrame]) -> bool:
    """Write one table, and say whether it changed."""
    path = RESULTS / f"{name}.csv"
    before = path.exists() and path.read_bytes()
    write_csv(make().round(4), path)
    return path.read_bytes() != before


def _remake_counts(name: str) -> bool:
    """Repeat one long run, and write its counts if they changed."""
    path = _COUNTS / f"{name}.parquet"
    rows = count(RUNS[name](everyday()), everyday_study())
    if path.exists() and read_counts(path).equals(rows):
        return False
    write_counts(rows, path)
    return True


if __name__ == "__main__":
    try:
        with showing_progress(), using_helpers():
            remake(sys.argv[1:])
    except KmrError as error:
        sys.exit(f"kmr: {error}")
