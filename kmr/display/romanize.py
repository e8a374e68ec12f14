"""Hangul in Latin letters: `display.romanize("학교")` is "hakgyo"."""

import sys
from types import ModuleType

from kmr.testbed.words.romanize import romanize

__all__ = ["romanize"]


class _Callable(ModuleType):
    """Importing this module binds `kmr.display.romanize` to it, so it does the job itself."""

    __call__ = staticmethod(romanize)


sys.modules[__name__].__class__ = _Callable
