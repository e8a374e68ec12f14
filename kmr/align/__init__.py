"""Word alignments: files, aligners, symmetrisation and measures of word order."""

from kmr._support.moved import moved_modules

__getattr__ = moved_modules(__name__)
