"""Kim (1998): the suffix tokenizer and the Brill tagger beside Kiwi, and their cost in BLEU."""

from dataclasses import replace
from functools import cache

import pandas as pd

from kmr._support.lazy import lazy_function
from kmr.analysis.korean import tag_lines
from kmr.sentence import Sentence
from kmr.testbed.corpus.manifest import fetch_file
from kmr.testbed.corpus.tagged import TaggedSentence, read_tagged
from kmr.testbed.experiment.systems import SYSTEMS
from kmr.testbed.related.kim import brill
from kmr.testbed.related.kim.measure import count_errors, tag_scores
from kmr.testbed.related.kim.tokenizer import EXTENDED, PRINTED
from kmr.testbed.reports.corpora import everyday, everyday_study
from kmr.testbed.scoring.evaluate import Scorer
from kmr.testbed.studies.study import Study


@cache
def _gold() -> dict[str, dict[str, list[TaggedSentence]]]:
    """Suffixes and exceptions were chosen, and taggers trained, on the development parts alone."""
    kaist = read_tagged(fetch_file("ud-korean-kaist/ko_kaist-ud-dev.conllu"))
    jhe = [read_tagged(fetch_file(f"jhe/jhe-koen-{part}.ko.pos")) for part in ("dev", "eval")]
    half = len(kaist) // 2
    return {
        "development": {"JHE": jhe[0], "KAIST": kaist[:half]},
        "test": {"JHE": jhe[1], "KAIST": kaist[half:]},
    }


def _development() -> list[TaggedSentence]:
    return [sentence for gold in _gold()["development"].values() for sentence in gold]


@cache
def _kiwi(part: str, corpus: str) -> list[Sentence]:
    return list(tag_lines(sentence.text for sentence in _gold()[part][corpus]))


def errors() -> pd.DataFrame:
    """Kim's error measure for his lists as printed, for our longer lists, and for Kiwi."""
    rows = []
    for part, corpora in _gold().items():
        for corpus, gold in corpora.items():
            for analysis, sentences in {
                "printed suffixes": [PRINTED.split(sentence.text) for sentence in gold],
                "extended suffixes": [EXTENDED.split(sentence.text) for sentence in gold],
                "Kiwi": _kiwi(part, corpus),
            }.items():
                counts = count_errors(gold, sentences)
                where = {"part": part, "corpus": corpus, "sentences": len(gold)}
                rows.append(
                    where | {"analysis": analysis, **counts._asdict(), "accuracy": counts.accuracy}
                )
    return pd.DataFrame(rows)


def tags() -> pd.DataFrame:
    """Tagging of the test parts, given the corpus's own morphemes or only the raw text."""
    development = brill.unseen(_development(), everyday())  # so that this is the tagger of `bleu`
    of_morphemes = brill.train_tagger([sentence.sentence for sentence in development])
    of_tokens = brill.train_tagger(list(map(brill.as_tokenized, development)))
    no_rules = replace(of_morphemes, rules=())
    rows = []
    for corpus, gold in _gold()["test"].items():
        for (given, analysis), sentences in {
            ("morphemes", "commonest tag"): [no_rules.tag(each.sentence) for each in gold],
            ("morphemes", "Brill"): [of_morphemes.tag(each.sentence) for each in gold],
            ("text", "extended suffixes + Brill"): [of_tokens.analyse(each.text) for each in gold],
            ("text", "Kiwi"): _kiwi("test", corpus),
        }.items():
            scores = tag_scores(gold, sentences)._asdict()
            rows.append({"corpus": corpus, "given": given, "analysis": analysis, **scores})
    return pd.DataFrame(rows)


def bleu() -> pd.DataFrame:
    """The baseline behind each analysis on `everyday`: distortion limit 6, default weights."""
    studies = {
        "printed suffixes": Study(brill.pretagged(everyday(), PRINTED.split)),
        "extended suffixes": everyday_study().with_analysis(SYSTEMS["kim-suffixes"].analysis),
        "extended suffixes + Brill": Study(brill.with_brill_tags(everyday(), _development())),
        "Kiwi": everyday_study(),
    }
    outputs: dict[str, dict[str, list[str]]] = {"tune": {}, "test": {}}
    unknown: dict[str, list[float]] = {"tune": [], "test": []}
    for name, study in studies.items():
        model = replace(SYSTEMS["base"], analysis=study.analysis).train(study)
        known = {token for tokens in study.train.source() for token in tokens}
        for part in outputs:
            outputs[part][name] = model.translate_tagged(study.part(part).korean)
            new = [token not in known for tokens in study.part(part).source() for token in tokens]
            unknown[part].append(sum(new) / len(new))
    return pd.concat(
        Scorer([pair.english for pair in getattr(everyday(), part)])
        .compare(outputs[part], baseline="Kiwi")
        .assign(part=part, distortion=6, unknown_tokens=unknown[part])
        for part in outputs
    )


summary = lazy_function("kmr.display.papers:kim")  # where release 1.0 had it
TABLES = {"kim-errors": errors, "kim-tags": tags, "kim-bleu": bleu}
