import csv

import pytest

from kmr._support.resources import DATA


@pytest.fixture(scope="session")
def examples():
    """The thesis's Tables 20 to 22."""
    lines = (DATA / "thesis/worked-examples.tsv").read_text("utf-8").splitlines()
    return list(csv.DictReader(lines, delimiter="\t"))
