"""Slides from `notebooks/slides.md`, with the figures that are saved in the notebooks.

A line `---` separates two slides. A line `Figure: NAME` stands for the picture or table of the cell
that is tagged `figure-NAME`. What follows `Notes:` is for the speaker.
"""

import mimetypes
import re
from base64 import b64encode
from collections.abc import Callable
from pathlib import Path
from urllib.parse import unquote

from bs4 import BeautifulSoup

from kmr._support.text import read_lines
from kmr.display._templates import template
from kmr.display.notebooks._markdown import markdown_html, name_headings
from kmr.display.notebooks.page import _data_address, _drawing, output_html, write_page
from kmr.display.notebooks.saved import find_notebooks, read_notebook
from kmr.errors import KmrError

SLIDES, TAG = "slides.md", "figure-"
_FIGURE = re.compile(r"^Figure: *(\S+) *$", re.MULTILINE)
_STYLE = "\n" + template("notebooks/slides.css")
_KEYS = f"<script>\n{template('notebooks/slides.js')}</script>"


def export_slides(root: Path, page: Path, relink: Callable[[BeautifulSoup], str] = str) -> Path:
    """Write the slides in the folder `root` as the one HTML file `page`, through `relink`."""
    text, figures = "\n".join(read_lines(root / SLIDES)), _tagged_figures(root)
    if missing := [TAG + name for name in _FIGURE.findall(text) if name not in figures]:
        cause = f"no cell with a saved picture or table has the tag {', '.join(missing)}"
        raise KmrError(cause, root / SLIDES)
    sections = []
    for slide in re.split(r"^--- *$", text, flags=re.MULTILINE):
        shown, _, notes = slide.partition("\nNotes:")
        pieces = enumerate(_FIGURE.split(shown))  # Markdown and figures' names, in turn
        body = "".join(figures[p] if n % 2 else markdown_html(p) for n, p in pieces)
        aside = f"<aside>{markdown_html(notes.strip())}</aside>" if notes else ""
        sections.append(f"<section>{body}{aside}</section>")
    deck = BeautifulSoup("\n".join(sections), "html.parser")
    name_headings(deck)
    for picture in deck.select("img[src]:not([src*=':'])"):
        if (file := root / unquote(str(picture["src"]))).is_file():
            kind, _ = mimetypes.guess_type(file)
            picture["src"] = f"data:{kind};base64,{b64encode(file.read_bytes()).decode()}"
    return write_page(page, "Slides", relink(deck) + _KEYS, _STYLE)


def _tagged_figures(root: Path) -> dict[str, str]:
    """The HTML of each. Of a notebook and its duplicate, the one with the shorter name counts."""
    figures: dict[str, str] = {}
    for path in sorted(find_notebooks(root), key=lambda path: len(path.name)):
        for cell in read_notebook(path).cells:
            outputs = [output for output in cell.get("outputs", []) if "data" in output]
            shown = [output for output in outputs if _data_address(output.data)]
            shown += [o for o in outputs if "text/html" in o.data or _drawing(o.data)]
            for tag in cell.metadata.get("tags", []):
                if tag.startswith(TAG) and shown:
                    figures.setdefault(tag.removeprefix(TAG), output_html(shown[0]))
    return figures
