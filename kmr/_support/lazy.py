"""Names that a package offers, but imports only when they are first used."""

import re
import sys
from collections.abc import Callable, Mapping
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from pkgutil import resolve_name
from typing import Any


def lazy_names(
    package: str, homes: Mapping[str, str], otherwise: Callable[[str], Any] | None = None
) -> Callable[[str], Any]:
    """Return a `__getattr__` for a package, given the module within it that defines each name."""

    def find(name: str) -> Any:
        if name not in homes:
            if otherwise:
                return otherwise(name)
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return getattr(import_module(f"{package}.{homes[name]}"), name)

    return find


def _names_in_stub(package: str) -> dict[str, str]:
    """Map each name in a package's `__init__.pyi` to the module within it that defines the name."""
    stub = Path(str(sys.modules[package].__file__)).with_name("__init__.pyi").read_text("utf-8")
    imports = re.findall(rf"^from {package}\.(\S+) import [(\s]*(\w+) as", stub, re.MULTILINE)
    return {name: module for module, name in imports}


def _offer_stub(
    package: str, otherwise: Callable[[str], Any] | None = None
) -> tuple[list[str], Callable[[str], Any]]:
    """Return `__all__` and `__getattr__` for a package, from its stub. Its modules load too."""

    def submodule(name: str) -> Any:
        if name.isidentifier() and find_spec(f"{package}.{name}"):
            return import_module(f"{package}.{name}")
        raise AttributeError(f"module {package!r} has no attribute {name!r}")

    homes = _names_in_stub(package)
    return list(homes), lazy_names(package, homes, otherwise or submodule)


def lazy_function(name: str) -> Callable[..., Any]:
    """The function `module:name`, whose module is imported only when it is called."""
    return partial(_call, name)


def _call(name: str, /, *arguments: Any, **options: Any) -> Any:
    return resolve_name(name)(*arguments, **options)
