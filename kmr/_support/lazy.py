"""Names that a package offers, but imports only when they are first used."""

from collections.abc import Callable, Mapping
from functools import partial
from importlib import import_module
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


def lazy_function(name: str) -> Callable[..., Any]:
    """The function `module:name`, whose module is imported only when it is called."""
    return partial(_call, name)


def _call(name: str, /, *arguments: Any, **options: Any) -> Any:
    return resolve_name(name)(*arguments, **options)
