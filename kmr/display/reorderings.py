"""The before-and-after diagram of a reordering."""

from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from itertools import accumulate

from kmr.display.figure import Canvas, Figure
from kmr.display.font import text_width
from kmr.display.palette import FAINT, MOVEMENTS, MUTED, ORANGE, PAPER
from kmr.display.sentences import (
    CARD_GAP,
    NOTES,
    card_height,
    card_width,
    draw_card,
    draw_english,
    gloss_line,
)
from kmr.display.source import LIVE
from kmr.reorder.reordering import Reordering
from kmr.rules.rule import Movement
from kmr.sentence import Morpheme

_MEANINGS = {str(movement): movement.description for movement in Movement} | {
    "SWAP": "ahead of the span that it followed"
}
_LEFT = 44  # room for "before" and "after"
_ARROWS = 66


def diagram(reordering: Reordering, english: str = "", title: str = "") -> Figure:
    """The sentence above, its new order below, and an arrow for each morpheme that moved."""
    before, after = reordering.sentence, reordering.result
    movements = {move.position: str(move.movement) for move in reordering.moves}
    deleted = set(range(len(before))) - set(reordering.order)
    movements |= dict.fromkeys(deleted, "DEL")
    colours = {at: MOVEMENTS.get(movement, ORANGE) for at, movement in movements.items()}
    arrows = list(_arrows(reordering))

    canvas = Canvas()
    top = canvas.heading(title)
    leave = top + card_height(before)
    land = leave + _ARROWS
    old_x, new_x = _centres(before), _centres(after)
    for old, new in sorted(arrows, key=lambda arrow: arrow[0] in movements):
        start, end = old_x[old], new_x[new]
        bend = f"C{start} {land - 22} {end} {leave + 26} {end}"
        if old in movements:
            canvas.line(f"M{start} {leave}v14{bend} {land - 8}", colours[old], 2.2)
            canvas.shape("path", d=f"M{end - 5:g} {land - 10:g}h10l-5 9z", fill=colours[old])
        else:
            canvas.line(f"M{start} {leave}v14{bend} {land}", FAINT, 1.2)

    for at, morpheme in enumerate(before):
        left = old_x[at] - card_width(morpheme) / 2
        draw_card(canvas, morpheme, left, top, leave - top, colours.get(at, ""), at in deleted)
        if at in movements:  # named as well as coloured, for a reader who prints in grey
            canvas.box(old_x[at] - 15, leave + 2, 30, 12, fill=PAPER)
            canvas.text(movements[at], old_x[at], leave + 12, 9.5, True, font_weight="bold")
    borders = {new: colours[old] for old, new in arrows if old in colours}
    reached = {new for _, new in arrows}
    for at, morpheme in enumerate(after):
        left = new_x[at] - card_width(morpheme) / 2
        draw_card(canvas, morpheme, left, land, card_height(after), borders.get(at, ""))
        if at not in reached:
            canvas.text("new", new_x[at], land - 4, 9.5, True, font_weight="bold")
    canvas.text("before", 0, top + 22, 11, fill=MUTED)
    canvas.text("after", 0, land + 22, 11, fill=MUTED)
    draw_english(canvas, english, canvas.height)
    _draw_legend(canvas, sorted(set(movements.values())))

    moved = ", ".join(f"{before[at]} {movements[at]}" for at in sorted(movements))
    return canvas.figure(
        title,
        f"before: {before}",
        f"after:  {after}",
        f"gloss:  {gloss_line(after)}",
        f"moves:  {moved or 'none'}",
        english,
        notes=(LIVE, *NOTES),
    )


def _centres(morphemes: Sequence[Morpheme]) -> list[float]:
    widths = [card_width(morpheme) for morpheme in morphemes]
    lefts = accumulate(widths, lambda x, width: x + width + CARD_GAP, initial=float(_LEFT))
    return [left + width / 2 for left, width in zip(lefts, widths, strict=False)]


def _arrows(reordering: Reordering) -> Iterator[tuple[int, int]]:
    """(old position, position in the result). A subclass's result may fuse or insert tokens."""
    order, after = reordering.order, reordering.result
    moved = [reordering.sentence[at] for at in order]
    blocks = SequenceMatcher(None, moved, after, autojunk=False).get_opcodes()
    for _, start, stop, new_start, new_stop in blocks:
        place = new_start
        for index in range(start, stop if new_stop > new_start else start):
            if stop - start == new_stop - new_start:
                place = new_start + index - start
            else:
                hosts = (at for at in range(place, new_stop) if moved[index].form in after[at].form)
                place = next(hosts, place)
            yield order[index], place


def _draw_legend(canvas: Canvas, movements: list[str]) -> None:
    x, y, width = 0.0, canvas.height + 20, max(canvas.width, 480)
    for movement in movements:
        label = ": ".join(filter(None, [movement, _MEANINGS.get(movement)]))
        needed = 20 + text_width(label, 11)
        if x and x + needed > width:
            x, y = 0, y + 16
        dashes = "3 2" if movement == "DEL" else ""
        canvas.line(f"M{x} {y - 4}h16", MOVEMENTS.get(movement, ORANGE), 3, stroke_dasharray=dashes)
        canvas.text(label, x + 20, y, 11)
        x += needed + 10
