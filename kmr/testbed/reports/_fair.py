"""Compute the verdict against the strongest baseline, and the tables that explain it."""

import time
from collections.abc import Callable
from contextvars import Context
from dataclasses import replace
from typing import Any

import pandas as pd

from kmr._support.packed import PackedLinks
from kmr.reorder.reordering import Reorderer
from kmr.testbed.experiment.bitexts import Packed, _further, _joined, _pooled, reordered
from kmr.testbed.experiment.pipeline import run_system
from kmr.testbed.experiment.systems import SYSTEMS
from kmr.testbed.experiment.training import System
from kmr.testbed.models.model import orders_to_decode
from kmr.testbed.reports._from_counts import MAIN
from kmr.testbed.reports._long_runs import FAIR, FOLDS, on_first_folds
from kmr.testbed.reports.corpora import bible, everyday_study
from kmr.testbed.reports.translation import SEEDS, _scores, _seeds_as_one
from kmr.testbed.runs.comparison import compare
from kmr.testbed.runs.run import translations
from kmr.testbed.scoring.evaluate import Scorer
from kmr.testbed.studies.folds import fold_studies
from kmr.testbed.studies.study import Study
from kmr.testbed.translators.smt import tune


def by_limit(study: Study) -> pd.DataFrame:
    """Score and time each system at each limit, tuned and untuned, on the first fold."""
    fold, rows = fold_studies(Study(study.corpus, FAIR), FOLDS)[0], []
    sentences = fold.packed("test").korean
    scorer = Scorer([pair.english for pair in fold.corpus.test])
    for name in MAIN:
        with_weights = run_system(fold, SYSTEMS[name]).model
        orders, reordering = _timed(orders_to_decode, with_weights.front_end, sentences)
        for tuned in False, True:
            model = with_weights if tuned else replace(with_weights, tuned={})
            for limit in FAIR.distortions:
                output, decoding = _timed(model.decode, orders, limit)
                times = 1000 * reordering / len(orders), 1000 * decoding / len(orders)
                rows.append((name, tuned, limit, scorer.bleu(output), *times, len(orders)))
    columns = ["bleu", "reordering_ms", "decoding_ms", "sentences"]
    return pd.DataFrame(rows, columns=["system", "tuned", "distortion", *columns])


def _timed(function: Callable[..., Any], *arguments: Any) -> tuple[Any, float]:
    """Return a call's result and its CPU seconds. Helper processes would go uncounted."""
    started = time.process_time()
    return Context().run(function, *arguments), time.process_time() - started


def links_or_order(study: Study) -> pd.DataFrame:
    """Split the gain of `precedence`: give `base` only its links, and then only its order."""
    rules = SYSTEMS["precedence"].reorderer

    def its_links(study: Study, unmoved: Reorderer) -> Packed:
        reorderer, source, target = rules(study), study.source(), study.packed("train").target
        links = _pooled(reordered, study._with(pool=FAIR.pool), reorderer)[2]
        orders = [reorderer.reorder(ko).order for ko in study.packed("train").korean] * FAIR.pool
        back = ([(old[ko], en) for ko, en in its] for old, its in zip(orders, links, strict=True))
        return source * FAIR.pool, target * FAIR.pool, PackedLinks.pack(back)

    def its_order(study: Study, reorderer: Reorderer) -> Packed:
        aligned = study, *_further(study, FAIR.pool)
        return _joined(reordered.packed(each, reorderer) for each in aligned)

    halves = {
        "links only": System(bitext=its_links),
        "order only": System(reorderer=rules, bitext=its_order),
    }
    found = on_first_folds(2, Study(study.corpus, replace(FAIR, pool=0)), halves)
    base, whole = (
        on_first_folds(2, Study(study.corpus, FAIR), [n]) for n in ("base", "precedence")
    )
    return compare(pd.concat([base, found, whole]))


def tuning_seeds(study: Study) -> pd.DataFrame:
    """Tune one model at limit 20 from several seeds, and score each on the first fold."""
    fold, rows = fold_studies(Study(study.corpus, FAIR), FOLDS)[0], []
    scorer = Scorer([pair.english for pair in fold.corpus.test])
    for name in "base", "precedence":
        model = SYSTEMS[name].train(fold)
        tuning, held_out = (
            orders_to_decode(model.front_end, fold.packed(part).korean) for part in ("tune", "test")
        )
        for seed in SEEDS:
            weights = tune(model.translator, tuning, fold.packed("tune").target, 20, seed)
            output = replace(model, tuned={20: weights}).decode(held_out, 20)
            rows.append((name, seed, scorer.bleu(output)))
    return pd.DataFrame(rows, columns=["system", "seed", "bleu"])


def on_test_set(study: Study) -> pd.DataFrame:
    """Pool three whole runs, each with its own links, reorderers, weights and limits."""
    rows = translations(study.corpus, MAIN, FAIR, seeds=SEEDS)
    by_seed = compare(rows).pivot(index="system", columns="seed", values=["gain", "distortion"])
    table = _seeds_as_one(rows).drop(columns=["note", "chrf_signature"])
    table = table.join(by_seed["gain"].add_prefix("gain_seed_"), on="system")
    return table.join(by_seed["distortion"].astype(int).add_prefix("distortion_seed_"), on="system")


TABLES = {
    "fair-by-limit": lambda: by_limit(everyday_study()),
    "fair-links-or-order": lambda: links_or_order(everyday_study()),
    "fair-tuning-seeds": lambda: tuning_seeds(everyday_study()),
    "fair-test": lambda: on_test_set(everyday_study()),
    "fair-bible": lambda: _scores(bible(), MAIN, FAIR),
}
