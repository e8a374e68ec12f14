"""Marking a class: every rule file in a folder, scored on one corpus, in one table."""

import unicodedata
from itertools import accumulate
from pathlib import Path
from typing import Any

import pandas as pd

from kmr._support.progress import progress, showing_progress
from kmr._support.text import stream_lines
from kmr.errors import KmrError
from kmr.reorder.by_rules import RuleReorderer
from kmr.testbed.corpus import Corpus, load_corpus
from kmr.testbed.experiment.comparison import compare
from kmr.testbed.experiment.run import Source, translations
from kmr.testbed.experiment.settings import Settings
from kmr.testbed.experiment.study import Study
from kmr.testbed.reorderers.rule_files import AnyRuleReorderer, read_reorderer, rule_warnings
from kmr.testbed.workbench.order_score import OrderScore

NO_RULES = "(no rules)"
MAX_CHARACTERS, MAX_WARNINGS = 500_000, 10  # for each file
_SCORES = ["bleu", "gain", "gain_low", "gain_high", "p_value"]
_COLUMNS = ["file", "rules", "order_score", *_SCORES, "warnings", "error"]
_CLUTTER = (".", "~$", "__macosx", "thumbs.db", "desktop.ini")  # how such names begin


def grade(folder: str | Path, corpus: Source, folds: int = 5, distortion: int = 6) -> pd.DataFrame:
    """Score each rule file, in either notation, in `folder` and its sub-folders.

    - `corpus`: whatever `load_corpus` takes or gives.
    - `folds`: every pair is held out once, in this many folds.
    - `distortion`: the translator's distortion limit.

    The first row is for no rules. Each file's row has its number of `rules`, their `order_score`,
    `bleu`, its `gain` between `gain_low` and `gain_high` (95%, by the bootstrap of Koehn 2004),
    and `warnings`. A file that cannot be scored has an `error` in their place.
    """
    files = _handed_in(Path(folder))
    corpus = corpus if isinstance(corpus, Corpus) else load_corpus(corpus)
    settings = Settings(distortions=(distortion,))
    translated = [translations(corpus, ["base"], settings, folds=folds)]
    study = Study(corpus, settings)
    order = OrderScore.for_study(study)
    # Systems are numbered, so that no file's name can be taken for the baseline's.
    rows: dict[str, dict[str, Any]] = {
        "base": {"file": NO_RULES, "rules": 0, "order_score": order(RuleReorderer(()))}
    }
    with progress("Grading", len(files)) as advance, showing_progress(False):
        for number, (name, path) in enumerate(files):
            row = rows[str(number)] = {"file": name}
            try:
                reorderer = _read(path)
                row |= {"rules": len(reorderer.rules), "warnings": _warnings(reorderer, study)}
                system = {str(number): reorderer}
                translated.append(translations(corpus, system, settings, folds=folds))
                row["order_score"] = order(reorderer)
            except KmrError as error:
                row["error"] = str(error)
            advance(1)
    scores = compare(pd.concat(translated, ignore_index=True)).set_index("system")[_SCORES]
    table = pd.DataFrame(rows.values(), index=list(rows)).join(scores).reindex(columns=_COLUMNS)
    table = table.astype({"rules": "Int64", "warnings": "string", "error": "string"})
    return table.fillna({"warnings": "", "error": ""}).reset_index(drop=True)


def _handed_in(folder: Path) -> list[tuple[str, Path]]:
    """Each file under the name to show, without those that systems and editors leave behind."""
    if not folder.is_dir():
        raise KmrError("is not a folder; give the folder that holds the rule files", folder)
    files = []
    for path in folder.absolute().rglob("*"):
        name = path.relative_to(folder.absolute())
        if not path.is_dir() and not any(part.lower().startswith(_CLUTTER) for part in name.parts):
            readable = name.as_posix().encode(errors="backslashreplace").decode()
            files.append((unicodedata.normalize("NFC", readable), path))
    if not files:
        raise KmrError("holds no rule file", folder)
    return sorted(files)


def _read(path: Path) -> AnyRuleReorderer:
    if not path.is_file():
        raise KmrError("is not an ordinary file")
    try:
        sizes = accumulate(len(line) + 1 for line in stream_lines(path))
        if any(size > MAX_CHARACTERS for size in sizes):
            raise KmrError(f"over {MAX_CHARACTERS:,} characters long, too long for a rule file")
        return read_reorderer(path)
    except KmrError as error:  # its row names the file, and --encoding is the corpus's
        raise KmrError(error.cause.split(", or name its encoding")[0], line=error.line) from None


def _warnings(reorderer: AnyRuleReorderer, study: Study) -> str:
    if not reorderer.rules:
        return "holds no rule, so nothing moves"
    found = list(map(str, rule_warnings(reorderer, study.train.korean)))
    more = len(found) - MAX_WARNINGS
    return "; ".join(found[:MAX_WARNINGS] + [f"and {more:,} more"] * (more > 0))
