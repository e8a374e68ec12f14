import json
from collections import Counter
from dataclasses import replace

import pandas as pd
import pytest
import sacrebleu

import kmr
from kmr.testbed.corpus import Pair
from kmr.testbed.studies.folds import fold_studies

QUICK = kmr.Settings(aligner="fast_align", distortions=(6,))


@pytest.fixture(scope="module")
def corpus(small_corpus):
    whole = kmr.load_corpus(small_corpus)
    twins = [Pair(pair.korean, f"Well, {pair.english}") for pair in whole.train[:30]]
    return replace(whole, train=whole.train + twins)


@pytest.mark.parametrize("tune", [False, True])
def test_every_pair_is_held_out_once_and_shares_no_sentence_with_its_fold(corpus, tune):
    folds = [s.corpus for s in fold_studies(kmr.Study(corpus, replace(QUICK, tune=tune)), 3)]
    every = Counter(corpus.train + corpus.tune + corpus.test)
    assert Counter(pair for fold in folds for pair in fold.test) == every
    for fold in folds:
        assert Counter(fold.train + fold.tune + fold.test) == every
        assert kmr.count_shared(fold.test, fold.train + fold.tune) == 0
        assert bool(fold.tune) == tune


def test_folds_for_choosing_leave_the_test_set_alone(corpus):
    folds = fold_studies(kmr.Study(corpus, replace(QUICK, score_on="tune")), 3)
    assert {pair for s in folds for pair in s.corpus.test} == {*corpus.train, *corpus.tune}
    assert not {pair for s in folds for pair in s.corpus.train} & {*corpus.test}


def test_nothing_in_a_fold_sees_its_held_out_pairs(corpus):
    """Each pair's English gets a word of its own, which no aligner or output may then show."""
    every = corpus.train + corpus.tune + corpus.test
    marked = [pair._replace(english=f"mark{n} {pair.english}") for n, pair in enumerate(every)]
    aligned = []

    def aligner(korean, english):
        aligned.append({words[0] for words in english})
        return kmr.align_corpus(korean, english, "fast_align")

    settings = replace(QUICK, aligner=aligner, realign=True)
    marked = replace(corpus, train=marked, tune=[], test=[])
    table = kmr.translations(marked, "induced", settings, folds=2)
    assert len(aligned) == 4 and table.translation.str.contains("ark").any()
    for fold, rows in table.groupby("fold"):
        secret = set(rows.reference.str.split().str[0])
        assert not secret & (aligned[2 * fold - 2] | aligned[2 * fold - 1])
        assert not secret & set(kmr.tokenize(" ".join(rows.translation).lower()))


def test_folds_are_pooled_then_scored(kmr_command, small_corpus, tmp_path):
    options = "--systems", "base,thesis", "--aligner", "fast_align", "--distortion", 6
    found = kmr_command("run", small_corpus, *options, "--folds", 3, "-o", tmp_path)
    assert "gain_fold_3" in found.out
    references, base, thesis = (
        (tmp_path / name).read_text("utf-8").splitlines()
        for name in ("folds.en", "base/folds.dl6.en", "thesis/folds.dl6.en")
    )

    def gain(rows):
        old, new = (
            sacrebleu.corpus_bleu(lines[rows], [references[rows]], lowercase=True).score
            for lines in (base, thesis)
        )
        return pytest.approx(new - old, abs=1e-3)

    row = pd.read_csv(tmp_path / "results.csv").iloc[1]
    first = len(fold_studies(kmr.Study.of(small_corpus), 3)[0].corpus.test)
    assert (len(references), row.gain) == (300, gain(slice(None)))
    assert row.gain_fold_1 == gain(slice(first))
    assert row.gain_low < row.gain < row.gain_high
    assert json.loads((tmp_path / "run.json").read_bytes())["folds"] == 3


def test_a_system_says_that_it_was_designed_on_pairs_of_the_folds(corpus):
    results = kmr.run(replace(corpus, name="everyday"), "base,starter", QUICK, folds=2)
    assert ["designed on the tuning set" in note for note in results.note] == [False, True]


def test_a_warning_that_systems_share_is_given_once(small_corpus, write, kmr_command, tmp_path):
    curly = write("everyday/all.tsv", small_corpus.read_text("utf-8").replace("'", "\u2019"))
    options = "--systems", "base,starter", "--folds", 2, "--aligner", "fast_align"
    said = kmr_command("run", curly.parent, *options, "-o", tmp_path / "run").err
    assert said.count("had curly quotes") == said.count("designed on the tuning set") == 1


def test_links_from_outside_cannot_be_folded(corpus):
    with pytest.raises(kmr.KmrError, match="folds hold out"):
        kmr.run(corpus, "base", replace(QUICK, alignments=("my.links",)), folds=3)


def test_only_the_same_sentences_are_compared(corpus):
    table = kmr.translations(corpus, "base,thesis", QUICK)
    assert kmr.compare(table).equals(kmr.run(corpus, "base,thesis", QUICK))
    with pytest.raises(kmr.KmrError, match="same sentences"):
        kmr.compare(table.iloc[1:])


def test_every_reference_counts(corpus):
    base = kmr.translations(corpus, "base", QUICK).translation
    more = {
        (pair.record, pair.korean): (line,) for pair, line in zip(corpus.test, base, strict=True)
    }
    (row,) = kmr.run(replace(corpus, references=more), "base", QUICK).itertuples()
    assert (round(row.bleu), row.bleu_signature[:7]) == (100, "nrefs:2")
