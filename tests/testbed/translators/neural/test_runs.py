"""Whole runs, on a made-up corpus that is small and regular enough to be learned in seconds."""

import json
import os
import random
import shutil
import subprocess
import sys
import time
from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd
import pytest

import kmr
from kmr.testbed.models.model import orders_to_decode
from kmr.testbed.translators.neural.hybrid import Balance, Hybrid
from kmr.testbed.translators.neural.vocabulary import Vocabulary

WHO = {"나": "I", "너": "You", "우리": "We", "그들": "They"}
WHAT = {"빵": "bread", "물": "water", "커피": "coffee", "우유": "milk", "종이": "paper"}
HOW = {"사": "buy", "팔": "sell", "만들": "make", "찾": "seek"}
WHERE = {"학교": "school", "집": "home", "직장": "work"}
RUN = ["--decoder", "neural", "--epochs", "3"]


def pair(who, what, how, where):
    korean = f"{who}|NP 는|JX {where}|NNG 에서|JKB {what}|NNG 를|JKO {how}|VV ㄴ다|EF .|SF"
    return korean, f"{WHO[who]} {HOW[how]} {WHAT.get(what, what)} at {WHERE[where]} ."


@pytest.fixture(scope="module")
def corpus(tmp_path_factory):
    folder, draw = tmp_path_factory.mktemp("corpus"), random.Random(1)
    pairs = [pair(*words) for words in product(WHO, WHAT, HOW, WHERE)]
    draw.shuffle(pairs)
    rare = [pair(*map(draw.choice, ([*WHO], [f"x{n}"], [*HOW], [*WHERE]))) for n in range(60)]
    for name, part in {
        "test": pairs[:20],
        "tune": pairs[20:40],
        "train": pairs[40:] + rare,
    }.items():
        (folder / f"{name}.tsv").write_text("".join(f"{k}\t{e}\n" for k, e in part), "utf-8")
    return folder


def command(corpus, output, *flags):
    links = corpus.with_name("links")
    links.write_text("0-0 2-4 3-3 4-2 6-1 8-5\n" * 260)
    flags += "--alignments", links, "-o", output
    return [sys.executable, "-m", "kmr", "run", corpus, *RUN, *flags]


@pytest.fixture(scope="module")
def run(corpus, tmp_path_factory):
    output = tmp_path_factory.mktemp("run")
    arguments = command(corpus, output, "--systems", "base,tree,best,tree-positions,hybrid")
    (output.parent / "log").write_bytes(
        subprocess.check_output(arguments, stderr=subprocess.STDOUT)
    )
    return output


def test_every_system_learns_the_language(run):
    results = pd.read_csv(run / "results.csv")
    assert len(results) == 10 and results.bleu.min() > 90
    assert (run / "base/test.dl0.en").read_bytes() == (run / "base/test.dl6.en").read_bytes()
    assert "torch" in json.loads((run / "run.json").read_bytes())["versions"]


def test_it_shows_progress_and_trains_no_network_twice(run):
    log = (run.parent / "log").read_text("utf-8")
    assert log.count("Epoch 3 of 3") == 3 and "tuning BLEU" in log  # base, tree, tree-positions
    curve = kmr.Model.load(run / "base").translator.curve
    assert [row["epoch"] for row in curve] == [1, 2, 3] and curve[2]["loss"] < curve[0]["loss"]


@pytest.mark.parametrize("system", ["base", "tree-positions", "hybrid"])
def test_translate_repeats_the_run(run, corpus, kmr_command, system):
    korean = "".join(f"{each.tagged}\n" for each in kmr.load_corpus(corpus).test)
    finished = kmr_command("translate", "--tagged", "--model", run / system, stdin=korean)
    assert finished.out == (run / system / "test.dl6.en").read_text("utf-8")


@pytest.mark.parametrize("system", ["base", "hybrid"])
def test_an_unknown_word_is_copied_or_transcribed(run, system):
    model = kmr.Model.load(run / system)
    sentence = kmr.Sentence.parse(pair("우리", "김치", "팔", "집")[0])
    assert model.translate_tagged([sentence]) == ["We sell 김치 at home."]
    assert model.transcribing().translate_tagged([sentence]) == ["We sell gimchi at home."]


@pytest.mark.parametrize("system", ["tree-positions", "hybrid"])
def test_one_line_comes_out_for_each_that_goes_in(run, kmr_command, system):
    lines = ["", "😀", "  ", "<b>&amp; | 가 \\", "나는 물을 산다. " * 30, "빵"]
    finished = kmr_command("translate", "--model", run / system, stdin="\n".join(lines))
    output = finished.out.splitlines()
    assert [bool(line) for line in output] == [bool(line.strip()) for line in lines]
    assert output[1] == "😀"


