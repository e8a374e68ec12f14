"""A score for each part, beside the plain solution's and the package's.

A part is scored among parts that work, so a gap in one notebook never spoils another's score.
Our own rows are computed once and remembered.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from itertools import combinations, product
from statistics import mean
from typing import Any

import pandas as pd

import kmr
from kmr import KmrError, display

from . import phrasebook
from .chunks import Reorder, order_of, reordered
from .options import JUMP_COST, LanguageModel, Option, Phrase, Table, english_of, options
from .parts import our_parts
from .phrasebook import Links, links, pairs, study

Part = Callable[..., Any]
REACH = 6
YOURS, PLAIN = "yours", "to beat: the plain solution"
_NAMES = {"train": "training pairs", "tune": "tuning pairs", "test": "test pairs"}


def _table(caption: str, part: str, rows: dict[str, dict[str, float]]) -> object:
    frame = pd.DataFrame(rows.values(), index=pd.Index(rows, name="whose"))
    formats = {str(column): ",.0f" if column == "work" else ",.1f" for column in frame}
    return display.table(frame, display.Source.PHRASEBOOK.at(_NAMES[part]), caption, formats)


@cache
def _ours(measure: Part, name: str, *arguments: str) -> dict[str, float]:
    return measure(getattr(our_parts(), name), *arguments)


# The aligner


def score_aligner(align: Part) -> object:
    """Score the links of the training pairs against those that the glosses make certain."""
    rows = {
        YOURS: measure_aligner(align),
        PLAIN: _ours(measure_aligner, "align"),
        "the package's aligner": measure_aligner(lambda _: links()),
    }
    return _table("Links, in per cent: higher is better", "train", rows)


def measure_aligner(align: Part) -> dict[str, float]:
    found, key = list(align(pairs())), _answer_key()
    if len(found) != len(key):
        raise KmrError(f"align must give a list of links for each of the {len(key):,} pairs")
    right = judged = 0
    for its_links, sure in zip(found, key, strict=True):
        proposed = {(i, j) for i, j in its_links}
        right += len(proposed & sure)
        judged += sum(any(i == a or j == b for a, b in sure) for i, j in proposed)
    total = sum(map(len, key))
    shares = right / max(judged, 1), right / total, 2 * right / (judged + total)
    return {name: 100 * x for name, x in zip(("precision", "recall", "F"), shares, strict=True)}


@cache
def _answer_key() -> list[set[tuple[int, int]]]:
    """Link each content morpheme whose gloss stands exactly once in the English."""
    key = []
    for korean, (_, english) in zip(study().train.korean, pairs(), strict=True):
        glosses = ["" if each.functional else display.gloss(each).lower() for each in korean]
        once = [word for word in glosses if glosses.count(word) == english.count(word) == 1]
        key.append({(glosses.index(word), english.index(word)) for word in once})
    return key


# The phrase table


def score_phrase_table(phrase_table: Part, part: str = "tune") -> object:
    """Translate with a table made from the package's links, and the solutions' other parts."""
    rows = {
        YOURS: measure_phrase_table(phrase_table, part),
        PLAIN: _ours(measure_phrase_table, "phrase_table", part),
        "the package's table": _package_table_row(part),
    }
    return _table("Translations with each table: higher is better", part, rows)


def measure_phrase_table(phrase_table: Part, part: str) -> dict[str, float]:
    sentences = [korean for korean, _ in pairs(part)]
    return {"BLEU": _bleu_with(phrase_table(pairs(), links()), sentences, REACH, part)}


@cache
def _package_table_row(part: str) -> dict[str, float]:
    """Join the package's four scores of a pair as its own decoder does."""
    korean, english = zip(*pairs(), strict=True)
    theirs = kmr.train_phrase_table(korean, english, links())
    weight = 0.2 / 0.5  # Moses's weight for each, over that for the language model
    sentences = [korean for korean, _ in pairs(part)]
    runs = {
        tuple(each[a:b]) for each in sentences for a, b in combinations(range(len(each) + 1), 2)
    }
    table = {
        run: {pair.target: weight * sum(map(math.log, pair[2:6])) for pair in theirs.lookup(run)}
        for run in runs
    }
    return {"BLEU": _bleu_with(table, sentences, REACH, part)}


