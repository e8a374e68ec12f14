import io
import sys
import warnings
from collections import namedtuple
from pathlib import Path

import pytest
from hypothesis import settings

from kmr._support.resources import DATA
from kmr.cli import main

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

SHARED = Path(__file__).resolve().parents[2] / "shared"
Finished = namedtuple("Finished", "status out err")


@pytest.fixture(scope="session")
def shared():
    """The folder of public corpora and Moses oracles beside the checkout."""
    if not (SHARED / "moses-reference").is_dir():
        pytest.skip("needs the public corpora and Moses oracles in ../shared")
    return SHARED


@pytest.fixture(scope="session", autouse=True)
def private_cache(tmp_path_factory):
    """Keep tests away from the user's own cache, and from its results."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("KMR_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="session")
def small_corpus(tmp_path_factory):
    """300 of the phrasebook's pairs as a TSV file."""
    rows = (DATA / "phrasebook/pairs.tsv").read_text("utf-8").splitlines()[1:301]
    path = tmp_path_factory.mktemp("corpus") / "small.tsv"
    path.write_text("".join(row.partition("\t")[2] + "\n" for row in rows), "utf-8")
    return path


@pytest.fixture
def kmr_command(monkeypatch, capsys):
    """Run the command line in this process. Gives its exit status, output and messages."""

    def call(*arguments, stdin=""):
        monkeypatch.setattr(sys, "argv", ["kmr", *map(str, arguments)])
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin.encode())))
        monkeypatch.setattr(warnings, "showwarning", warnings.showwarning)
        with pytest.raises(SystemExit) as stop:
            main()
        out, err = capsys.readouterr()
        if isinstance(stop.value.code, str):
            return Finished(1, out, err + stop.value.code)
        return Finished(stop.value.code, out, err)

    return call


@pytest.fixture(scope="session")
def reference(shared):
    """The folder of GIZA++'s and Moses's output."""
    return shared / "moses-reference"


@pytest.fixture(scope="session")
def reference_corpus(reference):
    """The Korean and the English token lists that GIZA++ aligned."""
    return [
        [line.split() for line in (reference / f"train.{side}").read_text("utf-8").splitlines()]
        for side in ("ko", "en")
    ]


@pytest.fixture(scope="session")
def reference_a3(reference):
    return reference / "ko-en.A3.final.gz", reference / "en-ko.A3.final.gz"


@pytest.fixture
def write(tmp_path):
    """Write text or bytes under a name, exactly as given, and return the path."""

    def write(name, content):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write
