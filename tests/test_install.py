"""The wheel must work away from the checkout, and the lists of versions must be true."""

import os
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

import pytest
from hatchling.builders.wheel import WheelBuilder
from packaging.requirements import Requirement
from packaging.version import Version

from kmr.display.notebooks.course import RECORD, course_files

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
# Each of our dependencies that Google Colab has (googlecolab/backend-info, August 2026).
COLAB = {
    "altair": "5.5.0", "beautifulsoup4": "4.13.5",
    "cloudpickle": "3.1.2", "defusedxml": "0.7.1", "filelock": "3.32.3",
    "fonttools": "4.63.0", "ipywidgets": "7.7.1", "jinja2": "3.1.6", "markdown-it-py": "4.2.0",
    "mdit-py-plugins": "0.6.1", "nbclient": "0.10.4", "nbconvert": "7.17.1", "nbformat": "5.11.1",
    "nltk": "3.9.1", "numba": "0.61.2", "numpy": "2.1.3", "openpyxl": "3.1.5", "pandas": "2.2.3",
    "pillow": "11.3.0", "platformdirs": "4.11.3", "pooch": "1.9.0", "pyarrow": "18.1.0",
    "pygments": "2.21.0", "rich": "13.9.4", "scikit-learn": "1.6.1", "scipy": "1.16.3",
    "textblob": "0.19.0", "typer": "0.27.1",
}  # fmt: skip


def test_the_wheel_holds_the_package_its_data_and_the_course(tmp_path):
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(tmp_path / "site")
        names = set(archive.namelist())
    assert {path.relative_to(ROOT).as_posix() for path in ROOT.glob("kmr/**/*.py")} <= names
    assert {"kmr/data/models/tree/reorderer.npz", "kmr/data/glosses.tsv"} <= names

    script = (
        "import kmr; from kmr.testbed.studies.study import Study; print(kmr.__file__);"
        "print(len(kmr.read_rules('thesis')), len(Study.of('phrasebook').train.korean) > 1500)"
    )

    def run(*arguments):
        environment = os.environ | {"PYTHONPATH": str(tmp_path / "site"), "PYTHONUTF8": "1"}
        command = [sys.executable, *arguments]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, encoding="utf-8")

    assert run("-c", script).splitlines() == [str(tmp_path / "site/kmr/__init__.py"), "268 True"]

    run("-m", "kmr", "lab", "course", "--no-open")
    copied = (path for path in (tmp_path / "course").rglob("*") if path.is_file())
    names = {path.relative_to(tmp_path / "course").as_posix() for path in copied}
    assert names - {RECORD} == set(course_files(ROOT))


@pytest.mark.parametrize("name", ["constraints.txt", ".ci/lowest.txt"])
@pytest.mark.parametrize(
    "platform", ["linux x86_64", "linux aarch64", "darwin x86_64", "darwin arm64", "win32 AMD64"]
)
def test_every_dependency_has_one_pin_within_its_range(name, platform):
    machine = dict(zip(["sys_platform", "platform_machine"], platform.split(), strict=True))

    def applying(lines):
        found = map(Requirement, lines)
        return [each for each in found if not each.marker or each.marker.evaluate(machine)]

    extras = PROJECT["optional-dependencies"]
    pins = applying((ROOT / name).read_text("utf-8").splitlines())
    assert not any(pin.url for pin in pins)
    for wanted in applying(PROJECT["dependencies"] + extras["cluster"] + extras["japanese"]):
        [[pinned]] = (pin.specifier for pin in pins if pin.name == wanted.name)
        assert pinned.version in wanted.specifier, f"{wanted}: make constraints"
        if "lowest" in name:
            bounds = {Version(bound.version) for bound in wanted.specifier}
            assert Version(pinned.version) == min(bounds), f"{wanted}: make constraints"


def test_installing_on_colab_replaces_none_of_its_packages():
    ours = [each for each in map(Requirement, PROJECT["dependencies"]) if each.name in COLAB]
    assert [str(each) for each in ours if COLAB[each.name] not in each.specifier] == []


def test_the_lowest_versions_are_tested_with_colabs_kernel():
    kernel = (ROOT / ".ci/colab-kernel.txt").read_text("utf-8").splitlines()
    lowest = (ROOT / ".ci/lowest.txt").read_text("utf-8").splitlines()
    assert {line for line in kernel if not line.startswith("#")} <= set(lowest), "make constraints"


def test_the_citation_names_this_version():
    assert f"\nversion: {PROJECT['version']}\n" in (ROOT / "CITATION.cff").read_text("utf-8")


def test_the_neural_extra_allows_only_the_pytorch_release_that_is_tested():
    (allowed,) = (
        Requirement(each).specifier for each in PROJECT["optional-dependencies"]["neural"]
    )
    tested = Version((ROOT / ".ci/neural.txt").read_text("utf-8").partition("torch==")[2].strip())
    assert tested in allowed
    assert all(f"{tested.major}.{tested.minor + step}" not in allowed for step in (-1, 1))
