"""Read a corpus in any common format, and return clean sentence pairs and a report on them.

Bytes become lines in `_support/text.py`, `formats` picks a reader, `cleanup` turns its records
into pairs, and `split` divides them. The names in `__init__.pyi` load on first use, so that
reading plain lines does not wait for every format's reader.
"""

from kmr._support.lazy import _offer_stub
from kmr._support.moved import moved_modules

__all__, __getattr__ = _offer_stub(__name__, moved_modules("kmr.corpus"))
