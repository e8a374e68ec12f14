"""Find what differs between two systems' translations, as compare-mt does (Neubig et al. 2019)."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
import pandas as pd
from sacrebleu.metrics.helpers import extract_all_word_ngrams

from kmr.testbed.scoring.evaluate import _ORDER, Counts, Scorer, _bleu_metric

_BANDS = 5


def ngrams_right(scorer: Scorer, before: Sequence[str], after: Sequence[str]) -> pd.DataFrame:
    """Count how often each output has each n-gram right, as BLEU counts. The largest gain is first.

    >>> table = ngrams_right(Scorer(["go to school"]), ["school to go"], ["to school go"])
    >>> table.iloc[0].to_dict()
    {'ngram': 'to school', 'n': 2, 'before': 0, 'after': 1, 'gain': 1}
    """
    metric = _bleu_metric(scorer._tokenizer, scorer._streams)
    old: Counter[tuple[str, ...]] = Counter()
    new = old.copy()
    for right, output in (old, before), (new, after):
        for line, wanted in zip(scorer._checked(output), metric._ref_cache, strict=True):
            written, _ = extract_all_word_ngrams(metric._preprocess_segment(line), 1, _ORDER)
            right.update(written & wanted["ref_ngrams"])
    rows = [(" ".join(g), len(g), old[g], new[g], new[g] - old[g]) for g in sorted(old | new)]
    table = pd.DataFrame(rows, columns=["ngram", "n", "before", "after", "gain"])
    return table.sort_values("gain", ascending=False, kind="stable", ignore_index=True)


def by_length(counts: Counts, lengths: Sequence[int]) -> pd.DataFrame:
    """Compare two systems within bands of length that hold about as many sentences each."""
    sizes, tables = np.array(lengths), []
    tops = np.quantile(sizes, np.linspace(0, 1, _BANDS + 1)[1:], method="lower")
    bands = np.searchsorted(tops, sizes)
    for band in np.unique(bands):
        within = sizes[bands == band]
        where = {"shortest": within.min(), "longest": within.max(), "sentences": len(within)}
        tables.append(counts.take(bands == band).compare(counts.systems[0]).assign(**where))
    return pd.concat(tables, ignore_index=True)
