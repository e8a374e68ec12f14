"""Define the runs over folds that take too long for a notebook. `_counted.py` stores their counts.

Each is a function of a corpus, and gives the rows of `kmr.translations`.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from kmr.testbed.corpus import Corpus
from kmr.testbed.experiment._jobs import list_jobs
from kmr.testbed.experiment.systems import Systems, chosen_systems
from kmr.testbed.runs.run import _do_jobs
from kmr.testbed.studies.settings import Settings
from kmr.testbed.studies.study import Study

FOLDS = 5
FAIR, BY_THESIS = Settings.of_protocol("fair"), Settings.of_protocol("thesis")


def on_first_folds(count: int, study: Study, systems: Systems) -> pd.DataFrame:
    """Translate only some of the five folds, where fewer sentences are enough."""
    jobs = list_jobs({"": study}, chosen_systems(systems), FOLDS)
    return _do_jobs([job for job in jobs if job.fold <= count], None, None)


@dataclass(frozen=True)
class LongRun:
    """Some systems under one protocol, on the first `folds` of the five folds."""

    settings: Settings
    systems: Sequence[str]
    folds: int = FOLDS

    def __call__(self, corpus: Corpus) -> pd.DataFrame:
        return on_first_folds(self.folds, Study(corpus, self.settings), self.systems)


RUNS = {
    "fair": LongRun(FAIR, ["base", "thesis", "na", "precedence", "tree", "best"]),
    # thesis-PI-CI-CE makes all the moves, but deletes nothing.
    "thesis": LongRun(BY_THESIS, ["base", "thesis", "induced", "thesis-PI-CI-CE"]),
    # One fold only, since IBM Model 4 takes minutes for each system.
    "thesis-na": LongRun(BY_THESIS, ["na", "na-thesis"], folds=1),
    "default": LongRun(Settings(), ["base", "thesis", "na", "na-swapless", "na-thesis"]),
}
