"""Lay out `Counts` as columns of a table with a row for each sentence, and read them back."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from kmr.testbed.scoring.evaluate import _WHOLE, Counts

# For BLEU: the output's n-grams that match and all of them, by their length; then two lengths.
BLEU = [f"{kind}_{n}" for kind in ("matches", "ngrams") for n in range(1, 5)]
BLEU += ["output_words", "reference_words"]
# For chrF: runs of n characters in the output, in the reference, and in both.
CHRF = [f"chrf_{side}_{n}" for n in range(1, 7) for side in ("output", "reference", "shared")]
RIBES = "ribes_billionths"
SIGNATURES = ["bleu_signature", "chrf_signature"]


def as_columns(counts: Counts, system: str) -> pd.DataFrame:
    """Return one system's counts."""
    n = counts.systems.index(system)
    table = pd.DataFrame(np.hstack([counts.for_bleu[n], counts.for_chrf[n]]), columns=BLEU + CHRF)
    table[RIBES], table["cleaned"] = counts._by_score["ribes"][n, :, 0], counts.cleaned
    return table.assign(**dict(zip(SIGNATURES, counts.signatures, strict=True)))


def from_columns(by_system: Mapping[str, pd.DataFrame]) -> Counts:
    """Gather several systems' counts of the same sentences."""
    tables = list(by_system.values())
    for_bleu, for_chrf, earned = (
        np.stack([table[columns].to_numpy(np.int64) for table in tables])
        for columns in (BLEU, CHRF, [RIBES])
    )
    for_ribes = np.concatenate([earned, np.full_like(earned, _WHOLE)], axis=2)
    bleu_signature, chrf_signature = tables[0][SIGNATURES].iloc[0]
    cleaned, signatures = tables[0].cleaned.to_numpy(np.int64), (bleu_signature, chrf_signature)
    return Counts(tuple(by_system), for_bleu, for_chrf, cleaned, signatures, for_ribes)
