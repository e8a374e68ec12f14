"""The wheel must work away from the checkout, with all the data that it needs."""

import os
import subprocess
import sys
import zipfile
from pathlib import Path

from hatchling.builders.wheel import WheelBuilder

ROOT = Path(__file__).parents[1]


def test_the_wheel_holds_the_package_and_its_data(tmp_path):
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(tmp_path / "site")
        names = set(archive.namelist())
    assert {path.relative_to(ROOT).as_posix() for path in ROOT.glob("kmr/**/*.py")} <= names
    assert {"kmr/data/models/tree/reorderer.npz", "kmr/data/glosses.tsv"} <= names

    script = (
        "import kmr; from kmr.experiment.study import Study; print(kmr.__file__);"
        "print(len(kmr.read_rules('thesis')), len(Study.of('phrasebook').train.korean) > 1500)"
    )
    found = subprocess.run(
        [sys.executable, "-c", script],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(tmp_path / "site")},
        capture_output=True,
        text=True,
        check=True,
    )
    assert found.stdout.splitlines() == [str(tmp_path / "site/kmr/__init__.py"), "268 True"]
