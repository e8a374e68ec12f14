"""A notebook as one HTML file that needs no network, script or Korean font, and its figures.

nbconvert's own pages fetch scripts from the web, so only its Markdown converter is used.
"""

import base64
import os
import re
from html import escape
from io import BytesIO
from pathlib import Path
from urllib.parse import quote

from fontTools import subset
from fontTools.ttLib import TTFont
from nbconvert.filters.markdown_mistune import markdown2html_mistune
from nbformat import NotebookNode
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from kmr.display.font import HANGUL, font_file
from kmr.display.notebooks.saved import SVG, is_prose, read_notebook, rich_outputs
from kmr.files import write_lines

_STYLE = """
body { font: 16px/1.55 Hangul, system-ui, sans-serif; color: #1F2328; background: white;
       max-width: 900px; margin: 2em auto; padding: 0 1em }
pre, code { font: 13px/1.45 Hangul, ui-monospace, Menlo, Consolas, monospace }
pre { padding: .6em .8em; margin: .6em 0; white-space: pre-wrap }
.highlight { border-radius: 6px }
img { display: block; max-width: 100%; margin: .6em 0 }
table { border-collapse: collapse; font-size: 14px; margin: .6em 0 }
th, td { padding: .25em .7em; border-bottom: 1px solid #D8DEE4; text-align: left }
.output th, .output td { text-align: right }
a { color: #0072B2 }
.anchor-link { display: none }
"""


def export_notebook(path: Path, root: Path, build: Path) -> Path:
    """Write `build/html/NAME.html` and `build/figures/NAME-01.svg` on; `root` holds `path`."""
    notebook, name = read_notebook(path), path.resolve().relative_to(root.resolve())
    figures, page = build / "figures" / name.parent, build / "html" / name.with_suffix(".html")
    for stale in figures.glob(f"{name.stem}-[0-9][0-9].svg"):
        stale.unlink()
    pictures = [output.data[SVG] for output in rich_outputs(notebook) if SVG in output.data]
    for number, svg in enumerate(pictures, start=1):
        write_lines(figures / f"{name.stem}-{number:02}.svg", [svg])

    def relinked(link: re.Match[str]) -> str:
        if link[2].endswith(".ipynb"):
            return f"{link[1]}{link[2].removesuffix('.ipynb')}.html"
        return link[1] + quote(os.path.relpath(path.parent / link[2], page.parent), safe="/%")

    body = "\n".join(map(_cell, notebook.cells))
    body = re.sub(r'(<a href="|<img [^>]*?src=")(?![a-z]+:)([^"#]+)', relinked, body)
    style = _font_face(body) + _STYLE + HtmlFormatter().get_style_defs(".highlight")
    head = f'<meta charset="utf-8"><title>{escape(name.stem)}</title><style>{style}</style>'
    write_lines(page, [f'<!doctype html><html lang="en">{head}<body>', body, "</body></html>"])
    return page


def _cell(cell: NotebookNode) -> str:
    if cell.cell_type != "code":
        return markdown2html_mistune(cell.source)
    source = "" if is_prose(cell) else highlight(cell.source, PythonLexer(), HtmlFormatter())
    return source + "".join(map(_output, cell.outputs))


def _output(output: NotebookNode) -> str:
    data = output.get("data", {"text/plain": output.get("text", "")})
    if SVG in data:
        encoded = base64.b64encode(data[SVG].encode()).decode()
        alt = escape(data.get("text/plain", ""))
        return f'<img alt="{alt}" src="data:{SVG};base64,{encoded}">'
    if "text/html" in data:
        return f'<div class="output">{data["text/html"]}</div>'
    if "text/markdown" in data:
        return markdown2html_mistune(data["text/markdown"])
    return f"<pre>{escape(data.get('text/plain', ''))}</pre>"


def _font_face(page: str) -> str:
    """A font of just the Hangul on this page."""
    font, small = TTFont(BytesIO(font_file().read_bytes()), recalcTimestamp=False), BytesIO()
    options = subset.Options(hinting=False, layout_features=[])
    options.drop_tables += ["TSI0", "TSI1", "TSI2", "TSI3", "TSI5"]
    subsetter = subset.Subsetter(options)
    subsetter.populate(text="".join(HANGUL.findall(page)))
    subsetter.subset(font)
    font.flavor = "woff"
    font.save(small)
    encoded = base64.b64encode(small.getvalue()).decode()
    return f"@font-face {{ font-family: Hangul; src: url(data:font/woff;base64,{encoded}) }}"
