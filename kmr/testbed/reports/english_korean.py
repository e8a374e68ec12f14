"""English to Korean on `everyday`: its systems, the modules of FromTo/EK, and generation."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

from kmr._support.resources import DATA
from kmr.analysis.allomorphs import lexical_tokens
from kmr.analysis.korean import tag_lines
from kmr.sentence import Sentence
from kmr.testbed.caching.fingerprints import digest
from kmr.testbed.corpus import Pair, load_corpus
from kmr.testbed.english_korean.direction import EnglishToKorean, TurnedStudy
from kmr.testbed.english_korean.english import tag
from kmr.testbed.english_korean.generation import generate
from kmr.testbed.english_korean.spelling import spell
from kmr.testbed.english_korean.style import STYLES, style_of
from kmr.testbed.experiment.systems import train
from kmr.testbed.models.model import orders_to_decode
from kmr.testbed.related.choi.fromto import learn_fromto, learn_parser
from kmr.testbed.related.choi.parser import MODULES
from kmr.testbed.reports.corpora import everyday
from kmr.testbed.reports.written_style import ending_in_a_verb, styles_of
from kmr.testbed.runs.comparison import compare
from kmr.testbed.runs.run import translations
from kmr.testbed.scoring.evaluate import Scorer
from kmr.testbed.studies.settings import Settings
from kmr.testbed.studies.study import Study

SETTINGS = Settings(direction="en-ko")
SYSTEMS = ["base", "precedence", "tree", "best", "fromto", "fromto-hybrid"]
RATED = ["base", "best", "fromto"]
RATINGS = DATA / "related" / "choi-ratings.csv"
LENGTHS = {"1 to 5": 5, "6 to 9": 9, "10 to 14": 14, "15 to 25": 25, "over 25": np.inf}  # words
_CHRF = ["system", "chrf", "chrf_gain", "chrf_gain_low", "chrf_gain_high"]


def scores() -> pd.DataFrame:
    return compare(_test_translations())


def modules() -> pd.DataFrame:
    """`fromto` with one module switched off as it translates. The dictionary stays the same."""
    study, english = _study(), _study().packed("test").korean
    whole, domains = learn_fromto(study), EnglishToKorean().learn_writer(study).domains
    drafts = {"nothing": list(map(whole.translate, english))}
    for name in MODULES:
        parser = replace(whole.parser, without=(name,))
        parser = learn_parser(study, [name]) if name == "competition" else parser
        drafts[name] = list(map(replace(whole, parser=parser).translate, english))
    outputs = {
        name: [generate(*line, domains) for line in zip(lines, english, strict=True)]
        for name, lines in drafts.items()
    }
    written_in = pd.Series(map(style_of, study.forward.packed("train").korean))
    one_domain = replace(domains, tree=[written_in.mode()[0]], terms={})
    pairs = zip(drafts["nothing"], english, strict=True)
    outputs["domains"] = [generate(*line, one_domain) for line in pairs]
    table = Scorer([pair.korean for pair in everyday().test]).compare(outputs, "nothing")[_CHRF]
    changed = [sum(map(str.__ne__, lines, outputs["nothing"])) for lines in outputs.values()]
    return table.rename(columns={"system": "without"}).assign(
        changed=changed, sentences=len(english)
    )


def parsing() -> pd.DataFrame:
    """How many test lines have a whole tree for every piece, and how many need fail softening."""
    parser, pairs = learn_parser(_study()), everyday().test
    parsed = pd.Series([all(t.rule for t in parser.parse(tag(pair.english))) for pair in pairs])
    lines = pd.DataFrame({"words": _lengths(pairs), "parsed": parsed, "softened": ~parsed})
    return lines.groupby("words", as_index=False, observed=True).sum()


def spelling() -> pd.DataFrame:
    """The share of real Korean lines that come back letter for letter from their morphemes."""
    rows = []
    for part in ("tune", "test"):
        lines = [pair.korean for pair in getattr(everyday(), part)]
        tagged = list(tag_lines(lines))
        lexical = [Sentence.parse(" ".join(lexical_tokens(each))) for each in tagged]
        for tokens, sentences in {"as tagged": tagged, "as translated": lexical}.items():
            exact = np.mean(list(map(str.__eq__, map(spell, sentences), lines)))
            rows.append({"part": part, "tokens": tokens, "lines": len(lines), "exact": exact})
    return pd.DataFrame(rows)


def styles() -> pd.DataFrame:
    """Of the translated sentences that end in a verb, how many are in the style asked for."""
    rows = []
    for (text, system, style), lines in _in_each_style().items():
        if style:
            judged = ending_in_a_verb(lines)
            right = sum(style in styles_of(sentence) for sentence in judged)
            rows.append((text, system, style, len(judged), right))
    return pd.DataFrame(rows, columns=["text", "system", "style", "end_in_a_verb", "in_style"])


def news() -> pd.DataFrame:
    """The systems trained on `everyday`, at limit 6, on news, which nothing was designed on."""
    outputs = {system: _in_each_style()["ntrex", system, None] for system in RATED}
    table = Scorer([pair.korean for pair in _texts()["ntrex"]]).compare(outputs)[_CHRF]
    return table.assign(sentences=len(_texts()["ntrex"]))


def sheet() -> pd.DataFrame:
    """What is rated: 200 test lines of under 26 words, as in the paper, at limit 6."""
    lines = _test_translations()
    lines = lines[(lines.distortion == 6) & lines.system.isin(RATED)]
    lines = lines.assign(words=_lengths(everyday().test)[lines.line.to_numpy(int) - 1])
    short = lines[lines.words != "over 25"].drop_duplicates(["english", "system"])
    chosen = np.random.default_rng(1).choice(short.line.unique(), 200, replace=False)
    lines = lines[lines.line.isin(chosen)]
    return lines.assign(output=[f"#{digest(text)[:8]}" for text in lines.translation])


def ratings() -> pd.DataFrame:
    """The model-labelled ratings. `current` counts those whose translation is still the same."""
    keys = ["line", "system"]
    rated = pd.read_csv(RATINGS).merge(sheet(), on=keys, suffixes=("_rated", ""))
    rated["current"] = rated.output == rated.output_rated
    by = ["system", "words", "rating"]
    counted = rated.groupby(by, as_index=False, observed=True)
    return counted.agg(sentences=("line", "size"), current=("current", "sum"))


@cache
def _study() -> TurnedStudy:
    return TurnedStudy(Study(everyday(), SETTINGS))


@cache
def _test_translations() -> pd.DataFrame:
    return translations(everyday(), SYSTEMS, SETTINGS)


@cache
def _texts() -> dict[str, list[Pair]]:
    return {"everyday": everyday().test[:300], "ntrex": load_corpus("ntrex").test[:100]}


@cache
def _in_each_style() -> dict[tuple[str, str, str | None], list[str]]:
    """By text, system and style. Each line is decoded once, as style is applied afterwards."""
    written = {}
    for system in RATED:
        model = train(_study(), system)
        for text, pairs in _texts().items():
            english = [tag(pair.english) for pair in pairs]
            found = model.translator.translate_best_of(
                orders_to_decode(model.front_end, english), 6
            )
            for style in (None, *STYLES):
                written[text, system, style] = [
                    model.writer.write(best.tokens, line.tokens(), line, style)
                    for best, line in zip(found, english, strict=True)
                ]
    return written


def _lengths(pairs: list[Pair]) -> pd.Categorical:
    words = [len(pair.english.split()) for pair in pairs]
    return pd.cut(np.array(words), [0, *LENGTHS.values()], labels=list(LENGTHS))


TABLES = {
    "enko-scores": scores,
    "enko-spelling": spelling,
    "enko-styles": styles,
    "enko-news": news,
    "choi-modules": modules,
    "choi-parsing": parsing,
    "choi-ratings": ratings,
}
