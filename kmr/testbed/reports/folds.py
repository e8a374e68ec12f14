"""The verdict on the thesis: BLEU over five folds, in which all of `everyday` is held out."""

import numpy as np
import pandas as pd

from kmr.analysis.sentence_type import SENTENCE_TYPES, sentence_type
from kmr.testbed.corpus.split import PARTS
from kmr.testbed.experiment.comparison import compare
from kmr.testbed.experiment.run import run, translations
from kmr.testbed.experiment.settings import Settings
from kmr.testbed.experiment.systems import GROUPS
from kmr.testbed.reports.corpora import everyday, everyday_study
from kmr.testbed.reports.translation import HEADLINE
from kmr.testbed.scoring.evaluate import Scorer

FOLDS = 5
_PAIR = ["base", "thesis"]
_BY_PROTOCOL = [*_PAIR, "induced", "thesis-PI-CI-CE"]  # the last moves, but deletes nothing


def scores(systems: list[str], settings: Settings | None = None) -> pd.DataFrame:
    return run(everyday(), systems, settings, folds=FOLDS).drop(columns="chrf_signature")


def aligners() -> pd.DataFrame:
    """The thesis's rules under each aligner, with the links carried along."""
    return pd.concat(
        scores(_PAIR, Settings(aligner=name)).assign(aligner=name, realign=False)
        for name in ("fast_align", "ibm4", "eflomal")
    )


def by_type() -> pd.DataFrame:
    """The thesis's rules on each type of sentence. A line counts as its last sentence does."""
    types = {}
    for part in map(everyday_study().analysed, PARTS):
        for pair, korean in zip(part.pairs, part.korean, strict=True):
            types[pair.korean] = SENTENCE_TYPES[sentence_type(korean)]
    lines = translations(everyday(), _PAIR, folds=FOLDS).drop(columns="fold")
    return pd.concat(
        compare(rows).assign(type=str(name), sentences=rows.line.nunique())
        for name, rows in lines.groupby(lines.korean.map(types))
    ).drop(columns=["note", "chrf_signature"])


def in_pieces() -> pd.DataFrame:
    """The pooled translations at limit 6, dealt into test sets the size of `everyday`'s own."""
    lines = translations(everyday(), _PAIR, Settings(distortions=(6,)), folds=FOLDS)
    base, thesis = (lines[lines.system == name] for name in _PAIR)
    outputs = {"base": list(base.translation), "thesis": list(thesis.translation)}
    counts = Scorer(list(base.reference)).count(outputs)
    shuffled = np.random.default_rng(1).permutation(len(base))
    pieces = np.array_split(shuffled, len(base) // len(everyday().test))
    return pd.concat(
        counts.take(rows).compare().tail(1).assign(piece=n, sentences=len(rows), distortion=6)
        for n, rows in enumerate(pieces, 1)
    )[["piece", "sentences", "system", "distortion", "gain", "gain_low", "gain_high", "p_value"]]


TABLES = {
    "folds": lambda: scores(HEADLINE),
    "folds-ablations": lambda: scores(GROUPS["ablations"]),
    "folds-aligners": aligners,
    "folds-protocol": lambda: scores(_BY_PROTOCOL, Settings.of_protocol("thesis")),
    "folds-tuned": lambda: scores(_PAIR, Settings(tune=True)),
    "folds-by-type": by_type,
    "folds-in-pieces": in_pieces,
}
