import csv

import pandas as pd
import pytest

from kmr.errors import KmrError
from kmr.testbed.corpus.export import write_csv


def test_text_stays_text_and_numbers_stay_numbers(tmp_path):
    frame = pd.DataFrame(
        {
            "=head": ["=1+1", "+82", "-는", " @home", "a\r=b", None],
            "gain": [-1.5, 2, 0, 0, 0, None],
            "mixed": [-1, "-1", 2.5, "물, 불", "", None],
            "kind": pd.Categorical(["-a"] * 6),
            "count": pd.Series([-1, 2, 3, 4, 5, None], dtype=object),
        }
    )
    before = frame.copy()
    write_csv(frame, tmp_path / "a.csv")
    with (tmp_path / "a.csv").open(encoding="utf-8", newline="") as file:
        assert list(csv.reader(file)) == [
            ["'=head", "gain", "mixed", "kind", "count"],
            ["'=1+1", "-1.5", "-1", "'-a", "-1"],
            ["'+82", "2.0", "'-1", "'-a", "2"],
            ["'-는", "0.0", "2.5", "'-a", "3"],
            ["' @home", "0.0", "물, 불", "'-a", "4"],
            ["a\n=b", "0.0", "", "'-a", "5"],
            ["", "", "", "'-a", ""],
        ]
    assert frame.equals(before)


def test_a_failed_write_leaves_the_old_file(write, monkeypatch):
    def fill_the_disk(frame, path, **_):
        path.write_text("half")
        raise OSError(28, "No space left on device")

    path = write("a.csv", "old")
    monkeypatch.setattr(pd.DataFrame, "to_csv", fill_the_disk)
    with pytest.raises(KmrError, match="No space left"):
        write_csv(pd.DataFrame({"a": [1]}), path)
    assert [each.read_text() for each in path.parent.iterdir()] == ["old"]
