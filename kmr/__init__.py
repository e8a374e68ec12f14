"""Reorder Korean morphemes for phrase-based translation into English.

>>> import kmr
>>> print(kmr.RuleReorderer().reorder(kmr.Sentence.parse("학교|NNG 에|JKB 가|VV")))
에|JKB 학교|NNG 가|VV

Whatever a notebook needs is `kmr.NAME`, or `kmr.display.NAME` for showing it; docs/api.md lists
them by task. `__init__.pyi` says where each is, and it is imported on first use.
"""

from importlib import import_module
from typing import Any

from kmr._support import moved as _moved
from kmr._support.lazy import _names_in_stub, lazy_names

_moved.install()

_HOMES = _names_in_stub(__name__)
_find = lazy_names(__name__, _HOMES, _moved.moved_modules(__name__))
__all__ = sorted(name for name in _HOMES if not name.isupper())


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("kmr")
    return import_module("kmr.display") if name == "display" else _find(name)


def __dir__() -> list[str]:
    return sorted([*_HOMES, "display", "__version__"])
