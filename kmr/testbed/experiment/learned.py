"""What is learned from a study's linked training pairs, and cached."""

import re
from pathlib import Path
from typing import TYPE_CHECKING

from kmr.errors import KmrError
from kmr.reorder.by_rules import RuleReorderer
from kmr.rules.induction import induce_rules
from kmr.rules.notation import read_rules, write_rules
from kmr.rules.rule import Rule
from kmr.testbed.caching.fingerprints import constants
from kmr.testbed.corpus import Corpus, load_training
from kmr.testbed.reorderers.gain import LONGEST_UNIT, rules_by_gain
from kmr.testbed.reorderers.precedence.notation import (
    read_precedence,
    starter_rules,
    write_precedence,
)
from kmr.testbed.reorderers.precedence.rule import PrecedenceRule
from kmr.testbed.studies.study import Study

if TYPE_CHECKING:
    from kmr.testbed.reorderers.na import NaReorderer, NaThenRules
    from kmr.testbed.reorderers.tree import TreeReorderer

METHODS = ("thesis", "gain", "precedence")
MAX_RULES = 200


def induce(
    study: Study | Corpus | str | Path = "phrasebook",
    method: str = "thesis",
    max_rules: int | None = None,
) -> tuple[Rule, ...] | tuple[PrecedenceRule, ...]:
    """Learn rules from the training part of a `study` or a corpus.

    The `method` thesis (its section 4.1) and the method gain give rules for a `RuleReorderer`.
    The method precedence gives up to `max_rules`, by default 200, for a `PrecedenceReorderer`.
    """
    if method not in METHODS:
        raise KmrError(f"there is no method {method!r}; choose from {', '.join(METHODS)}")
    if max_rules is not None and method != "precedence":
        raise KmrError("only the method precedence takes a greatest number of rules")
    if not isinstance(study, Study):
        study = Study(study if isinstance(study, Corpus) else load_training(study))
    if method == "precedence":
        return precedence_rules(study, MAX_RULES if max_rules is None else max_rules)
    return induced_rules(study) if method == "thesis" else gain_rules(study)


def induced_rules(study: Study) -> tuple[Rule, ...]:
    """The rules that the thesis's method (its section 4.1) finds in `study`."""

    _check_filter_applies(study.corpus)
    as_printed, language = study.settings.as_printed, study.corpus.language

    def learn() -> tuple[Rule, ...]:
        return induce_rules(study.linked_pairs(), as_printed=as_printed, language=language)

    options = as_printed, language, constants(induce_rules)
    return study.learned("induced rules", options, learn, write_rules, read_rules)


def _check_filter_applies(corpus: Corpus) -> None:
    """Refuse the thesis's method where its filter would reject nearly every link."""
    in_latin = sum(bool(re.search("[A-Za-z]", pair.english)) for pair in corpus.train)
    if corpus.target_language != "English" or 2 * in_latin < len(corpus.train):
        raise KmrError(
            "the thesis's method (induced) judges links by English tags, and these translations "
            "are not English, so it would learn only to delete; gain and precedence need no tags",
            corpus.name,
        )


def gain_rules(study: Study) -> tuple[Rule, ...]:
    """Rules in the thesis's notation, chosen by how much they improve the order of `study`."""
    train, label = study.packed("train"), "Learning the gain rules"
    arguments = train.korean, study.packed_links, LONGEST_UNIT, study.corpus.language
    return study.cache.call("gain rules", rules_by_gain, arguments, write_rules, read_rules, label)


def precedence_rules(study: Study, max_rules: int = MAX_RULES) -> tuple[PrecedenceRule, ...]:
    """Readable rules for the whole sentence, learned from `study`. The most useful come first."""
    from kmr.testbed.reorderers.precedence import learn_precedence

    train, stage = study.packed("train"), "precedence rules"
    arguments = train.tagged, study.packed_links, max_rules, study.settings.seed, starter_rules()
    files = write_precedence, read_precedence
    return study.cache.call(stage, learn_precedence, arguments, *files, f"Learning the {stage}")


def tree(study: Study) -> "TreeReorderer":
    """The whole-sentence reorderer, trained on `study`."""
    from kmr.testbed.reorderers.tree import TreeReorderer, train_tree

    arguments = study.packed("train").tagged, study.packed_links, study.settings.seed
    files = TreeReorderer.save, TreeReorderer.load
    return study.cache.call("tree", train_tree, arguments, *files, "Learning the tree")


def _na(study: Study, swap: bool = True) -> "NaReorderer":
    """Train Na's parser on `study`."""
    from kmr.testbed.reorderers.na import NaReorderer

    arguments = study.packed("train").korean, study.packed_links, study.settings.seed, swap
    files = NaReorderer.save, NaReorderer.load
    return study.cache.call("na", NaReorderer.train, arguments, *files, "Learning Na's parser")


def _na_then_thesis(study: Study) -> "NaThenRules":
    """Train Na's parser on `study`, and put the thesis's rules behind it."""
    from kmr.testbed.reorderers.na import NaThenRules

    return NaThenRules(_na(study), RuleReorderer(as_printed=study.settings.as_printed))
