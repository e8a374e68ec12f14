"""Find and read the project's data files."""

import tomllib
from pathlib import Path
from typing import Any

_PACKAGE = Path(__file__).parents[1]
# A wheel carries `data/` inside the package; a checkout keeps it at the top level.
DATA = _PACKAGE / "data" if (_PACKAGE / "data").is_dir() else _PACKAGE.parent / "data"


def _read_toml(name: str | Path) -> dict[str, Any]:
    """Read a file of `data/`, or one with a whole path, such as a table beside its module."""
    return tomllib.loads((DATA / name).read_text("utf-8"))


def _read_tsv(name: str) -> list[dict[str, str]]:
    """Return the rows of a table in `data/`, by its header. # begins a line of comment."""
    lines = (DATA / name).read_text("utf-8").splitlines()
    header, *rows = (line.split("\t") for line in lines if not line.startswith("#"))
    return [dict(zip(header, row, strict=True)) for row in rows]
