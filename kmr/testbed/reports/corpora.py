"""The public corpora on which the committed tables are computed."""

from dataclasses import replace
from functools import cache

from kmr.testbed.corpus import Corpus, load_corpus
from kmr.testbed.studies.study import Study


@cache
def everyday() -> Corpus:
    return load_corpus("everyday")


@cache
def everyday_study() -> Study:
    return Study(everyday())


@cache
def bible() -> Corpus:
    """8,000 training, 400 tuning and 800 test verses: about as many words as `everyday` has.

    Each part is in the order of a hash, so its first verses are a fair sample of all the books.
    """
    whole = load_corpus("bible")
    return replace(whole, train=whole.train[:8000], tune=whole.tune[:400], test=whole.test[:800])
