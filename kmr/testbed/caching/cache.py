"""Keep each stage's result on disk, under a digest of everything that it depends on.

The digest covers the content that the stage reads, the source code that computes it and the
libraries' versions, and never a name, so a stale entry is never found. An entry appears whole or
not at all, and several runs may share one cache. It is safe to delete at any time between runs.
"""

import atexit
import errno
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
from kmr.testbed.caching.fingerprints import code_digest, code_of, constants, digest, file_digest

FORMAT = 1
LIBRARIES: tuple[str, ...] = (
    "kiwipiepy",
    "kiwipiepy-model",
    "sil-thot",
    "textblob",
    "numpy",
    "numba",
    "sacrebleu",
)
LIBRARIES += ("scipy", "scikit-learn")  # in every key; `code_digest` adds what a stage imports
_READ_ONLY = (errno.EACCES, errno.EPERM, errno.EROFS)
_CHECKSUMS = "checksums.json"

Value = TypeVar("Value")


@cache
def library_versions(names: tuple[str, ...] = LIBRARIES) -> dict[str, str]:
    found = {}
    for name in names:
        with suppress(PackageNotFoundError):  # sil-thot has no wheel for some platforms
            found[name] = version(name)
    return found


def tagger_version(language: str = "ko") -> str:
    if language == "ja":
        return f"Janome {library_versions(('janome',)).get('janome', '(not installed)')}"
    return f"Kiwi {version('kiwipiepy')} with model {version('kiwipiepy-model')}"


def default_folder() -> Path:
    return Path(os.environ.get("KMR_CACHE") or _users_folder())


@cache
def _users_folder() -> Path:
    """Return the user's cache folder or, if that cannot be written, a temporary one."""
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
        """Return `function(*arguments)`, cached. It must be kmr's, and read only its arguments."""

        def compute() -> Value:
            with progress(label) if label else nullcontext():
                return function(*arguments)

        inputs = digest(function.__qualname__, constants(function), *arguments)
        return self.value(stage, inputs, [code_of(function)], compute, save, load)

    def entry(
        self, stage: str, inputs: str, code: Iterable[str], make: Callable[[Path], None]
    ) -> Path:
        """Return the folder of a stage's result. `make` fills it if it is not there yet.

        `code` names the folders and files of the package that make it. What they import counts.
        """
        return self._entry(stage, inputs, code, lambda: make)

    def has(self, stage: str, inputs: str, code: Iterable[str]) -> bool:
        """Say whether a result seems to be there. Only `entry` checks that it is whole."""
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
        """Load a result that is one file, or else compute and save it."""
        fresh: list[Value] = []

        def prepare() -> Callable[[Path], None]:
            fresh.append(compute())
            return lambda folder: save(fresh[0], folder / stage)

        entry = self._entry(stage, inputs, code, prepare)
        return fresh[0] if fresh else load(entry / stage)

    def sizes(self) -> dict[str, list[int]]:
        """List, for each stage, the bytes that each of its entries takes."""
        found: dict[str, list[int]] = {}
        for entry in sorted(self.folder.glob("stages-[0-9]*/*/*")):
            files = filter(Path.is_file, entry.rglob("*"))
            found.setdefault(entry.parent.name, []).append(sum(f.stat().st_size for f in files))
        return found

    def clear(self) -> None:
        """Delete every stage. Downloaded corpora, and anything else in the folder, stay."""
        for stages in self.folder.glob("stages-[0-9]*"):
            shutil.rmtree(stages)

    def _entry(
        self, stage: str, inputs: str, code: Iterable[str], prepare: Callable[[], Any]
    ) -> Path:
        """`prepare` does the work and returns what writes it, so its errors are not the cache's."""
        home = self._home(stage, inputs, code := list(code))
        entry, lock = home / "result", FileLock(home / "lock")
        if _is_whole(entry):  # a hit takes no lock, so a read-only cache can serve it
            notice(f"{stage}: cached")
            return entry
        try:
            home.mkdir(parents=True, exist_ok=True)
            # A second run waits here rather than do the work twice. A killed run's lock lapses.
            held = lock.acquire()
        except OSError as error:
            if error.errno in _READ_ONLY and self.folder != _users_folder():
                notice(f"{stage}: {self.folder} is read-only, so {_users_folder()} is used")
                return Cache(_users_folder())._entry(stage, inputs, code, prepare)
            cause = f"the cache cannot be used ({error.strerror}); KMR_CACHE names another folder"
            raise KmrError(cause, self.folder) from error
        with held:
            if not _is_whole(entry):
                for leftover in [entry, *home.glob(f"*{PARTIAL}")]:
                    shutil.rmtree(leftover, ignore_errors=True)
                make = prepare()
                with replacing(entry) as scratch:
                    scratch.mkdir()
                    make(scratch)
                    (scratch / _CHECKSUMS).write_text(json.dumps(_checksums(scratch)), "utf-8")
        return entry

    def _home(self, stage: str, inputs: str, code: Iterable[str]) -> Path:
        key = digest(FORMAT, inputs, library_versions(), code_digest(code))
        return self.folder / f"stages-{FORMAT}" / stage / key[:32]


def entry_files(entry: Path) -> dict[str, Path]:
    """Return the files that a stage made, by their names within its folder."""
    paths = (path for path in sorted(entry.rglob("*")) if path.is_file())
    return {p.relative_to(entry).as_posix(): p for p in paths if p != entry / _CHECKSUMS}


def _checksums(entry: Path) -> dict[str, str]:
    return {name: file_digest(path) for name, path in entry_files(entry).items()}


def _is_whole(entry: Path) -> bool:
    """Check an entry against its checksums: a power cut or a tidy-up may have damaged it."""
    try:
        return bool(json.loads((entry / _CHECKSUMS).read_text("utf-8")) == _checksums(entry))
    except (OSError, ValueError):
        return False
