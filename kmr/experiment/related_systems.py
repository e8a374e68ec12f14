"""The related papers' methods as systems. Each imports its method only when it is run."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from kmr.experiment.learned import gain_rules
from kmr.experiment.study import Study
from kmr.experiment.training import Bitext, System, reordered
from kmr.reorder.reordering import Reorderer
from kmr.rules.rule import Rule

if TYPE_CHECKING:
    from kmr.related.moon_lee import Unit


def aligned_twice(study: Study, _: Reorderer) -> Bitext:
    """The training pairs in their own order, with the links of Li et al.'s second pass."""
    from kmr.related.li_wong_chao import align_again

    source, target = study.train.source(), study.train.target
    second = align_again(source, study.links, lambda korean: study.align(korean, target))
    return Bitext(source, target, second.links(study.settings.heuristic))


def learned_units(study: Study) -> tuple["Unit", ...]:
    from kmr.related.moon_lee.mining import learn_units
    from kmr.related.moon_lee.units import read_units, starter_units, write_units

    def learn() -> tuple["Unit", ...]:
        return learn_units(study.train.korean, study.train.target, study.links)

    return study.learned("units", starter_units(), learn, write_units, read_units)


def with_units(study: Study, rules: Iterable[Rule] = ()) -> Reorderer:
    from kmr.related.moon_lee import UnitReorderer

    return UnitReorderer(learned_units(study), rules)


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
    "units-unmoved": System("Moon and Lee's units, each as one token", with_units),
    "units": System(
        "units-unmoved, moved by the rules of gain",
        lambda study: with_units(study, gain_rules(study)),
    ),
    "kim-suffixes": System("Kim's suffix tokenizer in place of Kiwi", analysis="suffixes"),
}
# The rows of Li et al.'s Table 2, in their order. Their fine morphemes are our `base`.
LI_TABLE_2 = [
    "li-words", "li-coarse", "base",
    "li-words-twice", "li-coarse-twice", "li-fine-twice", "li-two-tables",
]  # fmt: skip
