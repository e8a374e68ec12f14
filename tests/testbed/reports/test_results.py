"""The stored results against a fresh computation. Many minutes long: `make check-results`."""

from dataclasses import replace

import pandas as pd
import pytest

import kmr
from kmr.testbed.reports import recipes
from kmr.testbed.reports._long_runs import RUNS
from kmr.testbed.reports.corpora import everyday, everyday_study

pytestmark = pytest.mark.results

INDEX = pd.read_csv(kmr.DATA / "results/index.tsv", sep="\t", comment="#")
# Behind each of the README's claims: the run, the table that reports it, and the systems.
CLAIMS = {
    "fair": ("folds-fair", ["base", "thesis", "precedence", "best"]),
    "thesis": ("folds-protocol", ["base", "thesis"]),
}
# With the same links, scores repeat exactly. Another kind of CPU may tag a few words otherwise,
# and then gets other links, as from another seed. The smallest gain guarded, at limit 6, is 0.56.
BLEU_TOLERANCE, WITH_OTHER_LINKS = 0.02, 0.45


@pytest.fixture(autouse=True)
def public_corpora(shared, monkeypatch):
    monkeypatch.setenv("KMR_DATA", str(shared))


def has_the_same_links():
    stored = kmr.measured("heuristics").set_index("heuristic").links["grow-diag-final-and"]
    return len(everyday_study().packed_links.positions) == stored


@pytest.mark.parametrize("run", CLAIMS, ids=lambda run: CLAIMS[run][0])
def test_retraining_the_first_fold_gives_the_stored_gains(run):
    table, systems = CLAIMS[run]
    fresh = kmr.compare(replace(RUNS[run], systems=systems, folds=1)(everyday()))
    stored = kmr.compare(kmr.counted(run).query("fold == 1 and system in @systems"))
    tolerance = BLEU_TOLERANCE if has_the_same_links() else WITH_OTHER_LINKS
    assert list(fresh.system) == list(stored.system)
    for column in "gain", "bleu":
        expected = pytest.approx(list(stored[column]), abs=tolerance, nan_ok=True)
        assert list(fresh[column]) == expected, f"{column} in the first fold of the table {table}"


@pytest.mark.parametrize("name", INDEX.table[INDEX.check == "recomputed"])
def test_a_table_that_needs_no_decoder_comes_out_again(name, assert_as_stored):
    fresh, stored = recipes()[name](), kmr.measured(name)
    if has_the_same_links():
        assert_as_stored(name, fresh)
    else:  # then rows may come and go, but the columns' totals stay near
        totals = (table.select_dtypes("number").abs().sum() for table in (fresh, stored))
        pd.testing.assert_series_equal(*totals, rtol=0.25, check_dtype=False, obj=f"table {name}")
