import errno
import os
import signal
import subprocess
import sys
import zipfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

import kmr
from kmr import KmrError, Settings
from kmr._support.progress import showing_progress
from kmr.testbed.caching.cache import Cache
from kmr.testbed.studies.study import Study

QUICK = Settings(aligner="fast_align", distortions=(0,))

# Runs kmr, and sends it a signal just before a stage's result would be put in its place.
STOPPED_RUN = """
import os, signal, sys
from kmr.cli import main
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job would ignore it
stage, number = sys.argv.pop(1), int(sys.argv.pop(1))
replace = os.replace
def stop_then_replace(scratch, path):
    *_, folder, _, name = os.fspath(path).split(os.sep)
    if name == stage or (name == "result" and folder == stage):
        os.kill(os.getpid(), number)
    replace(scratch, path)
os.replace = stop_then_replace
main()
"""


def contents(folder):
    files = (path for path in sorted(folder.rglob("*")) if path.is_file())
    return {str(path.relative_to(folder)): path.read_bytes() for path in files}


@pytest.fixture
def own_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("KMR_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.mark.skipif(os.name == "nt", reason="stops the run with Unix signals")
def test_a_run_stopped_at_each_stage_resumes_with_the_same_results(small_corpus, tmp_path):
    rows = small_corpus.read_text("utf-8")
    corpus = tmp_path / "new.tsv"  # not quite the phrasebook, so that Kiwi really runs
    corpus.write_text(rows.replace("요.\t", "요 .\t"), "utf-8")
    arguments = ["run", corpus, "--systems", "induced", "--aligner", "fast_align"]
    arguments += ["--distortion", "6", "--tune", "-o"]

    def run(stage, number, name, **environment):
        return subprocess.run(
            [sys.executable, "-c", STOPPED_RUN, stage, str(number), *arguments, tmp_path / name],
            env=os.environ | {"KMR_CACHE": str(tmp_path / f"{name}-cache"), **environment},
            capture_output=True,
            text=True,
        )

    # Another hash seed and another number of cores must make no difference either.
    whole = run("never", 0, "whole", PYTHONHASHSEED="1", KMR_THREADS="1")
    assert whole.returncode == 0, whole.stderr
    stages = ["tagging", "alignment", "induced rules", "language-model", "model", "tuning"]
    reused = ""
    for stage in [*stages, "translation", "model.json"]:
        number = signal.SIGINT if stage == "model" else signal.SIGKILL
        stopped = run(stage, int(number), "stopped", PYTHONHASHSEED="2")
        assert stopped.returncode in (-signal.SIGKILL, 130), (stage, stopped.stderr)
        assert "Traceback" not in stopped.stderr
        assert not (tmp_path / "stopped/results.csv").exists()
        reused += stopped.stderr
    assert all(f"{stage}: cached" in reused for stage in stages)
    assert run("never", 0, "stopped").stdout == whole.stdout
    assert contents(tmp_path / "stopped") == contents(tmp_path / "whole")


def test_a_full_disk_is_reported_and_leaves_no_partial_result(small_corpus, tmp_path, own_cache):
    def full(*_, **__):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("kmr.testbed.models.casing.write_casing", full)
        with pytest.raises(KmrError, match="No space left"):
            kmr.run(small_corpus, ["base"], QUICK, output=tmp_path / "run")
    assert not list(own_cache.glob("*/model/*/result"))
    assert not list(tmp_path.rglob("*partial"))
    assert len(kmr.run(small_corpus, ["base"], QUICK, output=tmp_path / "run")) == 1


def test_a_second_run_computes_nothing(small_corpus, tmp_path, capsys):
    corpus = tmp_path / "new.tsv"  # not quite the phrasebook, whose tags need no cache
    corpus.write_text(small_corpus.read_text("utf-8").replace("요.\t", "요 .\t"), "utf-8")
    first = kmr.run(corpus, ["induced"], QUICK)
    with showing_progress():
        assert kmr.run(corpus, ["induced"], QUICK).equals(first)
    lines = capsys.readouterr().err.splitlines()
    steps = [line.partition(":")[0] for line in lines if not line.endswith(": cached")]
    assert steps == ["== induced", "Scoring"]


def test_no_change_meets_a_stale_cache(small_corpus, tmp_path):
    corpus = kmr.load_corpus(small_corpus)
    mine = replace(QUICK, rules=kmr.parse_rules("에 → E()%SPN"))
    changes = {
        "nothing": (corpus, mine),
        "a rule": (corpus, replace(mine, rules=kmr.parse_rules("에 → E()%SCI"))),
        "the heuristic": (corpus, replace(mine, heuristic="union")),
        "the aligner": (corpus, replace(mine, aligner="hmm")),
        "realigning": (corpus, replace(mine, realign=True)),
        "a training pair": (replace(corpus, train=corpus.train[1:]), mine),
        "a test pair": (replace(corpus, test=corpus.test[1:]), mine),
    }
    made = []
    for name, (changed, settings) in changes.items():
        kmr.run(changed, ["custom"], settings, output=tmp_path / name)
        made.append(tuple(contents(tmp_path / name / "custom").values()))
    assert len(set(made)) == len(changes)


def test_a_damaged_entry_is_made_again(small_corpus, own_cache):
    first = kmr.run(small_corpus, ["base"], QUICK)
    for path in own_cache.glob("*/*/*/result/*"):
        path.write_bytes(path.read_bytes()[:20])
    assert kmr.run(small_corpus, ["base"], QUICK).equals(first)


def test_runs_that_share_a_cache_do_the_work_once(tmp_path):
    made = []

    def make(folder):
        made.append(folder)
        (folder / "value").write_text("whole")

    with ThreadPoolExecutor(4) as pool:
        entries = pool.map(lambda _: Cache(tmp_path).entry("stage", "same", [], make), range(8))
        assert {(entry / "value").read_text() for entry in entries} == {"whole"}
    assert len(made) == 1


@pytest.mark.parametrize("name", ["results.csv", "base/test.dl0.en", "base/casing.json"])
@pytest.mark.parametrize("edited", [False, True])
def test_a_run_never_overwrites_the_users_files(small_corpus, tmp_path, name, edited):
    if edited:
        kmr.run(small_corpus, ["base"], QUICK, output=tmp_path)
    (tmp_path / "base").mkdir(exist_ok=True)
    (tmp_path / name).write_text("my work")
    with pytest.raises(KmrError, match="left alone"):
        kmr.run(small_corpus, ["base"], QUICK, output=tmp_path)
    assert (tmp_path / name).read_text() == "my work"


def test_a_rerun_removes_its_own_stale_files_and_keeps_the_users(small_corpus, tmp_path):
    kmr.run(small_corpus, ["base"], replace(QUICK, distortions=(3,)), output=tmp_path)
    (tmp_path / "base/notes.txt").write_text("my work")
    kmr.run(small_corpus, ["base"], QUICK, output=tmp_path)
    assert not (tmp_path / "base/test.dl3.en").exists()
    assert (tmp_path / "base/notes.txt").read_text() == "my work"


def test_models_and_caches_hold_no_pickle(small_corpus, tmp_path, own_cache):
    kmr.run(small_corpus, ["induced"], QUICK, output=tmp_path / "run")
    files = [path for path in tmp_path.rglob("*") if path.is_file()]
    archives = [path for path in files if zipfile.is_zipfile(path)]
    assert len(archives) >= 4
    for path in files:
        if path in archives:
            assert all(a.dtype != object for a in np.load(path, allow_pickle=False).values())
        else:
            path.read_text("utf-8")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"format": 1', '"format": 3', "newer release"),
        ('"rules"', '"os:system"', "newer release"),
        ('"orders"', '"other"', "does not describe a model"),
        ("{", "", "damaged"),
    ],
)
def test_a_model_that_is_not_understood_is_refused(small_corpus, tmp_path, old, new, message):
    kmr.run(small_corpus, ["base"], QUICK, output=tmp_path)
    description = tmp_path / "base/model.json"
    description.write_text(description.read_text().replace(old, new))
    with pytest.raises(KmrError, match=message):
        kmr.Model.load(tmp_path / "base")


def test_tags_from_another_kiwi_are_reported(small_corpus, tmp_path, monkeypatch):
    kmr.run(small_corpus, ["base"], QUICK, output=tmp_path)
    for module in ("front_end", "phrasebook"):
        monkeypatch.setattr(f"kmr.testbed.experiment.{module}.tagger_version", lambda *_: "Kiwi 9")
    with pytest.warns(UserWarning, match="Kiwi 9 is installed"):
        kmr.Model.load(tmp_path / "base")
    with pytest.raises(KmrError, match="Kiwi 9 is installed"):
        _ = Study.of("phrasebook").links
