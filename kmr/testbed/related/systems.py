"""The recipes by which the related papers' methods join the one pipeline."""

from collections.abc import Iterable

from kmr.reorder.reordering import Reorderer
from kmr.rules.rule import Rule
from kmr.testbed.experiment.bitexts import Bitext
from kmr.testbed.experiment.learned import gain_rules
from kmr.testbed.related.li_wong_chao import align_again
from kmr.testbed.related.moon_lee import Unit, UnitReorderer
from kmr.testbed.related.moon_lee.mining import learn_units
from kmr.testbed.related.moon_lee.units import read_units, starter_units, write_units
from kmr.testbed.studies.study import Study


def aligned_twice(study: Study, _: Reorderer) -> Bitext:
    """The training pairs in their own order, with the links of Li et al.'s second pass."""
    source, target = list(study.source()), list(study.packed("train").target)
    second = align_again(source, study.packed_links, lambda korean: study.align(korean, target))
    return Bitext(source, target, second.links(study.settings.heuristic))


def learned_units(study: Study) -> tuple[Unit, ...]:
    """Moon and Lee's dictionary of units, for this corpus."""

    def learn() -> tuple[Unit, ...]:
        train = study.packed("train").unpacked()
        return learn_units(train.korean, train.target, study.packed_links.tolist())

    return study.learned("units", starter_units(), learn, write_units, read_units)


def with_units(study: Study, rules: Iterable[Rule] = ()) -> Reorderer:
    return UnitReorderer(learned_units(study), rules)


def with_units_and_gain(study: Study) -> Reorderer:
    return with_units(study, gain_rules(study))
