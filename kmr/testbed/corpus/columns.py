"""Turn the rows of any table into records: find the header, then the two columns."""

import re
from collections import Counter
from collections.abc import Callable
from itertools import compress
from typing import NamedTuple

from kmr._support import limits
from kmr._support.text import clean_text
from kmr.errors import KmrError
from kmr.testbed.corpus import _two_ways
from kmr.testbed.corpus.heads import (
    EXACT,
    IDENTIFIER,
    REGIONS,
    ROLES,
    claim,
    head_words,
    is_machines,
    reference_family,
)
from kmr.testbed.corpus.languages import (
    KOREAN,
    Language,
    _being_read,
    _in_script,
    _is_tagged,
    is_known_language,
    is_korean,
    target_language,
)
from kmr.testbed.corpus.pairs import Reading, ReadOptions
from kmr.testbed.corpus.report import name_lines

NO_HANGUL = "no Hangul was found; if it was saved as ??? or garbled, save it again as UTF-8"
NO_ROWS = "there are no rows, and no text in it"

_TOP = 30  # rows in which a header is looked for
_SAMPLE = 1000  # rows from which a column is judged
_LIST_ITEM = re.compile(r"\.\d+\b")
_CODE = re.compile(r"[a-z]{2,3}([-_][A-Za-z]{2,4})?")


class Row(NamedTuple):
    """The cells of one row, and the line on which it begins."""

    line: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


def _no_script() -> str:
    """Say that a file holds nothing of the source language."""
    return NO_HANGUL.replace(KOREAN._letters, _being_read()._letters)


def read_table(
    rows: list[Row], file: str, format: str, options: ReadOptions, names: list[str] | None = None
) -> Reading:
    """Pick the pairs out of a table. `names` are its column heads, if they are not in a row."""
    target = target_language(options.target_language)
    filled = [row for row in rows if any(map(clean_text, row.cells))]
    if not filled:
        raise KmrError(NO_ROWS, file)
    # A blank row of a spreadsheet is layout, but a blank record was meant to be a pair.
    rows = filled if names is None or format == "DataFrame" else rows
    if max(len(row.cells) for row in rows) > limits.MAX_COLUMNS:
        raise KmrError(f"over the limit of {limits.MAX_COLUMNS:,} columns", file)

    start = 0 if names is not None else _after_header(rows, target, options)
    heads = [clean_text(head) for head in names or (rows[start - 1].cells if start else [])]
    if start == len(rows):
        raise KmrError("there are no rows below its header", file)
    if names is None and len(rows) == 1 and not _in_script("".join(rows[0].cells)):
        raise KmrError(f"there are no rows below the first, and {_no_script()}", file)
    table = _Table(heads, rows[start:], file)
    foreign = table.turn_one_way(rows[start:], target, options)
    (korean, *more_korean), references = table.choose_both(target, options)
    english = references[0]
    skipped = rows[: max(0, start - 1)]
    # In ||| lines, as in paired files, each line has its line in the user's alignment file.
    if names is None and not start and format != "bars":
        start = _after_unknown_header(rows, korean, english)
        skipped = rows[:start]
    if skipped:
        table.warn(f"skipped {name_lines([row.line for row in skipped])} above the first pair")
    if table.is_named(korean, target) and table.is_named(english, _being_read()):
        which = f"the {_being_read().name} column is the one in {_being_read()._letters}"
        table.warn(f"the two column heads are swapped; {which}")

    # An unquoted separator inside a sentence would cut it short, or shift the columns.
    width = Counter(len(row.cells) for row in rows[start:]).most_common(1)[0][0]
    width = max(len(table.heads) or width, korean + 1, max(references) + 1)
    can_spill = names is None and not format.startswith("xlsx")
    labels = [" and ".join(map(table.label, side)) for side in ([korean, *more_korean], references)]
    columns = f"{_being_read().name} {labels[0]}, {target.name} {labels[1]}"
    reading = Reading(file, format, [], columns=columns, warnings=table.warnings)
    for place, row in enumerate(rows[start:]):
        spills = can_spill and "".join(row.cells[width:]).strip()
        fault = "more cells than the table has columns" if spills else ""
        if place in foreign:
            fault = "the row names another language"
        if start and row.cells == rows[start - 1].cells:
            fault = "the header again"
        reading.add(row.line, row.cell(korean), list(map(row.cell, references)), fault)
    reading.korean_references = [[row.cell(at) for row in rows[start:]] for at in more_korean]
    return reading


