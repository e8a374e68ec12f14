"""Tables of results, made ready for a chart or for a sentence of prose."""

from collections.abc import Iterable

import pandas as pd

from kmr._support.lazy import lazy_names
from kmr.testbed.experiment.systems import SYSTEMS
from kmr.testbed.reports import quoted

_LABELS = {
    "thesis": "thesis: its own rules",
    "induced": "induced: its method, our data",
    "gain": "gain rules: kept if they help",
    "na": "na: the parser of Na (2015)",
    "reverse": "reverse: say it backwards",
    "starter": "starter: a few written rules",
    "precedence": "precedence: learned rules",
    "tree": "tree: a learned tree",
    "tree-orders": "tree-orders: its four best orders",
    "best": "best: tree and rules together",
    "thesis-PI": "only phrase-internal moves",
    "thesis-CI": "only clause-internal moves",
    "thesis-CE": "only clause-external moves",
    "thesis-O": "only deletions",
    "thesis-CI-CE": "both kinds of clause move",
    "thesis-PI-CI-CE": "all moves, no deletions",
}


def at_limit(results: pd.DataFrame, limit: int, by: str = "system") -> pd.DataFrame:
    """Return the rows for one distortion limit, indexed by the column `by`."""
    return results[results.distortion == limit].set_index(by)


def described(results: pd.DataFrame) -> pd.DataFrame:
    """Spell out the systems of a table. † marks those designed on the tuning set."""

    def label(name: str) -> str:
        designed = name in SYSTEMS and SYSTEMS[name].designed_on
        return _LABELS.get(name, name) + (" †" if designed else "")

    return results.assign(system=results.system.map(label))


def listed(names: Iterable[object]) -> str:
    """Names of systems for prose, in code font.

    >>> listed(["gain", "tree", "best"]), listed(["tree"]), listed([])
    ('`gain`, `tree` and `best`', '`tree`', 'none')
    """
    *others, last = [f"`{name}`" for name in names] or ["none"]
    return f"{', '.join(others)} and {last}" if others else last


def quoted_gains() -> pd.DataFrame:
    """The thesis's Tables 23 to 25 in the shape of ours: system, distortion, bleu and gain."""
    trials = pd.concat(map(quoted, ["table-23-movement-types", "table-24-combinations"]))
    final = quoted("table-25-comparison").set_index("work").final_bleu["the thesis"]
    last = pd.DataFrame({"system": ["thesis"], "distortion": 6, "bleu": final})
    rows = pd.concat([trials[last.columns], last]).drop_duplicates()
    rows = rows.sort_values("system", key=lambda names: names == "thesis", kind="stable")
    base = rows.distortion.map(rows[rows.system == "base"].set_index("distortion").bleu)
    return rows.assign(gain=rows.bleu - base).query("system != 'base'").reset_index(drop=True)


# Released in this module, and since moved.
__getattr__ = lazy_names("kmr.display", {"best_units": "_beyond_the_thesis"})
