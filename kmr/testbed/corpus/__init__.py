"""Read a corpus in any common format, and return clean sentence pairs and a report on them.

Bytes become lines in `_support/text.py`, `formats` picks a reader, `cleanup` turns its records
into pairs, and `split` divides them. The names below load on first use, so that reading plain
lines does not wait for every format's reader.
"""

from typing import TYPE_CHECKING

from kmr._support.lazy import lazy_names
from kmr._support.moved import moved_modules

if TYPE_CHECKING:
    from kmr.testbed.corpus.load import load_corpus, load_training, read_pairs
    from kmr.testbed.corpus.pairs import Corpus, Pair, ReadOptions

__all__ = ["Corpus", "Pair", "ReadOptions", "load_corpus", "load_training", "read_pairs"]
_HOMES = {name: "load" if name.islower() else "pairs" for name in __all__}
__getattr__ = lazy_names(__name__, _HOMES, moved_modules("kmr.corpus"))