def _after_header(rows: list[Row], target: Language, options: ReadOptions) -> int:
    """Return where the pairs begin, if a row near the top names the columns; otherwise 0."""
    asked = {str(name).lower() for name in (options.korean_column, options.english_column) if name}
    asked |= {name.strip() for names in asked for name in names.split(",")}
    for number, row in enumerate(rows[:_TOP], 1):
        if number == len(rows) and any(map(_holds_pair, rows[:-1])):
            break
        # A cell that recurs below is a value, as in a column that says "ko" on every row.
        below = rows[number] if number < len(rows) else Row(0, [])
        values = [at for at, cell in enumerate(row.cells) if cell == below.cell(at)]
        if len(row.cells) > 2:  # so are "ko, en" above "en, ko"
            values += [at for at, cell in enumerate(below.cells) if is_known_language(cell)]
        heads = [clean_text(cell) for at, cell in enumerate(row.cells) if at not in values]
        if any(head.lower() in asked and not head.isdecimal() for head in heads):
            return number
        heads = [reference_family(head, target) or head for head in heads]
        named = [set(head_words(head)) - ROLES - REGIONS for head in heads]
        korean, other = (
            any(words and all(map(language.is_called, words)) for words in named)
            for language in (_being_read(), target)
        )
        # "한국어, English" is a header, though it looks like a pair. "한국어, Korean" is a pair.
        roles = sum(bool(head_words(head)) and set(head_words(head)) <= ROLES for head in heads)
        if korean + other + roles >= 2 or (other and not any(map(_in_script, heads))):
            # A word list may well hold "번역, translation" somewhere below its first pairs.
            return number if sum(_holds_pair(row) for row in rows[: number - 1]) < 3 else 0
    return 0


def _holds_pair(row: Row) -> bool:
    korean = {_in_script(cell) for cell in row.cells if re.search(r"[^\W\d_]", cell)}
    return len(korean) == 2


def _after_unknown_header(rows: list[Row], korean: int, english: int) -> int:
    """Above the first pair, a row that is not even half a pair is a title or a header."""
    start = 0
    for number, row in enumerate(rows[:_TOP], 1):
        left, right = row.cell(korean).strip(), row.cell(english).strip()
        if _in_script(left) and right and not is_korean(right):
            return start
        half = (is_korean(left) and not right) or (right and not left)
        if not half or len(row.cells) <= max(korean, english):
            start = number
    return 0


