"""Reorderers: anything that turns a sentence into a `Reordering`."""

from kmr._support.moved import moved_modules

__getattr__ = moved_modules(__name__)
