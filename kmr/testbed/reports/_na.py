"""Measure who moves what, and what the rules let the decoder do; translate the worked examples."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import product
from typing import Any

import pandas as pd

from kmr._support.resources import DATA
from kmr.analysis.allomorphs import lexical_tokens
from kmr.reorder.reordering import Reordering
from kmr.sentence import ENDINGS, NOUNS, PARTICLES, PUNCTUATION, VERBS, Sentence
from kmr.testbed.experiment.systems import SYSTEMS, train
from kmr.testbed.models.model import Model
from kmr.testbed.reports._long_runs import FOLDS
from kmr.testbed.reports.corpora import everyday_study
from kmr.testbed.scoring.evaluate import Scorer
from kmr.testbed.studies.folds import fold_studies
from kmr.testbed.studies.study import Study
from kmr.testbed.translators.smt.decoder import Phrase

LIMIT, LONGEST_PHRASE = 6, 7
KINDS = {"particle": PARTICLES, "ending": ENDINGS, "verb": VERBS, "noun": NOUNS}
GROUPS = ["all", "in Korean order", "within reach", "needs a new phrase", "beyond the limit"]


def movers(study: Study) -> pd.DataFrame:
    """Count, by kind, the test morphemes that pass others which they followed, and how many."""
    rows = []
    for system in ("thesis", "na"):
        reorderer = SYSTEMS[system].reorderer(study)
        for sentence in study.packed("test").korean:
            order = reorderer.reorder(sentence).order
            passed = {old: sum(n < old for n in order[new:]) for new, old in enumerate(order)}
            for at, morpheme in enumerate(sentence):
                kind = next((kind for kind in KINDS if morpheme.tag in KINDS[kind]), "other")
                rows += [(system, its, passed.get(at)) for its in (kind, "all")]
    table = pd.DataFrame(rows, columns=["system", "kind", "passed"])
    counts = table.groupby(["system", "kind"]).passed.agg(
        morphemes="size",
        deleted=lambda passed: passed.isna().sum(),
        moved=lambda passed: (passed > 0).sum(),
        far=lambda passed: (passed > LIMIT).sum(),
        mean_passed=lambda passed: passed[passed > 0].mean(),
    )
    return counts.reset_index()


def content_turns(reordering: Reordering, phrases: Sequence[Phrase]) -> dict[int, int]:
    """Map each content word's original position to the number of the phrase that translated it."""
    spans = (reordering.order[phrase.start : phrase.end] for phrase in phrases)
    words = {at for at, m in enumerate(reordering.sentence) if not m.functional}
    words -= {at for at in words if reordering.sentence[at].tag in PUNCTUATION}
    return {at: turn for turn, span in enumerate(spans) for at in span if at in words}


def can_reach(length: int, turns: dict[int, int], is_phrase: Callable[[int, int], bool]) -> bool:
    """Can a decoder at `LIMIT` take these positions in turn, and the others whenever it likes?"""

    @cache
    def can_finish(left: frozenset[int], last_end: int) -> bool:
        gap = min(left, default=length)
        for start, size in product(range(gap, gap + LIMIT), range(1, LONGEST_PHRASE + 1)):
            span, end = range(start, start + size), start + size
            # As in Moses, a phrase may leave a gap only if the jump back is within the limit.
            allowed = abs(start - last_end) <= LIMIT and (start == gap or end - gap <= LIMIT)
            if allowed and left.issuperset(span):
                rest = left.difference(span)
                latest = max(turns.get(at, 0) for at in span)
                in_turn = all(turns.get(at, latest) >= latest for at in rest)
                if in_turn and (size == 1 or is_phrase(start, end)) and can_finish(rest, end):
                    return True
        return not left

    return can_finish(frozenset(range(length)), 0)


def _group(sentence: Sentence, turns: dict[int, int], base: Model) -> str:
    """Say what `base` would need in order to take the content words in these turns."""
    tokens, table = lexical_tokens(sentence), base.translator.table
    if list(turns) == sorted(turns):
        return "in Korean order"
    if can_reach(len(tokens), turns, cache(lambda a, b: bool(table.lookup(tokens[a:b])))):
        return "within reach"
    any_phrase = can_reach(len(tokens), turns, lambda a, b: True)
    return "needs a new phrase" if any_phrase else "beyond the limit"


def _held_out(study: Study) -> Iterator[dict[str, Any]]:
    models, test = {name: train(study, name) for name in ("base", "thesis")}, study.packed("test")
    for system, model in models.items():
        ways = list(map(model.front_end.reorderer.reorder, test.korean))
        sources = list(map(model.front_end.tokens, ways))
        found = model.translator.translate(sources, LIMIT)
        for pair, way, source, best in zip(test.pairs, ways, sources, found, strict=True):
            group = _group(way.sentence, content_turns(way, best.phrases), models["base"])
            text = model.writer.write(best.tokens, source, way.sentence, None)
            yield {"system": system, "group": group, "text": text, "reference": pair.english}


def reach(study: Study, folds: int = FOLDS) -> pd.DataFrame:
    """Group held-out sentences by the order that the decoder gave `thesis`'s content words.

    The rules keep the content words in order, so any change in it is the decoder's. `gain` is
    over `base` on the group's sentences. `base_sentences` groups `base`'s own derivations alike.
    """
    lines = pd.DataFrame(row for fold in fold_studies(study, folds) for row in _held_out(fold))
    base, thesis = (lines[lines.system == name] for name in ("base", "thesis"))
    outputs = {"base": list(base.text), "thesis": list(thesis.text)}
    counts, rows = Scorer(list(base.reference)).count(outputs), []
    for group in GROUPS:
        theirs, ours = ((its.group == group) | (group == "all") for its in (base, thesis))
        scores = counts.take(ours).compare().iloc[-1] if ours.any() else pd.Series()
        sizes = {"group": group, "base_sentences": theirs.sum(), "sentences": ours.sum()}
        rows.append({**sizes, **scores.filter(regex="^(bleu|gain.*|p_value)$")})
    return pd.DataFrame(rows)


def worked_examples(study: Study) -> pd.DataFrame:
    """Translate the thesis's three examples. Each row is one phrase, in the order of the output."""
    examples, rows = pd.read_csv(DATA / "thesis/worked-examples.tsv", sep="\t"), []
    for system in ("base", "thesis"):
        model = train(study, system)
        for (table, tagged), limit in product(examples[["table", "tagged"]].values, (0, LIMIT)):
            way = model.front_end.reorderer.reorder(Sentence.parse(tagged))
            [best] = model.translator.translate([model.front_end.tokens(way)], limit)
            for start, end, english, unknown in best.phrases:
                rows.append((table, system, limit, start, end, " ".join(english), unknown))
    columns = ["table", "system", "distortion", "start", "end", "english", "unknown"]
    return pd.DataFrame(rows, columns=columns)


TABLES = {
    "na-movers": lambda: movers(everyday_study()),
    "folds-reach": lambda: reach(everyday_study()),
    "worked-examples": lambda: worked_examples(everyday_study()),
}
