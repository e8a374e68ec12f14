"""Recognise the numbered files of one set, and find those that are missing."""

import re
from collections.abc import Sequence
from itertools import islice
from pathlib import Path

# train-00001-of-00003, perhaps with Hugging Face's hash; or 0001 and part-00001, with no total.
_SHARD = re.compile(r"(?<![^-_.])(\d+(?=[-_]of[-_]\d)|0\d{2,}\b)([-_]of[-_](\d+))?(-[0-9a-f]+\b)?")
_YEAR = re.compile(r"(?<=dev|tst)\d{4}")  # IWSLT's


def set_name(path: Path) -> Path:
    """Return the name that all the shards or years of a set share.

    >>> set_name(Path("a-00001-of-00003-9f.tsv")).name, set_name(Path("tst2010.ko")).name
    ('a-#-of-00003.tsv', 'tst#.ko')
    """
    return path.parent / _YEAR.sub("#", _SHARD.sub(r"#\2", path.name))


def missing_shards(files: Sequence[Path]) -> list[str]:
    """Name the shards that `files` lack, up to a thousand of each set.

    >>> missing_shards([Path("a-00-of-03.tsv"), Path("a-02-of-03.tsv")])
    ['a-01-of-03.tsv']
    """
    sets: dict[Path, dict[int, re.Match[str]]] = {}
    for path in files:
        if shard := _SHARD.search(path.name):
            sets.setdefault(set_name(path), {})[int(shard[1])] = shard
    missing = []
    for name, shards in sets.items():
        digits, _, total, _ = shards[max(shards)].groups()
        numbers = range(min(shards), max(shards))
        if total:
            first = 1 if int(total) in shards and 0 not in shards else 0
            numbers = range(first, first + int(total))
        absent = islice((number for number in numbers if number not in shards), 1000)
        missing += [name.name.replace("#", str(number).zfill(len(digits)), 1) for number in absent]
    return missing
