"""Marking a class: every rule file that was handed in, scored on one corpus, in one table."""

import re
from collections.abc import Hashable
from pathlib import Path
from typing import Any

import pandas as pd

from kmr._support.progress import progress, showing_progress
from kmr.errors import KmrError
from kmr.reorder.by_rules import RuleReorderer
from kmr.rules.rule import Rule
from kmr.testbed.corpus import Corpus, load_corpus
from kmr.testbed.reorderers.precedence.rule import PrecedenceRule
from kmr.testbed.reorderers.rule_files import (
    AnyRuleReorderer,
    _of_lines,
    read_reorderer,
    rule_warnings,
)
from kmr.testbed.runs.comparison import compare
from kmr.testbed.runs.run import Source, translations
from kmr.testbed.studies.settings import Settings
from kmr.testbed.studies.study import Study
from kmr.testbed.workbench._handed_in import MAX_CHARACTERS, File, handed_in
from kmr.testbed.workbench.order_score import OrderScorer

__all__ = ["MAX_CHARACTERS", "grade"]

NO_RULES = "(no rules)"
MAX_WARNINGS = 10  # for each file
_MOST_RULES = 20  # that the assignment allows
_SCORES = ["bleu", "gain", "gain_low", "gain_high", "p_value"]
_TEXTS = ["warnings", "error", "student", "other_files", "copy_of"]
# The rubric of notebooks/assignment. The last three are for the teacher to fill in.
_RUBRIC = [f"{name}_points" for name in ("file", "order", "bleu", "why", "failure", "verdict")]
_COLUMNS = ["file", "rules", "order_score", *_SCORES, *_TEXTS, *_RUBRIC]


def grade(folder: str | Path, corpus: Source, folds: int = 5, distortion: int = 6) -> pd.DataFrame:
    """Score each rule file, in either notation, in a folder or in a course site's zip.

    - `corpus`: whatever `load_corpus` takes or gives.
    - `folds`: every pair is held out once, in this many folds.
    - `distortion`: the translator's distortion limit.

    The first row is for no rules. Each file's row has its number of `rules`, their `order_score`,
    `bleu`, its `gain` between `gain_low` and `gain_high` (95%, by the bootstrap of Koehn 2004),
    and `warnings`. A file that cannot be scored has an `error` in their place. `copy_of` names
    files with the same rules, and the last columns are the rubric's: see docs/teaching.md.
    `attrs["layout"]` says how the files were matched to students.
    """
    layout, files = handed_in(Path(folder))
    corpus = corpus if isinstance(corpus, Corpus) else load_corpus(corpus)
    settings = Settings(distortions=(distortion,))
    translated = [translations(corpus, ["base"], settings, folds=folds)]
    study = Study(corpus, settings)
    order = OrderScorer.for_study(study)
    unordered = order(RuleReorderer(()))
    # Systems are numbered, so that no file's name can be taken for the baseline's.
    rows: dict[str, dict[str, Any]] = {
        "base": {"file": NO_RULES, "rules": 0, "order_score": unordered}
    }
    identities: dict[str, Hashable] = {}
    with progress("Grading", len(files)) as advance, showing_progress(False):
        for number, (student, file, others, doubts) in enumerate(files):
            row = rows[str(number)] = {"file": file.name, "student": student}
            row |= {"other_files": "; ".join(others), "warnings": "; ".join(doubts)}
            try:
                if not student:
                    continue
                reorderer = _read(file)
                systems = {str(number): reorderer}
                translated.append(translations(corpus, systems, settings, folds=folds))
                row |= _judged(reorderer, file, study, order(reorderer), unordered)
                row["warnings"] = "; ".join(filter(None, [*doubts, row["warnings"]]))
                if reorderer.rules:
                    identities[str(number)] = _identity(reorderer, order)
            except KmrError as error:
                row["error"] = "; ".join(str(error).splitlines())
                row |= dict.fromkeys(_RUBRIC[:3], 0)
            finally:
                advance(1)
    _name_copies(rows, identities, order)
    every = pd.concat(translated, ignore_index=True)
    for system, scores in compare(every).set_index("system")[_SCORES].to_dict("index").items():
        rows[str(system)] |= {str(name): score for name, score in scores.items()}
        if system != "base":
            rows[str(system)]["bleu_points"] = _bleu_points(scores["gain_low"], scores["gain_high"])
    table = pd.DataFrame(rows.values()).reindex(columns=_COLUMNS)
    types = dict.fromkeys(["rules", *_RUBRIC], "Int64") | dict.fromkeys(_TEXTS, "string")
    table.attrs["layout"] = layout
    return table.astype(types).fillna(dict.fromkeys(_TEXTS, ""))


def _read(file: File) -> AnyRuleReorderer:
    if file.is_pdf:
        raise KmrError("this is a PDF file, and no rule file came with it")
    if file.error:
        raise KmrError(file.error)
    return _of_lines(list(file.lines), None)


def _judged(
    reorderer: AnyRuleReorderer, file: File, study: Study, score: float, unordered: float
) -> dict[str, Any]:
    """Fill in what needs no translation: the warnings, and the rubric's first two rows."""
    found = rule_warnings(reorderer, study.train.korean)
    warnings = list(map(str, found[:MAX_WARNINGS]))
    if len(found) > MAX_WARNINGS:
        warnings.append(f"and {len(found) - MAX_WARNINGS:,} more")
    if not reorderer.rules:
        warnings.append("holds no rule, so nothing moves")
    lines = [rule.line or 0 for rule in reorderer.rules]
    commented = all(re.search(r"(?<!\\)[#＃]\s*\S", file.lines[line - 1]) for line in lines)
    overridden = any("overridden" in warning.cause for warning in found)
    return {
        "rules": len(lines),
        "order_score": score,
        "warnings": "; ".join(warnings),
        "file_points": 0 if not lines else 10 if commented and len(lines) <= _MOST_RULES else 5,
        "order_points": 0 if score <= unordered else 5 if overridden else 10,
    }


def _bleu_points(low: float, high: float) -> int:
    """Mark a gain by its interval. Rules that move nothing have an interval of exactly zero."""
    if low > 0:
        return 20
    return 10 if high > 0 else 0


def _identity(reorderer: AnyRuleReorderer, order: OrderScorer) -> Hashable:
    """What copies share: the same rules, in any order of lines that has the same effect."""
    orders = tuple(reorderer.reorder(sentence).order for sentence in order.korean)
    return frozenset(map(_meaning, reorderer.rules)), hash(orders)


def _meaning(rule: Rule | PrecedenceRule) -> Hashable:
    if isinstance(rule, Rule):
        return rule.unit, frozenset(rule.context), rule.movement
    conditions = ((place, frozenset(words), negated) for place, words, negated in rule.conditions)
    return frozenset(conditions), rule.action, rule.strength


def _name_copies(
    rows: dict[str, dict[str, Any]], identities: dict[str, Hashable], order: OrderScorer
) -> None:
    """Files that are alike name each other, since nothing shows which came first."""
    shipped = {_identity(read_reorderer(name), order): name for name in ("starter", "thesis")}
    for system, identity in identities.items():
        alike = [rows[other] for other, its in identities.items() if its == identity]
        twins = [row["file"] for row in alike if row["student"] != rows[system]["student"]]
        rows[system]["copy_of"] = shipped.get(identity) or "; ".join(twins)
