"""Slides from `notebooks/slides.md`, with the figures that are saved in the notebooks.

A line `---` parts two slides. A line `Figure: NAME` stands for the picture or table of the cell
that is tagged `figure-NAME`. What follows `Notes:` is for the speaker.
"""

import re
from pathlib import Path

from nbconvert.filters.markdown_mistune import markdown2html_mistune

from kmr._support.text import read_lines
from kmr.display._templates import template
from kmr.display.notebooks.page import output_html, write_page
from kmr.display.notebooks.saved import SVG, find_notebooks, read_notebook
from kmr.errors import KmrError

SLIDES, TAG = "slides.md", "figure-"
_FIGURE = re.compile(r"^Figure: *(\S+) *$", re.MULTILINE)
_STYLE = "\n" + template("notebooks/slides.css")
_KEYS = f"<script>\n{template('notebooks/slides.js')}</script>"


def export_slides(root: Path, page: Path) -> Path:
    """Write the slides of the notebooks in the folder `root` as the one HTML file `page`."""
    text, figures = "\n".join(read_lines(root / SLIDES)), _tagged_figures(root)
    if missing := [TAG + name for name in _FIGURE.findall(text) if name not in figures]:
        cause = f"no cell with a saved picture or table has the tag {', '.join(missing)}"
        raise KmrError(cause, root / SLIDES)
    sections = []
    for slide in re.split(r"^--- *$", text, flags=re.MULTILINE):
        shown, _, notes = slide.partition("\nNotes:")
        pieces = enumerate(_FIGURE.split(shown))  # Markdown and figures' names, in turn
        body = "".join(figures[p] if n % 2 else markdown2html_mistune(p) for n, p in pieces)
        aside = f"<aside>{markdown2html_mistune(notes.strip())}</aside>" if notes else ""
        sections.append(f"<section>{body}{aside}</section>")
    return write_page(page, "Slides", "\n".join([*sections, _KEYS]), _STYLE)


def _tagged_figures(root: Path) -> dict[str, str]:
    """The HTML of each. Of a notebook and its duplicate, the one with the shorter name counts."""
    figures: dict[str, str] = {}
    for path in sorted(find_notebooks(root), key=lambda path: len(path.name)):
        for cell in read_notebook(path).cells:
            outputs = cell.get("outputs", [])
            shown = [o for kind in (SVG, "text/html") for o in outputs if kind in o.get("data", {})]
            for tag in cell.metadata.get("tags", []):
                if tag.startswith(TAG) and shown:
                    figures.setdefault(tag.removeprefix(TAG), output_html(shown[0]))
    return figures
