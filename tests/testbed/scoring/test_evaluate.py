import random
from math import exp

import numpy as np
import pandas as pd
import pytest
import sacrebleu
from hypothesis import given
from hypothesis import strategies as st
from sacrebleu.significance import PairedTest

from kmr._support.resources import DATA
from kmr.errors import KmrError
from kmr.testbed.corpus import load_corpus
from kmr.testbed.scoring import evaluate
from kmr.testbed.scoring.evaluate import Scorer

ROWS = (DATA / "phrasebook/pairs.tsv").read_text("utf-8").splitlines()[1:101]
REFERENCES = [row.split("\t")[2] for row in ROWS]


def damaged(share, seed):
    chance = random.Random(seed)
    return [
        " ".join("x" if chance.random() < share else word for word in line.lower().split())
        for line in REFERENCES
    ]


def test_scores_and_intervals_agree_with_sacrebleu():
    outputs = {"base": damaged(0.3, 1), "close": damaged(0.29, 2), "better": damaged(0.1, 3)}
    ours = Scorer(REFERENCES).compare(outputs).set_index("system")
    metrics = {"BLEU": sacrebleu.BLEU(lowercase=True)}
    _, theirs = PairedTest(list(outputs.items()), metrics, [REFERENCES], test_type="bs")()
    for (name, row), result in zip(ours.iterrows(), theirs["BLEU"], strict=True):
        assert row.bleu == pytest.approx(result.score)
        assert (row.ci_high - row.ci_low) / 2 == pytest.approx(result.ci, abs=0.05)
        chrf = sacrebleu.CHRF(lowercase=True).corpus_score(outputs[name], [REFERENCES])
        assert row.chrf == pytest.approx(chrf.score)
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


def test_gains_and_their_intervals_are_those_of_a_plain_bootstrap():
    outputs = {"worse": damaged(0.4, 2), "base": damaged(0.3, 1), "better": damaged(0.2, 3)}
    ours = Scorer(REFERENCES).compare(outputs).set_index("system")
    draws = np.random.default_rng(12345).choice(100, (1000, 100))
    for column, metric in (
        ("gain", sacrebleu.BLEU(lowercase=True)),
        ("chrf_gain", sacrebleu.CHRF(lowercase=True)),
    ):
        scores = {}
        for name, lines in outputs.items():
            counts = np.array(metric._extract_corpus_statistics(lines, [REFERENCES]))
            totals = [counts.sum(axis=0), *counts[draws].sum(axis=1)]
            scores[name] = np.array([metric._compute_score_from_stats(t).score for t in totals])
        if column == "gain":
            found = ours.loc["base", ["ci_low", "ci_high"]]
            assert list(found) == pytest.approx(np.percentile(scores["base"][1:], [2.5, 97.5]))
        for name in "worse", "better":
            gain, *gains = scores[name] - scores["base"]
            found = ours.loc[name, [column, f"{column}_low", f"{column}_high"]]
            assert list(found) == pytest.approx([gain, *np.percentile(gains, [2.5, 97.5])])
        assert ours[column]["better"] > 0 > ours[column]["worse"]
    assert ours.filter(regex="gain|p_value").loc["base"].isna().all()


def test_gains_are_over_the_baseline_that_is_named():
    scorer, outputs = Scorer(REFERENCES), {"a": damaged(0.3, 1), "b": damaged(0.1, 1)}
    assert scorer.compare(outputs).gain.isna().all()
    results = scorer.compare(outputs, baseline="b")
    assert results.gain[0] == pytest.approx(results.bleu[0] - results.bleu[1])
    assert results.p_value[0] == 0.001


@given(st.integers(0, 1000), st.integers(0, 40), st.sampled_from([-1, 1]), st.integers(0, 99))
def test_p_is_under_five_percent_exactly_when_the_interval_excludes_zero(some, tied, sign, seed):
    for below in some, *range(20, 28):
        gains = np.random.default_rng(seed).exponential(size=1000) * sign
        gains[:below] *= -1
        gains[: min(tied, below)] = 0
        low, high = evaluate._interval(gains)
        assert (round(evaluate._p_value(gains), 4) < 0.05) == (low > 0 or high < 0)


