"""Tell from its name, or its folder's, whether a file is for training, tuning or testing."""

import os
import re
from collections.abc import Sequence
from pathlib import Path

_VALIDATION = {"valid", "validation", "val"}
PART_NAMES = {
    "train": {"train", "training"},
    "tune": {"tune", "tuning", "dev", "newsdev", *_VALIDATION},
    "test": {"test", "testing", "eval", "evaluation", "tst", "newstest", "wmttest", "devtest"},
}
PART_WORDS: set[str] = set().union(*PART_NAMES.values())


def words_of(name: str) -> set[str]:
    return set(re.split(r"[-._ \d]", name.lower()))


def parts_named(files: Sequence[Path], folder: Path) -> dict[Path, dict[str, Path]]:
    """Give each file its parts, each with what names it: its outermost such folder, or itself.

    >>> files = [Path("a/train/dev_tools.tsv"), Path("a/b.tsv")]
    >>> [list(parts) for parts in parts_named(files, Path("a")).values()]
    [['train'], []]
    """
    # A folder around all the files, such as an archive's own, tells none of them apart.
    top = Path(os.path.commonpath([file.parent for file in files] or [folder]))
    if top.name.lower() in PART_NAMES["train"]:
        top = top.parent
    steps = {file: _naming_steps(file, top) for file in files}
    named = {file: dict.fromkeys(_parts_in(s[0]), s[0]) if s else {} for file, s in steps.items()}

    # But train/dev.tsv beside train/train.tsv is the tuning set, if nothing else is.
    taken = {part for parts in named.values() for part in parts}
    inner = {file: (s[0], s[-1]) for file, s in steps.items() if len(s) > 1}
    kept = {
        (outer, rest)
        for outer, own in inner.values()
        if _parts_in(own) == _parts_in(outer)
        for rest in (_other_words(own), frozenset())
    }
    for file, (outer, own) in inner.items():
        if taken.isdisjoint(_parts_in(own)) and (outer, _other_words(own)) in kept:
            named[file] = dict.fromkeys(_parts_in(own), own)
    return named


def misleading_names(files: Sequence[Path], part: str) -> list[Path]:
    """List the files of a part whose own names say another."""
    return [file for file in files if _parts_in(file) and part not in _parts_in(file)]


def is_validation(file: Path, folder: Path) -> bool:
    """Many publishers hold out only a "validation" set, whereas "dev" implies a test set too."""
    return any(_VALIDATION & words_of(step) for step in file.relative_to(folder).parts)


def _naming_steps(file: Path, top: Path) -> list[Path]:
    """List the steps from `top` to `file` that name parts. Those that name only one come first."""
    steps = [*(step for step in reversed(file.parents) if top in step.parents), file]
    return sorted(filter(_parts_in, steps), key=lambda step: len(_parts_in(step)))


def _other_words(path: Path) -> frozenset[str]:
    return frozenset(words_of(path.stem) - PART_WORDS - {""})


def _parts_in(path: Path) -> list[str]:
    return [part for part, names in PART_NAMES.items() if names & words_of(path.name)]
