"""Stored tables that need no decoder: the corpus, its links, and what the rules do to word order.

Each is a function of a study, and the stored one is that function on `everyday`.
"""

from collections import Counter
from collections.abc import Callable

import pandas as pd

from kmr.analysis.allomorphs import general_form
from kmr.analysis.sentence_type import SENTENCE_TYPES, sentence_type
from kmr.reorder.by_rules import RuleReorderer
from kmr.reorder.statistics import unmatched
from kmr.rules.statistics import rule_table, verdicts
from kmr.testbed.experiment.learned import gain_rules, induced_rules, precedence_rules
from kmr.testbed.experiment.systems import ABLATIONS
from kmr.testbed.reports import _recipes
from kmr.testbed.reports.corpora import everyday_study
from kmr.testbed.reports.translation import HEADLINE
from kmr.testbed.runs.comparison import word_order as order_table
from kmr.testbed.studies.study import Study


def _sentence_types(study: Study) -> pd.DataFrame:
    counts = Counter(SENTENCE_TYPES[sentence_type(s)] for s in study.packed("train").korean)
    return pd.DataFrame(counts.most_common(), columns=["type", "sentences"])


def _unmatched(study: Study) -> pd.DataFrame:
    return unmatched(map(RuleReorderer().reorder, study.packed("train").korean)).head(30)


def _rule_agreement(study: Study) -> pd.DataFrame:
    """For each morpheme: how often Appendix A and the induced rules chose each two movements."""
    reorderers = RuleReorderer(), RuleReorderer(induced_rules(study))
    counts: Counter[tuple[str, ...]] = Counter()
    for sentence in study.packed("train").korean:
        chosen = [{m.position: m.movement for m in r.reorder(sentence).moves} for r in reorderers]
        for position, morpheme in enumerate(sentence):
            if morpheme.functional:
                movements = (str(each.get(position, "no rule")) for each in chosen)
                counts[general_form(morpheme), morpheme.tag, *movements] += 1
    rows = [(*key, count) for key, count in counts.most_common()]
    return pd.DataFrame(rows, columns=["form", "tag", "thesis", "induced", "count"])


def _precedence_table(study: Study) -> pd.DataFrame:
    """The learned precedence rules, in their order."""
    rows = [(str(rule), rule.count, rule.gain, rule.english) for rule in precedence_rules(study)]
    return pd.DataFrame(rows, columns=["rule", "count", "gain", "english"])


def _word_order(study: Study) -> pd.DataFrame:
    """Each system's order on the test set, against links that no system has seen."""
    return order_table(study, ["base", *ABLATIONS, *HEADLINE[1:]], "test")


_RECIPES: dict[str, Callable[[Study], pd.DataFrame]] = {
    "corpus": _recipes.corpus_table,
    "sentence-types": _sentence_types,
    "verdicts": lambda study: verdicts(study.linked_pairs()),
    "retention": _recipes.retention_table,
    "retention-as-printed": lambda study: _recipes.retention_table(study._with(as_printed=True)),
    "heuristics": _recipes.symmetrization_table,
    "coverage": _recipes.coverage_table,
    "unmatched": _unmatched,
    "rule-effects": _recipes.effect_table,
    "induced-rules": lambda study: rule_table(induced_rules(study)),
    "gain-rules": lambda study: rule_table(gain_rules(study)),
    "precedence-rules": _precedence_table,
    "rule-agreement": _rule_agreement,
    "word-order": _word_order,
}


def _on_everyday(recipe: Callable[[Study], pd.DataFrame]) -> Callable[[], pd.DataFrame]:
    return lambda: recipe(everyday_study())


TABLES = {name: _on_everyday(recipe) for name, recipe in _RECIPES.items()}

# The names under which some of them were released.
corpus, sentence_types = TABLES["corpus"], TABLES["sentence-types"]
heuristics, rule_agreement = TABLES["heuristics"], TABLES["rule-agreement"]
precedence_table, word_order = TABLES["precedence-rules"], TABLES["word-order"]
