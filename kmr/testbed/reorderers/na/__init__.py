"""A shift-reduce reordering parser with a swap action, after Hwidong Na's public parser.

It is our reading of that program's method: Na's dissertation of 2015 was not available, and that
this is the parser of the thesis's Table 25 is an inference. See docs/na.md.
"""

from kmr.testbed.reorderers.na._reorderer import NaReorderer, NaThenRules

__all__ = ["NaReorderer", "NaThenRules"]
