"""Draw Hangul as outlines, so that it is readable on a machine with no Korean font.

All text is measured in Noto Sans KR, so that a figure's layout is the same on every machine.
Japanese is drawn in Noto Sans JP, if the extra `japanese` is installed.
"""

import re
from functools import cache
from html import escape, unescape
from importlib.util import find_spec
from io import BytesIO
from pathlib import Path
from typing import Any

from pylopdf_fonts_ko import sans_path

from kmr.analysis._language import JAPANESE

FAMILY = "Noto Sans KR"
LATIN = "Helvetica,Arial,Liberation Sans,sans-serif"
HANGUL = re.compile("[\u1100-\u11ff\u3131-\u318e가-힣]")
_GRID = 200  # outlines are rounded to this many steps an em, which keeps them short
_COMMANDS = {"moveTo": "m", "lineTo": "l", "curveTo": "c"}
_TEXT = re.compile(r"<text\b([^>]*)>([^<]*)</text>")
_ATTRIBUTE = re.compile(r'([\w-]+)="([^"]*)"')


def font_file() -> Path:
    """Return the path of the font, which comes in a package that holds nothing but fonts."""
    return sans_path()


@cache
def _fonts() -> dict[str, tuple[re.Pattern[str], Path]]:
    """Return the letters and the file of each font that is installed, by its family."""
    if find_spec("pylopdf_fonts_jp") is None:
        return {FAMILY: (HANGUL, font_file())}
    import pylopdf_fonts_jp

    japanese = re.compile(f"{JAPANESE.script}|[、。「」『』]"), pylopdf_fonts_jp.sans_path()
    return {FAMILY: (HANGUL, font_file()), "Noto Sans JP": japanese}


def _family_for(text: str) -> str | None:
    """Name the first of our fonts that this text needs."""
    return next((name for name, (letters, _) in _fonts().items() if letters.search(text)), None)


@cache
def _font(family: str = FAMILY) -> tuple[dict[int, str], Any, int]:
    data = _fonts()[family][1].read_bytes()
    from fontTools.ttLib import TTFont

    font = TTFont(BytesIO(data), lazy=True)
    return font.getBestCmap(), font.getGlyphSet(), font["head"].unitsPerEm


@cache
def _advance(character: str) -> float:
    names, glyphs, em = _font()
    return glyphs[names[ord(character)]].width / em if ord(character) in names else 1.0


def text_width(text: str, size: float) -> float:
    """Measure the width of a text in pixels."""
    return size * sum(map(_advance, text))


@cache
def _outline(character: str, family: str) -> str:
    """Return a glyph's SVG path data, in relative steps and with y growing downwards."""
    from fontTools.pens.recordingPen import RecordingPen

    names, glyphs, em = _font(family)
    pen = RecordingPen()
    glyphs[names[ord(character)]].draw(pen)
    steps = [(_COMMANDS[operation], points) for operation, points in pen.value if points]
    path, here = "", (0, 0)
    for command, points in steps:
        grid = [(round(x * _GRID / em), round(-y * _GRID / em)) for x, y in points]
        path += command + " ".join(f"{x - here[0]} {y - here[1]}" for x, y in grid)
        here = grid[-1]
    return path.replace(" -", "-")


def outline_hangul(svg: str) -> str:
    """Replace every <text> that holds Hangul or Japanese by one path of outlines.

    Glyphs are not shared through <use>, because some viewers strip its `href`.
    """

    def outlined(match: re.Match[str]) -> str:
        text, style = unescape(match[2]), dict(_ATTRIBUTE.findall(match[1]))
        if not (family := _family_for(text)):
            return match[0]
        size = float(style["font-size"].removesuffix("px"))
        share = {"middle": 0.5, "end": 1.0}.get(style.get("text-anchor", ""), 0.0)
        left = float(style.get("x", 0)) - share * text_width(text, size)
        glyphs, path, pen = "", "", 0.0
        for character in text:
            if ord(character) not in _font(family)[0]:
                glyphs += f'<text x="{pen:.0f}" font-size="{_GRID}">{escape(character)}</text>'
            elif not character.isspace():
                path += f"M{pen:.0f} 0{_outline(character, family)}"
            pen += _advance(character) * _GRID
        glyphs += f'<path d="{path}"/>'
        place = f"translate({left:.1f} {style.get('y', 0)}) scale({size / _GRID:g})"
        transform = f"{style.get('transform', '')} {place}".strip()
        fill = f' fill="{style["fill"]}"' if "fill" in style else ""
        return f'<g aria-label="{escape(text)}" transform="{transform}"{fill}>{glyphs}</g>'

    return _TEXT.sub(outlined, svg)


def _name_hangul_font(svg: str) -> str:
    """Set every <text> that needs one of our fonts in it. A PDF embeds it, and can be searched."""

    def named(match: re.Match[str]) -> str:
        family = f' font-family="{name}"' if (name := _family_for(match[2])) else ""
        return f"<text{family}{match[1]}>{match[2]}</text>"

    return _TEXT.sub(named, svg)