def test_p_is_twice_the_smaller_tail():
    assert evaluate._p_value(np.linspace(-1, 9, 1000)) == pytest.approx(0.2, abs=2e-4)
    assert evaluate._p_value(np.linspace(-7, 3, 1000)) == pytest.approx(0.6, abs=2e-4)


def quick_bleu(totals):
    """BLEU where no count is zero, without sacrebleu's overhead: a simulation needs many."""
    a, b, c, d, w, x, y, z, output, reference = totals.tolist()
    return 100 * (a * b * c * d / (w * x * y * z)) ** 0.25 * exp(min(0, 1 - reference / output))


def false_alarms(trials):
    """Each sentence's two outputs are dealt to two systems at random, so neither is better."""
    scorer, chance = Scorer(REFERENCES), np.random.default_rng(0)
    one, other = (scorer.statistics(damaged(0.3, seed)) for seed in (1, 2))
    assert quick_bleu(one.sum(axis=0)) == pytest.approx(scorer.bleu(damaged(0.3, 1)))
    alarms = 0
    for _ in range(trials):
        dealt = chance.random((len(one), 1)) < 0.5
        both = np.array([np.where(dealt, one, other), np.where(dealt, other, one)])
        first, second = evaluate._scores(quick_bleu, both)
        alarms += evaluate._p_value((first - second)[1:]) < 0.05
    return alarms / trials


def test_with_no_true_difference_p_is_under_five_percent_about_as_often():
    assert 0.025 <= false_alarms(300) <= 0.08


def test_sentences_are_counted_in_order_across_batches():
    outputs = {name: damaged(0.3, seed) + damaged(0.1, seed)[:30] for seed, name in enumerate("ab")}
    scorer = Scorer(REFERENCES + REFERENCES[:30])
    expected = [scorer.statistics(lines) for lines in outputs.values()]
    assert np.array_equal(scorer.count(outputs).for_bleu, expected)


def test_a_subset_scores_as_if_it_were_counted_afresh():
    outputs, rows = {"base": damaged(0.3, 1), "other": damaged(0.2, 2)}, np.arange(1, 100, 3)
    references = np.array([line.replace("'", "’") for line in REFERENCES])
    counts = Scorer(list(references)).count(outputs)
    few = {name: [lines[n] for n in rows] for name, lines in outputs.items()}
    afresh = Scorer(list(references[rows])).compare(few)
    for chosen in rows, list(rows), pd.Series(np.arange(100) % 3 == 1):
        pd.testing.assert_frame_equal(counts.take(chosen).compare(), afresh)
    assert counts.take(rows).bleu() == dict(zip(afresh.system, afresh.bleu, strict=True))
    for nothing in [], np.zeros(100, bool):
        with pytest.raises(KmrError, match="no sentence"):
            counts.take(nothing)


def test_several_references_score_as_in_sacrebleu():
    output, second = damaged(0.3, 1), [f"{line} x" for line in damaged(0.2, 4)]
    third = [line if n % 3 else None for n, line in enumerate(damaged(0.3, 5))]
    for more in [second], [second, third], [[None] * 100]:
        scorer = Scorer(REFERENCES, more_references=more)
        (row,) = scorer.compare({"base": output}).itertuples()
        bleu, chrf = sacrebleu.BLEU(lowercase=True), sacrebleu.CHRF(lowercase=True)
        for metric, score, signature in [
            (bleu, row.bleu, row.bleu_signature),
            (chrf, row.chrf, row.chrf_signature),
        ]:
            assert score == pytest.approx(metric.corpus_score(output, [REFERENCES, *more]).score)
            assert signature == str(metric.get_signature())
        assert (scorer.bleu(output), row.note) == (row.bleu, "")
    for wrong in [second[1:]], ["x" * 100]:
        with pytest.raises(KmrError, match="a list of 100 lines"):
            Scorer(REFERENCES, wrong).bleu(output)


