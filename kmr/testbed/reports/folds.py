"""The verdict on the thesis: BLEU over five folds, in which all of `everyday` is held out."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from kmr.analysis.sentence_type import SENTENCE_TYPES, sentence_type
from kmr.reorder.by_rules import RuleReorderer
from kmr.rules.rule import Rule
from kmr.sentence import Sentence
from kmr.testbed.corpus.split import PARTS
from kmr.testbed.experiment._jobs import list_jobs
from kmr.testbed.experiment.systems import GROUPS, Choice, Systems, chosen_systems, train
from kmr.testbed.models.model import orders_to_decode
from kmr.testbed.reports.corpora import everyday, everyday_study
from kmr.testbed.reports.translation import HEADLINE
from kmr.testbed.runs.comparison import _counts, compare
from kmr.testbed.runs.run import _translate, run, translations
from kmr.testbed.scoring.evaluate import Scorer
from kmr.testbed.studies.folds import fold_studies
from kmr.testbed.studies.parts import PackedPart
from kmr.testbed.studies.settings import Settings
from kmr.testbed.studies.study import Study
from kmr.testbed.translators.smt import Weights

FOLDS = 5
_PAIR = ["base", "thesis"]
_BY_PROTOCOL = [*_PAIR, "induced", "thesis-PI-CI-CE"]  # the last moves, but deletes nothing


def scores(systems: list[str], settings: Settings | None = None) -> pd.DataFrame:
    return run(everyday(), systems, settings, folds=FOLDS).drop(columns="chrf_signature")


def _on_first_folds(count: int, systems: Systems, settings: Settings) -> pd.DataFrame:
    """Translate only some of the five folds, where fewer sentences are enough."""
    jobs = list_jobs({"": Study(everyday(), settings)}, chosen_systems(systems), FOLDS)
    return _translate([job for job in jobs if job.fold <= count], None, None)


def _tagged(lines: pd.DataFrame) -> pd.Series:
    """Return the morphemes of each row's Korean."""
    whole = PackedPart.join([everyday_study().analysed(part) for part in PARTS])
    tags = dict(zip((pair.korean for pair in whole.pairs), whole.korean, strict=True))
    return lines.korean.map(tags.__getitem__)


def aligners() -> pd.DataFrame:
    """The thesis's rules under each aligner, with the links carried along."""
    return pd.concat(
        scores(_PAIR, Settings(aligner=name)).assign(aligner=name, realign=False)
        for name in ("fast_align", "ibm4", "eflomal")
    )


def by_type() -> pd.DataFrame:
    """The thesis's rules on each type of sentence. A line counts as its last sentence does."""
    lines = translations(everyday(), _PAIR, folds=FOLDS).drop(columns="fold")
    types = _tagged(lines).map(sentence_type).map(SENTENCE_TYPES)
    return pd.concat(
        compare(rows).assign(type=str(name), sentences=rows.line.nunique())
        for name, rows in lines.groupby(types)
    ).drop(columns=["note", "chrf_signature"])


def in_pieces() -> pd.DataFrame:
    """The pooled translations at limit 6, dealt into test sets the size of `everyday`'s own."""
    lines = translations(everyday(), _PAIR, Settings(distortions=(6,)), folds=FOLDS)
    counts = _counts(lines)
    shuffled = np.random.default_rng(1).permutation(lines.line.nunique())
    pieces = np.array_split(shuffled, len(shuffled) // len(everyday().test))
    return pd.concat(
        counts.take(rows).compare().tail(1).assign(piece=n, sentences=len(rows), distortion=6)
        for n, rows in enumerate(pieces, 1)
    )[["piece", "sentences", "system", "distortion", "gain", "gain_low", "gain_high", "p_value"]]


def _free_jumps() -> pd.DataFrame:
    """Decode two folds at limit 6, untuned, with the usual cost of a jump and with none."""
    rows = []
    for fold in fold_studies(everyday_study(), FOLDS)[:2]:
        references = [pair.english for pair in fold.corpus.test]
        for system in _PAIR:
            model = train(fold, system)
            orders = orders_to_decode(model.front_end, fold.packed("test").korean)
            lengths = [len(each[0][0]) for each in orders]
            for weight in Weights().distortion, 0.0:
                output = replace(model, tuned={6: Weights(distortion=weight)}).decode(orders, 6)
                rows += [
                    (system, weight, *row) for row in zip(lengths, references, output, strict=True)
                ]
    lines = pd.DataFrame(rows, columns=["system", "weight", "length", "reference", "translation"])
    tables = []
    for cost, its in lines.groupby("weight", sort=False):
        outputs = {str(name): list(of.translation) for name, of in its.groupby("system")}
        table = Scorer(list(its.reference[its.system == "base"])).compare(outputs)
        morphemes = table.system.map(its.groupby("system").length.mean())
        tables.append(table.assign(distortion=6, jump_weight=cost, morphemes=morphemes))
    return pd.concat(tables).drop(columns=["note", "chrf_signature"])


class _OtherPriority(RuleReorderer):
    """The thesis's rules, with another way to choose among those that fit a morpheme."""

    def __init__(self, priority: Callable[[int, int, int], tuple[int, ...]]) -> None:
        super().__init__()
        self.priority = priority  # of the three parts of `Rule.rank`

    def matches(self, sentence: Sentence, position: int) -> list[Rule]:
        return sorted(super().matches(sentence, position), key=lambda r: self.priority(*r.rank))


def _priorities() -> pd.DataFrame:
    """Does the order of the rule types matter? Gains are over the thesis's own order."""
    systems: dict[str, Choice] = {
        "thesis": "thesis",
        "ties reversed": _OtherPriority(lambda unit, features, kind: (unit, features, -kind)),
        "type first": _OtherPriority(lambda unit, features, kind: (kind, unit, features)),
        "last type first": _OtherPriority(lambda unit, features, kind: (-kind, unit, features)),
    }
    lines = _on_first_folds(2, systems, Settings(distortions=(6,)))
    orders = lines.pivot(index="line", columns="system", values="reordered")
    table = compare(lines, "thesis").drop(columns=["note", "chrf_signature"])
    return table.assign(changed=table.system.map(orders.ne(orders.thesis, axis=0).sum()))


TABLES = {
    "folds": lambda: scores(HEADLINE),
    "folds-free-jumps": _free_jumps,
    "folds-priorities": _priorities,
    "folds-ablations": lambda: scores(GROUPS["ablations"]),
    "folds-aligners": aligners,
    "folds-protocol": lambda: scores(_BY_PROTOCOL, Settings.of_protocol("thesis")),
    "folds-tuned": lambda: scores(_PAIR, Settings(tune=True)),
    "folds-by-type": by_type,
    "folds-in-pieces": in_pieces,
}
