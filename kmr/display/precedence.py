"""Precedence rules at work: the tree with the deciding rule at each cut, a table and a curve."""

from collections.abc import Iterable
from itertools import accumulate
from typing import TYPE_CHECKING

from kmr.display import sentences
from kmr.display.figure import PAGE_WIDTH, Canvas, Figure
from kmr.display.font import text_width
from kmr.display.palette import GREY, MOVEMENTS, MUTED, PAPER
from kmr.display.source import LIVE, Origin
from kmr.testbed.reorderers.precedence.rule import PrecedenceRule
from kmr.testbed.reorderers.precedence.tree import PrecedenceTree

if TYPE_CHECKING:  # drawing a tree needs neither pandas nor Altair
    import pandas as pd

    from kmr.display.charts import Chart

_LEVEL = 21
_KEY = "The highest cut is made first. At a swap the right branch is said first."


def precedence_diagram(tree: PrecedenceTree, english: str = "", title: str = "") -> Figure:
    """The morphemes in Korean order under their tree. A letter names the rule behind each cut."""
    sentence, nodes, canvas = tree.sentence, tree.nodes, Canvas()
    used = [gap.rule for gap in tree.gaps if gap.matched]
    used += [gap.dropped_by[0] for gap in tree.gaps if gap.dropped_by]
    letters = {rule: _letter(n) for n, rule in enumerate(dict.fromkeys(used))}
    levels = dict.fromkeys(((at, at + 1) for at in range(len(sentence))), 0)
    for start, split, end, _ in nodes:
        levels[start, end] = 1 + max(levels[start, split], levels[split, end])

    floor = canvas.heading(title) + _LEVEL * max(levels.values(), default=0) + 8
    widths, height = (
        [max(sentences.card_width(m), 44) + sentences.CARD_GAP for m in sentence],
        sentences.card_height(sentence),
    )
    edges = list(accumulate(widths, initial=0.0))
    points = {}
    for at, (morpheme, gap) in enumerate(zip(sentence, tree.gaps, strict=True)):
        middle = edges[at] + widths[at] / 2
        left = middle - sentences.card_width(morpheme) / 2
        sentences.draw_card(canvas, morpheme, left, floor, height, struck=bool(gap.dropped_by))
        points[at, at + 1] = (middle, floor)
        if gap.dropped_by:
            label = f"{letters[gap.dropped_by[0]]} drop"
            canvas.text(label, middle, floor + height + 12, 10, True, fill=MUTED)
    labels = Canvas()  # drawn last, over the branches
    for start, split, end, rule in nodes:
        (x1, y1), (x2, y2) = points[start, split], points[split, end]
        x, y = points[start, end] = edges[split], floor - _LEVEL * levels[start, end]
        colour = MOVEMENTS["SWAP"] if rule.swaps else GREY
        canvas.line(f"M{x1} {y1}V{y}H{x2}V{y2}", colour, 2.4 if rule.swaps else 1)
        ruled = bool(tree.gaps[split - 1].matched)
        label = f"{letters[rule]} {rule.action} {rule.strength}" if ruled else "keep"
        width, fill = text_width(label, 10) + 8, colour if rule.swaps else PAPER
        labels.box(x - width / 2, y - 7, width, 14, rx=7, fill=fill, stroke=colour * ruled)
        labels.text(label, x, y + 3.5, 10, True, fill="" if ruled else MUTED)
    canvas.place(labels.figure(), 0, 0)

    result = f"New order: {sentences.gloss_line(sentence[at] for at in tree.order)}"
    width = min(max(canvas.width, 560), PAGE_WIDTH)
    canvas.paragraph(result, canvas.height + 8, width, 13)
    sentences.draw_english(canvas, english, canvas.height)
    key = [f"{letter}: {rule} — {rule.english}" for rule, letter in letters.items()]
    top = canvas.height + 8
    for line in key:
        top = canvas.paragraph(line, top, width, 11)
    unruled = "A plain “keep” is a gap that no rule fits."
    notes = (LIVE, _KEY, unruled, *sentences.NOTES)
    return canvas.figure(title, str(tree), result, english, *key, notes=notes)


def _letter(number: int) -> str:
    """A to Z, then A2 and so on."""
    lap, letter = divmod(number, 26)
    return chr(ord("A") + letter) + (str(lap + 1) if lap else "")


def precedence_table(rules: Iterable[PrecedenceRule]) -> "pd.DataFrame":
    """A row for each rule, numbered from 1: the rule, and its comment or else its reading."""
    import pandas as pd

    rows = [(n, str(rule), rule.comment or rule.english) for n, rule in enumerate(rules, start=1)]
    return pd.DataFrame(rows, columns=["", "rule", "what it does"])


def rules_curve(
    curve: "pd.DataFrame", others: "pd.DataFrame", source: Origin, limit: int, width: int = 300
) -> "Chart":
    """BLEU against the column `rules` at one distortion limit. Each of `others` is a level line."""
    import altair as alt

    from kmr.display.charts import line

    points = curve[(curve.distortion == limit) & (curve.rules > 0)]
    points = points.rename(columns={"rules": "number of precedence rules", "bleu": "BLEU"})
    title, axes = f"Distortion limit {limit}", ("number of precedence rules", "BLEU")
    chart = line(points, source, title, *axes, log_x=True, width=width)
    levels = others.loc[others.distortion == limit, ["system", "bleu"]].sort_values("bleu")
    up = alt.Y("y:Q", scale=alt.Scale(zero=False, padding=16))
    # The lowest name goes under its line and the rest over theirs, so that close ones stay apart.
    for n, (system, bleu) in enumerate(levels.itertuples(index=False)):
        level = alt.Chart(alt.Data(values=[{"y": bleu}])).encode(up)
        name = {"text": system, "x": 4, "dy": -6 if n else 8, "align": "left", "color": MUTED}
        name |= {"x": width - 4, "align": "right"} if n < len(levels) - 1 else {}
        chart += level.mark_rule(color=GREY, strokeDash=[4, 3])
        chart += level.mark_text(**name)
    return chart