@pytest.mark.parametrize("line", ["she doesn 't eat rice .", "she doesn &apos;t eat rice ."])
def test_references_and_outputs_are_cleaned_alike_and_the_note_says_so(line):
    plain = "She doesn't eat rice."
    (output,) = Scorer([plain]).compare({"base": [line]}).itertuples()
    (reference,) = Scorer([line, plain]).compare({"base": [plain, plain]}).itertuples()
    assert [output.bleu, output.chrf, reference.bleu, reference.chrf] == pytest.approx([100] * 4)
    assert (output.note, reference.note[:19]) == ("", "1 of the references")


def test_one_corpus_written_in_three_ways_has_one_score(shared):
    folder = shared / "inputs/references"
    straight, curly, tokenised = (
        [pair.english for pair in load_corpus(folder / name).test]
        for name in ("straight", "curly", "tokenised")
    )
    output = [line.replace(" the ", " a ") for line in straight]
    expected = sacrebleu.corpus_bleu(output, [straight], lowercase=True).score
    assert {Scorer(each).bleu(output) for each in (straight, curly, tokenised)} == {expected}


def test_chrf_is_made_of_the_precision_and_the_recall():
    output = [" ".join(line.split()[:3]) for line in REFERENCES]
    (row,) = Scorer(REFERENCES).compare({"base": output}).itertuples()
    precision, recall = row.chrf_precision, row.chrf_recall
    assert precision == 100 > recall
    assert row.chrf == pytest.approx(5 * precision * recall / (4 * precision + recall))
    assert row.length_ratio == sacrebleu.corpus_bleu(output, [REFERENCES]).ratio


def test_outputs_that_are_short_empty_or_wrong():
    outputs = {"short": ["ab"], "empty": [""], "wrong": ["v w x y"], "three": ["a b c"]}
    results = Scorer(["a b c d"]).compare(outputs)
    assert list(results.chrf_precision) == [100, 0, 0, 100]
    assert results.chrf_recall[0] == pytest.approx(100 * (2 / 4 + 1 / 3) / 2)
    assert list(results.chrf_recall[1:3]) == [0, 0]
    assert "no word matches" in results.note[2]
    assert "four words" in results.note[3]
    (backwards,) = Scorer(["a b c d"]).compare({"base": ["d c b a"]}).itertuples()
    assert (backwards.chrf_precision, backwards.note) == (25, "")
    assert Scorer(["a"]).compare({}).empty
    with pytest.raises(KmrError, match="0 outputs against 0"):
        Scorer([]).bleu([])


@pytest.mark.parametrize(
    ("reference", "output", "chosen", "used"),
    [
        ("我们明天去首尔。", "我们明天去釜山。", None, "zh"),
        ("저는 내일 서울에 갑니다.", "저는 내일 서울로 갑니다.", None, "char"),
        ("저는 내일 서울에 갑니다.", "저는 내일 서울에 가요.", "intl", "intl"),
        ("We say 서울 for Seoul.", "We say 서울 for Busan.", None, "13a"),
    ],
)
def test_the_tokeniser_fits_the_language_or_is_chosen(reference, output, chosen, used):
    (row,) = Scorer([reference], tokenizer=chosen).compare({"base": [output]}).itertuples()
    theirs = sacrebleu.corpus_bleu([output], [[reference]], lowercase=True, tokenize=used)
    assert row.bleu == theirs.score
    assert f"|tok:{used}|" in row.bleu_signature


def test_an_unknown_tokeniser_is_refused_with_the_choices():
    with pytest.raises(KmrError, match=r"no tokeniser 'ko'.*ko-mecab"):
        Scorer(["물"], tokenizer="ko").bleu(["물"])
