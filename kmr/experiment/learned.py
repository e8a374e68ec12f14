"""What is learned from a study's linked training pairs, and cached."""

from typing import TYPE_CHECKING

from kmr.experiment.study import Study
from kmr.rules.gain import rules_by_gain
from kmr.rules.induction import induce_rules
from kmr.rules.notation import read_rules, write_rules
from kmr.rules.rule import Rule

if TYPE_CHECKING:
    from kmr.reorder.tree import TreeReorderer


def induced_rules(study: Study) -> tuple[Rule, ...]:
    return study.learned(
        "induced rules", (), lambda: induce_rules(study.linked_pairs()), write_rules, read_rules
    )


def gain_rules(study: Study) -> tuple[Rule, ...]:
    def learn() -> tuple[Rule, ...]:
        return rules_by_gain(study.packed("train").korean, study.packed_links)

    return study.learned("gain rules", (), learn, write_rules, read_rules)


def tree(study: Study) -> "TreeReorderer":
    from kmr.reorder.tree import TreeReorderer, train_tree

    def learn() -> TreeReorderer:
        return train_tree(study.packed("train").korean, study.packed_links, study.settings.seed)

    return study.learned("tree", (), learn, TreeReorderer.save, TreeReorderer.load)
