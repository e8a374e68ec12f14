"""Slides from `notebooks/slides.md`, with the figures that are saved in the notebooks.

A line `---` parts two slides. A line `Figure: NAME` stands for the picture or table of the cell
that is tagged `figure-NAME`. What follows `Notes:` is for the speaker.
"""

import re
from pathlib import Path

from nbconvert.filters.markdown_mistune import markdown2html_mistune

from kmr._support.text import read_lines
from kmr.display.notebooks.page import output_html, write_page
from kmr.display.notebooks.saved import SVG, find_notebooks, read_notebook
from kmr.errors import KmrError

SLIDES, TAG = "slides.md", "figure-"
_FIGURE = re.compile(r"^Figure: *(\S+) *$", re.MULTILINE)
_STYLE = """
@page { size: 1280px 720px; margin: 0 }
html { scroll-snap-type: y mandatory }
body { margin: 0; font-size: min(4vh, 2.7vw); line-height: 1.35; counter-reset: slide }
section { height: 100vh; box-sizing: border-box; padding: 5vh 6vw; position: relative;
          display: flex; flex-direction: column; scroll-snap-align: start; break-inside: avoid }
section::after { counter-increment: slide; content: counter(slide); position: absolute;
                 right: 2vw; bottom: 2vh; font-size: .6em; color: #59636E }
section:has(h1) { justify-content: center }
h1 { font-size: 2.2em; margin: .3em 0 }
h2 { font-size: 1.4em; margin: 0 0 .5em; color: #0072B2 }
p, ul, ol { margin: .4em 0 }
li { margin: .5em 0 }
section > img { flex: 1; min-height: 0; width: 100%; object-fit: contain }
section > .output { flex: 1; min-height: 0; overflow: auto; font-size: .7em }
aside { display: none; font-size: .65em; padding: .3em 1em; background: #FDF1D6 }
.notes aside { display: block }
"""
_KEYS = """<script>
addEventListener("keydown", event => {
  const step = {ArrowRight: 1, PageDown: 1, ArrowLeft: -1, PageUp: -1}[event.key];
  if (event.altKey || event.ctrlKey || event.metaKey) return;
  if (step) { event.preventDefault(); scrollBy(0, step * innerHeight); }
  if (event.key.toLowerCase() == "n") document.body.classList.toggle("notes");
});
</script>"""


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
