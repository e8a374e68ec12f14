"""Does order matter to a neural translator? These tables need the extra `neural`."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import Any

import pandas as pd

from kmr.testbed.corpus import Corpus, load_corpus
from kmr.testbed.corpus.split import sentence_keys
from kmr.testbed.experiment.systems import train
from kmr.testbed.models.model import orders_to_decode
from kmr.testbed.reports.corpora import everyday, everyday_study
from kmr.testbed.reports.translation import _seeds_as_one
from kmr.testbed.runs.comparison import compare
from kmr.testbed.runs.run import translations
from kmr.testbed.scoring.slips import slips
from kmr.testbed.studies.settings import Settings
from kmr.testbed.studies.study import Study

_PHRASES = Settings(distortions=(6,))
_NEURAL = replace(_PHRASES, decoder="neural")
_UNWANTED = ["note", "chrf_signature"]
# The systems, the seed, and the share of the training pairs.
_TRIALS = [
    (["base", "thesis", "precedence", "tree", "tree-positions"], 1, 1),
    (["base", "tree"], 2, 1),
    (["base", "tree"], 1, 1 / 4),
]
_KINDS = {
    "base": ("base", _PHRASES),
    "best": ("tree-orders", _PHRASES),  # the hybrid's half, under its name in release 1.1
    "neural base": ("base", _NEURAL),
    "hybrid": ("hybrid", _PHRASES),
}
_EXAMPLES = 300
# Model-written, for `--transcribe`.
_NAMES_AND_NUMBERS = {
    "이 시계는 45만 원입니다.": "This watch is 450,000 won.",
    "그 도시에는 2만 5천 명이 산다.": "25,000 people live in that city.",
    "우리는 어제 울릉도에 갔다.": "We went to Ulleungdo yesterday.",
}


def _trials() -> Iterator[tuple[list[str], Corpus, Settings]]:
    for systems, seed, share in _TRIALS:
        corpus = replace(everyday(), train=everyday().train[: int(len(everyday().train) * share)])
        yield systems, corpus, replace(_NEURAL, seed=seed)


@cache
def _lines(part: str) -> pd.DataFrame:
    return pd.concat(
        translations(corpus, systems, replace(settings, score_on=part)).assign(
            pairs=len(corpus.train)
        )
        for systems, corpus, settings in _trials()
    )


def scores() -> pd.DataFrame:
    """Each system's gain over the neural base of the same seed and size."""
    return pd.concat(
        compare(lines).assign(pairs=pairs)
        for part in ("test", "tune")
        for pairs, lines in _lines(part).groupby("pairs", sort=False)
    ).drop(columns=_UNWANTED)


def over_seeds() -> pd.DataFrame:
    """Both seeds as one result. A sentence's two translations are resampled together."""
    lines = pd.concat(map(_lines, ("test", "tune")), ignore_index=True)
    lines = lines[(lines.pairs == lines.pairs.max()) & lines.system.isin(["base", "tree"])]
    parts = [*lines.groupby("part"), ("test and tune", lines)]
    tables = (_seeds_as_one(chosen).assign(part=part) for part, chosen in parts)
    return pd.concat(tables).drop(columns=_UNWANTED)


def curves() -> pd.DataFrame:
    """After each epoch: the training loss, and BLEU on the tuning set by greedy search."""
    tables = []
    for systems, corpus, settings in _trials():
        for system in systems:
            translator: Any = train(Study(corpus, settings), system).translator
            where = {"system": system, "seed": settings.seed, "pairs": len(corpus.train)}
            tables.append(pd.DataFrame([where | row for row in translator.curve]))
    return pd.concat(tables).rename(columns={"tuning BLEU": "bleu"})


def _each_kind(**changes: Any) -> pd.DataFrame:
    return pd.concat(
        translations(everyday(), {name: system}, replace(settings, **changes))
        for name, (system, settings) in _KINDS.items()
    )


def hybrid() -> pd.DataFrame:
    """Every kind of translator, with its gain over each of the hybrid's two halves."""
    return pd.concat(
        compare(lines, baseline).assign(baseline=baseline)
        for lines in (_each_kind(score_on=part) for part in ("test", "tune"))
        for baseline in ("best", "neural base")
    ).drop(columns=_UNWANTED)


def balance() -> pd.DataFrame:
    """The hybrid on the tuning set, with either network and each balance. BLEU is on tokens."""
    model: Any = train(everyday_study(), "hybrid")
    tune, rows = everyday_study().packed("tune"), []
    orders = orders_to_decode(model.front_end, tune.korean)
    for system in ("base", "tree-positions"):
        neural = train(Study(everyday(), _NEURAL), system).translator
        trials = replace(model.translator, neural=neural).trials(orders, tune.target)
        rows += [(system, *each, bleu) for each, bleu in sorted(trials.items())]
    return pd.DataFrame(rows, columns=["network", "shared_ngram", "word", "bleu"])


def _slips_and_cost(plain: pd.DataFrame, transcribed: pd.DataFrame) -> pd.DataFrame:
    """The slips with and without `transcribe`, and what it does to each system's BLEU."""
    both = pd.concat([plain.assign(transcribe=False), transcribed.assign(transcribe=True)])
    tables = []
    for system, lines in both.drop(columns="fold", errors="ignore").groupby("system", sort=False):
        lines = lines.assign(system=lines.transcribe.astype(str))
        costs = compare(lines, "False")[["system", "bleu", "gain", "gain_low", "gain_high"]]
        table = slips(lines).merge(costs).rename(columns={"system": "transcribe"})
        tables.append(table.assign(system=system))
    return pd.concat(tables)


def slips_by_kind() -> pd.DataFrame:
    """On the test set; and for phrase-based base over five folds too, which hold more numbers."""
    folds = (
        translations(everyday(), ["base"], replace(_PHRASES, transcribe=transcribe), folds=5)
        for transcribe in (False, True)
    )
    on_test = _slips_and_cost(_each_kind(), _each_kind(transcribe=True))
    return pd.concat([on_test, _slips_and_cost(*folds)])


def examples() -> pd.DataFrame:
    """Model-written sentences through everyday's translators, since its own text stays out.

    They are the phrasebook's first that share neither side with a training pair.
    """
    seen = {key for pair in everyday().train for key in sentence_keys(pair)}
    fresh = [
        pair for pair in load_corpus("phrasebook").train if seen.isdisjoint(sentence_keys(pair))
    ]
    pairs = {pair.korean: pair.english for pair in fresh[:_EXAMPLES]}
    tables = []
    for given, transcribe in (
        (pairs, False),
        (_NAMES_AND_NUMBERS, False),
        (_NAMES_AND_NUMBERS, True),
    ):
        table = pd.DataFrame({"korean": list(given), "reference": list(given.values())})
        for name in ("best", "neural base", "hybrid"):
            system, settings = _KINDS[name]
            model = train(Study(everyday(), settings), system)
            table[name] = model.transcribing(transcribe).translate(list(given))
        tables.append(table.assign(phrasebook=given is pairs, transcribe=transcribe))
    return pd.concat(tables)


TABLES = {
    "neural": scores,
    "neural-seeds": over_seeds,
    "neural-curves": curves,
    "neural-examples": examples,
    "hybrid": hybrid,
    "hybrid-balance": balance,
    "slips": slips_by_kind,
}
