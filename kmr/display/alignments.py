"""Alignments as grids: a row for each Korean morpheme, a column for each English word."""

from collections.abc import Iterable

from kmr._support.lazy import lazy_names
from kmr.align.alignment import Alignment, check_links
from kmr.display.figure import Canvas, Figure, as_text
from kmr.display.font import text_width
from kmr.display.palette import BLUE, FAINT, GREY, MUTED, TINT, VERMILION
from kmr.display.sentences import NOTES
from kmr.display.source import Origin
from kmr.errors import KmrError
from kmr.sentence import Link, Morpheme, parse_morpheme
from kmr.testbed.words.glosses import gloss
from kmr.testbed.words.romanize import romanize

_CELL = 20
_SIZES = (13, 10.5, 9, 11)  # Hangul, romanisation, tag, gloss


def grid(
    alignment: Alignment,
    title: str = "",
    highlight: Iterable[Link] = (),
    candidates: Iterable[Link] = (),
    labels: bool = True,
    source: Origin | None = None,
) -> Figure:
    """A square for each link, a disc for each one in `highlight`, a ring for each candidate.

    Without `labels` the rows show Hangul alone, for a grid that stands beside a glossed one.
    """
    links, marked, possible = set(alignment.links), set(highlight), set(candidates)
    check_links(sorted(marked | possible), len(alignment.korean), len(alignment.english))
    rows = [_row(str(token)) for token in alignment.korean]
    sizes = _SIZES if labels else _SIZES[:1]
    widths = [
        max((text_width(cells[column], size) + 6 for cells, _ in rows), default=0)
        for column, size in enumerate(sizes)
    ]
    left, width = round(sum(widths)) + 2, _CELL * len(alignment.english)
    tallest = max((text_width(word, 11.5) for word in alignment.english), default=0)
    canvas = Canvas()
    top = round(canvas.heading(title, max(left + width, 150)) + 0.87 * tallest + 10)
    height = _CELL * len(rows)

    for en, word in enumerate(alignment.english):
        x = left + _CELL * en + 12
        turned = f"translate({x} {top - 5}) rotate(-60)"
        canvas.shape("text", as_text(word), transform=turned, font_size=11.5)
        canvas.reach(x + text_width(word, 11.5) / 2, top)
    for ko, (cells, functional) in enumerate(rows):
        y = top + _CELL * ko
        if functional:
            canvas.box(0, y, left + width, _CELL, fill=TINT)
        for column, size in enumerate(sizes):
            fill, slant = MUTED if column in (1, 2) else "", "italic" if column == 1 else ""
            x = 2 + round(sum(widths[:column]))
            canvas.text(cells[column], x, y + 14, size, fill=fill, font_style=slant)
    across = "".join(f"M{left} {top + _CELL * ko}h{width}" for ko in range(len(rows) + 1))
    down = "".join(f"M{x} {top}v{height}" for x in range(left, left + width + 1, _CELL))
    canvas.line(across + down, FAINT)
    canvas.reach(left + width, top + height)
    for ko, en in sorted(links | marked | possible):
        x, y = left + _CELL * en, top + _CELL * ko
        if (ko, en) in marked:
            canvas.shape("circle", cx=x + 10, cy=y + 10, r=8, fill=VERMILION)
        elif (ko, en) in links:
            canvas.box(x + 2, y + 2, _CELL - 4, _CELL - 4, rx=2, fill=BLUE)
        else:
            canvas.shape("circle", cx=x + 10, cy=y + 10, r=5, fill="none", stroke=GREY)

    named = {"links": links, "highlighted": marked, "candidates": possible - links - marked}
    return canvas.figure(
        title,
        " ".join(map(str, alignment.korean)),
        " ".join(alignment.english),
        *(f"{name}: {_pharaoh(some)}" for name, some in named.items() if some),
        notes=(f"{source}.", *NOTES) if source else NOTES,
    )


def _row(token: str) -> tuple[tuple[str, ...], bool]:
    """The labels of a row, and whether to shade it. An untagged token has no gloss."""
    try:
        morpheme = parse_morpheme(token)
        meaning = gloss(morpheme)
    except KmrError:
        morpheme, meaning = Morpheme(token, ""), ""
    sound = romanize(morpheme.form)
    cells = morpheme.form, sound if sound != morpheme.form else "", morpheme.tag, meaning
    return cells, morpheme.functional


def _pharaoh(links: set[Link]) -> str:
    return " ".join(f"{ko}-{en}" for ko, en in sorted(links))


# Released in this module, and since moved.
__getattr__ = lazy_names("kmr.display", {"growth": "_word_alignment"})
