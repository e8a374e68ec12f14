"""An English parse tree, drawn over its sentence."""

from typing import TYPE_CHECKING

from kmr.display.figure import Canvas, Figure
from kmr.display.font import text_width
from kmr.display.palette import GREY, MOVEMENTS, MUTED, PAPER
from kmr.display.source import LIVE

if TYPE_CHECKING:
    from kmr.testbed.related.choi.chart import Tree

_LEVEL, _GAP, _NARROWEST = 34, 14, 62


def parse_diagram(tree: "Tree", title: str = "") -> Figure:
    """Draw a `tree` from Choi et al.'s parser, under a `title`.

    Each word is numbered with its place in Korean order. Of a chain of categories that cover the
    same words, only the highest is shown.
    """
    canvas, labels, order = Canvas(), Canvas(), tree.order()
    floor = canvas.heading(title) + _LEVEL * _height(tree) + 20
    leaves = [node.word for node in tree.nodes() if node.word]
    places = sorted(
        (w for w in leaves if w.positions[0] in order), key=lambda w: order.index(w.positions[0])
    )
    right = 0.0

    def draw(node: "Tree") -> tuple[float, float]:
        nonlocal right
        lowest = _lowest(node)
        if word := lowest.word:
            text = word.unit.replace("_", " ") or word.form
            width = max(text_width(text, 14) + _GAP, _NARROWEST)
            x, right = right + width / 2, right + width
            canvas.text(text, x, floor + 14, 14, True, font_weight="bold" * bool(word.unit))
            place = str(places.index(word) + 1) if word in places else "deleted"
            canvas.text(place, x, floor + 32, 11, True, fill=MUTED)
            return x, floor
        points = [draw(part) for part in lowest.parts]
        x, y = (points[0][0] + points[-1][0]) / 2, floor - _LEVEL * _height(node)
        moves = bool(lowest.rule and lowest.rule.reorders)
        colour = MOVEMENTS["SWAP"] if moves else GREY
        for below_x, below_y in points:
            canvas.line(f"M{x} {y}H{below_x}V{below_y}", colour, 2.4 if moves else 1)
        width = text_width(node.category, 11) + 12
        labels.box(x - width / 2, y - 9, width, 18, rx=9, fill=colour if moves else PAPER)
        labels.text(node.category, x, y + 4, 11, True)
        return x, y

    draw(tree)
    canvas.place(labels.figure(), 0, 0)
    key = "An orange rule changes the order of its parts. Numbers give the Korean order."
    return canvas.figure(title, str(tree), notes=(LIVE, key))


def _lowest(node: "Tree") -> "Tree":
    return _lowest(node.parts[0]) if len(node.parts) == 1 else node


def _height(node: "Tree") -> int:
    return max((_height(part) + 1 for part in _lowest(node).parts), default=0)
