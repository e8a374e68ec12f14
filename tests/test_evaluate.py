import random

import pytest
import sacrebleu
from sacrebleu.significance import PairedTest

from kmr.errors import KmrError
from kmr.evaluate import Scorer
from kmr.resources import DATA

ROWS = (DATA / "phrasebook/pairs.tsv").read_text("utf-8").splitlines()[1:101]
REFERENCES = [row.split("\t")[2] for row in ROWS]


def damaged(share, seed):
    chance = random.Random(seed)
    return [
        " ".join("x" if chance.random() < share else word for word in line.lower().split())
        for line in REFERENCES
    ]


def test_scores_intervals_and_p_values_agree_with_sacrebleu():
    outputs = {"base": damaged(0.3, 1), "close": damaged(0.29, 2), "better": damaged(0.1, 3)}
    ours = Scorer(REFERENCES).compare(outputs).set_index("system")
    metrics = {"BLEU": sacrebleu.BLEU(lowercase=True)}
    _, theirs = PairedTest(list(outputs.items()), metrics, [REFERENCES], test_type="bs")()
    for (name, row), result in zip(ours.iterrows(), theirs["BLEU"], strict=True):
        assert row.bleu == pytest.approx(result.score)
        assert (row.ci_high - row.ci_low) / 2 == pytest.approx(result.ci, abs=0.05)
        chrf = sacrebleu.CHRF(lowercase=True).corpus_score(outputs[name], [REFERENCES])
        assert row.chrf == pytest.approx(chrf.score)
        if name != "base":
            assert row.p_value == pytest.approx(result.p_value, abs=0.002)
    assert ours.gain_low["better"] > 0 > ours.gain_low["close"]
    assert ours.bleu_signature["base"].startswith("nrefs:1|case:lc|eff:no|tok:13a|smooth:exp")


def test_identical_outputs_do_not_differ_significantly():
    results = Scorer(REFERENCES).compare({"base": damaged(0.3, 1), "same": damaged(0.3, 1)})
    assert results.p_value[1] == 1


def test_unequal_counts_are_an_error_and_never_a_score():
    with pytest.raises(KmrError, match="2 outputs against 1 references"):
        Scorer(["water"]).bleu(["water", "fire"])


def test_tokenised_output_is_detokenised_first():
    assert Scorer(["She doesn't eat rice."]).bleu(["she does n't eat rice ."]) == pytest.approx(100)


def test_a_test_set_without_four_grams_says_why_bleu_is_zero():
    (row,) = Scorer(["cold water"]).compare({"base": ["cold water"]}).itertuples()
    assert (row.bleu, row.chrf) == (0, 100)
    assert "four words" in row.note
