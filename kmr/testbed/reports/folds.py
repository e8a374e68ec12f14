"""The verdict on the thesis: BLEU over five folds, in which all of `everyday` is held out."""

from collections.abc import Callable
from dataclasses import replace

import pandas as pd

from kmr.reorder.by_rules import RuleReorderer
from kmr.rules.rule import Rule
from kmr.sentence import Sentence
from kmr.testbed.experiment.systems import GROUPS, Choice, train
from kmr.testbed.models.model import orders_to_decode
from kmr.testbed.reports import _from_counts
from kmr.testbed.reports._long_runs import FOLDS, on_first_folds
from kmr.testbed.reports.corpora import everyday_study
from kmr.testbed.reports.translation import HEADLINE
from kmr.testbed.runs.comparison import compare
from kmr.testbed.runs.run import run
from kmr.testbed.scoring.evaluate import Scorer
from kmr.testbed.studies.folds import fold_studies
from kmr.testbed.studies.settings import Settings
from kmr.testbed.studies.study import Study
from kmr.testbed.translators.smt import Weights


def scores(
    systems: list[str], settings: Settings | None = None, study: Study | None = None
) -> pd.DataFrame:
    study = study or everyday_study()
    return run(study.corpus, systems, settings, folds=FOLDS).drop(columns="chrf_signature")


def aligners(study: Study | None = None) -> pd.DataFrame:
    """The thesis's rules under each aligner, with the links carried along."""
    study = study or everyday_study()
    return pd.concat(
        scores(_from_counts.PAIR, Settings(aligner=name), study).assign(aligner=name, realign=False)
        for name in ("fast_align", "ibm4", "eflomal")
    )


def _free_jumps(study: Study) -> pd.DataFrame:
    """Decode two folds at limit 6, untuned, with the usual cost of a jump and with none."""
    rows = []
    for fold in fold_studies(study, FOLDS)[:2]:
        references = [pair.english for pair in fold.corpus.test]
        for system in _from_counts.PAIR:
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


def _priorities(study: Study) -> pd.DataFrame:
    """Does the order of the rule types matter? Gains are over the thesis's own order."""
    systems: dict[str, Choice] = {
        "thesis": "thesis",
        "ties reversed": _OtherPriority(lambda unit, features, kind: (unit, features, -kind)),
        "type first": _OtherPriority(lambda unit, features, kind: (kind, unit, features)),
        "last type first": _OtherPriority(lambda unit, features, kind: (-kind, unit, features)),
    }
    lines = on_first_folds(2, Study(study.corpus, Settings(distortions=(6,))), systems)
    orders = lines.pivot(index="line", columns="system", values="reordered")
    table = compare(lines, "thesis").drop(columns=["note", "chrf_signature"])
    return table.assign(changed=table.system.map(orders.ne(orders.thesis, axis=0).sum()))


TABLES = {
    "folds": lambda: scores(HEADLINE),
    "folds-free-jumps": lambda: _free_jumps(everyday_study()),
    "folds-priorities": lambda: _priorities(everyday_study()),
    "folds-ablations": lambda: scores(GROUPS["ablations"]),
    "folds-aligners": aligners,
    "folds-tuned": lambda: scores(_from_counts.PAIR, Settings(tune=True)),
}
# Released here. These tables are now derived from the stored counts.
by_type, in_pieces = (_from_counts.TABLES[name] for name in ("folds-by-type", "folds-in-pieces"))
