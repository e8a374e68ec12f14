"""What the checks of the build notebooks share: calling a student's function, and comparing."""

import math
import traceback
from collections import defaultdict
from collections.abc import Callable
from copy import deepcopy
from numbers import Real
from textwrap import shorten
from typing import Any

from kmr.display.checks._answers import expect
from kmr.errors import KmrError

Function = Callable[..., Any]


def call(function: Function, *arguments: object, errors: dict[type, str] | None = None) -> Any:
    """Call a student's function on copies. `errors` has a hint for each likely kind of error."""
    expect(callable(function), "Give the check the function itself, without calling it.")
    given = deepcopy(arguments)
    try:
        result = function(*given)
        result = list(result) if hasattr(result, "__next__") else result
    except KmrError:
        raise
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)
        file = getattr(getattr(function, "__code__", None), "co_filename", None)
        lines = [frame.line for frame in frames if frame.filename == file and frame.line]
        where = f" in the line `{lines[-1]}`" if lines else ""
        hint = (errors or {}).get(type(error), "Call it yourself on the case above to see more.")
        raise KmrError(f"Your function raised {error!r}{where}. {hint}") from error
    for number, (before, after) in enumerate(zip(arguments, given, strict=True), start=1):
        expect(
            _contents(before) == _contents(after),
            f"Your function changed its input: argument {number} was {shorten(repr(before), 90)}, "
            f"and is now {shorten(repr(after), 90)}. The caller still needs it, so work on a copy.",
        )
    expect(result is not None, "Your function returned None. Is its `return` missing?")
    return result


def _contents(value: Any) -> Any:
    """Leave out the entries that merely reading a `defaultdict` adds to it."""
    if isinstance(value, defaultdict) and value.default_factory:
        return {key: each for key, each in value.items() if each != value.default_factory()}
    return value


def close(value: object, wanted: float) -> bool:
    return isinstance(value, Real) and math.isclose(value, wanted, abs_tol=1e-6)
