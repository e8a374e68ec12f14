"""Writing files whole or not at all."""

import os
import shutil
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from kmr.errors import KmrError

PARTIAL = ".kmr-partial"


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path to make a file at; it becomes `path` only if the block finishes."""
    scratch = path.with_name(f".{uuid.uuid4().hex[:12]}{PARTIAL}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield scratch
        os.replace(scratch, path)
    except OSError as error:
        raise KmrError(f"cannot be written: {error.strerror or error}", path) from error
    finally:
        if scratch.is_dir():
            shutil.rmtree(scratch, ignore_errors=True)
        elif scratch.exists():
            scratch.unlink()


def write_lines(path: Path, lines: Iterable[str]) -> None:
    """Write UTF-8 text with Unix line ends, whatever the platform and locale."""
    with replacing(path) as scratch, scratch.open("w", encoding="utf-8", newline="\n") as file:
        file.writelines(f"{line}\n" for line in lines)
