"""Tables that need no decoder: the corpus, its links, and what the rules do to word order."""

from collections import Counter

import pandas as pd

from kmr.align.symmetrize import HEURISTICS, symmetrize
from kmr.analysis.allomorphs import general_form
from kmr.analysis.sentence_type import SENTENCE_TYPES, sentence_type
from kmr.reorder.by_rules import RuleReorderer
from kmr.reorder.reordering import Reordering
from kmr.reorder.statistics import coverage, rule_effects, unmatched
from kmr.rules.statistics import retention, rule_table, verdicts
from kmr.testbed.experiment.learned import gain_rules, induced_rules, precedence_rules
from kmr.testbed.experiment.systems import ABLATIONS
from kmr.testbed.reports.corpora import everyday_study
from kmr.testbed.reports.translation import HEADLINE
from kmr.testbed.runs.comparison import word_order as order_table

_PARTS = ("train", "tune", "test")


def corpus() -> pd.DataFrame:
    """The thesis's Table 2."""
    parts = {name: everyday_study().part(name) for name in _PARTS}
    rows = [
        (name, len(part.pairs), sum(map(len, part.korean)), sum(map(len, part.english)))
        for name, part in parts.items()
    ]
    return pd.DataFrame(rows, columns=["part", "sentences", "korean_morphemes", "english_words"])


def sentence_types() -> pd.DataFrame:
    counts = Counter(SENTENCE_TYPES[sentence_type(s)] for s in everyday_study().train.korean)
    return pd.DataFrame(counts.most_common(), columns=["type", "sentences"])


def heuristics() -> pd.DataFrame:
    """How many usable pairs each of the nine symmetrisations leaves."""
    rows = []
    for heuristic in HEURISTICS:
        pairs = [
            pair._replace(links=symmetrize(pair.korean_chose, pair.english_chose, heuristic))
            for pair in everyday_study().linked_pairs()
        ]
        total = retention(verdicts(pairs)).iloc[-1].drop("tag")
        rows.append({"heuristic": heuristic, "links": sum(len(p.links) for p in pairs), **total})
    return pd.DataFrame(rows)


def _by_thesis(part: str) -> list[Reordering]:
    return list(map(RuleReorderer().reorder, everyday_study().part(part).korean))


def rule_agreement() -> pd.DataFrame:
    """For each morpheme: how often Appendix A and the induced rules chose each two movements."""
    induced = RuleReorderer(induced_rules(everyday_study()))
    counts: Counter[tuple[str, ...]] = Counter()
    for theirs in _by_thesis("train"):
        ours = induced.reorder(theirs.sentence)
        chosen = [{move.position: move.movement for move in r.moves} for r in (theirs, ours)]
        for position, morpheme in enumerate(theirs.sentence):
            if morpheme.functional:
                movements = (str(each.get(position, "no rule")) for each in chosen)
                counts[general_form(morpheme), morpheme.tag, *movements] += 1
    rows = [(*key, count) for key, count in counts.most_common()]
    return pd.DataFrame(rows, columns=["form", "tag", "thesis", "induced", "count"])


def precedence_table() -> pd.DataFrame:
    """The learned precedence rules, in their order."""
    rules = precedence_rules(everyday_study())
    rows = [(str(rule), rule.count, rule.gain, rule.english) for rule in rules]
    return pd.DataFrame(rows, columns=["rule", "count", "gain", "english"])


def word_order() -> pd.DataFrame:
    """Each system's order on the test set, against links that no system has seen."""
    return order_table(everyday_study(), ["base", *ABLATIONS, *HEADLINE[1:]], "test")


TABLES = {
    "corpus": corpus,
    "sentence-types": sentence_types,
    "verdicts": lambda: verdicts(everyday_study().linked_pairs()),
    "retention": lambda: retention(verdicts(everyday_study().linked_pairs())),
    "retention-as-printed": lambda: retention(
        verdicts(everyday_study().linked_pairs(), as_printed=True)
    ),
    "heuristics": heuristics,
    "coverage": lambda: pd.DataFrame({"part": p, **coverage(_by_thesis(p))} for p in _PARTS),
    "unmatched": lambda: unmatched(_by_thesis("train")).head(30),
    "rule-effects": lambda: rule_effects(
        RuleReorderer(), everyday_study().train.korean, everyday_study().links
    ),
    "induced-rules": lambda: rule_table(induced_rules(everyday_study())),
    "gain-rules": lambda: rule_table(gain_rules(everyday_study())),
    "precedence-rules": precedence_table,
    "rule-agreement": rule_agreement,
    "word-order": word_order,
}
