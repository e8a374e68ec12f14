"""A run folder or a model is whole, or says that it is not."""

import errno
import os
import shutil
from contextlib import suppress
from dataclasses import replace
from itertools import count
from pathlib import Path

import pytest

import kmr
from kmr import KmrError, Settings
from kmr.display import Diff
from kmr.testbed.runs.output_folder import OutputFolder

CORPUS = Path(__file__).parents[2] / "stored" / "format-1.tsv"
QUICK = Settings(aligner="fast_align", distortions=(0,))
FAIR = Settings.of_protocol("fair", aligner="fast_align", distortions=(0, 6), pool=1)
SYSTEMS = {"base": "base", "mine": "thesis"}


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    names = {path.relative_to(folder).as_posix(): path for path in files}
    return {name: path.read_bytes() for name, path in names.items() if not name.startswith(".")}


def calling(action):
    """Make a system that calls `action` while it is trained."""
    return kmr.System(reorderer=lambda study: action() or kmr.RuleReorderer())


def never():
    pytest.fail("work began before the refusal")


@pytest.fixture(scope="module")
def fair_run(tmp_path_factory):
    kmr.run(CORPUS, SYSTEMS, FAIR, output=(folder := tmp_path_factory.mktemp("fair")))
    return folder


@pytest.fixture
def run(fair_run, tmp_path):
    return shutil.copytree(fair_run, tmp_path / "run")


def test_a_folder_has_one_writer_at_a_time(run, fair_run, tmp_path):
    def others_try():
        with pytest.raises(KmrError, match="another kmr"):
            kmr.run(CORPUS, {"base": calling(never)}, QUICK, output=run)
        with pytest.raises(KmrError, match="another kmr"):
            kmr.run(CORPUS, {"third": calling(never)}, QUICK, folds=2, output=run / "base/..")
        with pytest.raises(KmrError, match="another kmr"):
            OutputFolder(run).write({"corpus.ko": b""})  # as kmr align does
        assert contents(run) == contents(fair_run)  # though base is finished

    kmr.run(CORPUS, {"base": "base", "mine": calling(others_try)}, QUICK, output=run)
    kmr.run(CORPUS, SYSTEMS, QUICK, output=tmp_path / "alone")
    assert contents(run) == contents(tmp_path / "alone")


@pytest.mark.parametrize(
    "name",
    [
        *("held-out/test.en", "held-out/test.mine.order", "mine/weights.dl6.json"),  # ours, edited
        *("new/casing.json", "new/weights.dl3.json", "held-out/test.new.order", "new"),  # not ours
    ],
)
def test_a_file_in_the_way_is_refused_before_any_work(run, name):
    (run / name).parent.mkdir(exist_ok=True)
    with (run / name).open("ab") as file:
        file.write(b"my line\n")
    before = contents(run)
    with pytest.raises(KmrError, match="left alone") as refusal:
        kmr.run(CORPUS, dict.fromkeys([*SYSTEMS, "new"], calling(never)), QUICK, output=run)
    assert refusal.value.file == run / name and contents(run) == before


@pytest.mark.parametrize(
    ("systems", "changes", "folds"),
    [
        ({"held-out": "base"}, {}, None),
        ({"seed-2": "base"}, {}, None),
        ({"li": "li-words-twice"}, {"transcribe": True}, None),
        ({"li": "li-words-twice"}, {"alignments": ("links",)}, None),
        ({}, {}, 1),
        ({}, {}, 1000),
    ],
)
def test_what_cannot_work_is_refused_before_tagging(run, monkeypatch, systems, changes, folds):
    before = contents(run)
    monkeypatch.setattr(kmr.Study, "analysed", lambda *_: never())
    systems, settings = SYSTEMS | systems, replace(QUICK, **changes)
    with pytest.raises(KmrError):
        kmr.run(CORPUS, systems, settings, seeds=[1, 2], folds=folds, output=run)
    assert contents(run) == before


def test_a_failed_system_leaves_the_last_results(run, fair_run):
    with pytest.raises(ZeroDivisionError):
        kmr.run(CORPUS, {"base": "base", "mine": calling(lambda: 1 / 0)}, QUICK, output=run)
    assert contents(run) == contents(fair_run)


def before_each_write(patch, folder, action):
    """Call `action` before each file in `folder` is written or moved."""

    def watched(function):
        def call(path, *rest):
            if Path(path).is_relative_to(folder):
                action()
            return function(path, *rest)

        return call

    patch.setattr(os, "replace", watched(os.replace))
    patch.setattr(Path, "write_bytes", watched(Path.write_bytes))


def test_a_run_that_fails_at_any_file_leaves_the_last_results(tmp_path):
    kmr.run(CORPUS, {"base": "thesis"}, replace(QUICK, distortions=(3,)), output=tmp_path)
    before, errors = contents(tmp_path), [KeyboardInterrupt(), OSError(errno.ENOSPC, "full")]
    for stop in count():

        def fail(calls=count(), stop=stop):  # noqa: B008
            if next(calls) == stop:
                raise errors[stop % 2]

        with pytest.MonkeyPatch.context() as patch, suppress(KeyboardInterrupt, KmrError):
            before_each_write(patch, tmp_path, fail)
            kmr.run(CORPUS, ["base"], QUICK, output=tmp_path)
            break
        assert contents(tmp_path) == before, stop
    assert stop > 3 * len(before) and contents(tmp_path) != before


