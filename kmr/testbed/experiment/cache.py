"""Each stage's result, kept under a digest of everything that it depends on.

The digest covers the content that the stage reads, the source code that computes it and the
libraries' versions, and never a name, so a stale entry is never found. An entry appears whole or
not at all, and several runs may share one cache. It is safe to delete at any time between runs.
"""

import atexit
import json
import os
import shutil
import tempfile
from collections.abc import Callable, Iterable, Sequence
from contextlib import nullcontext, suppress
from dataclasses import dataclass, field
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any, TypeVar

from filelock import FileLock
from platformdirs import user_cache_path

from kmr._support.files import PARTIAL, replacing
from kmr._support.progress import notice, progress
from kmr.errors import KmrError
from kmr.testbed.experiment.fingerprints import code_digest, code_of, constants, digest, file_digest

FORMAT = 1
LIBRARIES = ("kiwipiepy", "kiwipiepy-model", "sil-thot", "textblob", "numpy", "numba", "sacrebleu")
_CHECKSUMS = "checksums.json"

Value = TypeVar("Value")


@cache
def library_versions(names: tuple[str, ...] = LIBRARIES) -> dict[str, str]:
    found = {}
    for name in names:
        with suppress(PackageNotFoundError):  # sil-thot has no wheel for some platforms
            found[name] = version(name)
    return found


def tagger_version() -> str:
    return f"Kiwi {version('kiwipiepy')} with model {version('kiwipiepy-model')}"


def default_folder() -> Path:
    return Path(os.environ.get("KMR_CACHE") or _users_folder())


@cache
def _users_folder() -> Path:
    """The user's cache folder or, if that cannot be written, one that lasts as long as we do."""
    folder = user_cache_path("kmr")
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        if os.access(folder, os.W_OK):
            return folder
    notice(f"{folder} cannot be written, so nothing will be kept; KMR_CACHE names another folder")
    scratch = tempfile.mkdtemp(prefix="kmr-")
    atexit.register(shutil.rmtree, scratch, ignore_errors=True)
    return Path(scratch)


@dataclass(frozen=True)
class Cache:
    """The results of finished stages, in `folder`: by default KMR_CACHE, or the user's cache."""

    folder: Path = field(default_factory=default_folder)

    def call(
        self,
        stage: str,
        function: Callable[..., Value],
        arguments: Sequence[Any],
        save: Callable[[Value, Path], None],
        load: Callable[[Path], Value],
        label: str = "",
    ) -> Value:
        """`function(*arguments)`, for a function of kmr. It can read nothing but its own key."""

        def compute() -> Value:
            with progress(label) if label else nullcontext():
                return function(*arguments)

        inputs = digest(function.__qualname__, constants(function), *arguments)
        return self.value(stage, inputs, [code_of(function)], compute, save, load)

    def entry(
        self, stage: str, inputs: str, code: Iterable[str], make: Callable[[Path], None]
    ) -> Path:
        """The folder that holds this stage's result; `make` fills it if it is not there yet.

        `code` names the folders and files of the package that make it. What they import counts.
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

    def sizes(self) -> dict[str, list[int]]:
        """For each stage, the bytes that each of its entries takes."""
        found: dict[str, list[int]] = {}
        for entry in sorted(self.folder.glob("stages-[0-9]*/*/*")):
            files = filter(Path.is_file, entry.rglob("*"))
            found.setdefault(entry.parent.name, []).append(sum(f.stat().st_size for f in files))
        return found

    def clear(self) -> None:
        """Delete every stage. Downloaded corpora, and anything else in the folder, stay."""
        for stages in self.folder.glob("stages-[0-9]*"):
            shutil.rmtree(stages)

    def _home(self, stage: str, inputs: str, code: Iterable[str]) -> Path:
        key = digest(FORMAT, inputs, library_versions(), code_digest(code))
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
