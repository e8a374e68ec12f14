"""A folder of results in which kmr replaces only what kmr wrote, and nobody has edited since."""

import hashlib
import json
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock

from kmr._support.files import PARTIAL, replacing, unwritable, write_lines
from kmr.errors import KmrError
from kmr.testbed.caching.fingerprints import file_digest

FORMAT = 1
LEDGER = ".kmr-written.json"


class OutputFolder:
    """Keeps a ledger of the checksums that it has written under each name."""

    def __init__(self, path: str | Path) -> None:
        self.path = Path(path)
        if self.path.exists() and not self.path.is_dir():
            raise KmrError("is a file, but the output must be a folder", self.path)

    def check(self, names: Iterable[str], parts: Iterable[str] = ()) -> None:
        """Refuse now, before any long work, if these files or sub-folders are not ours."""
        with self._ledger() as ledger:
            for name in [*names, *(name for part in parts for name in _within(part, ledger))]:
                self._check(name, ledger)

    def write(self, files: Mapping[str, bytes], stale: Iterable[str] = ()) -> dict[str, str]:
        """Remove our `stale` files and sub-folders, then write in order. Returns the checksums."""
        checksums = {name: hashlib.sha256(content).hexdigest() for name, content in files.items()}
        with self._ledger() as ledger:
            earlier = [name for part in stale for name in _within(part, ledger)]
            for name in [*files, *earlier]:
                self._check(name, ledger)
            # The ledger goes first: if we are killed, old and new files alike are known as ours.
            for name, checksum in checksums.items():
                ledger[name] = sorted({*ledger.get(name, []), checksum})
            record = {"format": FORMAT, "files": ledger}
            write_lines(self.path / LEDGER, [json.dumps(record, indent=1, sort_keys=True)])
            for path in [*(self.path / name for name in earlier), *self.path.rglob(f".*{PARTIAL}")]:
                path.unlink(missing_ok=True)
            for name, content in files.items():
                with replacing(self.path / name) as scratch:
                    scratch.write_bytes(content)
        return checksums

    def _check(self, name: str, ledger: dict[str, list[str]]) -> None:
        path = self.path / name
        if path.exists() and not (path.is_file() and file_digest(path) in ledger.get(name, [])):
            why = "has been changed since kmr wrote it" if name in ledger else "is not kmr's"
            raise KmrError(f"{why}, so it is left alone; move it, or choose another -o", path)

    @contextmanager
    def _ledger(self) -> Iterator[dict[str, list[str]]]:
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            with FileLock(self.path / ".kmr-lock"):
                yield _read_ledger(self.path / LEDGER)
        except OSError as error:
            raise unwritable(error, self.path) from error


def _within(part: str, ledger: dict[str, list[str]]) -> list[str]:
    return [n for n in ledger if f"{n}/".startswith(f"{part}/") and ".." not in Path(n).parts]


def _read_ledger(path: Path) -> dict[str, list[str]]:
    if not path.exists():
        return {}
    try:
        record = json.loads(path.read_text("utf-8"))
        if record["format"] > FORMAT:
            raise KmrError("this folder was written by a newer release of kmr", path)
        return {str(name): list(checksums) for name, checksums in record["files"].items()}
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise KmrError("is damaged; choose another -o", path) from error
