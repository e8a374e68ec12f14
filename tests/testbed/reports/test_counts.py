"""The stored counts, the tables that are derived from them, and the index of all results."""

import json
from importlib import import_module

import pandas as pd
import pytest
from pyarrow import parquet

import kmr
from kmr.testbed.reports import _COUNTS, RESULTS, _counted, _from_counts, recipes
from kmr.testbed.reports import __main__ as command
from kmr.testbed.reports._long_runs import RUNS

INDEX = pd.read_csv(RESULTS / "index.tsv", sep="\t", comment="#").set_index("table")


def test_the_index_lists_every_stored_result_with_its_recipe():
    tables = {path.stem for path in RESULTS.glob("*.csv")}
    runs = {f"counts/{path.stem}" for path in _COUNTS.iterdir()}
    assert sorted(INDEX.index) == sorted(tables | runs)
    assert (tables, runs) == (set(recipes()), {f"counts/{name}" for name in RUNS})
    for name in tables:
        assert name in import_module(f"kmr.testbed.reports.{INDEX.recipe[name]}").TABLES
    assert set(INDEX.index[INDEX.check == "derived"]) == set(_from_counts.TABLES)
    assert set(INDEX.check[INDEX.cost == "analysis"]) == {"recomputed"}


@pytest.mark.parametrize("name", _from_counts.TABLES)
def test_a_table_follows_from_the_counts(name, assert_as_stored):
    assert_as_stored(name, _from_counts.TABLES[name]())


def test_the_counts_are_small_and_hold_no_sentence():
    assert sum(path.stat().st_size for path in _COUNTS.iterdir()) < 10_000_000
    for name in RUNS:
        assert kmr.counted(name).select_dtypes(exclude=["number", "bool"]).nunique().max() < 15


@pytest.fixture(scope="module")
def lines_and_counts():
    lines = kmr.translations("phrasebook", ["base", "thesis"], folds=5).query("line % 6 == 0")
    return lines, _counted.count(lines, kmr.Study.of("phrasebook"))


def test_stored_counts_score_any_slice_as_the_translations_do(lines_and_counts, tmp_path):
    lines, counts = lines_and_counts
    _counted.write_counts(counts, tmp_path / "run.parquet")
    stored = _counted.read_counts(tmp_path / "run.parquet")
    pd.testing.assert_frame_equal(stored, counts)
    questions = stored[stored.type == "question"]
    its_lines = lines[lines.line.isin(questions.line)]
    assert its_lines.korean.str.endswith("?").mean() > 0.9
    pd.testing.assert_frame_equal(*(kmr.compare(rows, "thesis") for rows in (questions, its_lines)))


def test_counts_that_cannot_be_used_get_a_cause(lines_and_counts, tmp_path, monkeypatch):
    counts, path = lines_and_counts[1], tmp_path / "run.parquet"
    with pytest.raises(kmr.KmrError, match="same sentences"):
        kmr.compare(counts[1:])
    with pytest.raises(kmr.KmrError, match=r"choose from .*fair"):
        kmr.counted("../fair")
    with monkeypatch.context() as later:
        later.setattr(_counted, "FORMAT", 2)
        _counted.write_counts(counts, path)
    with pytest.raises(kmr.KmrError, match="newer release"):
        _counted.read_counts(path)
    parquet.write_table(parquet.read_table(path).replace_schema_metadata(), path)
    with pytest.raises(kmr.KmrError, match="does not hold"):
        _counted.read_counts(path)


def test_a_stopped_remake_goes_on_and_says_what_changed(tmp_path, monkeypatch, capsys):
    made = []

    def recipe(name):
        def make():
            made.append(name)
            if made == ["a", "b"]:
                raise KeyboardInterrupt
            return pd.DataFrame({"score": [1.5]})

        return make

    monkeypatch.setattr(command, "RESULTS", tmp_path)
    monkeypatch.setattr(command, "RUNS", {})
    monkeypatch.setattr(command, "recipes", lambda: {name: recipe(name) for name in "abc"})
    command.remake(["c"])
    made.clear()
    with pytest.raises(KeyboardInterrupt):
        command.remake([])
    [journal] = kmr.Cache().folder.glob("results-*.json")
    assert json.loads(journal.read_bytes()) == {"a": True}
    command.remake([])
    assert made == ["a", "b", "b", "c"] and not journal.exists()
    assert capsys.readouterr().out.splitlines()[-1].endswith(": a, b")
