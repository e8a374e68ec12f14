"""Reorder a whole sentence with readable rules, by operator precedence as in 1 + 2 × 3.

Each gap between two morphemes has a strength, and keeps or swaps its two sides. Two morphemes
change places exactly when the strongest gap between them swaps. See docs/precedence.md.
"""

from kmr._support.lazy import _offer_stub

__all__, __getattr__ = _offer_stub(__name__)
