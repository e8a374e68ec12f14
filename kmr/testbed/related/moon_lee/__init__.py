"""Find multi-word translation units, which may have gaps, as Moon and Lee do.

"Representation and Recognition Method for Multi-Word Translation Units in Korean-to-Japanese MT
System". Read `units` (the notation), `recognition` (the four rules), `mining`, then `reorderer`.
"""

from kmr._support.lazy import _offer_stub

__all__, __getattr__ = _offer_stub(__name__)
