"""The thesis's rules: their notation, their movements, and how they are learned."""

from kmr._support.moved import moved_modules

__getattr__ = moved_modules(__name__)
