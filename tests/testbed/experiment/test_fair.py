"""The fair protocol: as many alignments for every system, and every choice made on tuning data."""

import json
from dataclasses import replace

import pandas as pd
import pytest
import sacrebleu

import kmr
from kmr.reorder.reordering import as_reorderer
from kmr.testbed.studies.folds import fold_studies

FAIR = kmr.Settings.of_protocol("fair", aligner="fast_align", distortions=(0, 12))


@pytest.fixture(scope="module")
def corpus(small_corpus):
    return kmr.load_corpus(small_corpus)


def diagonal(korean, english):
    pairs = zip(korean, english, strict=True)
    return [[(n, n * len(en) // len(ko)) for n in range(len(ko))] for ko, en in pairs]


def backwards(sentence):
    return range(len(sentence))[::-1]


def test_a_run_has_one_row_and_one_output_for_each_system(kmr_command, small_corpus, tmp_path):
    options = "--protocol", "fair", "--systems", "base,thesis", "--aligner", "fast_align"
    found = kmr_command("run", small_corpus, *options, "-o", tmp_path)
    assert "over a tuned baseline" in found.err and "only eflomal samples" in found.err
    results = pd.read_csv(tmp_path / "results.csv").set_index("system")
    assert list(results.index) == ["base", "thesis"]
    assert results.gain.thesis == pytest.approx(results.bleu.thesis - results.bleu.base, abs=1e-3)
    korean, english = ((tmp_path / f"held-out/test.{x}").read_text("utf-8") for x in ("ko", "en"))
    for system, row in results.iterrows():
        folder = tmp_path / system
        assert {path.name for path in folder.glob("weights.*")} == {
            f"weights.dl{limit}.json" for limit in (0, 6, 12, 20)
        }
        written = (folder / "test.en").read_text("utf-8")
        bleu = sacrebleu.corpus_bleu(written.splitlines(), [english.splitlines()], lowercase=True)
        assert row.bleu == pytest.approx(bleu.score, abs=1e-3)
        assert kmr_command("translate", "--model", folder, stdin=korean).out == written
        model = kmr.Model.load(folder)
        model.save(tmp_path / f"{system}-again")
        assert kmr.Model.load(tmp_path / f"{system}-again").chosen_limit == row.distortion


def test_a_run_with_no_protocol_says_what_its_gains_are_over(kmr_command, small_corpus, tmp_path):
    options = "--systems", "base,thesis", "--aligner", "fast_align", "-o", tmp_path
    assert kmr_command("run", small_corpus, *options).err.count("over an untuned baseline") == 1


@pytest.mark.parametrize("favoured", FAIR.distortions)
def test_no_limit_or_weight_is_chosen_on_held_out_pairs(corpus, tmp_path, favoured):
    """The held-out references become one limit's own output, which would score 100 if chosen."""
    kmr.run(corpus, "base", FAIR, output=tmp_path / "honest")
    model = kmr.Model.load(tmp_path / "honest/base")
    bait = model.translate([pair.korean for pair in corpus.test], favoured)
    test = [pair._replace(english=line) for pair, line in zip(corpus.test, bait, strict=True)]
    kmr.run(replace(corpus, test=test), "base", FAIR, output=tmp_path / "baited")
    baited = kmr.Model.load(tmp_path / "baited/base")
    assert (baited.chosen_limit, baited.tuned) == (model.chosen_limit, model.tuned)
    assert len(set(model.tuned.values())) == 2


def test_the_limit_is_the_best_on_the_tuning_set(corpus):
    at_each = kmr.run(corpus, "base", replace(FAIR, choose_limit=False, score_on="tune"))
    assert at_each.bleu.nunique() == 2
    assert kmr.run(corpus, "base", FAIR).distortion[0] == at_each.distortion[at_each.bleu.idxmax()]


def test_each_fold_chooses_on_its_own_training_pairs(corpus, monkeypatch, tmp_path):
    scored, score = [], kmr.Scorer.bleu

    def recording(scorer, lines):
        scored.append((list(scorer.references), score(scorer, lines)))
        return scored[-1][1]

    monkeypatch.setattr(kmr.Scorer, "bleu", recording)
    row = kmr.run(corpus, {"mine": backwards}, FAIR, folds=2, output=tmp_path).squeeze()
    folds = fold_studies(kmr.Study(corpus, FAIR), 2)
    for number, fold in enumerate(folds, 1):
        chosen_on, scores = zip(*scored[2 * number - 2 : 2 * number], strict=True)
        assert chosen_on == ([pair.english for pair in fold.corpus.tune],) * 2
        assert set(fold.corpus.test).isdisjoint(fold.corpus.tune)
        assert row[f"distortion_fold_{number}"] == FAIR.distortions[scores.index(max(scores))]
    assert len((tmp_path / "mine/folds.en").read_text("utf-8").splitlines()) == 300


def test_systems_at_different_limits_are_compared_with_base_at_its_own():
    rows = pd.DataFrame(
        {
            "system": ["base"] * 3 + ["mine"] * 3,
            "fold": [1, 2, 3] * 2,
            "line": [1, 2, 3] * 2,
            "distortion": [20, 12, 20, 0, 0, 6],
            "translation": ["i to school go now"] * 3 + ["i go to school now"] * 3,
        }
    ).assign(corpus="toy", seed=1, part="folds", limit_chosen=True, reference="i go to school now")
    base, mine = kmr.compare(rows).itertuples()
    assert (base.distortion, base.distortion_fold_2, mine.distortion) == (20, 12, 0)
    assert mine.gain == pytest.approx(100 - base.bleu)


@pytest.mark.parametrize("pool", [2, 3])
@pytest.mark.parametrize("system", ["base", "starter", "tree-twice", "best"])
def test_every_system_pools_as_many_alignments(corpus, system, pool):
    runs = []

    def aligner(korean, english):
        runs.append(korean)
        shift = len(runs)  # so that no two runs agree
        return [[(0, shift % len(words))] for words in english]

    study = kmr.Study(corpus, replace(FAIR, aligner=aligner, pool=pool))
    chosen = kmr.SYSTEMS[system]
    if system in ("tree-twice", "best"):  # spare the training
        tree = kmr.load_reorderer("tree")
        ready = kmr.TreeAndRules(tree, kmr.PrecedenceReorderer()) if system == "best" else tree
        chosen = replace(chosen, reorderer=ready)
    [(source, _, links)] = chosen._reorder(study).bitexts
    size = len(corpus.train)
    copies = {
        tuple(en for pair in links[n : n + size] for _, en in pair)
        for n in range(0, len(links), size)
    }
    assert len(copies) == pool
    if system == "base":
        assert runs == [study.train.source()] * pool and source == runs[0] * pool


def test_base_pools_different_samples():
    study = kmr.Study.of("phrasebook", kmr.Settings(pool=2))
    study.train = type(study.train)._make(column[:100] for column in study.train)
    [(_, _, links)] = kmr.SYSTEMS["base"]._reorder(study).bitexts
    assert links[:100] == study.links != links[100:]
    sides = study.source(), study.packed("train").target
    quick, usual = (kmr.align_corpus(*sides, name, 1001) for name in ("eflomal-1", "eflomal"))
    assert links[100:] == quick.links() != usual.links()


def test_english_to_korean(corpus, tmp_path):
    results = kmr.run(corpus, "base", replace(FAIR, direction="en-ko"), output=tmp_path)
    limit = json.loads((tmp_path / "base/limit.json").read_bytes())["limit"]
    assert list(results.distortion) == [limit]
    written = (tmp_path / "base/test.ko").read_text("utf-8").splitlines()
    assert kmr.Model.load(tmp_path / "base").translate(p.english for p in corpus.test) == written


def test_a_corpus_with_no_tuning_set_is_refused(corpus):
    with pytest.raises(kmr.KmrError, match="chosen on a tuning set"):
        kmr.run(replace(corpus, tune=[]), "base", replace(FAIR, aligner=diagonal))


def test_a_users_reorderer_sees_each_training_sentence_once(corpus):
    seen = []
    mine = kmr.System(reorderer=as_reorderer(lambda s: seen.append(s) or backwards(s)))
    study = kmr.Study(corpus, replace(FAIR, aligner=diagonal))
    [(source, _, _)] = mine._reorder(study).bitexts
    assert source == [tokens[::-1] for tokens in study.train.source()] * 3
    assert len(seen) == len(set(seen))


def test_the_limit_is_chosen_against_every_reference(corpus):
    """A second reference that is the losing limit's own output must make that limit win."""
    at_each = kmr.translations(corpus, "base", replace(FAIR, choose_limit=False, score_on="tune"))
    scores = kmr.compare(at_each)
    loser = scores.distortion[scores.bleu.idxmin()]
    lines = at_each.translation[at_each.distortion == loser]
    more = {(p.record, p.korean): (line,) for p, line in zip(corpus.tune, lines, strict=True)}
    assert kmr.run(replace(corpus, references=more), "base", FAIR).distortion[0] == loser
