"""From the rows of any table to records: find the header, then the two columns."""

import re
from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

from kmr.corpus import limits
from kmr.corpus.encoding import HANGUL
from kmr.corpus.languages import KOREAN, Language, is_korean, target_language
from kmr.corpus.morphemes import looks_tagged
from kmr.corpus.pairs import Reading, ReadOptions, Record
from kmr.corpus.report import name_lines
from kmr.corpus.text import clean_text
from kmr.errors import KmrError

NO_HANGUL = "no Hangul was found; if it was saved as ??? or garbled, save it again as UTF-8"

_TOP = 30  # rows in which a header is looked for
_SAMPLE = 1000  # rows from which a column is judged
_ROLES = frozenset(
    {"source", "src", "target", "tgt", "trg", "original", "translation", "sentence", "sent", "text"}
    | {"원문", "번역", "번역문", "문장"}
)
_REGIONS = frozenset({"us", "gb", "uk", "tw"})
_IDENTIFIER = re.compile(r"\S*[\d_]\S*|\w+://\S+|[\d\W]+(T[\d\W]+Z?| ?[AP]M)")


class Row(NamedTuple):
    """The cells of one row, and the line on which it begins."""

    line: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


def read_table(
    rows: list[Row], file: str, format: str, options: ReadOptions, names: list[str] | None = None
) -> Reading:
    """Pick the pairs out of a table. `names` are its column heads, if they are not in a row."""
    target = target_language(options.target_language)
    rows = [row for row in rows if any(map(clean_text, row.cells))]
    if not rows:
        raise KmrError("there is no text in it", file)
    if max(len(row.cells) for row in rows) > limits.MAX_COLUMNS:
        raise KmrError(f"over the limit of {limits.MAX_COLUMNS:,} columns", file)

    start = 0 if names is not None else _after_header(rows, target, options)
    heads = [clean_text(head) for head in names or (rows[start - 1].cells if start else [])]
    table = _Table(heads, rows[start:], file)
    korean, english = table.choose_both(target, options)
    skipped = rows[: max(0, start - 1)]
    # In ||| lines, as in paired files, each line has its line in the user's alignment file.
    if names is None and not start and format != "bars":
        start = _after_unknown_header(rows, korean, english)
        skipped = rows[:start]
    if skipped:
        table.warn(f"skipped {name_lines([row.line for row in skipped])} above the first pair")
    if table.is_named(korean, target) and table.is_named(english, KOREAN):
        table.warn("the two column heads are swapped; the Korean column is the one in Hangul")

    # An unquoted separator inside a sentence would cut it short, or shift the columns.
    width = Counter(len(row.cells) for row in rows[start:]).most_common(1)[0][0]
    width = max(len(table.heads) or width, korean + 1, english + 1)
    can_spill = names is None and not format.startswith("xlsx")
    records = []
    for row in rows[start:]:
        spills = can_spill and "".join(row.cells[width:]).strip()
        fault = "more cells than the table has columns" if spills else ""
        if start and row.cells == rows[start - 1].cells:
            fault = "the header again"
        records.append(Record(row.line, row.cell(korean), row.cell(english), fault))
    columns = f"Korean {table.label(korean)}, {target.name} {table.label(english)}"
    return Reading(file, format, records, columns=columns, warnings=table.warnings)


def _words(head: str) -> list[str]:
    return re.findall(r"[^\W\d_]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", head).lower())


def _after_header(rows: list[Row], target: Language, options: ReadOptions) -> int:
    """Where the pairs begin, if a row near the top names the columns; otherwise 0."""
    asked = {str(name).lower() for name in (options.korean_column, options.english_column) if name}
    for number, row in enumerate(rows[: min(_TOP, len(rows) - 1)], 1):
        # A cell that recurs below is a value, as in a column that says "ko" on every row.
        below = rows[number]
        heads = [clean_text(cell) for at, cell in enumerate(row.cells) if cell != below.cell(at)]
        if any(head.lower() in asked and not head.isdecimal() for head in heads):
            return number
        named = [set(_words(head)) - _ROLES - _REGIONS for head in heads]
        korean, other = (
            any(words and all(map(language.is_called, words)) for words in named)
            for language in (KOREAN, target)
        )
        # "한국어, English" is a header, though it looks like a pair. "한국어, Korean" is a pair.
        roles = sum(bool(_words(head)) and set(_words(head)) <= _ROLES for head in heads)
        if korean + other + roles >= 2 or (other and not any(map(HANGUL.search, heads))):
            # A word list may well hold "번역, translation" somewhere below its first pairs.
            return number if sum(_holds_pair(row) for row in rows[: number - 1]) < 3 else 0
    return 0


