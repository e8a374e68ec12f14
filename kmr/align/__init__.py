"""Read, write and symmetrise word alignments, and measure word order with them."""

from kmr._support.moved import moved_modules

__getattr__ = moved_modules(__name__)
