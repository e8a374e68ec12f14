"""Put a table whose rows run in both directions into one: Korean in one column throughout."""

from collections import Counter
from collections.abc import Sequence
from unicodedata import normalize

from kmr.testbed.corpus.heads import REGIONS, head_words, is_machines
from kmr.testbed.corpus.languages import (
    Language,
    _being_read,
    _in_script,
    is_known_language,
    is_korean,
)

Cells = Sequence[str]
_FILLERS = REGIONS | {"to", "hang", "latn", "hans", "hant", "jpan"}


def language_columns(sample: Sequence[Cells], width: int) -> list[int]:
    """Find the columns that name a row's languages, as `ko`, `English` and `en-ko` do."""
    return [
        column
        for column in range(width)
        if 2 * sum(_is_label(cells[column]) for cells in sample) > len(sample)
    ]


def runs_back(cells: Cells, korean: int, other: int, target: Language) -> bool:
    """Is the Korean of this row in the `other` column, and its translation in the `korean` one?"""
    one, two = cells[korean], cells[other]
    is_back = (is_korean(two) and not is_korean(one)) or (_in_script(two) and not _in_script(one))
    return bool(is_back and target.script.search(one))


def rows_that_run_back(
    rows: Sequence[Cells], both: tuple[int, int], labels: list[int], target: Language
) -> list[bool]:
    """Judge each row. One with Hangul on both sides runs as the others with its labels do."""
    named = [tuple(cells[at] for at in labels if at < len(cells)) for cells in rows]
    back = [len(cells) > max(both) and runs_back(cells, *both, target) for cells in rows]
    votes = Counter(zip(named, back, strict=True))
    is_told = len({label for label, _ in votes}) > 1
    for place, (cells, label) in enumerate(zip(rows, named, strict=True)):
        if is_told and len(cells) > max(both) and all(_in_script(cells[at]) for at in both):
            back[place] = votes[label, True] > votes[label, False]
    return back


def mirrored_columns(
    sample: Sequence[Cells], heads: Cells, labels: list[int], target: Language
) -> tuple[int, int] | None:
    """Find two columns that take turns to hold the Korean. The one with more of it comes first."""
    mixed = [
        at
        for at, cells in enumerate(zip(*sample, strict=True))
        if any(map(_in_script, cells)) and not all(map(is_korean, cells)) and at not in labels
    ]
    mixed = [at for at in mixed if not is_machines(heads[at])][:10]
    counts = {
        (one, two): sum(runs_back(cells, two, one, target) for cells in sample)
        for one in mixed
        for two in mixed
    }
    is_told = any(len({cells[at] for cells in sample}) > 1 for at in labels)
    for one, two in sorted(counts, key=counts.__getitem__, reverse=True):
        is_named = any(map(is_known_language, head_words(f"{heads[one]} {heads[two]}")))
        back, either = counts[two, one], counts[one, two] + counts[two, one]
        # Under the heads ko and en, or among many good rows, an odd one is more likely a mistake.
        is_meant = is_told or (not is_named and back >= max(2, len(sample) / 10))
        if is_meant and back and 2 * either > len(sample):
            return one, two
    return None


def names_other_language(label: str, target: Language) -> bool:
    """Does a cell of a language column name one that is neither Korean nor `target`?

    >>> tuple(names_other_language(label, _being_read()) for label in ("ko-fr", "kor_Hang"))
    (True, False)
    """
    source = _being_read()
    return not all(source.is_called(word) or target.is_called(word) for word in _words(label))


def _is_label(cell: str) -> bool:
    return len(cell) < 20 and bool(_words(cell)) and all(map(is_known_language, _words(cell)))


def _words(label: str) -> list[str]:
    return [word for word in head_words(normalize("NFKC", label)) if word not in _FILLERS]
