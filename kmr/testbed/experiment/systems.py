"""Name our systems. A user's own needs no row here: `run` takes it as a value."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from kmr.errors import KmrError
from kmr.reorder.by_rules import RuleReorderer
from kmr.reorder.reordering import Reorderer, Reordering, as_reorderer
from kmr.rules.rule import MAJOR_TYPES
from kmr.sentence import Sentence
from kmr.testbed.corpus import Corpus
from kmr.testbed.experiment.bitexts import _in_each_order
from kmr.testbed.experiment.hybrid_system import HybridSystem
from kmr.testbed.experiment.learned import (
    _na,
    _na_then_thesis,
    gain_rules,
    induced_rules,
    precedence_rules,
    tree,
)
from kmr.testbed.experiment.related_systems import LI_TABLE_2, RELATED_SYSTEMS
from kmr.testbed.experiment.training import System, _Written, linked_twice
from kmr.testbed.models.directions import KO_EN, direction
from kmr.testbed.models.model import Model
from kmr.testbed.reorderers.precedence.reorderer import PrecedenceReorderer
from kmr.testbed.reorderers.precedence.reverse import ReverseReorderer
from kmr.testbed.reorderers.precedence.rule import PrecedenceRule
from kmr.testbed.studies.settings import Settings
from kmr.testbed.studies.study import Study

Choice = str | System | Reorderer | Callable[[Sentence], Reordering | Sequence[int]]
Systems = Iterable[str] | Mapping[str, Choice]


def thesis(study: Study, only: Iterable[str] = tuple(MAJOR_TYPES)) -> Reorderer:
    return RuleReorderer(only=only, as_printed=study.settings.as_printed)


def induced(study: Study) -> Reorderer:
    return RuleReorderer(induced_rules(study), as_printed=study.settings.as_printed)


def _tree_and_rules(study: Study) -> Reorderer:
    from kmr.testbed.reorderers._together import TreeAndRules

    return TreeAndRules(tree(study), PrecedenceReorderer(precedence_rules(study)))


def given_rules(settings: Settings) -> Any:
    if settings.rules is None:
        raise KmrError("the system custom needs a rule file; give it with --rules")
    return settings.rules


def custom(study: Study) -> Reorderer:
    given = given_rules(study.settings)
    if type(given) is RuleReorderer and study.settings.as_printed:
        return RuleReorderer(given.rules, given.only, as_printed=True)
    if hasattr(given, "reorder"):
        return given
    if any(isinstance(rule, PrecedenceRule) for rule in given):
        return PrecedenceReorderer(given)
    return RuleReorderer(given, as_printed=study.settings.as_printed)


_for_korean = partial(System, only_korean=True)
# The trials of the thesis's Tables 23 and 24.
_TRIALS = [("PI",), ("CI",), ("CE",), ("O",), ("CI", "CE"), ("PI", "CI", "CE")]
ABLATIONS = {
    "-".join(["thesis", *only]): _for_korean(
        f"Appendix A, only {' and '.join(only)}", _Written(partial(thesis, only=only))
    )
    for only in _TRIALS
}

_designed_here = partial(System, designed_on="everyday")
_designed_for_korean = partial(_designed_here, only_korean=True)
SYSTEMS = {
    "base": System("no reordering"),
    "thesis": _for_korean("the thesis's 268 rules", _Written(thesis)),
    "induced": System("the thesis's method on this corpus", induced),
    "gain": _designed_here(
        "rules chosen by their gain", lambda study: RuleReorderer(gain_rules(study))
    ),
    "na": _designed_here("our reading of Na's reordering parser", _na),
    "na-swapless": _designed_here("na without its swap action", partial(_na, swap=False)),
    "na-thesis": _designed_for_korean("na, and then the thesis's rules", _na_then_thesis),
    "reverse": System("the subject, then the rest in reverse", ReverseReorderer()),
    "starter": _designed_for_korean(
        "twenty written precedence rules", _Written(lambda _: PrecedenceReorderer())
    ),
    "precedence": _designed_here(
        "up to 200 learned precedence rules",
        lambda study: PrecedenceReorderer(precedence_rules(study)),
    ),
    "tree": _designed_here("whole-sentence reordering", tree),
    "tree-twice": _designed_here(
        "tree, trained on its old links and on fresh ones", tree, bitext=linked_twice
    ),
    "tree-orders": _designed_here(
        "tree, aligned twice, in four orders", tree, bitext=linked_twice, orders=4
    ),
    "best": _designed_here(
        "tree and precedence together", _tree_and_rules, bitext=_in_each_order, orders=5
    ),
    "tree-positions": _designed_here(
        "neural: the original order, with tree's as a second position", tree, positions=True
    ),
    "hybrid": HybridSystem(
        "tree-orders and a neural base, choosing together among their translations",
        tree,
        bitext=linked_twice,
        orders=4,
        designed_on="everyday",
    ),
    "custom": System("the rule file given with --rules", _Written(custom)),
    **ABLATIONS,
    **RELATED_SYSTEMS,
}
GROUPS = {
    "ablations": ["base", *ABLATIONS, "thesis"],
    "steps": ["base", "tree", "tree-twice", "tree-orders", "best"],
    "li": LI_TABLE_2,
}


def systems_of(way: str = KO_EN) -> dict[str, System]:
    """Return the table of systems that translate in the direction `way`."""
    return resolve_name(direction(way).systems)


def system_names(names: Iterable[str], way: str = KO_EN) -> list[str]:
    """Check the names, spell out the groups, and drop repeats."""
    chosen = [member for name in names for member in GROUPS.get(name, [name])]
    table = systems_of(way)
    for name in chosen or [""]:
        if name not in table:
            groups = [group for group, members in GROUPS.items() if table.keys() >= set(members)]
            known = ", ".join([*table, *groups])
            raise KmrError(f"there is no system {name!r} for {way}; choose from {known}")
    return list(dict.fromkeys(chosen))


def chosen_systems(systems: Systems, way: str = KO_EN) -> dict[str, System]:
    """Turn what a caller asked for into systems, under their names."""
    if isinstance(systems, Mapping) and systems:
        return {str(name): as_system(choice, way) for name, choice in systems.items()}
    names = systems.split(",") if isinstance(systems, str) else systems
    names = list(names) if isinstance(names, Iterable) else [names]
    if not all(isinstance(name, str) for name in names):
        raise KmrError('give each system of your own a name, as in {"base": "base", "mine": mine}')
    return {name: systems_of(way)[name] for name in system_names(names, way)}


def as_system(choice: Choice, way: str = KO_EN) -> System:
    """Make a system of its name, a reorderer, or a function from a sentence to its new order."""
    if isinstance(choice, System):
        return choice
    if isinstance(choice, str):
        name, *others = system_names([choice], way)
        if others:
            raise KmrError(f"{choice} is a group of systems, so it cannot go under one name")
        return systems_of(way)[name]
    if isinstance(choice, type):
        raise KmrError(f"give an object of the class, not the class: {choice.__name__}()")
    return System(reorderer=as_reorderer(choice))


def train(study: "Study | str | Path | Corpus" = "phrasebook", system: Choice = "base") -> Model:
    """Train one translator on `study`, or on a corpus. `system` is a name, a reorderer or a System.

    The model is phrase-based (Koehn, Och and Marcu 2003), with the defaults of Moses.
    """
    study = study if isinstance(study, Study) else Study.of(study)
    return as_system(system, study.settings.direction).train(study)
