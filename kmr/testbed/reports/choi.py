"""Choi et al. (1998): segmentation, the domain recogniser and compound units."""

import time
from collections.abc import Callable
from functools import partial

import pandas as pd

from kmr._support.lazy import lazy_function
from kmr._support.limits import MAX_TRAINING_TOKENS
from kmr.analysis.english import lowercase, tokenize
from kmr.analysis.korean import tag_lines
from kmr.sentence import Sentence
from kmr.testbed.corpus import Pair, load_corpus
from kmr.testbed.experiment.systems import SYSTEMS
from kmr.testbed.models.model import InPieces
from kmr.testbed.related.choi.compounds import candidates, gaps, tag_english, verified
from kmr.testbed.related.choi.domains import train_recogniser
from kmr.testbed.related.choi.segmentation import KOREAN_LEVELS, segment, shorten
from kmr.testbed.reports.corpora import bible, everyday
from kmr.testbed.scoring.evaluate import Scorer
from kmr.testbed.studies.study import Study

DOMAINS = ("phrasebook", "tatoeba", "kss", "jhe", "news", "ntrex", "bible")
TRAINING_SENTENCES = 1000  # of each domain, as in the paper
SEGMENTERS: dict[str, Callable[[Sentence], list[Sentence]]] = {
    "whole": lambda sentence: [sentence],
    "over-long only": partial(shorten, limit=MAX_TRAINING_TOKENS),
    "level I": partial(segment, levels=KOREAN_LEVELS[:1]),
    "levels I and II": segment,
}


def segmentation() -> pd.DataFrame:
    """The baseline's BLEU and CPU time at distortion limit 6, with default weights."""
    tables = []
    for study in (Study(load_corpus("news")), Study(bible())):
        model = SYSTEMS["base"].train(study)
        model.translate_tagged(study.tune.korean[:1])  # so that no clock runs while numba loads
        for part in ("tune", "test"):
            sentences, outputs, costs = study.part(part).korean, {}, []
            for name, cut in SEGMENTERS.items():
                start = time.process_time()
                split = [InPieces(model.front_end, cut(sentence)) for sentence in sentences]
                outputs[name] = model.decode(split)
                seconds, sizes = time.process_time() - start, [len(each.pieces) for each in split]
                costs.append((len(sizes), sum(size > 1 for size in sizes), sum(sizes), seconds))
            scorer = Scorer([pair.english for pair in study.part(part).pairs])
            table = scorer.compare(outputs, baseline="whole")
            table[["sentences", "cut", "pieces", "cpu_seconds"]] = pd.DataFrame(costs)
            tables.append(table.assign(corpus=study.corpus.name, part=part, distortion=6))
    return pd.concat(tables)


def domains() -> pd.DataFrame:
    """Telling our corpora apart from one sentence. All have equally many test sentences."""
    corpora = {name: load_corpus(name) for name in DOMAINS}
    size = min(len(corpus.test) for corpus in corpora.values())
    rows = []
    for side, words in {"English": _english_words, "Korean": _korean_words}.items():
        train = {name: words(each.train[:TRAINING_SENTENCES]) for name, each in corpora.items()}
        test = {name: words(each.test[:size]) for name, each in corpora.items()}
        recogniser = train_recogniser(train)
        for domain, texts in ({"all": test} | {name: {name: test[name]} for name in test}).items():
            rows.append(
                {"side": side, "domain": domain, "sentences": size * len(texts)}
                | {f"top_{top}": recogniser.accuracy(texts, top) for top in (1, 2)}
                | {"keywords": " ".join(recogniser.keywords.get(domain, [])[:4])}
            )
    return pd.DataFrame(rows)


def _english_words(pairs: list[Pair]) -> list[list[str]]:
    return [list(filter(str.isalpha, lowercase(tokenize(pair.english)))) for pair in pairs]


def _korean_words(pairs: list[Pair]) -> list[list[str]]:
    tagged = tag_lines(pair.korean for pair in pairs)
    return [[str(m) for m in sentence if m.form.isalpha()] for sentence in tagged]


def compounds() -> pd.DataFrame:
    """How often each unit is a candidate in the English of `everyday`'s training pairs."""
    rows = []
    for sentence in map(tag_english, dict.fromkeys(pair.english for pair in everyday().train)):
        for match in candidates(sentence):
            gapped, kept = bool(gaps(sentence, match)), verified(sentence, match)
            rows.append((str(match.unit), not gapped, gapped and kept, not kept))
    found = pd.DataFrame(rows, columns=["unit", "unbroken", "with_gap", "rejected"])
    return found.groupby("unit", as_index=False).sum()


summary = lazy_function("kmr.display.papers:choi")  # where release 1.0 had it
TABLES = {"choi-segmentation": segmentation, "choi-domains": domains, "choi-compounds": compounds}
