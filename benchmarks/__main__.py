"""python -m benchmarks [speed] [scale]: measure, print, and write benchmarks/results/NAME.csv."""

import sys
import tempfile
from pathlib import Path

from benchmarks.scale import scale
from benchmarks.speed import speed
from kmr.corpus.export import write_csv
from kmr.errors import KmrError

BENCHMARKS = {"speed": speed, "scale": scale}

if __name__ == "__main__":
    try:
        for name in sys.argv[1:] or BENCHMARKS:
            if name not in BENCHMARKS:
                raise KmrError(f"there is no benchmark {name!r}; choose speed or scale")
            with tempfile.TemporaryDirectory() as scratch:
                table = BENCHMARKS[name](Path(scratch)).round(2)
            print(table.to_string(index=False, na_rep=""))
            write_csv(table, Path(__file__).parent / "results" / f"{name}.csv")
    except KmrError as error:
        sys.exit(f"benchmarks: {error}")
