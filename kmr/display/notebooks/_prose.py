"""Figures and claims in a notebook's Markdown, which its kernel works out and checks.

A figure is `<span data-figure="{row.gain:+.2f}">+0.68</span>`, whose attribute is the body of an
f-string. A claim is `<!-- assert row.gain_low > 0 -->`, beside words that are only true if it
holds. Readers see neither the attribute nor the comment.
"""

import re
from collections.abc import Iterable
from html import escape, unescape

FIGURE = re.compile(r'(<span data-figure="([^"]*)">)(.*?)</span>', re.DOTALL)
CLAIM = re.compile(r"<!-- assert (.*?) -->", re.DOTALL)


def figures_code(markdown: str) -> str:
    """Return a Python expression for the list of fresh figures."""
    bodies = [unescape(body) for _, body, _ in FIGURE.findall(markdown)]
    return "[" + ", ".join(f'f"""{body}"""' for body in bodies) + "]"


def false_claims_code(markdown: str) -> str:
    """Return a Python expression for the list of claims that do not hold."""
    claims = ", ".join(f"({claim!r}, bool({claim}))" for claim in CLAIM.findall(markdown))
    return f"[claim for claim, holds in [{claims}] if not holds]"


def saved_figures(markdown: str) -> list[str]:
    """Return the figures as a reader sees them.

    >>> saved_figures('It gains <span data-figure="{gain:+.2f}">+0.68</span>.')
    ['+0.68']
    """
    return [unescape(text) for _, _, text in FIGURE.findall(markdown)]


def with_figures(markdown: str, figures: Iterable[str]) -> str:
    """Replace the text of each figure in turn."""
    texts = (escape(figure, quote=False) for figure in figures)
    return FIGURE.sub(lambda span: f"{span[1]}{next(texts)}</span>", markdown)


def is_computed(markdown: str) -> bool:
    return bool(FIGURE.search(markdown) or CLAIM.search(markdown))
