"""Score reorderers by their order alone, which needs no decoder."""

from collections.abc import Iterable, Mapping, Sequence

import pandas as pd

from kmr.align.order import oracle_order, order_scores
from kmr.reorder.reordering import Reorderer, Reordering, reorder_with
from kmr.rules.retention import without_stray_links
from kmr.sentence import Links, Sentence


def order_table(
    korean: Sequence[Sentence], all_links: Iterable[Links], reorderers: Mapping[str, Reorderer]
) -> pd.DataFrame:
    """Give a row of `order_scores` for each reorderer, and one for the order of the links."""
    links = list(map(without_stray_links, korean, all_links))
    orders = {
        name: [reorder_with(reorderer, sentence) for sentence in korean]
        for name, reorderer in reorderers.items()
    }
    pairs = zip(korean, links, strict=True)
    orders["oracle"] = [Reordering(ko, oracle_order(len(ko), its)) for ko, its in pairs]
    rows = []
    for name, reorderings in orders.items():
        carried = [each.carry(its) for each, its in zip(reorderings, links, strict=True)]
        kept = sum(map(len, carried)) / max(1, sum(map(len, links)))
        rows.append({"system": name, **order_scores(carried)._asdict(), "links_kept": kept})
    return pd.DataFrame(rows)
