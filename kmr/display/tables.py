"""Tables that say where their numbers come from, and prose that takes its numbers from them."""

import inspect
from collections.abc import Mapping
from dataclasses import dataclass, field
from numbers import Integral, Real
from typing import Any

import pandas as pd

from kmr.display.figure import as_text
from kmr.display.source import Origin, label_of
from kmr.errors import KmrError
from kmr.reorder.explain import explain
from kmr.reorder.reordering import Reordering
from kmr.testbed.words.glosses import CREDIT, glossed


@dataclass(frozen=True, repr=False)
class Shown:
    """One output of a cell, as rich text and as the plain text that says the same."""

    mime_type: str
    rich: str
    text: str

    def __repr__(self) -> str:
        return self.text

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        return {self.mime_type: self.rich, "text/plain": self.text}


@dataclass(frozen=True, repr=False)
class _Table(Shown):
    """A shown table, with the parts from which `save` writes it."""

    frame: pd.DataFrame = field(compare=False)
    caption: str
    origin: str
    header: list[str] = field(compare=False)
    rows: list[list[str]] = field(compare=False)

    @property
    def numeric(self) -> list[bool]:
        return [dtype.kind in "iuf" for dtype in self.frame.dtypes]


def say(markdown: str) -> Shown:
    """Show Markdown that a cell has computed. End the cell with it.

    It is Markdown, so it is for the author's words; show a corpus's text with `table`.
    """
    text = inspect.cleandoc(markdown)
    return Shown("text/markdown", text, text)


def _gain(row: Any) -> str:
    """A row's gain and its interval, short enough for a table's cell."""
    return f"{row.gain:+.2f} ({row.gain_low:+.2f} to {row.gain_high:+.2f})"


def gain_text(row: pd.Series, judged: bool = False) -> str:
    """A row's gain for prose, never without its interval. `judged` adds what the interval shows.

    >>> row = pd.Series({"gain": 0.5, "gain_low": -0.25, "gain_high": 1.25})
    >>> gain_text(row)
    '**+0.50** (95% interval -0.25 to +1.25)'
    >>> [gain_text(row + shift, judged=True).split(", ")[1] for shift in (-2, 0, 0.25, 1)]
    ['a clear loss', 'which could be chance', 'which could be chance', 'a clear gain']
    """
    text = f"**{row.gain:+.2f}** (95% interval {row.gain_low:+.2f} to {row.gain_high:+.2f})"
    if not judged:
        return text
    if row.gain_low <= 0 <= row.gain_high:
        return f"{text}, which could be chance"
    return f"{text}, a clear {'gain' if row.gain_low > 0 else 'loss'}"


def table(
    frame: pd.DataFrame,
    source: Origin | Mapping[str, Origin],
    caption: str,
    formats: Mapping[str, str] | None = None,
) -> Shown:
    """Every row of `frame`. `formats` gives format specs by column; floats default to ".2f".

    Where columns differ in kind, `source` maps each to its own. An index is shown if it has a name.

    >>> table(pd.DataFrame({"system": ["base"], "BLEU": [31.89]}), Origin.THESIS, "The baseline")
    The baseline
    ○ Quoted from the thesis
    system | BLEU
    base | 31.89
    """
    if any(frame.index.names):
        frame = frame.reset_index()
    formats = formats or {}
    by_column = source if isinstance(source, Mapping) else {}
    for column in [*formats, *by_column]:
        if column not in frame:
            raise KmrError(f"no column {column!r}; there are {', '.join(map(str, frame.columns))}")
    labels = {column: label_of(its_source) for column, its_source in by_column.items()}
    origin = "; ".join(dict.fromkeys(labels.values())) or label_of(source)  # type: ignore[arg-type]
    header = [f"{column} {labels.get(column, '')[:1]}".strip() for column in frame.columns]
    specs = [formats.get(column) for column in frame.columns]
    rows = [list(map(_written, row, specs)) for row in frame.itertuples(index=False, name=None)]
    # JupyterLab right-aligns every cell, which suits only numbers.
    sides = ["" if dtype.kind in "iuf" else ' style="text-align:left"' for dtype in frame.dtypes]

    def html_row(cells: list[str], name: str) -> str:
        pairs = zip(cells, sides, strict=True)
        return f"<tr>{''.join(f'<{name}{side}>{_inert(c)}</{name}>' for c, side in pairs)}</tr>"

    html = [
        f"<p><b>{_inert(caption)}</b><br><small>{_inert(origin)}</small></p>",
        f'<table style="margin-left:0"><thead>{html_row(header, "th")}</thead><tbody>',
        *(html_row(row, "td") for row in rows),
        "</tbody></table>",
    ]
    text = [caption, origin, *(" | ".join(row) for row in [header, *rows])]
    return _Table(
        "text/html", "\n".join(html), "\n".join(text), frame, caption, origin, header, rows
    )


def reasons(reordering: Reordering) -> Shown:
    """Tabulate the rule that decides each particle and ending, and the rules that it overrides."""
    rows = []
    for account in explain(reordering):
        if account.movement or account.morpheme.functional:
            rows.append((glossed(account.morpheme), account.reason, ""))
            losers = [rule for rule in account.outranked if rule != account.reason]
            rows += [("", rule, "overridden") for rule in dict.fromkeys(losers)]
    frame = pd.DataFrame(rows, columns=["morpheme", "rule", ""])
    return table(frame, Origin.live("this sentence"), f"The reasons. {CREDIT}")


def _inert(text: str) -> str:
    """Escaped, and with each dollar sign in an element of its own, where MathJax leaves it be."""
    return as_text(text).replace("$", "<span>$</span>")


def _written(value: object, spec: str | None) -> str:
    if value is None or value is pd.NA or value != value:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Real):
        default = "," if isinstance(value, Integral) else "z,.2f"
        return format(value, default if spec is None else spec)
    return str(value)