def test_nothing_stored_is_a_pickle(run):
    files = [path for path in run.rglob("*") if path.is_file() and path.stat().st_size]
    texts = {".json", ".csv", ".en", ".ko", ".order", ".rules"}
    assert {path.suffix for path in files} == {".npz", *texts}
    for path in run.rglob("*.npz"):
        with np.load(path, allow_pickle=False) as arrays:
            assert all(array.dtype != object for array in arrays.values())


def test_a_killed_run_resumes_to_the_same_model(run, corpus, tmp_path):
    arguments = command(corpus, tmp_path / "run", "--systems", "base")
    fresh = os.environ | {"KMR_CACHE": str(tmp_path / "cache"), "KMR_THREADS": "1"}
    with subprocess.Popen(arguments, env=fresh, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None and not list(tmp_path.rglob("checkpoint.npz")):
            time.sleep(0.05)
        process.kill()
    log = subprocess.run(arguments, env=fresh, capture_output=True, text=True, check=True).stderr
    assert "Resuming" in log and "Epoch 1 of" not in log and "Epoch 3 of" in log
    for name in ("base/network.npz", "base/test.dl6.en"):
        assert (tmp_path / "run" / name).read_bytes() == (run / name).read_bytes()
    assert not list(tmp_path.rglob("checkpoint.npz"))


def rewritten(path, **changes):
    with np.load(path) as arrays:
        arrays = dict(arrays)
    np.savez(path, **arrays | changes)


@pytest.mark.parametrize(
    ("file", "damage", "cause"),
    [
        ("network.npz", lambda path: path.write_bytes(path.read_bytes()[:999]), "not a sound"),
        ("network.npz", lambda path: rewritten(path, version=np.int64(2)), "format version 2"),
        ("network.npz", lambda path: rewritten(path, **{"embedding.weight": [1.0]}), "not a sound"),
        ("hybrid.json", lambda path: path.write_text("{"), "hybrid's weights"),
        ("hybrid.json", lambda path: path.write_text('{"version": 1, "weights": {}}'), "weights"),
        ("hybrid.json", lambda path: path.write_text('{"version": 2}'), "format version 2"),
    ],
)
def test_a_damaged_model_is_named(run, tmp_path, kmr_command, file, damage, cause):
    shutil.copytree(run / "hybrid", tmp_path / "model")
    [path] = tmp_path.rglob(file)
    damage(path)
    finished = kmr_command("translate", "--model", tmp_path / "model", stdin="물")
    assert finished.status == 1 and str(path) in finished.err and cause in finished.err


def test_a_folder_never_holds_two_kinds_of_model(run, corpus, tmp_path):
    shutil.copytree(run, tmp_path / "run")
    with pytest.raises(kmr.KmrError, match="another kind of model"):
        kmr.Model.load(run / "base").save(tmp_path / "run/hybrid")
    kmr.run(corpus, ["base"], kmr.Settings(aligner="fast_align"), output=tmp_path / "run")
    assert not (tmp_path / "run/base/network.npz").exists()


def test_a_hybrids_network_reads_the_korean_as_it_is(run, corpus, monkeypatch):
    model, sentence = kmr.Model.load(run / "hybrid"), kmr.load_corpus(corpus).test[0].tagged
    read, seen = Vocabulary.read, set()
    monkeypatch.setattr(Vocabulary, "read", lambda *a: seen.add(tuple(a[1])) or read(*a))
    model.translate_tagged([sentence])
    assert seen == {tuple(sentence.tokens())}
    assert model.front_end.reorderer.reorder(sentence).result != sentence


def test_a_hybrid_takes_ones_own_reorderer_and_tunes_its_balance(corpus, tmp_path):
    study = kmr.Study.of(corpus, kmr.Settings(aligner="fast_align", epochs=1, tune=True))
    model = kmr.train(study, replace(kmr.SYSTEMS["hybrid"], reorderer=kmr.RuleReorderer()))
    hybrid, particle = model.translator, "를|JKO"  # which the thesis's rules delete
    assert particle in hybrid.neural.vocabulary.source and not hybrid.phrases.table.lookup(
        [particle]
    )
    tune = study.packed("tune")
    trials = model.translator.trials(orders_to_decode(model.front_end, tune.korean), tune.target)
    assert trials[model.translator.balance] == max(trials.values()) > min(trials.values())
    neural = replace(model.translator.neural, beam=2)
    Hybrid(model.translator.phrases, neural, Balance(4, 2)).save(tmp_path)
    assert (Hybrid.load(tmp_path).balance, Hybrid.load(tmp_path).neural.beam) == ((4, 2), 2)


def test_english_to_korean_over_folds(corpus):
    settings = kmr.Settings(aligner="fast_align", decoder="neural", direction="en-ko", epochs=2)
    lines = kmr.translations(corpus, ["base"], settings, folds=2)
    assert lines.translation.str.contains("학교에서|집에서|직장에서").mean() > 0.9
