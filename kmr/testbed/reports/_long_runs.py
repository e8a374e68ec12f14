"""Define the runs over folds that take too long for a notebook. `_counted.py` stores their counts.

Each is a function of a corpus, and gives the rows of `kmr.translations`.
"""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from kmr.reorder.by_rules import RuleReorderer
from kmr.reorder.reordering import Reordering
from kmr.sentence import Link, Links, Morpheme, Sentence
from kmr.testbed.corpus import Corpus
from kmr.testbed.experiment._jobs import list_jobs
from kmr.testbed.experiment.systems import ABLATIONS, SYSTEMS
from kmr.testbed.experiment.training import System
from kmr.testbed.runs.run import _translate
from kmr.testbed.studies.settings import Settings
from kmr.testbed.studies.study import Study

FOLDS = 5
FAIR = Settings.of_protocol("fair")
MOVES, DELETIONS, TRACES = "thesis-PI-CI-CE", "thesis-O", "moves-with-traces"


class _WithTraces(Reordering):
    """A reordering in which each morpheme that moved leaves a marked copy in its old place."""

    @property
    def result(self) -> Sentence:
        return Sentence(morpheme for _, morpheme in self._tokens())

    def carry(self, links: Iterable[Link]) -> Links:
        new_position = {old: new for new, (old, _) in enumerate(self._tokens())}
        return sorted((new_position[ko], en) for ko, en in links)

    def _tokens(self) -> list[tuple[int | None, Morpheme]]:
        """List each token with its old position. A trace has none, and so gets no link."""
        tokens: list[tuple[int | None, Morpheme]] = [(at, self.sentence[at]) for at in self.order]
        ruled = {move.position for move in self.moves if move.movement != "UNM"}
        moved = {at for at in ruled if min(self.order[self.order.index(at) :]) < at}
        for at in sorted(moved):
            stayed = max((old for old in range(at) if old not in moved), default=0)
            index = [old for old, _ in tokens].index(stayed) + 1
            while index < len(tokens) and tokens[index][0] is None:
                index += 1
            form, tag = self.sentence[at]
            tokens.insert(index, (None, Morpheme(f"{form}′", tag)))
        return tokens


class MovesWithTraces:
    """The thesis's moves, but a moved particle can still tell the decoder where its phrase ends.

    >>> print(MovesWithTraces().reorder(Sentence.parse("학교|NNG 에|JKB 가|VV")).result)
    에|JKB 학교|NNG 에′|JKB 가|VV
    """

    def __init__(self) -> None:
        self.rules = RuleReorderer(only=("PI", "CI", "CE"))

    def reorder(self, sentence: Sentence) -> Reordering:
        moved = self.rules.reorder(sentence)
        return _WithTraces(moved.sentence, moved.order, moved.moves)


@dataclass(frozen=True)
class LongRun:
    """Some systems under one protocol, on the first `folds` of the five folds."""

    settings: Settings
    systems: Sequence[str]
    folds: int = FOLDS
    pairs: int | None = None  # each fold trains on a sample of this many pairs

    def __call__(self, corpus: Corpus) -> pd.DataFrame:
        known = SYSTEMS | {TRACES: System(reorderer=MovesWithTraces())}
        systems = {name: known[name] for name in self.systems}
        every = list_jobs({"": Study(corpus, self.settings)}, systems, FOLDS)
        jobs = [replace(job, study=self._cut(job.study)) for job in every if job.fold <= self.folds]
        return _translate(jobs, None, None)

    def _cut(self, fold: Study) -> Study:
        """Keep a sample of the training pairs. The tuning and held-out pairs stay as they are."""
        if self.pairs is None:
            return fold
        train = fold.corpus.train
        sample = np.sort(np.random.default_rng(1).permutation(len(train))[: self.pairs])
        return Study(replace(fold.corpus, train=[train[n] for n in sample]), fold.settings)


_VERDICT = ["base", "thesis", "na", "precedence", "tree", "best"]
_BY_THESIS = ["base", *ABLATIONS, "thesis", "induced", "na", "na-thesis"]
_TANAKA = Path(os.environ.get("KMR_DATA", ""), "corpora", "tanaka", "train.en")
SIZES = (1000, 3000, 8000)
RUNS = {
    "fair": LongRun(FAIR, [*_VERDICT, "induced", DELETIONS, MOVES, TRACES]),
    "fair-no-jumps": LongRun(replace(FAIR, distortions=(0,), choose_limit=False), ["base", MOVES]),
    "thesis": LongRun(Settings.of_protocol("thesis"), _BY_THESIS),
    "default": LongRun(Settings(), ["base", "thesis", "na", "na-swapless", "na-thesis"]),
    "fair-more-english": LongRun(
        replace(FAIR, lm_text=[_TANAKA]), ["base", "thesis", "precedence", "best"], 2
    ),
    **{f"fair-{n}-pairs": LongRun(FAIR, ["base", "precedence"], 2, n) for n in SIZES},
}
