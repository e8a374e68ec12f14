"""Imports point one way, so that each layer can be read knowing only those before it."""

import ast
import shutil
import subprocess
import sys
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

from kmr._support.moved import current_path

PACKAGE = Path(__file__).parents[1] / "kmr"
HELPER = ["analysis", "align", "rules", "reorder"]
TESTBED = """
    words corpus aligners reorderers translators scoring caching models studies experiment workers
    runs english_korean related reports workbench
""".split()  # noqa: SIM905
LAYERS = ["errors", "_support", *HELPER, "testbed", *TESTBED]
LAYERS += ["display", "cli", "__main__"]
KNOW_KOREAN = {*HELPER, "words", "corpus", "aligners", "reorderers"}


def module_name(path):
    return ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts)


MODULES = {module_name(path).removesuffix(".__init__"): path for path in PACKAGE.rglob("*.py")}


def imported_names(module):
    """What this module imports, wherever in the file it does so."""
    for node in ast.walk(ast.parse(MODULES[module].read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{module}: the cache follows only absolute imports"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def imports(module):
    found = {n if n in MODULES else n.rpartition(".")[0] for n in imported_names(module)}
    return found & MODULES.keys() - {module}


GRAPH = {module: imports(module) for module in MODULES}


def layer_of(module):
    """`sentence` and `_support` are one layer: sentences draw themselves, and arrays hold them."""
    return module.replace("testbed.", "").replace("kmr.sentence", "kmr._support").split(".")[1]


@pytest.mark.parametrize("layer", sorted({layer_of(name) for name in MODULES.keys() - {"kmr"}}))
def test_a_layer_imports_only_earlier_ones(layer):
    within = [module for module in MODULES.keys() - {"kmr"} if layer_of(module) == layer]
    imported = {name for module in within for name in GRAPH[module]}
    assert "kmr" not in imported or layer == "cli"  # the flat API reaches every layer
    forbidden = {*LAYERS[LAYERS.index(layer) + 1 :]}
    if layer == "translators":
        forbidden |= KNOW_KOREAN
    assert not set(map(layer_of, imported - {"kmr"})) & forbidden


def test_no_modules_import_each_other_in_a_circle():
    assert len(list(TopologicalSorter(GRAPH).static_order())) == len(MODULES)


def test_nothing_of_ours_imports_an_old_path():
    assert [n for module in MODULES for n in imported_names(module) if current_path(n) != n] == []


def test_the_package_stays_small():
    def lines(folder):
        return sum(len(path.read_bytes().splitlines()) for path in folder.rglob("*.py"))

    assert len(list(PACKAGE.glob("*/__init__.py"))) <= 8
    assert len(list(PACKAGE.glob("[!_]*.py"))) <= 3
    assert sum(lines(PACKAGE / name) for name in HELPER) < 4_500
    assert len(list(PACKAGE.glob("testbed/experiment/*.py"))) <= 16


def test_every_name_loads_without_the_notebooks(tmp_path):
    for folder in "kmr", "data":
        ignored = shutil.ignore_patterns("__pycache__")
        shutil.copytree(PACKAGE.parent / folder, tmp_path / folder, ignore=ignored)
    program = """
import kmr, kmr.display, kmr.display.checks.bleu, kmr.testbed.reports
[getattr(package, name) for package in (kmr, kmr.display) for name in dir(package)]
print(kmr.__file__, len(kmr.testbed.reports.recipes()) > 70)
"""
    printed = subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path, text=True)
    assert printed.strip() == f"{tmp_path / 'kmr' / '__init__.py'} True"


def test_no_package_takes_modules_from_another_folder():
    assert [name for name, path in MODULES.items() if "__path__" in path.read_text("utf-8")] == []
