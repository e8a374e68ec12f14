"""The committed tables against a fresh computation. Minutes long: `make check-results`."""

import pytest

from kmr.testbed.reports import measured, recipes

pytestmark = pytest.mark.results

# On one CPU the figures repeat exactly. Another may sample links as another seed would.
PERCENT_TOLERANCE, BLEU_TOLERANCE = 2.0, 0.8


@pytest.fixture(autouse=True)
def public_corpora(shared, monkeypatch):
    monkeypatch.setenv("KMR_DATA", str(shared))


def test_the_retention_table():
    fresh, committed = recipes()["retention"](), measured("retention")
    assert list(fresh.tag) == list(committed.tag)
    common = committed.total > 2000
    assert list(fresh.total[common]) == pytest.approx(list(committed.total[common]), rel=0.01)
    expected = pytest.approx(list(committed.percent[common]), abs=PERCENT_TOLERANCE)
    assert list(fresh.percent[common]) == expected


def test_the_headline_scores():
    fresh, committed = recipes()["headline"](), measured("headline")
    assert list(fresh.system) == list(committed.system)
    assert list(fresh.bleu) == pytest.approx(list(committed.bleu), abs=BLEU_TOLERANCE)
