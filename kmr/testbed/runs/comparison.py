"""Compare systems: by their translations, or by their word order alone."""

import numpy as np
import pandas as pd

from kmr._support.progress import progress
from kmr.errors import KmrError
from kmr.testbed.corpus.split import PARTS
from kmr.testbed.experiment.systems import Systems, chosen_systems
from kmr.testbed.scoring._count_columns import RIBES, from_columns
from kmr.testbed.scoring._word_order import order_table
from kmr.testbed.scoring.evaluate import Counts, Scorer
from kmr.testbed.studies.study import Study

_SETTING = ["corpus", "seed", "part", "distortion"]


def compare(translations: pd.DataFrame, baseline: str = "base") -> pd.DataFrame:
    """Score the rows that `translations` or `counted` gave, or any choice of its sentences.

    Gives one row for each corpus, seed, limit and system: `bleu` (Papineni et al. 2002) between
    `ci_low` and `ci_high`, `chrf` (Popović 2015), and the `gain` over the system `baseline`,
    between `gain_low` and `gain_high`, with its `p_value` (Koehn 2004). Folds are pooled, then
    scored. The intervals leave out the luck of training, so each fold's own gain is given too.

    Under the fair protocol each system has one row, at its own limit. Each fold chooses for
    itself, so `distortion` is then the commonest choice.
    """
    is_scorable = "translation" in translations or RIBES in translations
    if (
        translations.empty
        or not is_scorable
        or not {*_SETTING, "system", "line"} <= {*translations}
    ):
        raise KmrError("compare takes rows from kmr.translations; Scorer takes any other output")
    tables, own_limits = [], "limit_chosen" in translations and translations.limit_chosen.all()
    shared = [column for column in _SETTING if not (own_limits and column == "distortion")]
    with progress("Scoring"):
        for _, rows in translations.groupby(shared, sort=False):
            table, where = _scores(rows, baseline), rows.iloc[0]
            table.insert(1, "distortion", where.distortion)
            if own_limits:
                table = _with_own_limits(table, rows)
            tables.append(table.assign(corpus=where.corpus, seed=where.seed, part=where.part))
    return pd.concat(tables, ignore_index=True)


def word_order(study: Study, systems: Systems, part: str = "tune") -> pd.DataFrame:
    """How near to English order each system brings one `part` of `study`: train, tune or test.

    `systems` is as for `run`. A row has the `order_scores`, and the share of links that deletion
    left. The last row, `oracle`, sorts by the links themselves: a ceiling, not a system.
    """
    if part not in PARTS:
        raise KmrError(f"there is no part {part!r}; choose from {', '.join(PARTS)}")
    links = study.packed_links if part == "train" else study.held_out_links(part)
    reorderers = {}
    for name, system in chosen_systems(systems).items():
        if system.analysis != study.analysis:
            raise KmrError(f"{name} has tokens of its own, which this study's links do not fit")
        reorderers[name] = system.front_end(system.study(study)).reorderer
    return order_table(list(study.packed(part).korean), links, reorderers)


def _with_own_limits(table: pd.DataFrame, rows: pd.DataFrame) -> pd.DataFrame:
    choices = rows.assign(fold=rows.get("fold", 0)).groupby(["system", "fold"]).distortion.first()
    limits = choices.unstack().loc[table.system].reset_index(drop=True)
    table = table.assign(distortion=limits.mode(axis=1)[0].astype(int))
    return table.join(limits.add_prefix("distortion_fold_")) if "fold" in rows else table


def _check_same_sentences(first: pd.DataFrame, *others: pd.DataFrame) -> None:
    if not all(np.array_equal(its.line, first.line) for its in others):
        raise KmrError("systems can be compared only on the same sentences, in the same order")


def _scorer(first: pd.DataFrame, *others: pd.DataFrame) -> Scorer:
    """Make the scorer of the references in several systems' rows."""
    _check_same_sentences(first, *others)
    more = [list(first[column]) for column in first.filter(regex=r"^reference_\d+$")]
    return Scorer(list(first.reference), [s for s in more if any(isinstance(r, str) for r in s)])


def _counts(rows: pd.DataFrame) -> Counts:
    """Count each system's rows against their references, unless they are counts already."""
    by_system = {str(name): its for name, its in rows.groupby("system", sort=False)}
    if "translation" not in rows:
        _check_same_sentences(*by_system.values())
        return from_columns(by_system)
    outputs = {name: list(its.translation) for name, its in by_system.items()}
    return _scorer(*by_system.values()).count(outputs)


def _scores(rows: pd.DataFrame, baseline: str) -> pd.DataFrame:
    counts = _counts(rows)
    table, first = counts.compare(baseline), rows[rows.system == rows.system.iloc[0]]
    if "fold" in first and baseline in counts.systems:
        for fold in first.fold.unique():
            bleu = pd.Series(counts.take(first.fold == fold).bleu())
            table[f"gain_fold_{fold}"] = table.system.map((bleu - bleu[baseline]).drop(baseline))
    return table
