"""What users stored with a release must open in every later one. Never regenerate these files."""

import shutil
from pathlib import Path

import pytest

import kmr

RUN = Path(__file__).parent / "stored" / "format-1"
CORPUS = RUN.with_name("format-1.tsv")


@pytest.mark.parametrize("system", ["induced", "best"])
def test_a_format_1_model_translates_as_it_did(system):
    sentences = [pair.tagged for pair in kmr.load_corpus(CORPUS).test]
    expected = (RUN / system / "test.dl6.en").read_text("utf-8").splitlines()
    assert kmr.Model.load(RUN / system).translate_tagged(sentences) == expected


def test_a_format_1_run_folder_can_be_run_into(tmp_path):
    shutil.copytree(RUN, tmp_path / "run")
    kmr.run(CORPUS, ["induced"], kmr.Settings(aligner="fast_align"), output=tmp_path / "run")
    assert (tmp_path / "run/induced/test.dl0.en").exists()
    assert (tmp_path / "run/best/model.json").exists()
