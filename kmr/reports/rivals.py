"""Scores in which each system has its own baseline: the system that lacks its one idea."""

from collections.abc import Mapping, Sequence

import pandas as pd

from kmr.corpus import Corpus
from kmr.evaluate import Scorer
from kmr.experiment.job import Job, output_name
from kmr.experiment.settings import Settings
from kmr.experiment.study import Study


def against_rivals(
    corpus: Corpus,
    rivals: Mapping[str, str],
    distortions: tuple[int, ...],
    parts: Sequence[str] = ("tune", "test"),
    aligner: str = Settings.aligner,
) -> pd.DataFrame:
    """A row for each part, limit and system, untuned. A system with no rival maps to ""."""
    rows = []
    for part in parts:
        study = Study(corpus, Settings(aligner=aligner, distortions=distortions, score_on=part))
        scorer = Scorer([pair.english for pair in getattr(corpus, part)])
        outputs: dict[tuple[str, int], list[str]] = {}
        for system in rivals:
            files = Job(study, system).files()
            for limit in distortions:
                outputs[system, limit] = files[output_name(part, limit)].decode().split("\n")[:-1]
        for limit in distortions:
            for system, rival in rivals.items():
                pair = {name: outputs[name, limit] for name in (system, rival) if name}
                scores = scorer.compare(pair, rival).iloc[0].drop(["chrf_signature", "note"])
                rows.append({"part": part, "distortion": limit, **scores, "against": rival})
    return pd.DataFrame(rows)
