"""Comparing reorderers by their order alone, which needs no decoder."""

import pandas as pd

from kmr.align.order import oracle_order, order_scores
from kmr.errors import KmrError
from kmr.reorder.reordering import Reordering, reorder_with
from kmr.rules.retention import without_stray_links
from kmr.testbed.corpus.split import PARTS
from kmr.testbed.experiment.study import Study
from kmr.testbed.experiment.systems import Systems, chosen_systems


def word_order(study: Study, systems: Systems, part: str = "tune") -> pd.DataFrame:
    """How near to English order each system brings one `part` of `study`: train, tune or test.

    `systems` is as for `run`. A row has the `order_scores`, and the share of links that deletion
    left. The last row, `oracle`, sorts by the links themselves: a ceiling, not a system.
    """
    if part not in PARTS:
        raise KmrError(f"there is no part {part!r}; choose from {', '.join(PARTS)}")
    korean = list(study.packed(part).korean)
    found = study.packed_links if part == "train" else study.held_out_links(part)
    links = list(map(without_stray_links, korean, found))
    orders = {}
    for name, system in chosen_systems(systems).items():
        if system.analysis != study.analysis:
            raise KmrError(f"{name} has tokens of its own, which this study's links do not fit")
        reorderer = system.front_end(system.study(study)).reorderer
        orders[name] = [reorder_with(reorderer, sentence) for sentence in korean]
    pairs = zip(korean, links, strict=True)
    orders["oracle"] = [Reordering(ko, oracle_order(len(ko), its)) for ko, its in pairs]
    rows = []
    for name, reorderings in orders.items():
        carried = [each.carry(its) for each, its in zip(reorderings, links, strict=True)]
        kept = sum(map(len, carried)) / max(1, sum(map(len, links)))
        rows.append({"system": name, **order_scores(carried)._asdict(), "links_kept": kept})
    return pd.DataFrame(rows)
