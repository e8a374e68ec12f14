"""A set of rules to search, each beside its reading in plain English."""

import re
from collections.abc import Iterable
from typing import Any

import ipywidgets as widgets
import pandas as pd

from kmr.display._controls import live_view
from kmr.display.rules import reading
from kmr.display.source import Origin
from kmr.display.tables import Shown, table
from kmr.rules.rule import Rule
from kmr.sentence import plain_jamo
from kmr.testbed.words.glosses import CREDIT

_WINDOW = '<div style="max-height:420px;overflow:auto">{}</div>'


class RuleBook:
    """A search box over a table of rules. A saved notebook has no box, so it shows every row.

    >>> from kmr.rules.notation import parse_rules
    >>> book = RuleBook(parse_rules("에|JKB → E()%SPN\\n를|JKO → E()%DEL"), Origin.THESIS)
    >>> book.find("object").rule.tolist()
    ['를 → E()%DEL']
    """

    def __init__(self, rules: Iterable[Rule], source: Origin) -> None:
        self.source = source
        self.rows = pd.DataFrame(
            [(rule.tag, rule.movement.major_type, _spaced(rule), reading(rule)) for rule in rules],
            columns=["tag", "type", "rule", "in English"],
        )
        self._words = [_words(" ".join(row)) for row in self.rows.itertuples(index=False)]
        self.box = widgets.Text(description="Search", placeholder="such as: only SPN")
        self.view = widgets.HTML()
        self.box.observe(self._refresh, "value")
        self.widget = widgets.VBox([self.box, self.view])
        self._refresh()

    def find(self, query: str) -> pd.DataFrame:
        """The rows that hold every word of the query, whole and in either case."""
        wanted = _words(query)
        return self.rows.iloc[[n for n, words in enumerate(self._words) if wanted <= words]]

    def search(self, query: str) -> Shown:
        """`find`, as a labelled table."""
        found = self.find(query)
        matching = f" match “{query.strip()}”" if query.strip() else ""
        caption = f"{len(found):,} of {len(self.rows):,} rules{matching}. {CREDIT}"
        return table(found, self.source, caption)

    def _refresh(self, _: object = None) -> None:
        rows = _WINDOW.format(self.search(self.box.value).rich)
        self.view.value = f'<div class="jp-RenderedHTMLCommon" style="line-height:1.4">{rows}</div>'

    def _repr_mimebundle_(self, **_: object) -> dict[str, Any]:
        whole = self.search("")
        still = {"text/html": _WINDOW.format(whole.rich), "text/plain": whole.text}
        return live_view(self.widget) | still


def _spaced(rule: Rule) -> str:
    """The notation, with spaces at which a long context can wrap. It still parses."""
    return str(rule).replace("),", "), ")


def _words(text: str) -> set[str]:
    return set(re.findall(r"\w+", plain_jamo(text).lower()))
