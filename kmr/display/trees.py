"""The tree of kept and swapped spans, drawn over the sentence."""

from typing import TYPE_CHECKING

from kmr.display import sentences
from kmr.display.figure import Canvas, Figure
from kmr.display.palette import GREY, MOVEMENTS, MUTED, PAPER
from kmr.display.source import LIVE

if TYPE_CHECKING:  # importing it would load numba
    from kmr.testbed.reorderers.tree.spans import SpanTree

_LEVEL = 22
_LEFT = 60.0  # room for "new place"


def tree_diagram(tree: "SpanTree", english: str = "", title: str = "") -> Figure:
    """Draw the morphemes in Korean order under their tree, each with its new place, from 0."""
    nodes = list(tree.nodes())
    order = [node.start for node in nodes if not node.left and node.end > node.start]
    levels: dict[tuple[int, int], int] = {}
    for node in reversed(nodes):
        halves = [half for half in (node.left, node.right) if half]
        levels[node.start, node.end] = max((levels[h.start, h.end] + 1 for h in halves), default=0)

    canvas, x, height = Canvas(), _LEFT, sentences.card_height(tree.sentence[tree.start : tree.end])
    floor = canvas.heading(title) + _LEVEL * levels[tree.start, tree.end] + 8
    points: dict[tuple[int, int], tuple[float, float]] = {}
    for at in range(tree.start, tree.end):
        width = sentences.card_width(tree.sentence[at])
        sentences.draw_card(canvas, tree.sentence[at], x, floor, height)
        canvas.text(str(order.index(at)), x + width / 2, floor + height + 15, 12, True)
        points[at, at + 1] = (x + width / 2, floor)
        x += width + sentences.CARD_GAP
    canvas.text("new place", 0, floor + height + 15, 11, fill=MUTED)
    labels = Canvas()  # drawn last, over the branches
    for node in reversed(nodes):
        if node.left and node.right:
            (x1, y1), (x2, y2) = (points[h.start, h.end] for h in (node.left, node.right))
            x, y = (x1 + x2) / 2, floor - _LEVEL * levels[node.start, node.end]
            points[node.start, node.end] = (x, y)
            colour = MOVEMENTS["SWAP"] if node.swapped else GREY
            canvas.line(f"M{x1} {y1}V{y}H{x2}V{y2}", colour, 2.4 if node.swapped else 1)
            labels.box(x - 16, y - 7, 32, 14, rx=7, fill=colour if node.swapped else PAPER)
            word, ink = ("swap", "") if node.swapped else ("keep", MUTED)
            labels.text(word, x, y + 3, 10, True, fill=ink)
    canvas.place(labels.figure(), 0, 0)
    result = sentences.gloss_line(tree.sentence[at] for at in order)
    canvas.paragraph(f"New order: {result}", canvas.height + 8, max(canvas.width, 320), 12)
    sentences.draw_english(canvas, english, canvas.height)
    key = "At a swap the right branch is said first. Places count from 0."
    return canvas.figure(title, str(tree), result, english, notes=(LIVE, key, *sentences.NOTES))
