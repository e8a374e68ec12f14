"""Write an exported page that needs no network and no Korean font.

nbconvert's own pages fetch scripts from the web, so they are not used.
"""

import base64
import json
import re
from functools import lru_cache
from html import escape
from io import BytesIO
from pathlib import Path

from fontTools import subset
from fontTools.ttLib import TTFont
from nbconvert.filters import strip_ansi
from nbformat import NotebookNode
from pygments.formatters import HtmlFormatter

from kmr._support.files import write_lines
from kmr.display._templates import template
from kmr.display.font import _fonts
from kmr.display.notebooks._markdown import markdown_html
from kmr.display.notebooks.saved import SVG
from kmr.display.theme import _render

_PICTURES = (SVG, "image/png", "image/jpeg", "image/gif", "image/webp")
_STYLE = "\n" + template("notebooks/page.css")
_ALTAIR_CALL = re.compile(r'^ *\}\)\((\{.*\}), \{.*"mode": "vega-lite".*\}\);$', re.MULTILINE)
_SCRIPT = re.compile(r"<script\b.*?</script>", re.DOTALL)
_LEFT_OUT = "<p><i>Part of this output needs the network. Open the notebook to see it.</i></p>"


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
    html = data.get("text/html", "")
    if svg := _drawing(data):
        data = {**data, SVG: svg}
    if (address := _data_address(data)) and (svg or not html or "<script" in html):
        return f'<img alt="{escape(data.get("text/plain", ""))}" src="{address}">'
    if any("://" in script for script in _SCRIPT.findall(html)):
        html = _SCRIPT.sub("", html) + _LEFT_OUT
    if html:
        return f'<div class="output">{html}</div>'
    if prose := data.get("text/markdown") or data.get("text/latex"):
        return markdown_html(prose)
    return f"<pre>{escape(strip_ansi(data.get('text/plain', '')))}</pre>"


def _drawing(data: NotebookNode) -> str:
    """Return an output's SVG, if any. Altair's own charts are left to a script, so draw those."""
    charts = [json.dumps(data[kind]) for kind in data if "vnd.vegalite" in kind]
    charts += _ALTAIR_CALL.findall(data.get("text/html", ""))
    return data.get(SVG) or (_draw_chart(charts[0]) if charts else "")


@lru_cache
def _draw_chart(specification: str) -> str:
    try:
        return _render(json.loads(specification))[SVG]
    except ValueError:  # such as a chart that fetches its data
        return ""


def _data_address(data: NotebookNode) -> str:
    """Return the picture in an output or an attachment as a `data:` address, if there is one."""
    for kind in filter(data.__contains__, _PICTURES):
        encoded = base64.b64encode(data[SVG].encode()).decode() if kind == SVG else data[kind]
        return f"data:{kind};base64,{escape(''.join(encoded.split()))}"
    return ""


def _font_face(page: str) -> str:
    """Embed fonts of just the Hangul and the Japanese on this page, under one name."""
    found = {file: letters.findall(page) for letters, file in _fonts().values()}
    return "".join(_subset_face(file, "".join(text)) for file, text in found.items() if text)


def _subset_face(file: Path, text: str) -> str:
    font, small = TTFont(BytesIO(file.read_bytes()), recalcTimestamp=False), BytesIO()
    del font["GPOS"], font["GSUB"]  # unused, and reading them takes most of the time
    options = subset.Options(hinting=False, layout_features=[])
    subsetter = subset.Subsetter(options)
    subsetter.populate(text=text)
    subsetter.subset(font)
    font.flavor = "woff"
    font.save(small)
    encoded = base64.b64encode(small.getvalue()).decode()
    return f"@font-face {{ font-family: Hangul; src: url(data:font/woff;base64,{encoded}) }}"
