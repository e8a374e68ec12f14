"""The neural translator is an extra. `make test-neural` runs its own tests."""

import subprocess
import sys

import pytest

import kmr

ADVICE = "needs PyTorch: install kmr with its extra"


@pytest.fixture(autouse=True)
def no_torch(monkeypatch):
    monkeypatch.setattr("kmr._support.extras.find_spec", lambda name: None)


@pytest.mark.parametrize(
    "flags",
    [("--decoder", "neural"), ("--systems", "base,hybrid"), ("--systems", "tree-positions")],
)
def test_a_run_says_what_to_install_before_any_work(kmr_command, tmp_path, flags):
    finished = kmr_command("run", *flags, "-o", tmp_path / "run")
    assert finished.status and ADVICE in finished.err and not (tmp_path / "run").exists()


@pytest.mark.parametrize("system", ["tree-positions", "hybrid"])
def test_training_from_python_says_the_same(small_corpus, system):
    with pytest.raises(kmr.KmrError, match=ADVICE):
        kmr.train(kmr.Study.of(small_corpus, kmr.Settings(aligner="fast_align")), system)


@pytest.mark.parametrize("file", ["network.npz", "hybrid.json"])
def test_so_does_opening_a_model(kmr_command, tmp_path, file):
    kmr.train().save(tmp_path)
    (tmp_path / file).touch()
    assert ADVICE in kmr_command("translate", "--model", tmp_path).err


def test_the_main_job_never_looks_for_it():
    program = """
import sys, kmr, kmr.cli
class Watch:
    def find_spec(self, name, *_):
        assert name not in ("torch", "kmr.testbed.translators.neural")
sys.meta_path.insert(0, Watch())
[getattr(kmr, name) for name in kmr.__all__]
kmr.run("phrasebook", ["base"])
"""
    subprocess.run([sys.executable, "-c", program], check=True)
