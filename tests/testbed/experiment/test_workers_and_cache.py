"""Workers run the user's code as it is now, and the cache takes no blame that is not its own."""

import errno
import importlib
import os
import pickle
import sys
from pathlib import Path

import pytest
from filelock import BaseFileLock

import kmr
from kmr._support.files import replacing
from kmr.testbed.caching import cache, fingerprints
from kmr.testbed.caching.cache import Cache
from kmr.testbed.workers._travel import adopt_numbers, our_numbers, pickled
from kmr.testbed.workers.executors import local_processes

QUICK = kmr.Settings(aligner="fast_align", distortions=(0,))
MINE = """
import functools, os
import kmr, my_settings
from kmr.testbed.reorderers import gain
BACKWARDS = False

class Fault(Exception):
    def __init__(self, what, where):
        super().__init__(f"{what} in {where}")

class ByGlobal:
    def is_on(self):
        return BACKWARDS
    def reorder(self, sentence):
        return kmr.Reordering(sentence, range(len(sentence))[:: -1 if self.is_on() else 1])

class ByClass(ByGlobal):
    on = False
    def is_on(self):
        return self.on

class ByOtherModule(ByGlobal):
    def is_on(self):
        return my_settings.ON

class ByVariable(ByGlobal):
    def is_on(self):
        return "MY_ORDER" in os.environ

class ByOurConstant(ByGlobal):
    def is_on(self):
        return gain.JUMP == 77

class ByLateImport(ByGlobal):
    def is_on(self):
        import my_settings
        return my_settings.ON

@functools.cache
def remembered():
    return BACKWARDS

class ByCachedFunction(ByGlobal):
    def is_on(self):
        return remembered()

class Faulty(ByGlobal):
    def is_on(self):
        raise Fault("no verb", "this sentence")
"""


def import_mine(folder, monkeypatch):
    folder.mkdir()
    (folder / "mine.py").write_text(MINE)
    (folder / "my_settings.py").write_text("ON = False")
    monkeypatch.syspath_prepend(folder)
    return importlib.import_module("mine")


@pytest.fixture(autouse=True)
def forget_mine():
    yield
    for name in "mine", "my_settings":
        sys.modules.pop(name, None)


@pytest.fixture(scope="module")
def pool():
    with local_processes(1) as executor:
        executor.submit(int).result()  # so that the worker is older than every change
        yield executor


def test_a_setting_changed_after_import_reaches_the_workers(
    small_corpus, pool, tmp_path, monkeypatch, capsys
):
    mine = import_mine(tmp_path / "code", monkeypatch)
    mine.BACKWARDS = mine.ByClass.on = mine.my_settings.ON = True
    monkeypatch.setenv("MY_ORDER", "backwards")
    monkeypatch.setattr(mine.gain, "JUMP", 77)
    systems = {name: kind() for name, kind in vars(mine).items() if name.startswith("By")}
    with kmr.showing_progress():
        table = kmr.translations(small_corpus, systems | {"base": "base"}, QUICK, executor=pool)
    found = {name: list(rows.translation) for name, rows in table.groupby("system")}
    alone = kmr.translations(small_corpus, {"mine": mine.ByGlobal()}, QUICK)
    assert found.pop("base") != list(alone.translation)
    assert found == {key: list(alone.translation) for key in systems}
    said = capsys.readouterr().err
    at_home = {name for name in systems if f"{name} cannot be sent" in said}
    assert at_home == {"ByLateImport", "ByCachedFunction"}
    assert "runs again here" not in said


def test_the_users_own_exception_comes_back(small_corpus, pool, tmp_path, monkeypatch):
    mine = import_mine(tmp_path / "code", monkeypatch)
    with pytest.raises(mine.Fault, match="no verb in this sentence"):
        kmr.run(small_corpus, {"a": mine.Faulty(), "b": mine.Faulty()}, QUICK, executor=pool)


@pytest.mark.parametrize("folder", ["code", "site-packages"])
def test_own_code_travels_without_its_file(folder, tmp_path, monkeypatch):
    mine = import_mine(tmp_path / folder, monkeypatch)
    mine.BACKWARDS, system = True, kmr.System(reorderer=mine.ByGlobal())
    content = pickled(system, system)
    monkeypatch.setitem(sys.modules, "mine", None)  # importing it now fails
    mine.BACKWARDS = False
    assert pickle.loads(content).reorderer(None).is_on()


