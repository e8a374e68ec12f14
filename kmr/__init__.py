"""Korean morpheme reordering for phrase-based translation into English.

>>> import kmr
>>> print(kmr.RuleReorderer().reorder(kmr.Sentence.parse("학교|NNG 에|JKB 가|VV 면|EC")))
면|EC 에|JKB 학교|NNG 가|VV

The names below and the command line are the public API. Each is imported on first use.
"""

from kmr.lazy import lazy_names

_HOMES = {
    "KmrError": "errors",
    "Model": "experiment.model",
    "Morpheme": "sentence",
    "ReadOptions": "corpus",
    "Reordering": "reorder.reordering",
    "RuleReorderer": "reorder.by_rules",
    "Sentence": "sentence",
    "Settings": "experiment.settings",
    "load_corpus": "corpus",
    "parse_rules": "rules.notation",
    "read_rules": "rules.notation",
    "run": "experiment.run",
    "tag": "analysis.korean",
}
__all__ = list(_HOMES)
__getattr__ = lazy_names(__name__, _HOMES)


def __dir__() -> list[str]:
    return __all__
