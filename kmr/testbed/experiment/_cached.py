"""Wrap the cache around the steps that follow training. The steps themselves know nothing of it."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any, ParamSpec

from kmr._support.files import write_lines
from kmr.testbed.caching.cache import Cache, Value
from kmr.testbed.experiment._decoding import first_orders, translate, tune
from kmr.testbed.models.model import read_weights, write_weights

_Arguments = ParamSpec("_Arguments")


def _save_lines(lines: list[str], path: Path) -> None:
    write_lines(path, [json.dumps(lines, ensure_ascii=False)])


def _load_lines(path: Path) -> list[str]:
    return json.loads(path.read_bytes())


# For each step: its name in the cache, and how its result is saved and loaded.
_STORED: dict[Callable[..., Any], tuple[str, Any, Any]] = {
    tune: ("tuning", write_weights, read_weights),
    translate: ("translation", _save_lines, _load_lines),
    first_orders: ("orders", _save_lines, _load_lines),
}


def with_cache(cache: Cache, step: Callable[_Arguments, Value]) -> Callable[_Arguments, Value]:
    """Return `step`, with its result kept under a digest of its arguments and its code."""
    stage, save, load = _STORED[step]

    def cached_step(*arguments: Any, **_: Any) -> Value:
        if step is translate and not arguments[0].has_distortion_limit:
            trained, source, _limit, weights = arguments
            arguments = trained, source, 0, weights  # so that one translation serves every limit
        return cache.call(stage, step, arguments, save, load)

    return cached_step
