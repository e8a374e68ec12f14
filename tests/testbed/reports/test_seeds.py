import pandas as pd
import pytest
import sacrebleu

import kmr
from kmr.testbed.reports.translation import _seeds_as_one


@pytest.fixture(scope="module")
def references():
    return [pair.english for pair in kmr.load_corpus("phrasebook").tune]


def lines(references, seed, system, spoil_every):
    """A system's rows, in which some of the translations lack their first word."""
    output = [r if n % spoil_every else r.partition(" ")[2] for n, r in enumerate(references)]
    texts = pd.DataFrame({"reference": references, "translation": output})
    return texts.assign(seed=seed, system=system, line=texts.index + 1)


def test_pooled_bleu_is_that_of_all_the_translations(references):
    trials = [(1, "base", 1), (1, "mine", 3), (2, "base", 2), (2, "mine", 7)]
    rows = pd.concat(lines(references, *trial) for trial in trials)
    expected = [
        sacrebleu.corpus_bleu(list(its.translation), [list(its.reference)], lowercase=True).score
        for _, its in rows.groupby("system")
    ]
    assert list(_seeds_as_one(rows).bleu) == pytest.approx(expected)


def test_a_seed_that_repeats_another_does_not_narrow_the_interval(references):
    once = pd.concat([lines(references, 1, "base", 2), lines(references, 1, "mine", 3)])
    alone, twice = (_seeds_as_one(rows) for rows in (once, pd.concat([once, once.assign(seed=2)])))
    bounds = ["gain_low", "gain_high"]
    assert list(twice.loc[1, bounds]) == pytest.approx(list(alone.loc[1, bounds]))
