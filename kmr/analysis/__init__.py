"""Split raw Korean and English text into morphemes, words and tags."""

from kmr._support.moved import moved_modules

__getattr__ = moved_modules(__name__)