def _holds_pair(row: Row) -> bool:
    korean = {bool(HANGUL.search(cell)) for cell in row.cells if re.search(r"[^\W\d_]", cell)}
    return len(korean) == 2


def _after_unknown_header(rows: list[Row], korean: int, english: int) -> int:
    """Above the first pair, a row that is not even half a pair is a title or a header."""
    start = 0
    for number, row in enumerate(rows[:_TOP], 1):
        left, right = row.cell(korean).strip(), row.cell(english).strip()
        if HANGUL.search(left) and right and not is_korean(right):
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
        sample = rows[:: 1 + len(rows) // _SAMPLE]
        width = max(len(heads), *(len(row.cells) for row in sample))
        self.columns = [
            [text for row in sample if (text := clean_text(row.cell(column)[:500]))]
            for column in range(width)
        ]

    def warn(self, warning: str) -> None:
        self.warnings.append(warning)

    def head(self, column: int) -> str:
        return self.heads[column] if column < len(self.heads) else ""

    def label(self, column: int) -> str:
        return f"{column + 1} ({self.head(column)[:40]})" if self.head(column) else f"{column + 1}"

    def is_named(self, column: int, language: Language) -> bool:
        return any(map(language.is_called, _words(self.head(column))))

    def choose_both(self, target: Language, options: ReadOptions) -> tuple[int, int]:
        korean = self._asked(options.korean_column, "--korean-column")
        english = self._asked(options.english_column, "--english-column")
        if korean is not None and korean == english:
            raise KmrError("--korean-column and --english-column name the same column", self.file)
        if korean is None:
            found = self._mostly(lambda cell: is_korean(cell) or looks_tagged(cell), english)
            found = found or self._mostly(HANGUL.search, english)
            if not found and any(HANGUL.search(cell) for cells in self.columns for cell in cells):
                raise KmrError("no column is mostly in Hangul; see --korean-column", self.file)
            if not found:
                raise KmrError(NO_HANGUL, self.file)
            korean = self._choose(found, KOREAN, "--korean-column")
        if english is None:
            found = self._mostly(lambda cell: _is_in(target, cell), korean)
            if not found:
                raise KmrError(
                    f"no column of {target.name} beside the Korean; see --english-column, --format"
                    f" and --target-language, or name the two sides NAME.ko and NAME.{target.code}",
                    self.file,
                )
            english = self._choose(found, target, "--english-column")
        return korean, english

    def _asked(self, name: str | int | None, option: str) -> int | None:
        if name is None:
            return None
        wanted, every = clean_text(str(name)).lower(), range(len(self.columns))
        for column in every:
            head = self.head(column).lower()
            called = [str(column + 1)] if wanted.isdecimal() else [head, head.rpartition(".")[2]]
            if wanted in called:  # "ko" will do for JSON's "translation.ko"
                return column
        columns = ", ".join(map(self.label, every))
        raise KmrError(f"{option} {name}: no such column; there are {columns}", self.file)

    def _mostly(self, test: Callable[[str], object], taken: int | None) -> list[int]:
        return [
            column
            for column, cells in enumerate(self.columns)
            if column != taken
            and cells
            and 2 * sum(bool(test(cell)) for cell in cells) >= len(cells)
        ]

    def _choose(self, found: list[int], language: Language, option: str) -> int:
        """Of the columns in the right script, the one that holds the sentences."""
        variety = {column: _variety(self.columns[column]) for column in found}
        texts = [column for column in found if 2 * variety[column] >= max(variety.values())]
        distinct = {tuple(self.columns[column]): column for column in reversed(texts)}
        texts = sorted(distinct.values())
        named = [column for column in found if self.is_named(column, language)]
        chosen = (
            [column for column in named if column in texts]
            or [column for column in named if variety[column] > 1]
            or [column for column in texts if set(_words(self.head(column))) & _ROLES]
            or texts
        )
        if len(chosen) > 1 or (not variety[chosen[0]] and len(self.columns) > 2):
            labels = " or ".join(map(self.label, chosen))
            cause = f"the {language.name} could be column {labels}; choose with {option}"
            raise KmrError(cause, self.file)
        for column in texts:
            if self.columns[column] != self.columns[chosen[0]] and language is KOREAN:
                self.warn(f"column {self.label(column)} is in Korean too; {option} chooses")
        return chosen[0]


def _is_in(target: Language, cell: str) -> bool:
    return bool(target.script.search(cell)) and not is_korean(cell) and not looks_tagged(cell)


def _variety(cells: list[str]) -> int:
    """How many different things a column says. Ids, topics and attributions say few."""
    sayings = (cell for cell in cells if HANGUL.search(cell) or not _IDENTIFIER.fullmatch(cell))
    return len({re.sub(r"\d+", "", cell)[:30] for cell in sayings})