def test_a_constant_that_differs_is_noticed(monkeypatch):
    numbers = our_numbers()
    assert not adopt_numbers(numbers)
    monkeypatch.setattr(cache, "FORMAT", 0)
    assert adopt_numbers(numbers) and cache.FORMAT == 1


def save(text, path):
    path.write_text(text)


def raising(error):
    def fail(*_):
        raise error

    return fail


@pytest.mark.parametrize(
    "error",
    [
        FileNotFoundError(errno.ENOENT, "No such file", "my-table.tsv"),
        FileNotFoundError("my table is missing"),
        PermissionError(errno.EACCES, "Permission denied", "my-table.tsv"),
    ],
)
def test_the_users_own_error_is_not_blamed_on_the_cache(error, tmp_path):
    study = kmr.Study(kmr.load_corpus(), cache=Cache(tmp_path))
    for attempt in [
        lambda: study.learned("mine", 1, raising(error), save, Path.read_text),
        lambda: study.learned("mine", 1, lambda: "text", raising(error), Path.read_text),
        lambda: fingerprints.saved_digest(raising(error)),
    ]:
        with pytest.raises(OSError) as caught:
            attempt()
        assert caught.value is error
    with pytest.raises(ConnectionError):
        study.learned("mine", 1, raising(ConnectionError()), save, Path.read_text)
    with pytest.raises(kmr.KmrError, match="cannot be written"), replacing(tmp_path / "a") as path:
        (path / "no such folder").write_text("")


@pytest.mark.parametrize("code", [errno.EACCES, errno.EROFS, errno.EPERM])
def test_a_read_only_cache_serves_hits_and_misses_go_to_the_users(code, tmp_path, monkeypatch):
    shared, acquire = Cache(tmp_path / "shared"), BaseFileLock.acquire

    def value(inputs, compute):
        return shared.value("stage", inputs, [], compute, save, Path.read_text)

    def refuse_shared(lock):  # the owner of the files, or root, could write whatever their mode
        if "shared" in Path(lock.lock_file).relative_to(tmp_path).parts:
            raise OSError(code, os.strerror(code))
        return acquire(lock)

    value("old", lambda: "the teacher's")
    monkeypatch.setattr(BaseFileLock, "acquire", refuse_shared)
    monkeypatch.setattr(cache, "_users_folder", lambda: tmp_path / "own")
    assert value("old", raising(AssertionError())) == "the teacher's"
    assert value("new", lambda: "mine") == value("new", raising(AssertionError())) == "mine"
    assert len(list(tmp_path.glob("own/*/stage/*/result"))) == 1


@pytest.mark.parametrize(
    ("code", "library"),
    [
        ("testbed/english_korean/domains", "sklearn"),
        ("testbed/aligners", "thot"),
        ("testbed/scoring", "sacrebleu"),
        ("testbed/translators/neural", "torch"),
    ],
)
def test_a_librarys_version_is_in_the_key_of_a_stage_that_imports_it(code, library, monkeypatch):
    before, other, versions = (
        *map(fingerprints.code_digest, ([code], ["errors"])),
        fingerprints._versions,
    )
    monkeypatch.setattr(fingerprints, "_read", fingerprints._read.__wrapped__)
    monkeypatch.setattr(
        fingerprints, "_versions", lambda name: ["99"] if name == library else versions(name)
    )
    assert fingerprints.code_digest([code]) != before
    assert fingerprints.code_digest(["errors"]) == other


def test_what_a_stub_names_is_in_the_key_of_a_stage_that_imports_its_package():
    package = Path(fingerprints.__file__).parents[1] / "translators/smt"
    assert package / "tuning.py" in fingerprints._read(package / "__init__.py")[1]


def test_every_library_of_a_stage_is_found_by_the_name_that_imports_it():
    paths = [
        path for path in Path(kmr.__file__).parent.rglob("*.py") if "display" not in path.parts
    ]
    names = {n for path in paths for n in fingerprints._LIBRARY.findall(path.read_text("utf-8"))}
    installed = set(filter(importlib.util.find_spec, names - sys.stdlib_module_names - {"kmr"}))
    assert {"sklearn", "numpy"} <= installed
    assert [name for name in installed if not fingerprints._versions(name)] == []
