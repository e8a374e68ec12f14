"""The module paths of earlier releases lead to today's modules."""

import ast
import pickle
import subprocess
import sys
from importlib import import_module
from pathlib import Path
from unittest import mock

import pytest

import kmr
from kmr._support.moved import MOVED, current_path
from kmr.testbed.translators.smt import Weights, decoder


def python(*arguments):
    return subprocess.run([sys.executable, *arguments], capture_output=True, text=True)


@pytest.mark.parametrize("old", MOVED)
def test_an_old_path_is_the_very_same_module(old):
    module = import_module(f"kmr.{old}")
    assert module is import_module(f"kmr.{MOVED[old]}")
    assert module.__name__ == module.__spec__.name == current_path(f"kmr.{old}") != f"kmr.{old}"


def test_threads_that_import_an_old_path_at_once_all_get_the_module():
    code = """
from concurrent.futures import ThreadPoolExecutor
import sys, time, kmr
def meet(wait):
    while wait and "kmr.experiment.study" not in sys.modules:
        time.sleep(0.001)
    import kmr.experiment.study
    return __import__("kmr.experiment.study", fromlist=["Study"]).Study
def peek():
    while not (module := sys.modules.get("kmr.experiment.study")):
        time.sleep(0.001)
    return module.Study
with ThreadPoolExecutor() as threads:
    found = [threads.submit(peek), threads.submit(meet, True), threads.submit(meet, False)]
print({each.result() for each in found} == {kmr.Study})
"""
    assert python("-c", code).stdout == "True\n"


@pytest.mark.parametrize(
    "code",
    [
        "import kmr.smt.weights; print(kmr.smt.weights.__name__)",
        "import kmr; kmr.Study; print(kmr.experiment.study.__name__)",
        "import kmr.corpus.load; print(kmr.corpus.text.__name__)",
        "from kmr.corpus import limits; print(limits.__name__)",
        "from kmr.corpus.text import read_lines; print(read_lines.__module__)",
        "from kmr.reorder import precedence; print(precedence.__name__)",
        "from kmr import files; print(files.__name__)",
    ],
)
def test_each_way_of_importing_works_in_a_fresh_python(code):
    assert python("-c", code).stdout.startswith(("kmr.testbed.", "kmr._support."))


def test_a_module_that_never_was_is_still_missing():
    with pytest.raises(ModuleNotFoundError, match=r"kmr\.smt\.nothing"):
        import_module("kmr.smt.nothing")
    assert not hasattr(kmr, "nothing")


def test_an_old_path_runs_as_a_program():
    assert "there is no table 'none'" in python("-m", "kmr.reports", "none").stderr


def test_a_patch_on_an_old_name_reaches_the_code():
    with mock.patch("kmr.smt.decoder.__doc__", "patched"):
        assert decoder.__doc__ == "patched"


def test_a_pickle_of_an_old_class_opens():
    old = pickle.dumps(Weights(), protocol=0).replace(b"testbed.translators.", b"")
    assert b"kmr.smt.weights" in old
    assert pickle.loads(old) == Weights()


@pytest.mark.parametrize("stub", sorted(Path(kmr.__file__).parent.rglob("__init__.pyi")), ids=str)
def test_a_stub_declares_the_names_that_load(stub):
    package = import_module(".".join(stub.parent.relative_to(Path(kmr.__file__).parents[1]).parts))
    nodes = ast.parse(stub.read_text("utf-8")).body
    imports = [node for node in nodes if isinstance(node, ast.ImportFrom)]
    declared = {name.asname: node.module for node in imports for name in node.names}
    assert set(package.__all__) <= declared.keys()
    for name in declared.keys() - {"romanize"}:  # which is a module as well as a function
        assert getattr(package, name) is getattr(import_module(declared[name]), name)
    assert not hasattr(package, "no_such_name")
