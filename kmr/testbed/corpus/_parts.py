"""Tell from its name, or its folder's, whether a file is for training, tuning or testing."""

import os
import re
from collections.abc import Sequence
from pathlib import Path

_VALIDATION = {"valid", "validation", "val"}
PART_NAMES = {
    "train": {"train", "training"},
    "tune": {"tune", "tuning", "dev", "newsdev", *_VALIDATION},
    "test": {"test", "testing", "eval", "tst", "newstest", "wmttest", "devtest"},
}


def words_of(name: str) -> set[str]:
    return set(re.split(r"[-._ \d]", name.lower()))


def parts_named(files: Sequence[Path], folder: Path) -> dict[Path, dict[str, Path]]:
    """Give each file its parts, each with what names it: its outermost such folder, or itself.

    >>> parts_named([Path("a/Training/1.tsv"), Path("a/b.tsv")], Path("a"))[Path("a/b.tsv")]
    {}
    """
    # A folder around all the files, such as an archive's own, tells none of them apart.
    top = Path(os.path.commonpath([file.parent for file in files] or [folder]))
    if top != folder and top.name.lower() in PART_NAMES["train"]:
        top = top.parent
    named = {}
    for file in files:
        steps = [file, *(step for step in file.parents if top in step.parents)]
        parts = next(filter(None, map(_parts_in, steps)), [])
        named[file] = {part: [s for s in steps if part in _parts_in(s)][-1] for part in parts}
    return named


def is_validation(file: Path, folder: Path) -> bool:
    """Many publishers hold out only a "validation" set, whereas "dev" implies a test set too."""
    return any(_VALIDATION & words_of(step) for step in file.relative_to(folder).parts)


def _parts_in(path: Path) -> list[str]:
    return [part for part, names in PART_NAMES.items() if names & words_of(path.name)]
