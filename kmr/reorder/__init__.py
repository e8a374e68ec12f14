"""Put a sentence's morphemes in a new order by rules, and explain and count what moved."""

from kmr._support.moved import moved_modules

__getattr__ = moved_modules(__name__)
