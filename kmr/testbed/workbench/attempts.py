"""The real test of some rules: train translators with and without them, and compare their BLEU."""

from dataclasses import replace

import pandas as pd

from kmr.reorder.reordering import Reorderer
from kmr.testbed.runs.comparison import compare
from kmr.testbed.runs.run import run, translations
from kmr.testbed.scoring.evaluate import Scorer
from kmr.testbed.studies.phrasebook import FOLDS
from kmr.testbed.studies.settings import Settings
from kmr.testbed.studies.study import Study

_ENOUGH = 1000  # a tuning set this large can show a gain of one point without folds
_GAIN = ["gain", "gain_low", "gain_high"]
COLUMNS = ["attempt", "rules", "order", "base", "bleu", *_GAIN, "verdict"]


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
        """Say why the best of several attempts is no result."""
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

    def _fair_test(self, reorderer: Reorderer) -> pd.DataFrame:
        shared = {name: getattr(self.settings, name) for name in ("aligner", "seed", "score_on")}
        systems, fair = {"base": "base", "yours": reorderer}, Settings.of_protocol("fair", **shared)
        table = run(self.corpus, systems, fair, folds=self.folds)
        return _with_verdicts(table[["system", "distortion", "bleu", *_GAIN]])


def marks(translated: pd.DataFrame) -> dict[str, float | str]:
    """Score an attempt: both BLEUs, the gain with its 95% interval, and the verdict."""
    table = compare(translated).set_index("system")
    found = table[["bleu", *_GAIN]].to_dict("index")
    yours = {str(name): float(value) for name, value in found["yours"].items()}
    return {"base": found["base"]["bleu"], **yours, "verdict": verdict(yours)}


def _against_each(yours: pd.DataFrame, rivals: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """Test one attempt's translations against each rival's, on the same resamples."""
    rows = [yours, *(its.assign(system=name) for name, its in rivals.items())]
    theirs = compare(pd.concat(rows), baseline="yours").iloc[1:].reset_index(drop=True)
    gains = {"gain": -theirs.gain, "gain_low": -theirs.gain_high, "gain_high": -theirs.gain_low}
    return _with_verdicts(pd.DataFrame({"against": theirs.system, "bleu": theirs.bleu, **gains}))


def _by_sentence(before: pd.DataFrame, after: pd.DataFrame) -> pd.DataFrame:
    """Put two translations of each sentence side by side, with the change in its own BLEU."""
    outputs = {"before": list(before.translation), "after": list(after.translation)}
    bleu = Scorer(list(after.reference)).count(outputs).by_sentence()
    texts = {"korean": list(after.korean), "reference": list(after.reference), **outputs}
    return pd.DataFrame({"change": bleu.after - bleu.before, **texts})


def _with_verdicts(table: pd.DataFrame) -> pd.DataFrame:
    rows = (dict(row) for _, row in table.iterrows())
    return table.assign(verdict=["" if pd.isna(row["gain"]) else verdict(row) for row in rows])


def verdict(row: dict[str, float]) -> str:
    """Say what a gain's interval shows.

    >>> [verdict({"gain_low": low, "gain_high": low + 1}) for low in (0.1, 0, -0.5, -1.1)]
    ['clear gain', 'could be luck', 'could be luck', 'clear loss']
    """
    if row["gain_low"] > 0:
        return "clear gain"
    return "clear loss" if row["gain_high"] < 0 else "could be luck"