def _bleu_with(table: Table, sentences: list[list[str]], reach: int, part: str) -> float:
    decode, lm = our_parts().decode, _our_language_model()
    steps = [decode(len(korean), options(korean, table), lm, reach) for korean in sentences]
    return _bleu(map(english_of, steps), part)


def _bleu(lines: Iterable[str], part: str) -> float:
    return kmr.Scorer(phrasebook.references(part)).bleu(list(lines))


@cache
def _our_language_model() -> LanguageModel:
    return our_parts().language_model([english for _, english in pairs()])


# The language model


def score_language_model(language_model: Part, part: str = "tune") -> object:
    """Measure how surprised a model of the training English is by other English."""
    theirs = study().language_model.log_probability
    rows = {
        YOURS: measure_language_model(language_model, part),
        PLAIN: _ours(measure_language_model, "language_model", part),
        "the package's model": _perplexity(theirs, part),
    }
    return _table("Perplexity: lower is better", part, rows)


def measure_language_model(language_model: Part, part: str) -> dict[str, float]:
    lm = language_model([english for _, english in pairs()])
    words = {word for _, english in pairs() for word in english} | {"</s>", "<unknown>"}
    for history in ("<s>", "<s>"), ("to", "the"), ("<unknown>", "is"), ("<unknown>", "<unknown>"):
        total = math.fsum(math.exp(lm(word, history)) for word in words)
        if total > 1.001:
            raise KmrError(
                f"after {history} your probabilities add up to {total:.3f}. "
                "They may not pass 1, or any model could win by raising them all"
            )
    return _perplexity(lambda english: log_probability(lm, english), part)


def log_probability(lm: LanguageModel, english: Sequence[str]) -> float:
    words = ["<s>", "<s>", *english, "</s>"]
    return sum(lm(words[at], tuple(words[at - 2 : at])) for at in range(2, len(words)))


def _perplexity(score: Part, part: str) -> dict[str, float]:
    sentences = [english for _, english in pairs(part)]
    predictions = sum(len(english) + 1 for english in sentences)
    return {"perplexity": math.exp(-sum(map(score, sentences)) / predictions)}


# The decoder


def score_decoder(decode: Part, part: str = "tune") -> object:
    """Score a search by the model score that it reaches, and by the work that it takes."""
    rows = {
        YOURS: measure_decoder(decode, part),
        PLAIN: _ours(measure_decoder, "decode", part),
        "the package's whole translator": _package_translator_row(part),
    }
    return _table("The search: higher is better, except for work", part, rows)


def measure_decoder(decode: Part, part: str) -> dict[str, float]:
    lm, work, total, lines = _our_language_model(), 0, 0.0, []

    def counted(word: str, history: Phrase) -> float:
        nonlocal work
        work += 1
        return lm(word, history)

    for korean, _ in pairs(part):
        offered = options(korean, _our_table())
        steps = list(decode(len(korean), list(offered), counted, REACH))
        total += _model_score(steps, offered, korean, lm)
        lines.append(english_of(steps))
    return {"model score": total, "work": work / len(lines), "BLEU": _bleu(lines, part)}


def _model_score(
    steps: list[Option], offered: list[Option], korean: list[str], lm: LanguageModel
) -> float:
    """Score the steps afresh, whatever the decoder believed them to be worth."""
    scores = {option[:3]: option.score for option in offered}
    covered = sorted(at for step in steps for at in range(step.start, step.stop))
    if covered != list(range(len(korean))) or any(step[:3] not in scores for step in steps):
        raise KmrError(
            "a decoder must translate each position once, by the options that it is given, "
            f"but it took {[step[:3] for step in steps]} for: {phrasebook.glossed(korean)}"
        )
    ends = [0, *(step.stop for step in steps)]
    jumps = sum(abs(step.start - end) for step, end in zip(steps, ends, strict=False))
    fluency = log_probability(lm, [word for step in steps for word in step.english])
    return sum(scores[step[:3]] for step in steps) + fluency - JUMP_COST * jumps


