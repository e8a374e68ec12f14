"""Kneser-Ney and symmetrisation against the committed output of `lmplz` and `symal`."""

import gzip
import math
from pathlib import Path

import numpy as np
import pytest

from kmr.align.a3 import symmetrize_a3
from kmr.align.symmetrize import HEURISTICS
from kmr.testbed.translators.smt import train_language_model
from kmr.testbed.translators.smt.arpa import read_arpa
from kmr.testbed.translators.smt.language_model import MARKERS

ORACLES = Path(__file__).with_name("oracles")


def lines(name):
    return gzip.decompress((ORACLES / name).read_bytes()).decode().splitlines()


@pytest.mark.parametrize("heuristic", HEURISTICS)
def test_symmetrisation_equals_symal(heuristic):
    expected = [
        sorted(tuple(map(int, link.split("-"))) for link in line.split())
        for line in lines(f"symmetrized/{heuristic}.gz")
    ]
    found = symmetrize_a3(ORACLES / "ko-en.A3.final.gz", ORACLES / "en-ko.A3.final.gz", heuristic)
    assert len(expected) == 300
    assert list(found) == expected


@pytest.mark.parametrize(
    ("name", "size", "order"), [("order-4.arpa.gz", 300, 4), ("eight-lines.arpa.gz", 8, 3)]
)
def test_kneser_ney_and_the_arpa_reader_equal_lmplz(name, size, order):
    rows = [line.split("\t") for line in lines(name) if "\t" in line]
    expected = {row[1]: (float(row[0]), float(row[2]) if row[2:] else 0) for row in rows}
    text = (ORACLES / "english.txt").read_text("utf-8").splitlines()[:size]
    trained = train_language_model([line.split() for line in text], order)
    for model in trained, read_arpa(ORACLES / name):
        ngrams = model.ngrams.phrases(np.arange(1, len(model.ngrams)), [*MARKERS, *model.words])
        assert set(map(" ".join, ngrams)) == set(expected)
        theirs = np.array([expected[" ".join(ngram)] for ngram in ngrams]) * math.log(10)
        ours = np.stack([model.log_probabilities, model.log_backoffs], axis=1)[1:]
        np.testing.assert_allclose(ours, theirs, atol=1e-4, rtol=0)
