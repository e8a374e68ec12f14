"""Each stage's result, kept under a digest of everything that it depends on.

The digest covers the stage's inputs, the source code that computes it and the libraries' versions,
so a stale entry is never found. An entry appears whole or not at all, and several runs may share
one cache. It is safe to delete at any time between runs.
"""

import hashlib
import json
import os
import shutil
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import TypeVar

from filelock import FileLock
from platformdirs import user_cache_path

from kmr.errors import KmrError
from kmr.files import PARTIAL, replacing
from kmr.progress import notice

FORMAT = 1
LIBRARIES = ("kiwipiepy", "kiwipiepy-model", "sil-thot", "textblob", "numpy", "numba", "sacrebleu")
_PACKAGE = Path(__file__).parents[1]
_SHARED_CODE = ("sentence.py", "packed.py")
_CHECKSUMS = "checksums.json"

Value = TypeVar("Value")


def digest(*parts: object) -> str:
    """A fingerprint of values whose `repr` shows all that is in them, such as lists of tokens."""
    fingerprint = hashlib.sha256()
    for part in parts:
        for item in part if isinstance(part, list) else [part]:
            fingerprint.update(f"{item!r}\n".encode())
        fingerprint.update(b"\0")
    return fingerprint.hexdigest()


def file_digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@cache
def library_versions() -> dict[str, str]:
    return {name: version(name) for name in LIBRARIES}


def tagger_version() -> str:
    return f"Kiwi {version('kiwipiepy')} with model {version('kiwipiepy-model')}"


@cache
def _code_digest(name: str) -> str:
    path = _PACKAGE / name
    sources = sorted(path.rglob("*.py")) if path.suffix != ".py" else [path]
    return digest([file_digest(source) for source in sources])


def default_folder() -> Path:
    return Path(os.environ.get("KMR_CACHE") or user_cache_path("kmr"))


@dataclass(frozen=True)
class Cache:
    folder: Path = field(default_factory=default_folder)

    def entry(
        self, stage: str, inputs: str, code: Iterable[str], make: Callable[[Path], None]
    ) -> Path:
        """The folder that holds this stage's result; `make` fills it if it is not there yet.

        `code` names the folders and files of the package on which the result depends.
        """
        home = self._home(stage, inputs, code)
        entry = home / "result"
        try:
            home.mkdir(parents=True, exist_ok=True)
            # A second run waits here rather than do the work twice. A killed run's lock lapses.
            with FileLock(home / "lock"):
                if _is_whole(entry):
                    notice(f"{stage}: cached")
                    return entry
                for leftover in [entry, *home.glob(f"*{PARTIAL}")]:
                    shutil.rmtree(leftover, ignore_errors=True)
                with replacing(entry) as scratch:
                    scratch.mkdir()
                    make(scratch)
                    (scratch / _CHECKSUMS).write_text(json.dumps(_checksums(scratch)), "utf-8")
        except OSError as error:
            cause = f"the cache cannot be used ({error.strerror}); KMR_CACHE names another folder"
            raise KmrError(cause, self.folder) from error
        return entry

    def has(self, stage: str, inputs: str, code: Iterable[str]) -> bool:
        """A quick look, for planning. Only `entry` checks that the result is whole."""
        return os.path.isdir(self._home(stage, inputs, code) / "result")

    def value(
        self,
        stage: str,
        inputs: str,
        code: Iterable[str],
        compute: Callable[[], Value],
        save: Callable[[Value, Path], None],
        load: Callable[[Path], Value],
    ) -> Value:
        """`entry` for a result that is one file. A fresh result is not read back."""
        fresh: list[Value] = []

        def make(folder: Path) -> None:
            fresh.append(compute())
            save(fresh[0], folder / stage)

        entry = self.entry(stage, inputs, code, make)
        return fresh[0] if fresh else load(entry / stage)

    def _home(self, stage: str, inputs: str, code: Iterable[str]) -> Path:
        sources = [_code_digest(name) for name in (*_SHARED_CODE, *code)]
        key = digest(FORMAT, inputs, library_versions(), sources)
        return self.folder / f"stages-{FORMAT}" / stage / key[:32]


def entry_files(entry: Path) -> dict[str, Path]:
    """The files that a stage made, by their names within its folder."""
    paths = (path for path in sorted(entry.rglob("*")) if path.is_file())
    return {p.relative_to(entry).as_posix(): p for p in paths if p != entry / _CHECKSUMS}


def _checksums(entry: Path) -> dict[str, str]:
    return {name: file_digest(path) for name, path in entry_files(entry).items()}


def _is_whole(entry: Path) -> bool:
    """A power cut or a tidy-up can damage an entry after it was written; it is then remade."""
    try:
        return bool(json.loads((entry / _CHECKSUMS).read_text("utf-8")) == _checksums(entry))
    except (OSError, ValueError):
        return False
