"""Programs that used the jobs, the trainings and the subclasses of earlier releases."""

from dataclasses import dataclass

import pytest

import kmr
from kmr.experiment.grid import Outcome, cells, finish
from kmr.experiment.job import Job, run_job
from kmr.experiment.model import orders_to_decode
from kmr.testbed.experiment.pipeline import run_system
from kmr.testbed.experiment.training import FinishedTraining, Training

QUICK = kmr.Settings(aligner="fast_align", distortions=(6,))


@pytest.fixture(scope="module")
def study(small_corpus):
    return kmr.Study.of(small_corpus, QUICK)


@pytest.fixture(scope="module")
def expected(study):
    return list(kmr.translations(study.corpus, "thesis", QUICK).translation)


def test_jobs_and_cells_give_what_a_run_gives(study, expected):
    job = Job(study, "thesis")
    assert job.translations == {6: expected} and job.seems_trained()
    assert job.files() == run_job(study.corpus, QUICK, "thesis")
    assert job.files()["test.dl6.en"].decode().splitlines() == expected
    [cell] = cells({"": study}, {"thesis": kmr.SYSTEMS["thesis"]}, None)
    [(done, outcome)] = finish([cell], None, True)
    assert done is cell and isinstance(outcome, Outcome) and outcome.files == cell.job().files()
    bleu = kmr.Scorer([pair.english for pair in study.corpus.test]).bleu(expected)
    assert outcome.bleu == f"{bleu:.2f} at limit 6"
    assert run_system(study, cell.system).bleu == {6: bleu}


def test_trainings_give_what_a_run_gives(study, expected):
    training = Training(kmr.SYSTEMS["thesis"], study)
    for each in training, FinishedTraining(training.model, study):
        orders = orders_to_decode(each.front_end, study.test.korean)
        assert each.decode(orders, 6, {}) == expected
        assert kmr.Model.behind(each.front_end, each.folder).decode(orders, 6) == expected


def test_a_subclass_of_system_keeps_its_hooks(study, expected):
    @dataclass(frozen=True)
    class OwnFrontEnd(kmr.System):
        def front_end(self, study):
            return kmr.SYSTEMS["thesis"].front_end(study)

    class Wrapping(kmr.System):
        def train(self, study):
            return super().train(study)

    for system in OwnFrontEnd(), Wrapping(reorderer=kmr.RuleReorderer()):
        assert run_system(study, system).translations == {6: expected}


@pytest.mark.parametrize("realign", [False, True])
@pytest.mark.parametrize("hook", ["link", "align"])
def test_a_subclass_of_study_keeps_its_hooks(study, hook, realign):
    def first_words(korean, english):
        return [[(0, 0)] for _ in korean]

    hooks = {
        "link": lambda self, *sides: first_words(*sides),
        "align": lambda self, *sides: kmr.align_corpus(*sides, first_words),
    }
    Own = type("Own", (kmr.Study,), {hook: hooks[hook]})
    own = Own(study.corpus, kmr.Settings(realign=realign))
    usual = kmr.Study(study.corpus, kmr.Settings(realign=realign, aligner=first_words))
    first, second = (run_system(each, kmr.SYSTEMS["thesis"]).translations for each in (own, usual))
    assert first == second


@pytest.mark.parametrize(("system", "alignments"), [("thesis", 1), ("starter", 1), ("induced", 2)])
def test_only_rules_that_are_learned_need_the_old_order_aligned(study, system, alignments):
    seen = []

    def aligner(korean, english):
        seen.append(korean)
        return [[(0, 0)] for _ in korean]

    kmr.run(study.corpus, system, kmr.Settings(aligner=aligner, realign=True, distortions=(0,)))
    assert len(seen) == alignments
    assert (study.train.source() in seen) == (system == "induced")