@cache
def _our_table() -> Table:
    return our_parts().phrase_table(pairs(), links())


@cache
def _package_translator_row(part: str) -> dict[str, float]:
    lines = kmr.train(study(), "base").translate_tagged(getattr(study(), part).korean, 6)
    return {"BLEU": _bleu(lines, part)}


# The reorderer


def score_reorderer(learn_reordering: Part, part: str = "tune") -> object:
    """Reorder, train the plain solution's other parts, and translate with no jumps."""
    rows = {
        YOURS: measure_reorderer(learn_reordering, part),
        PLAIN: _ours(measure_reorderer, "learn_reordering", part),
        "the package's learned precedence rules": _package_rules_row(part),
    }
    return _table("With no jumps: fewer crossings and more BLEU are better", part, rows)


def measure_reorderer(learn_reordering: Part, part: str) -> dict[str, float]:
    return _after(learn_reordering(pairs(), links()), part)


def _after(reorder: Reorder, part: str) -> dict[str, float]:
    moved_links: list[Links]
    moved, moved_links = reordered(pairs(), links(), reorder)
    sentences = [[korean[at] for at in order_of(korean, reorder)] for korean, _ in pairs(part)]
    return {
        "crossings in a training pair": mean(map(kmr.crossings, moved_links)),
        "BLEU": _bleu_with(our_parts().phrase_table(moved, moved_links), sentences, 0, part),
    }


@cache
def _package_rules_row(part: str) -> dict[str, float]:
    rules = kmr.SYSTEMS["precedence"].reorderer(study())
    originals = [*study().train.korean, *getattr(study(), part).korean]
    orders = {tuple(kmr.lexical_tokens(each)): rules.reorder(each).order for each in originals}
    return _after(lambda korean: orders[tuple(korean)], part)


# The whole translator


def score_translators(translators: dict[str, Part], part: str = "tune") -> pd.DataFrame:
    """Score each `translate(korean, reordering, reach)`, and the package, with and without."""
    sentences = [korean for korean, _ in pairs(part)]
    package = {False: kmr.train(study(), "base"), True: kmr.train(study(), "precedence")}

    def lines(name: str, reordering: bool, reach: int) -> list[str]:
        if name not in translators:
            return package[reordering].translate_tagged(getattr(study(), part).korean, reach)
        return [english_of(translators[name](korean, reordering, reach)) for korean in sentences]

    scorer, rows = kmr.Scorer(phrasebook.references(part)), []
    for name, reach in product([*translators, "the package"], (0, REACH)):
        outputs = {"base": lines(name, False, reach), "reordered": lines(name, True, reach)}
        base, new = scorer.compare(outputs).itertuples()
        rows.append((name, reach, base.bleu, new.bleu, new.gain, new.gain_low, new.gain_high))
    columns = ["system", "reach", "BLEU without", "BLEU with", "gain", "gain_low", "gain_high"]
    return pd.DataFrame(rows, columns=columns)


def show_translations(
    translate: Part, reordering: bool, reach: int, part: str = "test", how_many: int = 6
) -> object:
    """Show the first translations of a part beside the phrasebook's English."""
    sentences = zip(pairs(part)[:how_many], phrasebook.references(part), strict=False)
    rows = [
        (reference, english_of(translate(korean, reordering, reach), gloss=True))
        for (korean, _), reference in sentences
    ]
    frame = pd.DataFrame(rows, columns=["the phrasebook's English", "yours"])
    return display.table(frame, display.Source.PHRASEBOOK.at(_NAMES[part]), "Some translations")
