"""Turn Markdown into HTML as a Git host does. Formulae become MathML, which needs no script."""

import re
from collections import Counter
from html import escape
from xml.etree.ElementTree import tostring

from bs4 import BeautifulSoup
from latex2mathml.converter import convert_to_element
from markdown_it import MarkdownIt
from markdown_it.rules_inline import StateInline
from mdit_py_plugins.amsmath import amsmath_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin
from mdit_py_plugins.gfm import gfm_plugin
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import get_lexer_by_name
from pygments.util import ClassNotFound

# A Git host shows these tags as text, since each would take over the rest of the page.
_DISALLOWED = re.compile(r"<(?=/?(?:script|style|title|textarea|iframe|xmp|plaintext)\b)", re.I)
_SPACED_FORMULA = re.compile(r"\$ ([^$`]*[\\^_=][^$`]*) \$")


def markdown_html(text: str) -> str:
    """Convert Markdown, with GitHub's additions to it, to HTML."""
    return _DISALLOWED.sub("&lt;", _PARSER.render(text))


def code_html(code: str, language: str) -> str:
    """Colour a block of code. The language `math` is a formula."""
    if language == "math":
        return f'<div class="math">{_formula(code)}</div>'
    try:
        return highlight(code, get_lexer_by_name(language), HtmlFormatter())
    except ClassNotFound:
        return f'<div class="highlight"><pre>{escape(code)}</pre></div>'


def name_headings(page: BeautifulSoup) -> None:
    """Give each heading GitHub's id, and Jupyter's too, so that links made for either land."""
    seen: Counter[str] = Counter()
    for heading in page.select(":is(h1, h2, h3, h4, h5, h6):not([id])"):
        jupyters = heading.text.strip().replace(" ", "-")
        githubs = re.sub(r"[^\w-]", "", jupyters.lower())
        heading["id"] = f"{githubs}-{seen[githubs]}" if seen[githubs] else githubs
        if jupyters != githubs and not seen[githubs]:
            heading.insert(0, page.new_tag("span", id=jupyters))
        seen[githubs] += 1


def _formula(latex: str, display_mode: bool = True) -> str:
    known = latex.replace("{aligned}", "{align*}")  # latex2mathml knows only the second
    try:
        formula = convert_to_element(known, display="block" if display_mode else "inline")
    except Exception:  # its errors have no common class
        return f"<code>{escape(latex)}</code>"
    return tostring(formula, encoding="unicode").replace("&amp;#x", "&#x")


def _spaced_formula(state: StateInline, silent: bool) -> bool:
    """Read `$ x^2 $` as Jupyter does. Other dollars beside a space are money."""
    if found := _SPACED_FORMULA.match(state.src, state.pos, state.posMax):
        if not silent:
            state.push("math_inline", "math", 0).content = found[1]
        state.pos = found.end()
    return bool(found)


_PARSER = MarkdownIt().use(gfm_plugin).use(amsmath_plugin, renderer=_formula)
_PARSER.use(
    dollarmath_plugin,
    allow_space=False,
    allow_digits=False,
    double_inline=True,
    renderer=lambda latex, options: _formula(latex, **options),
)
_PARSER.inline.ruler.after("math_inline", "spaced_formula", _spaced_formula)
_PARSER.add_render_rule(
    "fence", lambda _, tokens, n, *rest: code_html(tokens[n].content, tokens[n].info.strip())
)
