"""Compute the digests that key the cache: of values, of files, and of the package's code."""

import hashlib
import re
import sys
import tempfile
from collections.abc import Callable, Iterable
from functools import cache
from importlib.metadata import distributions
from pathlib import Path

from kmr._support.files import writing
from kmr._support.moved import current_path
from kmr._support.resources import DATA

_PACKAGE = Path(__file__).parents[2]
_LISTS = ("language", "related", "precedence")  # the folders of data/ that stages read
_IMPORT = re.compile(r"^ *from kmr\.([\w.]+) import (.*)", re.MULTILINE)
_LIBRARY = re.compile(r"^ *(?:import|from(?= [\w.]+ import )) (\w+)", re.MULTILINE)
_INSTALLED_AS = {"sklearn": "scikit-learn", "thot": "sil-thot"}


def digest(*parts: object) -> str:
    """Digest values that have a `fingerprint`, or whose `repr` shows all that is in them."""
    found = hashlib.sha256()
    for part in parts:
        for item in part if isinstance(part, list) else [getattr(part, "fingerprint", part)]:
            found.update(f"{item!r}\n".encode())
        found.update(b"\0")
    return found.hexdigest()


def file_digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def saved_digest(save: Callable[[Path], None]) -> str:
    """Digest whatever `save` writes at, or beside, the path that it is given."""
    with tempfile.TemporaryDirectory() as scratch:
        with writing(Path(scratch), Path(scratch).parent):
            save(Path(scratch, "saved"))
        files = sorted(path for path in Path(scratch).rglob("*") if path.is_file())
        return digest([(path.name, file_digest(path)) for path in files])


def constants(function: Callable[..., object]) -> dict[str, object]:
    """Return the numbers in capitals in a function's module, which a notebook may have changed."""
    names = vars(sys.modules[function.__module__])
    return {name: n for name, n in names.items() if name.isupper() and isinstance(n, int | float)}


def code_digest(names: Iterable[str]) -> str:
    """Digest these files and folders of the package, and all the code and libraries they import."""
    waiting = {path for name in names for path in _files(name)}
    found: dict[Path, str] = {}
    while waiting:
        path = waiting.pop()
        found[path], imported = _read(path)
        waiting |= imported - found.keys()
    return digest(sorted(found.values()))


def is_ours(value: object) -> bool:
    """Is this a function or an object of kmr? Only then is its code part of a digest."""
    return str(getattr(value, "__module__", "")).startswith("kmr.")


def code_of(value: object) -> str:
    """Name the file or folder of the package that defines `value`, for `code_digest`."""
    return value.__module__.removeprefix("kmr.").replace(".", "/")


@cache
def _files(name: str) -> list[Path]:
    module = current_path(f"kmr.{name.replace('/', '.')}")
    path = _PACKAGE.joinpath(*module.split(".")[1:])
    return sorted(path.rglob("*.py")) if path.is_dir() else [path.with_suffix(".py")]


@cache
def _read(path: Path) -> tuple[str, set[Path]]:
    """Return a digest of one file and its libraries' versions, and the files that it imports."""
    # A stub, a template or a table that has the module's name is part of the module.
    source = "".join(part.read_text("utf-8") for part in sorted(path.parent.glob(f"{path.stem}.*")))
    imported = set()
    for module, names in _IMPORT.findall(source):
        home = _PACKAGE.joinpath(*module.split("."))
        within = [home / f"{name}.py" for name in ["__init__", *re.findall(r"\w+", names)]]
        imported |= set(filter(Path.exists, within)) if home.is_dir() else {home.with_suffix(".py")}
    versions = [_versions(name) for name in _LIBRARY.findall(source)]
    if path.name == "resources.py":  # whoever imports this may read a grammar or a word list
        lists = sorted(file for name in _LISTS for file in (DATA / name).glob("*.*"))
        return digest(source, list(map(file_digest, lists))), imported
    return digest(source, versions), imported


@cache
def _versions(module: str) -> list[str]:
    """Return the version of the library that holds `module`, if it is an installed one."""
    if module == "kmr" or module in sys.stdlib_module_names:
        return []
    return [found.version for found in distributions(name=_INSTALLED_AS.get(module, module))][:1]
