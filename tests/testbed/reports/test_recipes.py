"""The thesis's tables as functions of a study, each against a plainer way of counting."""

from dataclasses import replace

import pandas as pd
import pytest

import kmr
from kmr.align.symmetrize import HEURISTICS
from kmr.testbed.reports import analysis


@pytest.fixture(scope="module")
def study():
    return kmr.Study.of("phrasebook")


@pytest.mark.parametrize("as_printed", [False, True])
def test_each_symmetrisation_has_the_retention_of_its_own_links(study, as_printed, monkeypatch):
    study, pairs = study._with(as_printed=as_printed), list(study.linked_pairs())[:400]
    monkeypatch.setattr(study, "linked_pairs", lambda: iter(pairs))
    monkeypatch.setattr("kmr.rules.batches._BATCH", 150)
    table = kmr.symmetrization_table(study).set_index("heuristic")
    assert tuple(table.index) == HEURISTICS
    for name, row in table.iterrows():
        joined = [p._replace(links=kmr.symmetrize(*p[2:4], name)) for p in pairs]
        total = kmr.retention(kmr.verdicts(joined, as_printed=as_printed)).iloc[-1]
        assert row.links == sum(len(pair.links) for pair in joined)
        assert list(row.drop("links")) == list(total.drop("tag"))


def test_the_tables_agree_with_one_another(study, monkeypatch):
    monkeypatch.setattr("kmr.rules.batches._BATCH", 500)
    rules = kmr.parse_rules("에|JKB -> E()%SPN")
    corpus, coverage = kmr.corpus_table(study), kmr.coverage_table(study, rules)
    count = sum(each == ("에", "JKB") for line in study.train.korean for each in line)
    assert list(corpus.korean_morphemes) == list(coverage.morphemes)
    assert corpus.english_words[2] == sum(map(len, study.test.english))
    assert kmr.retention_table(study).total.iloc[-1] == coverage.functional[0]
    assert kmr.effect_table(study, rules).wins[0] == coverage.reordered[0] == count


def test_each_example_is_a_test_sentence_with_a_move_of_its_type(study):
    examples = kmr.worked_examples(study)
    assert {"PI", "CI"} <= set(examples.type) and examples.korean.is_unique
    for row in examples.itertuples():
        assert (row.korean, row.reference) in [pair[:2] for pair in study.corpus.test]
        assert row.type in [move.movement.major_type for move in row.reordering.moves]


def test_no_rules_give_empty_tables(study):
    assert kmr.worked_examples(study, []).empty and kmr.effect_table(study, []).empty
    assert kmr.movement_summary([]).empty


def test_a_stored_table_is_its_recipe_on_everyday(study, monkeypatch):
    other = kmr.Study(replace(study.corpus, test=study.corpus.test[:7]))
    monkeypatch.setattr(analysis, "everyday_study", lambda: other)
    pd.testing.assert_frame_equal(analysis.corpus(), kmr.corpus_table(other))
