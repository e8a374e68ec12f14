"""Reading NumPy's .npz files: without pickle, and with one clear error for whatever is wrong."""

import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from numpy.lib.npyio import NpzFile

from kmr.errors import KmrError

_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, KeyError, RuntimeError, TypeError, ValueError)


@contextmanager
def open_arrays(path: str | Path, damaged: Callable[[Exception], str]) -> Iterator[NpzFile]:
    """Open an archive. `damaged` words the cause if it, or an array taken from it, is unsound."""
    try:
        with open(path, "rb") as file:
            if not zipfile.is_zipfile(file):
                raise ValueError("it is not a whole .npz file")
            with NpzFile(file, allow_pickle=False) as arrays:
                yield arrays
    except OSError as error:
        raise KmrError(f"cannot be read: {error.strerror or error}", path) from error
    except _DAMAGE as error:
        raise KmrError(damaged(error), path) from error
