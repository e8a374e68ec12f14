"""Rebuild FromTo/EK, the transfer-based system of Choi et al. (1998), "Hybrid Approaches to
Improvement of Translation Quality in Web-based English-Korean Machine Translation".

A sentence passes through `segmentation` (section 5.1), `compounds` (3), the `chart` parser with its
`grammar`, whose weights come from `competition` (4), and `softening` (5.2); `parser` joins those.
Then come `transfer`, with its `dictionary` (6), and generation, which is in `english_korean/`
with the `domains` (2).
"""

from kmr.testbed.english_korean.english import tag
from kmr.testbed.english_korean.style import STYLES
from kmr.testbed.related.choi.compounds import with_units
from kmr.testbed.related.choi.parser import MODULES, Parser

__all__ = ["MODULES", "STYLES", "Parser", "tag", "with_units"]
