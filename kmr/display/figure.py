"""A small SVG canvas, and the finished figure that a notebook shows."""

import math
import re
from dataclasses import dataclass
from html import escape

from kmr.display.font import LATIN, outline_hangul, text_width
from kmr.display.palette import INK, MUTED, PAPER

PAGE_WIDTH = 860  # what fits in a notebook's column without shrinking
_MARGIN, _GAP = 12, 24
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def as_text(text: object) -> str:
    """Anything at all, safe to put between tags."""
    return escape(_NOT_IN_XML.sub("\ufffd", str(text)))


def wrap(text: str, size: float, width: float) -> list[str]:
    """Break at spaces into lines no wider than `width`, where the words allow."""
    lines: list[str] = []
    for word in text.split():
        if lines and text_width(f"{lines[-1]} {word}", size) <= width:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines


@dataclass(frozen=True, repr=False)
class Figure:
    """A picture, the same content as plain text, and the notes to print under it."""

    body: str
    width: float
    height: float
    text: str
    notes: tuple[str, ...] = ()

    def svg(self) -> str:
        """A whole SVG file that needs no font, script or network."""
        return outline_hangul(self._svg_with_text())

    def _svg_with_text(self) -> str:
        page = Canvas()
        page.place(self, 0, 0)
        page.paragraph(" ".join(self.notes), self.height + 6, max(self.width, 320), 10.5, MUTED)
        width, height = (math.ceil(side) + 2 * _MARGIN for side in (page.width, page.height))
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
            f'viewBox="0 0 {width} {height}" font-family="{LATIN}" fill="{INK}" role="img">'
            f'<rect width="{width}" height="{height}" rx="6" fill="{PAPER}"/>'
            f'<g transform="translate({_MARGIN} {_MARGIN})">{"".join(page.parts)}</g></svg>'
        )

    def __repr__(self) -> str:
        return "\n".join(filter(None, [self.text, " ".join(self.notes)]))

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        return {"image/svg+xml": self.svg(), "text/plain": repr(self)}


class Canvas:
    """Collects shapes, and grows to hold them."""

    def __init__(self) -> None:
        self.parts: list[str] = []
        self.width = self.height = 0.0

    def shape(self, name: str, content: str = "", **attributes: float | str) -> None:
        written = "".join(
            f' {key.replace("_", "-")}="{value if isinstance(value, str) else _short(value)}"'
            for key, value in attributes.items()
            if value != ""
        )
        self.parts.append(
            f"<{name}{written}>{content}</{name}>" if content else f"<{name}{written}/>"
        )

    def reach(self, x: float, y: float) -> None:
        self.width, self.height = max(self.width, x), max(self.height, y)

    def text(
        self, text: str, x: float, y: float, size: float, centred: bool = False, **style: str
    ) -> None:
        """`y` is the baseline."""
        if text:
            style = {"text_anchor": "middle" if centred else "", **style}
            self.shape("text", as_text(text), x=x, y=y, font_size=size, **style)
            share = {"middle": 0.5, "end": 0.0}.get(style["text_anchor"], 1.0)
            self.reach(x + share * text_width(text, size), y + 0.3 * size)

    def paragraph(
        self, text: str, top: float, width: float, size: float, fill: str = "", **style: str
    ) -> float:
        """Wrapped text at the left edge. Returns where it ends."""
        for line in wrap(text, size, width):
            self.text(line, 0, top + size, size, False, fill=fill, **style)
            top += 1.45 * size
        return top

    def heading(self, title: str, width: float = PAGE_WIDTH) -> float:
        """The figure's title, if it has one. Returns where the picture starts."""
        return self.paragraph(title, 0, width, 13, font_weight="bold") + 6 if title else 0

    def box(self, x: float, y: float, width: float, height: float, **style: float | str) -> None:
        self.shape("rect", "", x=x, y=y, width=width, height=height, **style)
        self.reach(x + width, y + height)

    def line(self, path: str, colour: str, width: float = 1, **style: str) -> None:
        rounded = re.sub(r"\d+\.\d+", lambda number: _short(float(number[0])), path)
        self.shape("path", "", d=rounded, fill="none", stroke=colour, stroke_width=width, **style)

    def place(self, figure: Figure, x: float, y: float) -> None:
        self.shape("g", figure.body, transform=f"translate({_short(x)} {_short(y)})")
        self.reach(x + figure.width, y + figure.height)

    def figure(self, *lines: str, notes: tuple[str, ...] = ()) -> Figure:
        text = "\n".join(filter(None, lines))
        return Figure("".join(self.parts), self.width, self.height, text, notes)


def _short(number: float) -> str:
    return f"{number:.1f}".removesuffix(".0")


def side_by_side(*figures: Figure, width: float = PAGE_WIDTH) -> Figure:
    """Several diagrams as one, in rows no wider than `width`."""
    canvas, x, y = Canvas(), 0.0, 0.0
    for figure in figures:
        if x and x + figure.width > width:
            x, y = 0, canvas.height + _GAP
        canvas.place(figure, x, y)
        x += figure.width + _GAP
    notes = tuple(dict.fromkeys(note for figure in figures for note in figure.notes))
    return canvas.figure("\n\n".join(figure.text for figure in figures), notes=notes)


def stacked(*figures: Figure) -> Figure:
    """Several diagrams as one, each under the last."""
    return side_by_side(*figures, width=0)
