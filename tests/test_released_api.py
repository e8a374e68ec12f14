"""A program written against a release keeps working, and nothing becomes public by accident.

griffe reads each release's files. Today's package is imported, since its old paths have no files.
"""

import ast
import inspect
import re
import shutil
import subprocess
from importlib.util import find_spec
from pathlib import Path
from pkgutil import resolve_name

import griffe
import nbclient
import nbformat
import pytest

from kmr._support.moved import MOVED, current_path

ROOT = Path(__file__).parents[1]
RELEASES = ["a3e715b", "76766e2", "fbe431d"]
# Left out, these take the protocol's value, which by default is the one that they had.
SAME_DEFAULT = {("kmr.cli.experiments.run", name) for name in ("aligner", "realign")}
# Left out, the limit is the model's chosen one; every released model has none, and so gets 6.
SAME_DEFAULT |= {("kmr.cli.experiments.export", "distortion")} | {
    (f"kmr.experiment.model.Model.{method}", "distortion")
    for method in ("translate", "translate_tagged", "decode")
}
NEEDS_TORCH = ("kmr.testbed.translators.neural.", "kmr.testbed.experiment.neural_training")
# Release fbe431d loaded these folders of `notebooks/` as modules of these packages.
SPLICED = {
    "checks": "kmr/display/checks",
    "figures": "kmr/display",
    "recipes": "kmr/testbed/reports",
}
Kind = inspect.Parameter


def load(folder):
    return griffe.load(
        "kmr", search_paths=[folder], try_relative_path=False, allow_inspection=False
    )


@pytest.fixture(scope="module")
def checkouts(tmp_path_factory):
    folders = {release: tmp_path_factory.mktemp(release) for release in RELEASES}
    for release, folder in folders.items():
        archive = ["git", "archive", "-o", folder / "kmr.zip", release, "kmr", "notebooks"]
        if not (ROOT / ".git").exists() or subprocess.run(archive, cwd=ROOT).returncode:
            pytest.skip("needs a clone with its history")
        shutil.unpack_archive(folder / "kmr.zip", folder)
        for name, package in SPLICED.items():
            if (folder / "notebooks" / name).is_dir():
                shutil.copytree(folder / "notebooks" / name, folder / package, dirs_exist_ok=True)
        if (checks := folder / "kmr/display/checks.py").exists() and checks.with_suffix(
            ""
        ).is_dir():
            checks.rename(checks.with_suffix("") / "__init__.py")
    return folders


@pytest.fixture(scope="module")
def releases(checkouts):
    return {release: load(folder) for release, folder in checkouts.items()}


def public(parent):
    """Every module, class, function and attribute that is defined under a public name."""
    for name, member in parent.members.items():
        private = name.startswith("_") and name not in ("__init__", "__call__", "__main__")
        if not private and (not member.is_alias or name in map(str, parent.exports or ())):
            yield member
            if not member.is_alias and (member.is_module or member.is_class):
                yield from public(member)


def imported(member):
    """Today's object of this name, found as a user's program would find it."""
    if not member.is_alias and member.is_module:
        return resolve_name(f"{member.path}:")
    return getattr(imported(member.parent), member.name)


def is_set_on_instances(attribute):
    owners = [kind for kind in imported(attribute.parent).__mro__ if "kmr" in kind.__module__]
    assignment = rf"^ *(self\.\w+, )*self\.{attribute.name}\b[\w., ]*[:=]|^    {attribute.name}: "
    return any(re.search(assignment, inspect.getsource(kind), re.MULTILINE) for kind in owners)


