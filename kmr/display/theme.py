"""The one Altair theme, and a renderer that makes each chart a static, repeatable picture."""

import hashlib
import json
import re
from functools import cache
from typing import Any

import altair as alt
import vl_convert

from kmr.display.font import FAMILY, LATIN, _fonts, outline_hangul
from kmr.display.palette import BLUE, FAINT, GREY, INK, MUTED, PAPER, SERIES

_LABELS = {"labelColor": INK, "labelFontSize": 11.5, "labelLimit": 320}
_TITLES = {"titleColor": MUTED, "titleFontSize": 11.5, "titleFontWeight": "normal"}
_CONFIG = {
    "background": PAPER,
    "font": FAMILY,
    "padding": 12,
    # A hyphen for the minus sign, which not every reader's font has.
    "locale": {
        "number": {
            "minus": "-", "decimal": ".", "thousands": ",", "grouping": [3], "currency": ["", ""],
        }
    },
    "view": {"stroke": None, "continuousWidth": 460, "continuousHeight": 240},
    "title": {
        "anchor": "start", "color": INK, "fontSize": 14, "offset": 10,
        "subtitleColor": MUTED, "subtitleFontSize": 11.5, "subtitlePadding": 5,
    },
    "axis": {"domainColor": GREY, "tickColor": GREY, "gridColor": FAINT, **_LABELS, **_TITLES},
    "axisBand": {"ticks": False, "labelPadding": 6},
    "legend": {"symbolOpacity": 1, **_LABELS, **_TITLES},
    "header": {**_LABELS, **_TITLES},
    "mark": {"color": BLUE},
    "text": {"color": INK, "fontSize": 11},
    "range": {"category": SERIES, "heatmap": {"scheme": "blues"}, "ramp": {"scheme": "blues"}},
    "concat": {"spacing": 32},
}  # fmt: skip
_UNSEEN = re.compile(
    r' (?:class|role|aria-[a-z]+|pointer-events|font-family|xmlns:xlink)="[^"]*"| opacity="1"'
    r'| transform="translate\(0,0\)"| font-weight="normal"'
)
_EMPTY = re.compile(r'<path (?:d=""|d="M0,0h0v0h0Z")[^>]*/>|<path [^>]*display="none"/>|<g/>')


def setup() -> None:
    """Switch on the theme and the static renderer. Call it once, in a notebook's first cell."""
    _register_font()  # without it, Altair's own `save` drops all text from a PDF or a PNG
    alt.theme.register("kmr", enable=True)(lambda: {"config": _CONFIG})  # type: ignore[arg-type, typeddict-item, unused-ignore]
    alt.renderers.register("kmr", _render)
    alt.renderers.enable("kmr")


def _render(spec: dict[str, Any], **_: object) -> dict[str, str]:
    spec = _repeatable(spec)
    digest = hashlib.sha256(json.dumps(spec, sort_keys=True).encode()).hexdigest()[:16]
    described = "; ".join(_titles(spec)) or "untitled"
    svg = outline_hangul(_svg_with_text(spec))
    return {"image/svg+xml": svg, "text/plain": f"Chart: {described} [digest {digest}]"}


def _repeatable(spec: dict[str, Any]) -> dict[str, Any]:
    """Without a float's last digits, which vary by CPU, and the names that are hashed from them."""
    text = json.dumps({key: value for key, value in spec.items() if key != "$schema"})
    for number, name in enumerate(spec.get("datasets", {})):
        text = text.replace(json.dumps(name), f'"data-{number}"')
    return json.loads(text, parse_float=lambda digits: float(f"{float(digits):.9g}"))


def _titles(spec: dict[str, Any]) -> list[str]:
    title = spec.get("title", {})
    parts = [title.get("text"), title.get("subtitle")] if isinstance(title, dict) else [title]
    own = [part if isinstance(part, str) else " ".join(part) for part in parts if part]
    panels = [panel for key in ("hconcat", "vconcat", "concat") for panel in spec.get(key, [])]
    return own + [title for panel in panels for title in _titles(panel)]


@cache
def _register_font() -> None:
    for _, file in _fonts().values():
        vl_convert.register_font_directory(str(file.parent))


def _svg_with_text(spec: dict[str, Any]) -> str:
    """Vega's SVG, with what is invisible or varies from run to run taken out."""
    _register_font()
    offline: dict[str, Any] = {"allowed_base_urls": []}
    if hasattr(vl_convert, "configure"):  # version 2 takes it here, and not with each chart
        vl_convert.configure(**offline)
        offline = {}
    svg = vl_convert.vegalite_to_svg(spec, **offline)
    svg = re.sub(r"<[^>]+>", lambda tag: _tidy(tag[0]), svg)
    svg = re.sub(r"<text\b([^>]*)>(<tspan.*?)</text>", _one_text_a_line, _EMPTY.sub("", svg))
    for number, name in enumerate(re.findall(r' id="([^"]+)"', svg)):
        svg = svg.replace(f'id="{name}"', f'id="i{number}"').replace(f"#{name})", f"#i{number})")
    return svg.replace("<svg ", f'<svg role="img" font-family="{LATIN}" ', 1)


def _tidy(tag: str) -> str:
    return re.sub(
        r"\d+\.\d{3,}(?:e-\d+)?", lambda n: f"{round(float(n[0]), 2):g}", _UNSEEN.sub("", tag)
    )


def _one_text_a_line(match: re.Match[str]) -> str:
    lines, y = "", 0.0
    for attributes, line in re.findall(r"<tspan([^>]*?)(?:/>|>([^<]*)</tspan>)", match[2]):
        y += float(step[1]) if (step := re.search(r'dy="([\d.]+)', attributes)) else 0
        lines += f'<text{match[1]} y="{y:g}">{line}</text>'
    return lines
