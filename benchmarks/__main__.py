"""python -m benchmarks [speed] [scale] [ROW ...] [page]

Measures, records in benchmarks/results/, and rewrites the tables of docs/speed.md. A ROW is one row
of `speed`, and leaves the others as they are. `page` measures nothing.
"""

import compileall
import sys
import tempfile
from pathlib import Path

import pandas as pd

import kmr
from benchmarks.page import PAGE, RESULTS, updated_page
from benchmarks.scale import scale
from benchmarks.speed import ROWS, merged, speed
from kmr._support.files import write_lines
from kmr.errors import KmrError
from kmr.testbed.corpus.export import write_csv


def main(names: list[str]) -> None:
    known = ["speed", "scale", "page", *ROWS]
    if unknown := [name for name in names if name not in known]:
        raise KmrError(f"there is no benchmark {unknown[0]!r}; choose from {', '.join(known)}")
    compileall.compile_dir(Path(kmr.__file__).parent, quiet=1)  # as pip does when it installs
    with tempfile.TemporaryDirectory() as scratch:
        if rows := [row for row in ROWS if row in names or "speed" in names]:
            fresh = speed(Path(scratch, "speed"), rows)
            record("speed", merged(pd.read_csv(RESULTS / "speed.csv"), fresh))
        if "scale" in names:
            record("scale", scale(Path(scratch, "scale")))
    write_lines(PAGE, updated_page().splitlines())


def record(name: str, table: pd.DataFrame) -> None:
    print(table.round(2).to_string(index=False, na_rep=""))
    write_csv(table.round(2), RESULTS / f"{name}.csv")


if __name__ == "__main__":
    try:
        main(sys.argv[1:] or ["speed", "scale"])
    except KmrError as error:
        sys.exit(f"benchmarks: {error}")
