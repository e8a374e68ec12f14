"""Models on disk: NumPy's .npz with a format version and no pickle. Equal models, equal bytes."""

import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from kmr._support.archives import open_arrays
from kmr._support.files import replacing
from kmr.errors import KmrError

FORMAT_VERSION = 1


def save_arrays(path: Path, kind: str, **arrays: Any) -> None:
    """Store named arrays as a model of the given kind."""
    with replacing(path) as scratch, scratch.open("wb") as file:
        np.savez(file, kind=pack_words([kind]), version=np.int64(FORMAT_VERSION), **arrays)


class StoredArrays:
    """The arrays of one file, each checked as it is taken: kernels trust what they are given."""

    def __init__(self, arrays: np.lib.npyio.NpzFile) -> None:
        self._arrays = arrays

    def array(self, name: str, dtype: type, *shape: int | None) -> np.ndarray:
        """An array of finite numbers with this type and shape; `None` allows any length."""
        array = self._arrays[name]
        require(array.dtype == dtype and array.ndim == len(shape), f"{name} has the wrong type")
        fits = all(size in (None, found) for size, found in zip(shape, array.shape, strict=True))
        require(fits, f"{name} has the wrong shape")
        require(np.isfinite(array).all(), f"{name} holds a value that is not a number")
        return np.asarray(array, order="C")

    def words(self, name: str) -> list[str]:
        """A list stored by `pack_words`."""
        words = json.loads(self.array(name, np.uint8, None).tobytes())
        is_text = isinstance(words, list) and all(isinstance(word, str) for word in words)
        require(is_text, f"{name} is not a list of words")
        return words


@contextmanager
def loading(path: Path, kind: str) -> Iterator[StoredArrays]:
    """Open a stored model. Whatever is wrong with it becomes a `KmrError` that names the file."""
    damaged = f"is not a sound {kind} ({{}}); train it again".format
    with open_arrays(path, damaged) as arrays:
        stored = StoredArrays(arrays)
        require_version(int(stored.array("version", np.int64)), path)
        require(stored.words("kind") == [kind], "it holds something else")
        yield stored


def require(condition: bool | np.bool_, fault: str) -> None:
    """Stop `loading` unless the condition holds."""
    if not condition:
        raise ValueError(fault)


def require_version(version: object, path: Path) -> None:
    """Refuse a file from a release whose format this one does not know."""
    if version != FORMAT_VERSION:
        cause = f"has format version {version}, but this release reads version {FORMAT_VERSION}"
        raise KmrError(cause, path)


def pack_words(words: Sequence[str]) -> np.ndarray:
    """Any strings as one array of bytes."""
    return np.frombuffer(json.dumps(list(words)).encode("ascii"), np.uint8)
