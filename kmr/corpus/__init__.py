"""The one reading layer: corpora as people have them, as clean pairs and a report.

Bytes become lines in `text`, `formats` picks a reader, `cleanup` turns its records into pairs,
and `split` divides them. The names below load on first use, so that reading plain lines does
not wait for every format's reader.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from kmr.corpus.load import load_corpus, read_pairs
    from kmr.corpus.pairs import Corpus, Pair, ReadOptions

__all__ = ["Corpus", "Pair", "ReadOptions", "load_corpus", "read_pairs"]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{'load' if name.islower() else 'pairs'}"), name)
