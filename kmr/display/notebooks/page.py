"""Write an exported page that needs no network and no Korean font.

nbconvert's own pages fetch scripts from the web, so only its Markdown converter is used.
"""

import base64
from html import escape
from io import BytesIO
from pathlib import Path

from fontTools import subset
from fontTools.ttLib import TTFont
from nbconvert.filters import strip_ansi
from nbconvert.filters.markdown_mistune import markdown2html_mistune
from nbformat import NotebookNode
from pygments.formatters import HtmlFormatter

from kmr._support.files import write_lines
from kmr.display._templates import template
from kmr.display.font import HANGUL, font_file
from kmr.display.notebooks.saved import SVG

_PICTURES = (SVG, "image/png", "image/jpeg", "image/gif", "image/webp")
_STYLE = "\n" + template("notebooks/page.css")


def write_page(path: Path, title: str, body: str, style: str) -> Path:
    """Write the HTML `body` as a whole page, with `style` added to what all pages share."""
    style = _font_face(body) + _STYLE + HtmlFormatter().get_style_defs(".highlight") + style
    head = [
        '<!doctype html><html lang="en"><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{escape(title)}</title><style>{style}</style><body>",
    ]
    write_lines(path, [*head, body, "</body></html>"])
    return path


def output_html(output: NotebookNode) -> str:
    """Return a cell's output as HTML, in the richest form that needs no script."""
    text = output.get("text", "")
    if output.get("output_type") == "error":
        text = "\n".join(output.traceback) or f"{output.ename}: {output.evalue}"
    data = output.get("data", {"text/plain": text})
    is_plain_html = "text/html" in data and "<script" not in data["text/html"]
    if (address := _data_address(data)) and (SVG in data or not is_plain_html):
        return f'<img alt="{escape(data.get("text/plain", ""))}" src="{address}">'
    if "text/html" in data:
        return f'<div class="output">{data["text/html"]}</div>'
    if "text/markdown" in data:
        return markdown2html_mistune(data["text/markdown"])
    return f"<pre>{escape(strip_ansi(data.get('text/plain', '')))}</pre>"


def _data_address(data: NotebookNode) -> str:
    """Return the picture in an output or an attachment as a `data:` address, if there is one."""
    for kind in filter(data.__contains__, _PICTURES):
        encoded = base64.b64encode(data[SVG].encode()).decode() if kind == SVG else data[kind]
        return f"data:{kind};base64,{escape(''.join(encoded.split()))}"
    return ""


def _font_face(page: str) -> str:
    """Embed a font of just the Hangul on this page."""
    if not HANGUL.search(page):
        return ""
    font, small = TTFont(BytesIO(font_file().read_bytes()), recalcTimestamp=False), BytesIO()
    options = subset.Options(hinting=False, layout_features=[])
    subsetter = subset.Subsetter(options)
    subsetter.populate(text="".join(HANGUL.findall(page)))
    subsetter.subset(font)
    font.flavor = "woff"
    font.save(small)
    encoded = base64.b64encode(small.getvalue()).decode()
    return f"@font-face {{ font-family: Hangul; src: url(data:font/woff;base64,{encoded}) }}"