def test_a_run_killed_at_any_file_misleads_no_reader_and_is_undone(run, fair_run, tmp_path):
    left = []  # a copy of the folder at some moment is what a kill would leave

    def copy():
        left.append(shutil.copytree(run, tmp_path / str(len(left)), copy_function=os.link))

    with pytest.MonkeyPatch.context() as patch:
        before_each_write(patch, run, copy)
        kmr.run(CORPUS, SYSTEMS, QUICK, output=run)
    old, refused = contents(fair_run), 0
    for folder in left:
        if (folder / "results.csv").exists():
            assert contents(folder) == old
        else:
            refused += 1
            with pytest.raises(KmrError, match="finished run"):
                Diff(folder, "base", "mine")
            with suppress(KmrError):
                kmr.Model.load(folder / "mine")
                assert contents(folder / "mine") in map(contents, (fair_run / "mine", run / "mine"))
        OutputFolder(folder).check([])  # as the next writer does
        assert contents(folder) == old
    assert 0 < refused < len(left)


@pytest.mark.parametrize("saved", [False, True])
def test_a_model_is_refused_if_any_file_is_missing_emptied_or_added(fair_run, tmp_path, saved):
    model = tmp_path / "model"
    if saved:
        kmr.Model.load(fair_run / "mine").save(model)
    else:
        shutil.copytree(fair_run / "mine", model, ignore=shutil.ignore_patterns("test.en"))
    files = contents(model)
    assert {"weights.dl6.json", "limit.json", "reorderer.rules"} <= files.keys()
    for name, content in files.items():
        readers = [kmr.Model.load, *[kmr.load_reorderer] * name.startswith("reorderer")]
        for damage in (lambda path: path.write_bytes(b"")), Path.unlink:
            damage(model / name)
            for read in readers:
                with pytest.raises(KmrError, match=name):
                    read(model)
        (model / name).write_bytes(content)
    (model / "notes.txt").write_text("my work")
    assert kmr.Model.load(model).tuned.keys() == {0, 6}
    shutil.copy(model / "weights.dl0.json", model / "weights.dl12.json")
    with pytest.raises(KmrError, match=r"weights\.dl12\.json"):
        kmr.Model.load(model)


def test_a_save_never_mixes_two_models(fair_run, tmp_path):
    base, mine = (kmr.Model.load(fair_run / name) for name in SYSTEMS)
    base.save(tmp_path)
    before = contents(tmp_path)
    with pytest.raises(KmrError, match="weights"):
        replace(mine, tuned={}).save(tmp_path)
    with pytest.raises(TypeError):
        replace(mine, casing={"a": object()}).save(tmp_path)  # fails after the tables
    assert contents(tmp_path) == before
    mine.save(tmp_path)
    assert kmr.load_reorderer(tmp_path).rules == mine.front_end.reorderer.rules


def test_folds_and_models_replace_each_other(run, small_corpus, tmp_path):
    kmr.run(small_corpus, SYSTEMS, QUICK, folds=2, output=run)
    with pytest.raises(KmrError, match="not a model"):
        kmr.Model.load(run / "base")
    assert not [name for name in contents(run) if "test" in name]
    kmr.run(CORPUS, SYSTEMS, QUICK, output=run)
    assert not [name for name in contents(run) if "folds" in name]


@pytest.mark.parametrize(
    ("first", "left"),
    [({}, "mine"), ({"folds": 2}, "mine"), ({"seeds": [1, 2]}, "mine, seed-2/base, seed-2/mine")],
)
def test_systems_of_an_earlier_run_are_named(tmp_path, first, left):
    kmr.run(CORPUS, SYSTEMS, QUICK, output=tmp_path, **first)
    with pytest.warns(UserWarning, match=f"still holds {left} from"):
        kmr.run(CORPUS, ["base"], QUICK, output=tmp_path)


def test_a_runs_output_is_never_taken_for_the_corpus(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("own").mkdir()
    shutil.copy(CORPUS, "own/train.tsv")
    for corpus, output in ("own", "own"), (tmp_path / "own", "own/"), ("own", "own/../own"):
        with pytest.raises(KmrError, match="is the corpus"):
            kmr.run(corpus, {"base": calling(never)}, QUICK, output=output)
    first, second = (kmr.run("own", ["base"], QUICK, output="own/run") for _ in range(2))
    assert first.equals(second)

    kmr.run("own/train.tsv", ["base"], QUICK, output="own")
    with suppress(KmrError):  # the reader may pass over held-out/, or the run may be refused
        assert kmr.run("own", ["base"], QUICK).bleu.equals(first.bleu)
    kmr.run(CORPUS, ["base"], QUICK, folds=2, output="folded")
    with pytest.raises(KmrError, match="a run's output"):
        kmr.run("folded/folds", {"base": calling(never)}, QUICK, output="folded")
