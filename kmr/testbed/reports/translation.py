"""Tables of BLEU on a test set. Each is a function of a study, by default that of `everyday`."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from kmr.testbed.corpus import Corpus
from kmr.testbed.experiment.learned import precedence_rules
from kmr.testbed.experiment.systems import GROUPS, Choice, Systems
from kmr.testbed.experiment.training import System
from kmr.testbed.reorderers.precedence.reorderer import PrecedenceReorderer
from kmr.testbed.reports.corpora import bible, everyday, everyday_study
from kmr.testbed.runs.comparison import _counts, compare
from kmr.testbed.runs.run import run, translations
from kmr.testbed.studies.settings import Settings
from kmr.testbed.studies.study import Study

HEADLINE = ["base", "thesis", "induced", "gain", "reverse", "starter", "precedence", "tree", "best"]
_WITH_NA = [*HEADLINE, "tree-orders", "na", "na-swapless", "na-thesis"]
RULE_COUNTS = (2, 5, 10, 20, 40, 60, 100, 200)
_TUNED = [name for name in HEADLINE if name not in ("reverse", "starter")]
SEEDS = (1, 2, 3)
_LENGTHS = {"1-7": (1, 7), "8-10": (8, 10), "11-14": (11, 14), "15+": (15, np.inf)}


def _scores(corpus: Corpus, systems: Systems, settings: Settings) -> pd.DataFrame:
    return run(corpus, systems, settings).drop(columns=["note", "chrf_signature"])


def _joined(tables: Iterable[pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(tables, ignore_index=True)


def _seeds_as_one(lines: pd.DataFrame) -> pd.DataFrame:
    """Score every seed's translations as one result. Those of one sentence are drawn together."""
    each = [_counts(its) for _, its in lines.groupby("seed")]
    summed: dict[str, Any] = {
        name: sum(getattr(counts, name) for counts in each)
        for name in ("for_bleu", "for_chrf", "_for_ribes")
    }
    return replace(each[0], **summed).compare().assign(sentences=len(each[0].cleaned))


def headline(seed: int = 1, study: Study | None = None) -> pd.DataFrame:
    """The main comparison, with Moses's default weights."""
    study = study or everyday_study()
    return _scores(study.corpus, _WITH_NA, Settings(seed=seed))


def seeds(study: Study | None = None) -> pd.DataFrame:
    """The main comparison with each seed, and with the learner held to 60 precedence rules."""
    study = study or everyday_study()
    systems: dict[str, Choice] = {name: name for name in HEADLINE}
    systems["precedence-60"] = System(
        reorderer=lambda s: PrecedenceReorderer(precedence_rules(s, 60))
    )
    return _joined(_scores(study.corpus, systems, Settings(seed=seed)) for seed in SEEDS)


def precedence_curve(study: Study | None = None) -> pd.DataFrame:
    """The first few of the learned precedence rules, and more and more of them."""
    study = study or everyday_study()
    rules = precedence_rules(study)
    counts = {f"first-{n}": min(n, len(rules)) for n in RULE_COUNTS}
    systems: dict[str, Choice] = {
        name: PrecedenceReorderer(rules[:n]) for name, n in counts.items()
    }
    table = _scores(study.corpus, {"base": "base", **systems}, Settings())
    return table.assign(rules=table.system.map({"base": 0, **counts}))


def steps(study: Study | None = None) -> pd.DataFrame:
    """From `tree` to `best` one idea at a time, on the tuning set, where they were chosen."""
    study = study or everyday_study()
    return _joined(
        _scores(study.corpus, GROUPS["steps"], Settings(score_on=part)) for part in ("tune", "test")
    )


def aligners(study: Study | None = None) -> pd.DataFrame:
    """The thesis's rules under each aligner, with the links carried along or found afresh."""
    study = study or everyday_study()
    tables = []
    for aligner in ("fast_align", "ibm4", "eflomal"):
        for realign in (False, True):
            table = _scores(study.corpus, HEADLINE[:2], Settings(aligner=aligner, realign=realign))
            tables.append(table.assign(aligner=aligner, realign=realign))
    return _joined(tables)


def moses_giza(study: Study | None = None) -> pd.DataFrame:
    """The thesis's own protocol, with its own toolchain: GIZA++ and Moses."""
    study = study or everyday_study()
    settings = Settings.of_protocol("thesis", aligner="giza", decoder="moses")
    return _scores(study.corpus, HEADLINE[:2], settings).assign(aligner="giza", realign=True)


def sizes(study: Study | None = None) -> pd.DataFrame:
    """The first eighth, quarter and half of the training pairs, and all of them."""
    study = study or everyday_study()
    tables = []
    for divisor in (8, 4, 2, 1):
        train = study.corpus.train[: len(study.corpus.train) // divisor]
        table = _scores(replace(study.corpus, train=train), ["base", "thesis", "gain"], Settings())
        tables.append(table.assign(pairs=len(train)))
    return _joined(tables)


def by_length(study: Study | None = None) -> pd.DataFrame:
    """The test set in four groups, by the number of morphemes, at distortion limit 6."""
    study = study or everyday_study()
    lines = translations(study.corpus, HEADLINE, Settings(distortions=(6,)))
    lengths = study.packed("test").korean.lengths[lines.line - 1]
    return _by_length(lines, pd.Series(lengths))


def _by_length(lines: pd.DataFrame, lengths: pd.Series) -> pd.DataFrame:
    tables = []
    for label, (low, high) in _LENGTHS.items():
        chosen = lines[lengths.between(low, high)]
        tables.append(compare(chosen).assign(morphemes=label, sentences=chosen.line.nunique()))
    return _joined(tables).drop(columns=["note", "chrf_signature"])


TABLES = {
    "headline": headline,
    "seeds": seeds,
    "precedence-curve": precedence_curve,
    "tuned": lambda: _scores(everyday(), _TUNED, Settings(tune=True)),
    "ablations": lambda: _scores(everyday(), GROUPS["ablations"], Settings()),
    "steps": steps,
    "by-length": by_length,
    "aligners": aligners,
    "sizes": sizes,
    "bible": lambda: _scores(bible(), HEADLINE, Settings()),
    "moses-giza": moses_giza,
}
