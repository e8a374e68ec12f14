"""Write a table as LaTeX that needs only booktabs, and for Hangul a package such as kotex.

A long table becomes several floats, since longtable does not work in a paper with two columns.
"""

import re
from collections.abc import Sequence
from itertools import accumulate

from kmr.display.font import text_width
from kmr.display.tables import _Table

_COMMANDS = {
    "\\": "textbackslash", "~": "textasciitilde", "^": "textasciicircum", "<": "textless",
    ">": "textgreater", "|": "textbar", '"': "textquotedbl", "`": "textasciigrave",
}  # fmt: skip
_ESCAPES = str.maketrans(
    {character: f"\\{character}" for character in "#$%&_{}"}
    | {character: f"\\{name}{{}}" for character, name in _COMMANDS.items()}
    | {character: f"{{{character}}}" for character in "[*"}  # or the \\ before would take them
    | dict.fromkeys(map(chr, [*range(32), 127]), " ")
    # The marks of an `Origin`, and a rule's arrow, which the usual fonts lack.
    | {"○": r"$\circ$", "●": r"$\bullet$", "■": r"\rule{1ex}{1ex}", "→": r"$\rightarrow$"}
)
_LIGATURE = re.compile(r"([-',])(?=\1)")
_BARE_COMMA = re.compile(r",(?=[A-Z])")  # between a rule's features, where a line may break
# In ems of the table's type: one column of a paper, a narrow page, and the gap between cells.
_COLUMN, _PAGE, _GAP = 24, 42, 0.9
_LINES_A_FLOAT = 40


def escaped(text: str) -> str:
    r"""Make any text print as itself.

    >>> print(escaped("E()%DEL -- 50_000"))
    E()\%DEL -{}- 50\_000
    """
    return _LIGATURE.sub(r"\1{}", text.translate(_ESCAPES))


def latex(table: _Table, label: str) -> str:
    """Return the floats of a table. The first has its caption, its source and `tab:label`."""
    natural, widths = _widths(table)
    wraps = [width < wanted for width, wanted in zip(widths, natural, strict=True)]
    columns = "".join(
        rf"p{{{width / _PAGE:.2f}\linewidth}}" if wrap else "r" if numeric else "l"
        for width, wrap, numeric in zip(widths, wraps, table.numeric, strict=True)
    )

    def line(row: Sequence[str]) -> str:
        cells = map(_cell, row, wraps, table.numeric)
        return " & ".join(cells) + (r" \tabularnewline" if any(wraps[-1:]) else r" \\")

    said = ". ".join(escaped(each.rstrip(".")) for each in (table.caption, table.origin) if each)
    name = re.sub(r"[^A-Za-z0-9]+", "-", label)
    caption = rf"\caption{{{said}.}}\label{{tab:{name}}}\smallskip" if said else ""
    kind = "table*" if sum(natural) + _GAP * len(natural) > _COLUMN else "table"
    floats = []
    for rows in _in_floats(table.rows, widths):
        start = [rf"\begin{{{kind}}}[tp]", r"\centering\footnotesize\setlength{\tabcolsep}{.45em}"]
        head = [rf"\begin{{tabular}}{{{columns}}}", r"\toprule", line(table.header), r"\midrule"]
        end = [r"\bottomrule", r"\end{tabular}", rf"\end{{{kind}}}"]
        floats.append("\n".join(filter(None, [*start, caption, *head, *map(line, rows), *end])))
        caption = rf"Table~\ref{{tab:{name}}}, continued\par\medskip" if said else ""
    return "\n\\clearpage\n".join(floats) + "\n"


def _cell(text: str, wraps: bool, numeric: bool) -> str:
    written = re.sub("^-", "$-$", escaped(text)) if numeric else escaped(text)
    return r"\raggedright " + _BARE_COMMA.sub(r",\\allowbreak ", written) if wraps else written


def _width(text: str) -> float:
    """Estimate a text's width in ems. TeX's capitals are wider than those of our font."""
    return text_width(text, 1) + 0.16 * sum(map(str.isupper, text))


def _widths(table: _Table) -> tuple[list[float], list[float]]:
    """Return each column's natural width, and its width once the widest are cut to fit a page."""
    columns = list(zip(table.header, *table.rows, strict=True))
    natural = [max(map(_width, column)) for column in columns]
    words = [_BARE_COMMA.sub(", ", " ".join(column)).split() for column in columns]
    narrowest = [
        wanted if numeric else max(map(_width, its_words), default=0)
        for wanted, numeric, its_words in zip(natural, table.numeric, words, strict=True)
    ]
    for most in range(_PAGE, 0, -1):
        bounds = zip(natural, narrowest, strict=True)
        widths = [min(wanted, max(most, least)) for wanted, least in bounds]
        if sum(widths) + _GAP * len(widths) <= _PAGE:
            break
    return natural, widths


def _in_floats(rows: list[list[str]], widths: list[float]) -> list[list[list[str]]]:
    """Cut the rows into stretches that each fit on a page."""

    def height(row: list[str]) -> int:
        cells = zip(row, widths, strict=True)
        return max(1 + int(_width(cell) / (width + 0.1)) for cell, width in cells)

    floats: dict[int, list[list[str]]] = {0: []}
    for row, top in zip(rows, accumulate(map(height, rows), initial=0), strict=False):
        floats.setdefault(top // _LINES_A_FLOAT, []).append(row)
    return list(floats.values())
