"""A run that aligns with ibm4 says first roughly how long it will take."""

import re
from dataclasses import replace

import pytest

import kmr
from kmr._support.progress import showing_progress
from kmr.testbed.experiment._jobs import list_jobs
from kmr.testbed.experiment.systems import chosen_systems
from kmr.testbed.workers._estimate import ibm4_seconds, say_how_long

THESIS = kmr.Settings.of_protocol("thesis")


def jobs_of(corpus, *systems, settings=THESIS):
    return list_jobs({"": kmr.Study(corpus, settings)}, chosen_systems(systems), None)


@pytest.fixture(scope="module")
def long_pairs(small_corpus):
    corpus = kmr.load_corpus(small_corpus)
    return replace(corpus, train=[kmr.Pair("물", "water " * 60)] * 1000)


@pytest.mark.parametrize(
    ("name", "pairs", "measured"), [("everyday", None, 90), ("ntrex", 500, 40)]
)
def test_the_estimate_is_near_what_was_measured(shared, monkeypatch, name, pairs, measured):
    monkeypatch.setenv("KMR_DATA", str(shared))
    corpus = kmr.load_corpus(name)
    jobs = jobs_of(replace(corpus, train=corpus.train[:pairs]), "base")
    assert ibm4_seconds(jobs) == [pytest.approx(measured, rel=0.25)]


def test_it_grows_with_the_alignments_and_shrinks_with_the_workers(long_pairs, capsys, monkeypatch):
    monkeypatch.setenv("KMR_THREADS", "1")
    three, carried = ("base", "thesis", "induced"), replace(THESIS, realign=False)
    with showing_progress():
        say_how_long(jobs_of(long_pairs, "base"), 1)
        say_how_long(jobs_of(long_pairs, *three), 1)
        say_how_long(jobs_of(long_pairs, *three), 8)
        say_how_long(jobs_of(long_pairs, *three, settings=carried), 1)
    one, *others = map(int, re.findall(r"roughly (\d+)", capsys.readouterr().err))
    assert others == [3 * one, one, one]


@pytest.mark.parametrize(("aligner", "said"), [("ibm4", True), ("eflomal", False)])
def test_it_is_said_before_any_tagging(long_pairs, capsys, monkeypatch, aligner, said):
    monkeypatch.setattr(kmr.Study, "analysed", lambda *_: 1 / 0)
    with showing_progress(), pytest.raises(ZeroDivisionError):
        kmr.run(long_pairs, ["base"], replace(THESIS, aligner=aligner))
    assert ("roughly" in capsys.readouterr().err) == said
