"""Compute the verdict against the strongest baseline, and the tables that explain it."""

import time
from collections.abc import Callable
from contextvars import Context
from dataclasses import replace
from functools import cache
from typing import Any

import pandas as pd

from kmr._support.packed import PackedLinks
from kmr.reorder.reordering import Reorderer
from kmr.sentence import FUNCTIONAL, Sentence
from kmr.testbed.experiment.bitexts import Packed, _further, _joined, _pooled, reordered
from kmr.testbed.experiment.pipeline import run_system
from kmr.testbed.experiment.systems import SYSTEMS
from kmr.testbed.experiment.training import System
from kmr.testbed.models.model import orders_to_decode
from kmr.testbed.reports.corpora import bible, everyday
from kmr.testbed.reports.folds import FOLDS, _on_first_folds, _tagged
from kmr.testbed.reports.translation import SEEDS, _by_length, _scores, _seeds_as_one
from kmr.testbed.runs.comparison import compare
from kmr.testbed.runs.run import translations
from kmr.testbed.scoring.evaluate import Scorer
from kmr.testbed.studies.folds import fold_studies
from kmr.testbed.studies.settings import Settings
from kmr.testbed.studies.study import Study
from kmr.testbed.translators.smt import tune

FAIR = Settings.of_protocol("fair")
MAIN = ["base", "thesis", "precedence", "best"]
ALL = ["base", "thesis", "na", "precedence", "tree", "best"]


@cache
def _lines(system: str) -> pd.DataFrame:
    return translations(everyday(), [system], FAIR, folds=FOLDS)


def lines(systems: list[str]) -> pd.DataFrame:
    return pd.concat(map(_lines, systems), ignore_index=True)


@cache
def _na_by_thesis_protocol() -> pd.DataFrame:
    """Only on the first fold, since IBM Model 4 takes minutes for each system."""
    systems = ["base", "thesis", "na", "na-thesis"]
    return _on_first_folds(1, systems, Settings.of_protocol("thesis"))


def by_limit() -> pd.DataFrame:
    """Score and time each system at each limit, tuned and untuned, on the first fold."""
    fold, rows = fold_studies(Study(everyday(), FAIR), FOLDS)[0], []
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


def near_twins() -> pd.DataFrame:
    """Score apart the sentences whose content morphemes are just those of a training sentence."""

    def content(sentence: Sentence) -> frozenset[str]:
        kept = (word for word in sentence if word.tag not in FUNCTIONAL)
        return frozenset(word.form for word in kept if word.form[0].isalnum())

    rows = lines(MAIN)
    has_twin = rows.fold.groupby(_tagged(rows).map(content)).transform("nunique") > 1
    return pd.concat(
        compare(its).assign(twin=twin, sentences=its.line.nunique())
        for twin, its in rows.groupby(has_twin)
    )


def links_or_order() -> pd.DataFrame:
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
    found = _on_first_folds(2, halves, replace(FAIR, pool=0))
    return compare(pd.concat([_lines("base"), found, _lines("precedence")]).query("fold <= 2"))


def tuning_seeds() -> pd.DataFrame:
    """Tune one model at limit 20 from several seeds, and score each on the first fold."""
    fold, rows = fold_studies(Study(everyday(), FAIR), FOLDS)[0], []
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


def on_test_set() -> pd.DataFrame:
    """Pool three whole runs, each with its own links, reorderers, weights and limits."""
    rows = translations(everyday(), MAIN, FAIR, seeds=SEEDS)
    by_seed = compare(rows).pivot(index="system", columns="seed", values=["gain", "distortion"])
    table = _seeds_as_one(rows).drop(columns=["note", "chrf_signature"])
    table = table.join(by_seed["gain"].add_prefix("gain_seed_"), on="system")
    return table.join(by_seed["distortion"].astype(int).add_prefix("distortion_seed_"), on="system")


def rivals() -> pd.DataFrame:
    """Compare Na's parser with the thesis's rules, and the two together with each."""
    systems = ["thesis", "na", "na-thesis"]
    by_protocol = {"thesis": _na_by_thesis_protocol(), "fair": lines(systems[:2])}
    table = pd.concat(
        compare(rows, against).assign(protocol=protocol, against=against)
        for protocol, rows in by_protocol.items()
        for against in systems[:2]
    )
    table = table[table.gain.notna() & table.system.isin(systems[1:])]
    return table[["protocol", "system", "against", "distortion", "gain", "gain_low", "gain_high"]]


TABLES = {
    "folds-fair": lambda: compare(lines(ALL)).drop(columns="chrf_signature"),
    "fair-by-limit": by_limit,
    "fair-by-length": lambda: _by_length(rows := lines(MAIN), _tagged(rows).map(len)),
    "fair-near-twins": near_twins,
    "fair-links-or-order": links_or_order,
    "fair-tuning-seeds": tuning_seeds,
    "fair-test": on_test_set,
    "fair-bible": lambda: _scores(bible(), MAIN, FAIR),
    "na-protocol": lambda: compare(_na_by_thesis_protocol()).drop(columns="chrf_signature"),
    "folds-rivals": rivals,
}
