"""Any two translators may gain from being joined. Give the hybrid's network other partners."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from kmr.testbed.experiment.pipeline import run_system
from kmr.testbed.experiment.systems import SYSTEMS, train
from kmr.testbed.models.model import Alternatives, orders_to_decode
from kmr.testbed.reports.corpora import everyday
from kmr.testbed.reports.neural import _NEURAL, _PHRASES, _UNWANTED
from kmr.testbed.scoring.evaluate import Scorer
from kmr.testbed.studies.settings import Settings
from kmr.testbed.studies.study import Study
from kmr.testbed.translators.smt import Translation, Weights

_PARTS = ("tune", "test")


@dataclass
class _Listed:
    """Stands in the place of the phrase-based half, with lists that a network made."""

    lists: list[list[Translation]]
    weights = Weights()

    def nbest(self, *_: object) -> list[list[Translation]]:
        return self.lists


def _candidates(first: Any, second: Any, phrases: Any, orders: Sequence[Alternatives]) -> dict:
    """For each partner of the network `first`: the pools of candidates, with their scores."""
    from kmr.testbed.translators.neural.hybrid import NBEST, Hybrid, Pool

    lists = replace(second, beam=NBEST).nbest(orders)
    joined = Hybrid(_Listed(lists), first).pools(orders)  # type: ignore[arg-type]
    averaged = []
    for sentence, (candidates, features) in zip(orders, joined, strict=True):
        second_opinion = second.log_probabilities(sentence, candidates)
        scores = np.column_stack([features[:, 0], second_opinion, features[:, 2]])
        averaged.append(Pool(candidates, scores))
    return {
        "two networks": joined,
        "two networks, averaged": averaged,
        "network and fair base": Hybrid(phrases, first).pools(orders),
    }


def controls() -> pd.DataFrame:
    """Score each pairing beside the hybrid. Its balance is the grid's best on the tuning set.

    `two networks` are joined just as the hybrid's halves are. `averaged` ranks the same candidates
    by both networks' log probabilities. `fair base` is phrase-based, tuned, and does not reorder.
    """
    from kmr.testbed.translators.neural.hybrid import GRID

    study = Study(everyday(), _PHRASES)
    first, second = (train(Study(everyday(), replace(_NEURAL, seed=seed))) for seed in (1, 2))
    fair = run_system(Study(everyday(), Settings.of_protocol("fair")), SYSTEMS["base"])
    [limit] = fair.translations
    phrases = replace(fair.model.translator_at(limit), distortion=limit)
    alone = {"neural base": first, "second network": second, "hybrid": train(study, "hybrid")}

    def written(pools: list[Any], balance: Any, orders: Sequence[Any]) -> list[str]:
        rows = zip(pools, orders, strict=True)
        return [first.writer.write(p.best(balance), o[0][0], o.sentence, None) for p, o in rows]

    balances: dict[str, Any] = {}
    tables = []
    for part in _PARTS:
        held_out = study.packed(part)
        scorer = Scorer([pair.english for pair in held_out.pairs])
        outputs = {name: model.translate_tagged(held_out.korean) for name, model in alone.items()}
        orders = orders_to_decode(first.front_end, held_out.korean)
        pairings = _candidates(first.translator, second.translator, phrases, orders)
        for name, pools in pairings.items():
            if part == "tune":
                tried = {each: scorer.bleu(written(pools, each, orders)) for each in GRID}
                balances[name] = max(tried, key=tried.__getitem__)
            outputs[name] = written(pools, balances[name], orders)
        counts = scorer.count(outputs)
        tables += [
            counts.compare(baseline).assign(part=part, baseline=baseline)
            for baseline in ("neural base", "hybrid")
        ]
    table = pd.concat(tables).drop(columns=_UNWANTED)
    chosen = pd.DataFrame(balances, ["partner_weight", "word_weight"]).T
    return table.join(chosen, on="system")


TABLES = {"hybrid-controls": controls}
