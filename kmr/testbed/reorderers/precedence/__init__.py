"""Reorder a whole sentence with readable rules, by operator precedence as in 1 + 2 × 3.

Each gap between two morphemes has a strength, and keeps or swaps its two sides. Two morphemes
change places exactly when the strongest gap between them swaps. See docs/precedence.md.
"""

from kmr._support.lazy import lazy_names

_HOMES = {
    "PrecedenceReorderer": "reorderer",
    "PrecedenceRule": "rule",
    "PrecedenceTree": "tree",
    "ReverseReorderer": "reverse",
    "format_precedence": "notation",
    "learn_precedence": "learn",
    "parse_precedence": "notation",
    "read_precedence": "notation",
    "starter_rules": "notation",
    "write_precedence": "notation",
}
__all__ = list(_HOMES)
__getattr__ = lazy_names(__name__, _HOMES)
