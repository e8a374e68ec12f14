"""Cross-validation: every pair is held out once, so that the whole corpus is the test set."""

from dataclasses import replace

import numpy as np

from kmr.errors import KmrError
from kmr.testbed.corpus.split import PARTS, fold_numbers
from kmr.testbed.studies.parts import PackedPart
from kmr.testbed.studies.study import Study

_TUNING_SHARE = 20  # one training pair in twenty, as in the usual split


def fold_studies(study: Study, folds: int) -> list[Study]:
    """For each fold, a study that holds out its pairs and learns from the others.

    Only the tagging is shared, since it takes one sentence at a time. Each fold is aligned afresh,
    and with `tune` takes its tuning set from its own training pairs. With
    `score_on="tune"`, which is for choosing between ideas, the corpus's test set is left out.
    """
    settings = study.settings
    if settings.alignments:
        raise KmrError(
            "these links were learned from pairs that folds hold out; let each fold be aligned",
            settings.alignments[0],
        )
    names = PARTS if settings.score_on == "test" else ("train", "tune")
    whole = PackedPart.join([study.analysed(name) for name in names])
    numbers = np.array(fold_numbers(whole.pairs, folds))
    studies = []
    for fold in range(folds):
        held_out, rest = np.flatnonzero(numbers == fold), np.flatnonzero(numbers != fold)
        tunes = np.zeros(len(rest), bool)
        if settings.tune:
            tunes = np.array(fold_numbers([whole.pairs[n] for n in rest], _TUNING_SHARE)) == 0
        parts = {"train": whole.take(rest[~tunes]), "tune": whole.take(rest[tunes])}
        parts["test"] = whole.take(held_out)
        train, tune, test = (parts[name].pairs for name in PARTS)
        corpus = replace(study.corpus, train=train, tune=tune, test=test)
        own = replace(settings, score_on="test")
        studies.append(Study(corpus, own, study.cache, study.analysis, parts))
    return studies
