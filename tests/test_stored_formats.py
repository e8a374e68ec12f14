"""What users stored with a release must open in every later one. Never regenerate these files."""

import shutil
from itertools import product
from pathlib import Path

import pandas as pd
import pytest

import kmr
from kmr.display import Diff

STORED = Path(__file__).parent / "stored"
CORPUS = STORED / "format-1.tsv"
# Each release ran on that corpus, with --aligner fast_align.
RUNS = {
    "format-1": ("induced", "best"),  # release a3e715b, with --tune --distortion 6
    "release-76766e2": ("base", "precedence"),  # with --protocol thesis
    "release-fbe431d": ("na", "best"),  # with --protocol fair
}
MODELS = [f"{run}/{system}" for run, systems in RUNS.items() for system in systems]


@pytest.mark.parametrize("name", MODELS)
def test_a_released_model_translates_as_it_did(name, tmp_path):
    sentences = [pair.tagged for pair in kmr.load_corpus(CORPUS).test]
    away_from_its_run = shutil.copytree(STORED / name, tmp_path / "model")
    outputs = list((STORED / name).glob("test*.en"))
    assert outputs
    for folder, output in product([STORED / name, away_from_its_run], outputs):
        limit = int(output.stem.removeprefix("test.dl")) if ".dl" in output.name else None
        found = kmr.Model.load(folder).translate_tagged(sentences, limit)
        assert found == output.read_text("utf-8").splitlines()


@pytest.mark.parametrize("name", MODELS)
def test_a_released_model_is_checked_against_its_run(name, tmp_path):
    run, system = name.split("/")
    model = shutil.copytree(STORED / run, tmp_path / "run") / system
    for path in [path for path in model.rglob("*.*") if path.suffix != ".en"]:
        path.rename(tmp_path / "aside")
        with pytest.raises(kmr.KmrError, match=path.name):
            kmr.Model.load(model)
        (tmp_path / "aside").rename(path)


@pytest.mark.parametrize("run", RUNS)
def test_a_released_run_is_compared_as_it_was_scored(run):
    corpus = None if (STORED / run / "held-out").exists() else CORPUS
    scores = Diff(STORED / run, *RUNS[run], corpus=corpus).scores
    recorded = pd.read_csv(STORED / run / "results.csv").tail(2)  # at the widest limit
    assert list(scores.bleu) == pytest.approx(list(recorded.bleu), abs=1e-3)


@pytest.mark.parametrize("run", RUNS)
def test_a_released_run_folder_can_be_run_into(run, tmp_path):
    folder, (again, other) = shutil.copytree(STORED / run, tmp_path / "run"), RUNS[run]
    with pytest.warns(UserWarning, match=f"still holds {other} "):
        kmr.run(CORPUS, {again: "thesis"}, kmr.Settings(aligner="fast_align"), output=folder)
    assert (folder / again / "test.dl0.en").exists()
    model = kmr.Model.load(folder / again)
    assert (model.tuned, model.chosen_limit, model.monotone) == ({}, None, None)
    assert kmr.Model.load(folder / other).translator
