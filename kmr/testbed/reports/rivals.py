"""Scores in which each system has its own baseline: the system that lacks its one idea."""

from collections.abc import Mapping, Sequence

import pandas as pd

from kmr.testbed.aligners.aligner import Aligner
from kmr.testbed.corpus import Corpus
from kmr.testbed.runs.comparison import compare
from kmr.testbed.runs.run import translations
from kmr.testbed.studies.settings import Settings


def against_rivals(
    corpus: Corpus,
    rivals: Mapping[str, str],
    distortions: tuple[int, ...],
    parts: Sequence[str] = ("tune", "test"),
    aligner: str | Aligner = Settings.aligner,
) -> pd.DataFrame:
    """A row for each part, limit and system, untuned. A system with no rival maps to ""."""
    rows = []
    for part in parts:
        settings = Settings(aligner=aligner, distortions=distortions, score_on=part)
        for limit, lines in translations(corpus, list(rivals), settings).groupby("distortion"):
            for system, rival in rivals.items():
                table = compare(lines[lines.system.isin([system, rival])], rival)
                scores = table[table.system == system].iloc[0]
                scores = scores.drop(["chrf_signature", "note", "corpus", "seed"])
                rows.append({"part": part, "distortion": limit, **scores, "against": rival})
    return pd.DataFrame(rows)
