"""The tables that the thesis prints, each as a function of a study. None needs a decoder."""

from collections.abc import Iterable

import pandas as pd

from kmr.reorder.by_rules import RuleReorderer
from kmr.reorder.reordering import Reordering
from kmr.reorder.statistics import coverage, rule_effects
from kmr.rules.rule import Rule
from kmr.rules.statistics import _retention_by_heuristic, retention, verdicts
from kmr.testbed.corpus.split import PARTS
from kmr.testbed.experiment.learned import _check_filter_applies
from kmr.testbed.studies.study import Study

_EXAMPLE_LENGTH = 9  # morphemes: enough for a clause, and few enough for one row of a diagram


def corpus_table(study: Study) -> pd.DataFrame:
    """Count the sentences, morphemes and words of each part (the thesis's Table 2)."""
    parts = {name: study.packed(name) for name in PARTS}
    rows = [
        (name, len(part.pairs), int(part.korean.lengths.sum()), int(part.english.lengths.sum()))
        for name, part in parts.items()
    ]
    return pd.DataFrame(rows, columns=["part", "sentences", "korean_morphemes", "english_words"])


def symmetrization_table(study: Study) -> pd.DataFrame:
    """Count the links and the retention under each of the nine symmetrisations (section 4.1.1)."""
    _check_filter_applies(study.corpus)
    return _retention_by_heuristic(study.linked_pairs(), study.settings.as_printed)


def retention_table(study: Study) -> pd.DataFrame:
    """Count the usable morphemes of each tag, as `retention` does (the thesis's Table 6)."""
    _check_filter_applies(study.corpus)
    return retention(verdicts(study.linked_pairs(), as_printed=study.settings.as_printed))


def coverage_table(study: Study, rules: Iterable[Rule] | None = None) -> pd.DataFrame:
    """Count the morphemes of each part that `rules` match and move (the thesis's Table 17).

    The rules are by default those of its Appendix A.
    """
    reorder = _reorderer(study, rules).reorder
    return pd.DataFrame(
        {"part": part, **coverage(map(reorder, study.packed(part).korean))} for part in PARTS
    )


def effect_table(study: Study, rules: Iterable[Rule] | None = None) -> pd.DataFrame:
    """Count each rule's `wins` in the training pairs, and the crossings of links that it removes.

    `better` and `worse` count the wins that remove crossings and that add them. `words_lost`
    counts the deletions of a morpheme that had an English word of its own. The rules are by
    default those of Appendix A.
    """
    return rule_effects(_reorderer(study, rules), study.packed("train").korean, study.packed_links)


def worked_examples(study: Study, rules: Iterable[Rule] | None = None) -> pd.DataFrame:
    """Choose a test sentence for each type of move, as the thesis's Tables 20 to 22 show three.

    It is the one nearest to nine morphemes long that such a move changes, so the choice knows
    nothing of its translation. A row has the `type`, `korean`, `reference` and `reordering`.
    A type that changes no further sentence has no row.
    """
    reorderer, test = _reorderer(study, rules), study.packed("test")
    waiting = abs(test.korean.lengths - _EXAMPLE_LENGTH).argsort(kind="stable").tolist()
    rows = []
    for kind in "PI", "CI", "CE":
        alone = _reorderer(study, reorderer.rules)
        alone.only = (kind,)
        at = next((at for at in waiting if _is_changed(alone.reorder(test.korean[at]))), None)
        if at is not None:
            waiting.remove(at)
            pair = test.pairs[at]
            rows.append((kind, pair.korean, pair.english, reorderer.reorder(test.korean[at])))
    return pd.DataFrame(rows, columns=["type", "korean", "reference", "reordering"])


def _reorderer(study: Study, rules: Iterable[Rule] | None) -> RuleReorderer:
    return RuleReorderer(
        rules, as_printed=study.settings.as_printed, language=study.corpus.language
    )


def _is_changed(reordering: Reordering) -> bool:
    return reordering.result != reordering.sentence
