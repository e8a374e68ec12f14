"""Li, Wong and Chao's Tables 2 and 3, on our corpora. As theirs are, the systems are untuned."""

import pandas as pd

from kmr._support.lazy import lazy_function
from kmr.align.order import order_scores
from kmr.testbed.corpus import load_corpus
from kmr.testbed.experiment.systems import SYSTEMS
from kmr.testbed.reports.corpora import everyday, everyday_study
from kmr.testbed.reports.rivals import against_rivals
from kmr.testbed.translators.smt import train_phrase_table

DISTORTION = (6,)  # Moses's default; the paper names no other
RIVALS = {
    "li-words": "",
    "li-coarse": "li-words",
    "base": "li-coarse",
    "li-words-twice": "li-words",
    "li-coarse-twice": "li-coarse",
    "li-fine-twice": "base",
    "li-two-tables": "li-fine-twice",
}


def on_everyday() -> pd.DataFrame:
    return against_rivals(everyday(), RIVALS, DISTORTION)


def on_chinese() -> pd.DataFrame:
    """With fast_align: six runs of Eflomal on these long sentences would take many minutes."""
    corpus = load_corpus("ntrex-zh")
    scores = against_rivals(corpus, RIVALS, DISTORTION, ["test"], "fast_align")
    return scores.assign(training_pairs=len(corpus.train), test_pairs=len(corpus.test))


def table_sizes() -> pd.DataFrame:
    """Entries, not megabytes. Our reordering table has one entry for each phrase pair."""
    rows = []
    for name in [name for name in RIVALS if SYSTEMS[name].backoff is None]:
        system = SYSTEMS[name]
        study = everyday_study().with_analysis(system.analysis)
        source, target, links = system.bitext(study, system.reorderer(study))
        pairs = zip(source, target, links, strict=True)
        rows.append(
            {
                "system": name,
                "tokens": sum(map(len, source)),
                "vocabulary": len({token for tokens in source for token in tokens}),
                "links": sum(map(len, links)),
                "crossings": order_scores(links).crossings,
                "word_pairs": len({(ko[k], en[e]) for ko, en, each in pairs for k, e in each}),
                "phrase_pairs": len(train_phrase_table(source, target, links)),
            }
        )
    return pd.DataFrame(rows)


summary = lazy_function("kmr.display.papers:li")  # where release 1.0 had it
TABLES = {"li-everyday": on_everyday, "li-table-sizes": table_sizes, "li-chinese": on_chinese}
