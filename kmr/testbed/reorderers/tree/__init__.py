"""Reorder a whole sentence with a binary tree, whose nodes keep or swap two spans.

A small network says how likely each pair of morphemes is to swap in English, and how likely to
become neighbours. A chart parser finds the tree that agrees best. See docs/tree.md.
"""

from kmr.testbed.reorderers.tree.reorderer import TreeReorderer
from kmr.testbed.reorderers.tree.spans import SpanTree
from kmr.testbed.reorderers.tree.train import train_tree

__all__ = ["SpanTree", "TreeReorderer", "train_tree"]
