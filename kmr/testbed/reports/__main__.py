"""Remake the tables in `data/results`: those named, or all of them."""

import os
import sys

from kmr._support.processes import using_helpers
from kmr._support.progress import notice, showing_progress
from kmr.errors import KmrError
from kmr.testbed.corpus.export import write_csv
from kmr.testbed.reports import RESULTS, recipes


def remake(names: list[str]) -> None:
    tables = recipes()
    for name in names:
        if name not in tables:
            raise KmrError(f"there is no table {name!r}; the tables are {', '.join(tables)}")
    for name in names or tables:
        if name.startswith("moses") and not names and "MOSES_HOME" not in os.environ:
            notice(f"Keeping {name}.csv as it is: remaking it needs MOSES_HOME")
            continue
        write_csv(tables[name]().round(4), RESULTS / f"{name}.csv")
        notice(f"Wrote {name}.csv")


if __name__ == "__main__":
    try:
        with showing_progress(), using_helpers():
            remake(sys.argv[1:])
    except KmrError as error:
        sys.exit(f"kmr: {error}")
