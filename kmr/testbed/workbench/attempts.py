"""The real test of some rules: train translators with and without them, and compare their BLEU."""

from dataclasses import replace

import pandas as pd

from kmr.reorder.reordering import Reorderer
from kmr.testbed.experiment.comparison import compare
from kmr.testbed.experiment.phrasebook import FOLDS
from kmr.testbed.experiment.run import translations
from kmr.testbed.experiment.study import Study

_ENOUGH = 1000  # a tuning set this large can show a gain of one point without folds
COLUMNS = ["attempt", "rules", "order", "base", "bleu", "gain", "gain_low", "gain_high", "verdict"]


class Examiner:
    """Chooses the sentences to translate. Only the phrasebook's test set is ever among them."""

    def __init__(self, study: Study, distortion: int) -> None:
        self.corpus = corpus = study.corpus
        self.is_phrasebook = corpus.name == "phrasebook"
        self.folds = FOLDS if len(corpus.tune) < _ENOUGH else None
        part = "test" if self.is_phrasebook else "tune"
        self.settings = replace(study.settings, distortions=(distortion,), score_on=part)

    def __str__(self) -> str:
        count = len(self.corpus.tune)
        where = f"the {count:,} tuning pairs"
        if self.folds:
            count += len(self.corpus.train) + self.is_phrasebook * len(self.corpus.test)
            where = f"{count:,} pairs in {self.folds} folds"
        return f"BLEU on {where}, at distortion limit {self.settings.distortions[0]}"

    def caution(self, attempts: int) -> str:
        """What a student should know before believing the best of several attempts."""
        tries = f"these {attempts} attempts" if attempts > 1 else "many attempts"
        fresh = (
            "a corpus that you have not seen" if self.is_phrasebook else "the untouched test set"
        )
        return (
            f"The best of {tries} on the same sentences is partly luck, so it flatters your rules. "
            f"To report a gain, test them once on {fresh}."
        )

    def translate(self, reorderer: Reorderer) -> pd.DataFrame:
        systems = {"base": "base", "yours": reorderer}
        return translations(self.corpus, systems, self.settings, folds=self.folds)


def marks(translated: pd.DataFrame) -> dict[str, float | str]:
    """The two scores, the gain with its 95% interval, and what that interval shows."""
    table = compare(translated).set_index("system")
    found = table[["bleu", "gain", "gain_low", "gain_high"]].to_dict("index")
    yours = {str(name): float(value) for name, value in found["yours"].items()}
    return {"base": found["base"]["bleu"], **yours, "verdict": verdict(yours)}


def verdict(row: dict[str, float]) -> str:
    """
    >>> [verdict({"gain_low": low, "gain_high": low + 1}) for low in (0.1, 0, -0.5, -1.1)]
    ['clear gain', 'could be luck', 'could be luck', 'clear loss']
    """
    if row["gain_low"] > 0:
        return "clear gain"
    return "clear loss" if row["gain_high"] < 0 else "could be luck"