def parameter_breaks(function):
    """The ways in which a call that suited the released `function` could now fail or differ."""
    today = imported(function)
    if function.parent.is_class:
        today = inspect.getattr_static(imported(function.parent), function.name)
    today = getattr(today, "__func__", today)
    now = inspect.signature(getattr(today, "py_func", today)).parameters
    kinds = {each.kind for each in now.values()}
    by_place = [name for name, each in now.items() if each.kind <= Kind.POSITIONAL_OR_KEYWORD]
    for place, old in enumerate(function.parameters):
        kind = old.kind.name
        if kind.startswith("var_"):
            if Kind.VAR_KEYWORD not in kinds if "key" in kind else Kind.VAR_POSITIONAL not in kinds:
                yield f"*{old.name} has gone"
        elif old.name not in now:
            if Kind.VAR_KEYWORD not in kinds:
                yield f"{old.name} has gone"
        elif kind != "keyword_only" and by_place[place : place + 1] != [old.name]:
            yield f"{old.name} has moved"
        elif old.default is not None and is_other_default(function, old, now[old.name].default):
            yield f"{old.name} has another default"
    for name, new in now.items():
        optional = new.default is not Kind.empty or new.kind.name.startswith("VAR_")
        if name not in function.parameters and not optional:
            yield f"{name} is new, and required"


def is_other_default(function, parameter, default):
    if (function.path, parameter.name) in SAME_DEFAULT:
        return False
    try:
        return ast.literal_eval(str(parameter.default)) != default
    except ValueError:  # a constant, whose value may be corrected
        return default is Kind.empty


def breaks(release):
    found = []
    for member in public(release):
        if current_path(member.path).startswith(NEEDS_TORCH) and not find_spec("torch"):
            continue  # make test-neural checks these
        if "__main__" in member.path.split(".")[:2]:
            continue  # importing it would run the command
        try:
            imported(member)
        except (ImportError, AttributeError):
            if not (member.parent.is_class and is_set_on_instances(member)):
                found.append(f"{member.path}: has gone")
            continue
        if not member.is_alias and member.is_function:
            found += [f"{member.path}: {cause}" for cause in parameter_breaks(member)]
    return found


@pytest.mark.parametrize("release", RELEASES)
def test_no_released_name_or_parameter_has_gone(releases, release):
    assert breaks(releases[release]) == []


@pytest.mark.parametrize("release", RELEASES)
@pytest.mark.parametrize("package", ["kmr", "kmr.display"])
def test_every_released_flat_name_loads(checkouts, releases, release, package):
    members = releases[release].modules_collection[package].members
    if (stub := checkouts[release] / package.replace(".", "/") / "__init__.pyi").exists():
        names = re.findall(r" as (\w+)", stub.read_text("utf-8"))
    elif "_EXPORTS" in members:
        exports = ast.literal_eval(str(members["_EXPORTS"].value)).values()
        names = [n for each in exports for n in (each.split() if isinstance(each, str) else each)]
    else:
        names = ast.literal_eval(str(members["_HOMES"].value))
    assert len(names) > 10
    assert [name for name in names if not hasattr(resolve_name(package), name)] == []


def test_a_lost_name_and_a_lost_parameter_would_be_found(releases, monkeypatch):
    monkeypatch.delattr("kmr.testbed.translators.smt.tuning.tune")
    monkeypatch.setattr("kmr.align.order.crossings", lambda pairs: 0)
    assert {
        "kmr.smt.tuning.tune: has gone",
        "kmr.align.order.crossings: links has gone",
        "kmr.align.order.crossings: pairs is new, and required",
    } <= set(breaks(releases["76766e2"]))


def test_a_new_name_is_private_or_on_the_api_page(releases):
    released = {current_path(m.path) for release in releases.values() for m in public(release)}
    homes = [current_path(f"kmr.{path}") for path in MOVED]
    released |= {home.rsplit(".", up)[0] for home in homes for up in (1, 2)}
    spans = re.findall(r"`([^`\n]+)`", (ROOT / "docs/api.md").read_text("utf-8"))
    listed = set(re.findall(r"\w+", " ".join(spans))) | {"__init__", "__call__"}
    new = [m for m in public(load(ROOT)) if m.path not in released and not m.is_alias]
    assert [member.path for member in new if member.name not in listed] == []


@pytest.mark.results
@pytest.mark.parametrize("release", RELEASES)
def test_the_released_notebooks_still_run(checkouts, release, monkeypatch):
    """But for their asserts, some of which pin a result that has since been corrected."""
    monkeypatch.setenv("PYTHONOPTIMIZE", "1")
    paths = sorted(checkouts[release].glob("notebooks/**/*.ipynb"))
    assert len(paths) > 10
    for path in paths:
        nbclient.execute(nbformat.read(path, 4), cwd=path.parent)
