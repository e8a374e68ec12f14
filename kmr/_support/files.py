"""Writing files whole or not at all."""

import gzip
import os
import shutil
import time
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import islice
from pathlib import Path

from kmr.errors import KmrError

PARTIAL = ".kmr-partial"


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path to make a file at; it becomes `path` only if the block finishes."""
    scratch = path.with_name(f".{uuid.uuid4().hex[:12]}{PARTIAL}")
    try:
        with writing(scratch, path):
            path.parent.mkdir(parents=True, exist_ok=True)
            yield scratch
            _replace(scratch, path)
    finally:
        if os.path.isdir(scratch):
            shutil.rmtree(scratch, ignore_errors=True)
        elif os.path.exists(scratch):
            scratch.unlink()


@contextmanager
def writing(scratch: Path, path: Path) -> Iterator[None]:
    """Report a failure to write `scratch` as `path`'s. An error about another file passes."""
    try:
        yield
    except OSError as error:
        if isinstance(error.filename, str | os.PathLike):
            about, ours = Path(error.filename).absolute(), scratch.absolute()
            if not (about.is_relative_to(ours) or ours.is_relative_to(about)):
                raise
        elif isinstance(error, FileNotFoundError):
            raise
        raise unwritable(error, path) from error


def _replace(scratch: Path, path: Path) -> None:
    for _ in range(5):
        with suppress(PermissionError):  # on Windows, while a virus scanner reads a new file
            return os.replace(scratch, path)
        time.sleep(0.1)
    os.replace(scratch, path)


def unwritable(error: OSError, path: Path) -> KmrError:
    advice = "; if another program has it open, close that"
    cause = f"cannot be written: {error.strerror or error}"
    return KmrError(cause + advice if isinstance(error, PermissionError) else cause, path)


def write_lines(path: Path, lines: Iterable[str]) -> None:
    """Write UTF-8 text with Unix line ends, whatever the platform and locale."""
    with replacing(path) as scratch, scratch.open("w", encoding="utf-8", newline="\n") as file:
        file.writelines(f"{line}\n" for line in lines)


def _write_gzipped(path: Path, lines: Iterable[str], level: int) -> None:
    """Write lines with no name or time in the gzip header, so that equal text gives equal bytes."""
    lines = iter(lines)
    with (
        replacing(path) as scratch,
        scratch.open("wb") as file,
        gzip.GzipFile("", "wb", compresslevel=level, fileobj=file, mtime=0) as packed,
    ):
        while batch := list(islice(lines, 10_000)):
            packed.write(("\n".join(batch) + "\n").encode("utf-8"))
