"""A folder of results in which kmr replaces only what kmr wrote, and nobody has edited since.

It has one writer at a time. New files wait in a hidden folder until all are complete, and then
change places with the old ones. A journal lists those moves, so that they can be undone.
"""

import hashlib
import json
import shutil
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from kmr._support.files import _replace, write_lines, writing
from kmr.errors import KmrError
from kmr.testbed.caching.fingerprints import file_digest

FORMAT = 1
LEDGER = ".kmr-written.json"
_WORK = ".kmr-work"
_NEW, _OLD, _JOURNAL = (f"{_WORK}/{name}" for name in ("new", "old", "journal.json"))
_BUSY = "another kmr is writing to this folder; wait for it to end, or choose another -o"


class OutputFolder:
    """Keeps a ledger of the checksums that it has written under each name."""

    def __init__(self, path: str | Path) -> None:
        self.path, self._held = Path(path), False
        if self.path.exists() and not self.path.is_dir():
            raise KmrError("is a file, but the output must be a folder", self.path)

    def check(self, names: Iterable[str], parts: Iterable[str] = ()) -> None:
        """Refuse now, before any long work, if these files or sub-folders are not ours."""
        with self._as_one_change():
            for name in [*names, *self._within(parts)]:
                self._check(name)

    def write(self, files: Mapping[str, bytes], stale: Iterable[str] = ()) -> dict[str, str]:
        """Remove our `stale` files and sub-folders, then write in order. Returns the checksums."""
        checksums = {name: hashlib.sha256(content).hexdigest() for name, content in files.items()}
        with self._as_one_change():
            self._stale += self._within(stale)
            for name, content in files.items():
                waiting = self.path / _NEW / name
                with writing(waiting, self.path / name):
                    waiting.parent.mkdir(parents=True, exist_ok=True)
                    waiting.write_bytes(content)
            self._new |= checksums
        return checksums

    @contextmanager
    def _as_one_change(self) -> Iterator[None]:
        """Keep other writers out. What the block writes takes effect only if the block finishes."""
        if self._held:
            yield
            return
        with ExitStack() as at_the_end:
            with writing(self.path, self.path):
                self.path.mkdir(parents=True, exist_ok=True)
                try:
                    at_the_end.enter_context(FileLock(self.path / ".kmr-lock", timeout=1))
                except Timeout:
                    raise KmrError(_BUSY, self.path) from None
            self._ledger = _read_names(self.path / LEDGER)
            self._undo()  # the change of a writer that was killed
            at_the_end.callback(self._undo)
            at_the_end.callback(setattr, self, "_held", False)
            self._held, self._stale, self._new = True, list[str](), dict[str, str]()
            yield
            if self._new or self._stale:
                self._put_in_place()

    def _put_in_place(self) -> None:
        """Move every old file out and every new one in. What was written last arrives last."""
        leaving = list(dict.fromkeys([*self._stale, *reversed(self._new)]))
        self.check(leaving)
        # The ledger goes first: if we are killed, old and new files alike are known as ours.
        for name, checksum in self._new.items():
            self._ledger[name] = sorted({*self._ledger.get(name, []), checksum})
        _write_names(self.path / _WORK / LEDGER, dict(sorted(self._ledger.items())))
        self._move(f"{_WORK}/{LEDGER}", LEDGER)
        journal = {"leaving": [n for n in leaving if (self.path / n).exists()], "new": [*self._new]}
        _write_names(self.path / _JOURNAL, journal)
        for source, target in _moves(journal):
            self._move(source, target)
        (self.path / _JOURNAL).unlink()

    def _undo(self) -> None:
        """Take back the moves of a change that did not finish, and clear away what waits."""
        if journal := _read_names(self.path / _JOURNAL):
            for name in journal.get("new", []):
                self._check(name)
            for source, target in reversed(_moves(journal)):
                if (self.path / target).exists() and not (self.path / source).exists():
                    self._move(target, source)
            (self.path / _JOURNAL).unlink()
        shutil.rmtree(self.path / _WORK, ignore_errors=True)

    def _move(self, source: str, target: str) -> None:
        with writing(self.path, self.path / min(source, target, key=len)):
            (self.path / target).parent.mkdir(parents=True, exist_ok=True)
            _replace(self.path / source, self.path / target)

    def _check(self, name: str) -> None:
        path, ours = self.path / name, self._ledger.get(name, [])
        path = next((folder for folder in path.parents if folder.is_file()), path)
        with writing(path, path):
            if path.exists() and not (path.is_file() and file_digest(path) in ours):
                why = "has been changed since kmr wrote it" if ours else "is not kmr's"
                raise KmrError(f"{why}, so it is left alone; move it, or choose another -o", path)

    def _within(self, parts: Iterable[str]) -> list[str]:
        names = list(filter(_is_inside, self._ledger))
        return [name for part in parts for name in names if f"{name}/".startswith(f"{part}/")]


def _is_inside(name: str) -> bool:
    return not Path(name).anchor and ".." not in Path(name).parts


def _moves(journal: Mapping[str, list[str]]) -> list[tuple[str, str]]:
    out = [(name, f"{_OLD}/{name}") for name in journal.get("leaving", [])]
    moves = out + [(f"{_NEW}/{name}", name) for name in journal.get("new", [])]
    return [move for move in moves if all(map(_is_inside, move))]


def _write_names(path: Path, files: Mapping[str, list[str]]) -> None:
    write_lines(path, [json.dumps({"files": files, "format": FORMAT}, indent=1)])


def _read_names(path: Path) -> dict[str, list[str]]:
    """Read the ledger or the journal."""
    if not path.exists():
        return {}
    try:
        record = json.loads(path.read_text("utf-8"))
        if record["format"] > FORMAT:
            raise KmrError("this folder was written by a newer release of kmr", path)
        return {str(name): list(values) for name, values in record["files"].items()}
    except (OSError, ValueError, KeyError, TypeError, AttributeError) as error:
        raise KmrError("is damaged; choose another -o", path) from error
