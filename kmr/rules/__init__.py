"""Read, write and learn the thesis's rules, and find where each movement puts a morpheme."""

from kmr._support.moved import moved_modules

__getattr__ = moved_modules(__name__)
