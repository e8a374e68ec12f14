"""Draw the tree that precedence rules make, with the deciding rule at each cut."""

from itertools import accumulate

from kmr._support.lazy import lazy_names
from kmr.display import sentences
from kmr.display.figure import PAGE_WIDTH, Canvas, Figure
from kmr.display.font import text_width
from kmr.display.palette import GREY, MOVEMENTS, MUTED, PAPER
from kmr.display.source import LIVE
from kmr.testbed.reorderers.precedence.tree import PrecedenceTree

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


# Released in this module, and since moved.
__getattr__ = lazy_names(
    "kmr.display", {"precedence_table": "_precedence_rules", "rules_curve": "_precedence_rules"}
)
