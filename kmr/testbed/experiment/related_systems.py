"""The related papers' methods as systems. Each is named here, and imported only when it is run."""

from kmr._support.lazy import lazy_function
from kmr.testbed.experiment.training import System, reordered

aligned_twice = lazy_function("kmr.testbed.related.systems:aligned_twice")
learned_units = lazy_function("kmr.testbed.related.systems:learned_units")
with_units = lazy_function("kmr.testbed.related.systems:with_units")

RELATED_SYSTEMS = {
    "li-words": System("unsegmented words", analysis="words"),
    "li-coarse": System("coarse morphemes", analysis="coarse"),
    "li-words-twice": System("words, aligned twice", analysis="words", bitext=aligned_twice),
    "li-coarse-twice": System(
        "coarse morphemes, aligned twice", analysis="coarse", bitext=aligned_twice
    ),
    "li-fine-twice": System("fine morphemes, aligned twice", bitext=aligned_twice),
    "li-two-tables": System(
        "li-fine-twice, backing off to base's table", bitext=aligned_twice, backoff=reordered
    ),
    "units-unmoved": System(
        "Moon and Lee's units, each as one token", with_units, only_korean=True
    ),
    "units": System(
        "units-unmoved, moved by the rules of gain",
        lazy_function("kmr.testbed.related.systems:with_units_and_gain"),
        designed_on="everyday",
        only_korean=True,
    ),
    "kim-suffixes": System("Kim's suffix tokenizer in place of Kiwi", analysis="suffixes"),
}
# The rows of Li et al.'s Table 2, in their order. Their fine morphemes are our `base`.
LI_TABLE_2 = [
    "li-words", "li-coarse", "base",
    "li-words-twice", "li-coarse-twice", "li-fine-twice", "li-two-tables",
]  # fmt: skip