class _Table:
    """A sample of each column, from which to tell what the column holds."""

    def __init__(self, heads: list[str], rows: list[Row], file: str) -> None:
        self.heads, self.file = heads, file
        self.warnings: list[str] = []
        self._take_sample(rows)

    def _take_sample(self, rows: list[Row]) -> None:
        rows = rows[:: 1 + len(rows) // _SAMPLE]
        every = range(max(len(self.heads), *(len(row.cells) for row in rows)))
        self.sample = [[clean_text(row.cell(at)[:500]) for at in every] for row in rows]
        self.columns = [list(filter(None, cells)) for cells in zip(*self.sample, strict=True)]

    def turn_one_way(self, rows: list[Row], target: Language, options: ReadOptions) -> set[int]:
        """If `rows` run both ways, turn some round, and return the places of other languages'."""
        heads = [self.head(at) for at in range(len(self.columns))]
        labels = _two_ways.language_columns(self.sample, len(heads))
        if not (both := _two_ways.mirrored_columns(self.sample, heads, labels, target)):
            return set()
        korean, other = both
        asked = self._asked_references(options.korean_column, "--korean-column")
        if other in asked or korean in self._asked_references(options.english_column):
            korean, other = other, korean
        back = _two_ways.rows_that_run_back(
            [row.cells for row in rows], (korean, other), labels, target
        )
        turned = []
        for line, cells in compress(rows, back):
            cells[korean], cells[other] = cells[other], cells[korean]
            turned.append(line)
        self.warn(f"{len(turned):,} rows run the other way, and were turned: {name_lines(turned)}")
        self._take_sample(rows)
        named = (" ".join(map(row.cell, labels)) for row in rows)
        return {at for at, text in enumerate(named) if _two_ways.names_other_language(text, target)}

    def warn(self, warning: str) -> None:
        self.warnings.append(warning)

    def head(self, column: int) -> str:
        return self.heads[column] if column < len(self.heads) else ""

    def label(self, column: int) -> str:
        return f"{column + 1} ({self.head(column)[:40]})" if self.head(column) else f"{column + 1}"

    def is_named(self, column: int, language: Language) -> bool:
        return any(map(language.is_called, head_words(self.head(column))))

    def choose_both(self, target: Language, options: ReadOptions) -> tuple[list[int], list[int]]:
        """Choose the columns of Korean and of its translation: one each, or several references."""
        koreans = self._asked_references(options.korean_column, "--korean-column")
        english = self._asked_references(options.english_column)
        if {*koreans} & {*english}:
            raise KmrError("--korean-column and --english-column name the same column", self.file)
        if not koreans:
            found = self._mostly(lambda cell: is_korean(cell) or _is_tagged(cell), english)
            found = found or self._mostly(_in_script, english)
            some = [at for at, cells in enumerate(self.columns) if any(map(_in_script, cells))]
            if not found and some:
                self._translations(some[-1:], target)  # one column may hold both languages in turn
                cause = f"no column is mostly in {_being_read()._letters}; see --korean-column"
                raise KmrError(cause, self.file)
            if not found:
                raise KmrError(_no_script(), self.file)
            koreans = self._choose(found, _being_read(), "--korean-column")
        korean = koreans[0]
        if not english:
            english = self._choose(self._translations(koreans, target), target, "--english-column")
        if options.korean_column is None and self._is_labels(korean, english[0], _being_read()):
            raise self._no_column(_being_read(), [korean])
        if len(koreans) == 1:
            self._check_list(korean, is_asked=options.korean_column is not None)
        return koreans, english

    def _translations(self, koreans: list[int], target: Language) -> list[int]:
        """List the columns that could translate the Korean. There must be one."""
        found = self._mostly(lambda cell: _is_in(target, cell), koreans)
        labels = [column for column in found if self._is_labels(column, koreans[0], target)]
        if found == labels:
            raise self._no_column(target, labels)
        return sorted({*found} - {*labels})

    def _check_list(self, korean: int, is_asked: bool) -> None:
        """If the Korean is one item of a record's list, the other items would vanish."""
        lists = [_LIST_ITEM.sub(".*", head) for head in self.heads]
        for column, cells in enumerate(self.columns[: len(lists)]):
            is_item = column != korean and lists[column : column + 1] == lists[korean : korean + 1]
            if is_item and ".*" in lists[korean] and 2 * sum(map(is_korean, cells)) > len(cells):
                cause = f"a record holds several Korean texts, in {lists[korean][:40]}"
                if not is_asked:
                    raise KmrError(f"{cause}; give each pair an object of its own", self.file)
                return self.warn(f"{cause}, and only {self.label(korean)} was read")

    def _is_labels(self, column: int, beside: int, language: Language) -> bool:
        """Does this column say too little to translate the one `beside` it?"""
        cells, others = self.columns[column], self.columns[beside]
        if all(_CODE.fullmatch(cell) and is_known_language(cell) for cell in cells):
            return True
        repeats = len(cells) / len(set(cells)) * len(set(others)) / len(others or cells)
        if repeats >= 20:
            return True
        is_exact = claim(self.head(column), language) == EXACT
        if len(cells) < (10 if is_exact else 3):
            return False
        if not _variety(cells) and not is_exact:  # ids
            return True
        # Several sentences may share a translation, but then that is a sentence too.
        is_terse = 5 * sum(cell[-1] in ".?!。？！" for cell in cells) < len(cells)
        if not is_terse or _length(others) < 2 or any(map(_is_tagged, others[:5])):
            return False
        is_names = language.code == "en" and _length(cells) < 1.1 and _length(others) > 2.5
        return (is_names and not is_exact) or (repeats >= 3 and _length(cells) < 2.5)

    def _no_column(self, language: Language, labels: list[int]) -> KmrError:
        cause = f"there is no {language.name} column"
        for column in labels[:3]:
            shown = ", ".join(
                repr(cell[:20]) for cell in [*dict.fromkeys(self.columns[column])][:3]
            )
            cause += f"; column {self.label(column)} holds labels such as {shown}"
        if language == _being_read():
            return KmrError(f"{cause}; to read it all the same, give --korean-column", self.file)
        return KmrError(
            f"{cause}. With no column of {language.name}, there are no translations; see"
            " --english-column, --format and --target-language, or name the two sides"
            f" NAME.{_being_read().code} and"
            f" NAME.{language.code}",
            self.file,
        )

    def _asked_references(
        self, name: str | int | None, option: str = "--english-column"
    ) -> list[int]:
        is_head = str(name).lower() in map(str.lower, self.heads)
        names = [name] if name is None or is_head else str(name).split(",")
        asked = (self._asked(each, option) for each in names)
        return [column for column in asked if column is not None]

    def _asked(self, name: str | int | None, option: str) -> int | None:
        if name is None:
            return None
        wanted, every = clean_text(str(name)).lower(), range(len(self.columns))
        heads = [str(at + 1) if wanted.isdecimal() else self.head(at).lower() for at in every]
        if wanted in heads:
            return heads.index(wanted)
        for column, head in enumerate(heads):  # "ko" will do for JSON's "translation.ko"
            if head.endswith(f".{wanted}") or wanted.endswith(f".{head}"):
                return column
        columns = ", ".join(map(self.label, every))
        raise KmrError(f"{option} {name}: no such column; there are {columns}", self.file)

    def _mostly(self, test: Callable[[str], object], taken: list[int]) -> list[int]:
        return [
            column
            for column, cells in enumerate(self.columns)
            if column not in taken
            and cells
            and 2 * sum(bool(test(cell)) for cell in cells) >= len(cells)
        ]

    def _choose(self, found: list[int], language: Language, option: str) -> list[int]:
        """Choose the column of sentences among `found`, and say so if there was a choice."""
        variety = {column: _variety(self.columns[column]) for column in found}
        claims = {column: claim(self.head(column), language) for column in found}
        texts = [column for column in found if 2 * variety[column] >= max(variety.values())]
        rivals = [at for at in found if at in texts or (claims[at] > 1 and variety[at] > 1)]
        best = max((claims[at] > 1, at in texts, claims[at]) for at in rivals)
        chosen = [at for at in rivals if (claims[at] > 1, at in texts, claims[at]) == best]
        families = {column: reference_family(self.head(column), language) for column in found}
        family = families[chosen[0]]
        if family and all(families[column] == family for column in chosen):
            chosen = [column for column in found if families[column] == family]
            chosen.sort(key=lambda column: (len(self.head(column)), self.head(column)))
        else:
            chosen = sorted({tuple(self.columns[at]): at for at in reversed(chosen)}.values())
            if len(chosen) > 1 or (not variety[chosen[0]] and len(self.columns) > 2):
                labels = " or ".join(map(self.label, chosen))
                cause = f"the {language.name} could be column {labels}; choose with {option}"
                raise KmrError(cause, self.file)
        taken = self.label(chosen[0])
        # A column that few rows fill is a rival too, if its head and its cells say so.
        sparse = [at for at in found if claims[at] and 2 * variety[at] > len(self.columns[at])]
        if passed := [
            self.label(at)
            for at in sorted({*rivals, *sparse} - {*chosen})
            if self.columns[at] != self.columns[chosen[0]]
        ]:
            self.warn(
                f"column {' and '.join(passed[:5])} is in {language.name} too, but {taken} was"
                f" read; {option} chooses"
            )
        if is_machines(self.head(chosen[0])):
            self.warn(f"by its head, column {taken} holds a machine's translations")
        return chosen


def _is_in(target: Language, cell: str) -> bool:
    return bool(target.script.search(cell)) and not is_korean(cell) and not _is_tagged(cell)


def _variety(cells: list[str]) -> int:
    """Count the different things that a column says. Ids, topics and attributions say few."""
    sayings = (cell for cell in cells if _in_script(cell) or not IDENTIFIER.fullmatch(cell))
    return len({re.sub(r"\d+", "", cell)[:30] for cell in sayings})


def _length(cells: list[str]) -> float:
    """Return the mean number of words."""
    return sum(cell.count(" ") + 1 for cell in cells) / len(cells or [""])
