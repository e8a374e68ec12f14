"""The table of systems. To add one, write its recipe and give it a row."""

from collections.abc import Iterable
from functools import partial

from kmr.errors import KmrError
from kmr.experiment.learned import gain_rules, induced_rules, tree
from kmr.experiment.related_systems import LI_TABLE_2, RELATED_SYSTEMS
from kmr.experiment.study import Study
from kmr.experiment.training import System, linked_twice
from kmr.reorder.by_rules import RuleReorderer
from kmr.reorder.reordering import Reorderer
from kmr.rules.rule import MAJOR_TYPES


def thesis(study: Study, only: Iterable[str] = tuple(MAJOR_TYPES)) -> Reorderer:
    return RuleReorderer(only=only)


def custom(study: Study) -> Reorderer:
    return RuleReorderer(study.settings.rules or ())


# The trials of the thesis's Tables 23 and 24.
_TRIALS = [("PI",), ("CI",), ("CE",), ("O",), ("CI", "CE"), ("PI", "CI", "CE")]
ABLATIONS = {
    "-".join(["thesis", *only]): System(
        f"Appendix A, only {' and '.join(only)}", partial(thesis, only=only)
    )
    for only in _TRIALS
}

SYSTEMS = {
    "base": System("no reordering"),
    "thesis": System("the thesis's 268 rules", thesis),
    "induced": System(
        "the thesis's method on this corpus", lambda study: RuleReorderer(induced_rules(study))
    ),
    "gain": System("rules chosen by their gain", lambda study: RuleReorderer(gain_rules(study))),
    "tree": System("whole-sentence reordering", tree),
    "tree-twice": System(
        "tree, trained on its old links and on fresh ones", tree, bitext=linked_twice
    ),
    "best": System("tree-twice, decoding four orders", tree, bitext=linked_twice, orders=4),
    "custom": System("the rule file given with --rules", custom),
    **ABLATIONS,
    **RELATED_SYSTEMS,
}
GROUPS = {
    "ablations": ["base", *ABLATIONS, "thesis"],
    "steps": ["base", "tree", "tree-twice", "best"],
    "li": LI_TABLE_2,
}


def system_names(names: Iterable[str]) -> list[str]:
    """Check the names, spell out the groups, and drop repeats."""
    chosen = [member for name in names for member in GROUPS.get(name, [name])]
    for name in chosen or [""]:
        if name not in SYSTEMS:
            known = ", ".join([*SYSTEMS, *GROUPS])
            raise KmrError(f"there is no system {name!r}; choose from {known}")
    return list(dict.fromkeys(chosen))
