"""Reorder Korean morphemes for phrase-based translation into English.

>>> import kmr
>>> print(kmr.RuleReorderer().reorder(kmr.Sentence.parse("학교|NNG 에|JKB 가|VV")))
에|JKB 학교|NNG 가|VV

Whatever a notebook needs is `kmr.NAME`, or `kmr.display.NAME` for showing it; docs/api.md lists
them by task. Each is imported on first use.
"""

from importlib import import_module
from typing import Any

from kmr._support import moved as _moved
from kmr._support.lazy import lazy_names

_moved.install()

_EXPORTS = {
    "errors": "KmrError",
    "_support.resources": "DATA",
    # Text
    "sentence": "Morpheme Sentence ENDINGS PARTICLES",
    "testbed.corpus.pairs": "Corpus Pair ReadOptions",
    "testbed.corpus.load": "load_corpus read_pairs",
    "testbed.corpus.split": "count_shared",
    "analysis.korean": "tag tag_lines",
    "analysis.cleanup": "clean_up",
    "analysis.allomorphs": "general_form lexical_form lexical_tokens",
    "analysis.sentence_type": "sentence_type",
    "analysis.english": "detokenize penn_tags tokenize",
    "testbed.experiment.study": "Study",
    # Links, and the order that they show
    "testbed.aligners.aligner": "align_corpus",
    "align.alignment": "Alignment Directions",
    "align.a3": "read_a3",
    "align.pharaoh": "read_pharaoh",
    "align.symmetrize": "growth_steps symmetrize",
    "align.order": "crossings fuzzy_reordering_score kendall_tau oracle_order order_scores",
    "testbed.experiment.word_order": "word_order",
    # Rules and reorderers
    "rules.rule": "Movement Rule",
    "rules.notation": "parse_rule parse_rules read_rules thesis_rules write_rules",
    "rules.retention": "Verdict plausible stray_links suggestions without_stray_links",
    "rules.statistics": "movement_summary retention rule_table verdicts",
    "rules.induction": "feature_sets frequent_translations induce_rules",
    "reorder.reordering": "Reordering",
    "reorder.by_rules": "RuleReorderer",
    "testbed.reorderers.precedence": (
        "PrecedenceReorderer ReverseReorderer parse_precedence starter_rules"
    ),
    "testbed.reorderers.rule_files": "parse_reorderer read_reorderer rule_warnings",
    "testbed.reorderers.na": "NaReorderer",
    "testbed.reorderers._together": "TreeAndRules",
    "testbed.reorderers.tree": "TreeReorderer",
    "testbed.reorderers.tree.spans": "SpanTree",
    "testbed.experiment.front_end": "load_reorderer",
    "testbed.experiment.learned": "induce",
    # Translating and comparing
    "testbed.translators.smt": "train_language_model train_phrase_table",
    "testbed.experiment.settings": "Settings",
    "testbed.experiment.training": "System",
    "testbed.experiment.systems": "SYSTEMS train",
    "testbed.experiment.model": "Model",
    "testbed.experiment.run": "run translations",
    "testbed.experiment.comparison": "compare",
    "testbed.experiment.slips": "slips",
    "testbed.experiment.executors": "dask_cluster local_processes",
    "testbed.experiment.cache": "Cache",
    "testbed.scoring.evaluate": "Scorer",
    "testbed.workbench": "Bench",
    "testbed.workbench.grading": "grade",
    "_support.progress": "showing_progress",
    "testbed.reports": "measured quoted",
}
_HOMES = {name: module for module, names in _EXPORTS.items() for name in names.split()}
_find = lazy_names(__name__, _HOMES, _moved.moved_modules(__name__))
__all__ = sorted(name for name in _HOMES if not name.isupper())


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("kmr")
    return import_module("kmr.display") if name == "display" else _find(name)


def __dir__() -> list[str]:
    return sorted([*_HOMES, "display", "__version__"])
