"""Repeat the two verdicts on Japanese. No system was designed on this corpus."""

from functools import cache

import pandas as pd

from kmr.rules.statistics import rule_table
from kmr.testbed.corpus import Corpus, ReadOptions, load_corpus
from kmr.testbed.experiment.learned import induced_rules
from kmr.testbed.runs.run import run
from kmr.testbed.studies.settings import Settings
from kmr.testbed.studies.study import Study

SYSTEMS = ["base", "induced", "na", "precedence", "best"]


@cache
def tanaka() -> Corpus:
    return load_corpus("tanaka", ReadOptions(language="ja"))


def verdict(corpus: Corpus, protocol: str) -> pd.DataFrame:
    """Score each system on the test set, under one protocol."""
    scores = run(corpus, SYSTEMS, Settings.of_protocol(protocol))
    sizes = {"training_pairs": len(corpus.train), "sentences": len(corpus.test)}
    return scores.drop(columns="chrf_signature").assign(**sizes)


TABLES = {
    "japanese-rules": lambda: rule_table(induced_rules(Study(tanaka()))),
    "japanese-untuned": lambda: verdict(tanaka(), "default"),
    "japanese-fair": lambda: verdict(tanaka(), "fair"),
}
