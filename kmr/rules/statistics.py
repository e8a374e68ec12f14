"""Tables about links and rules, for any corpus: the thesis's Tables 6 and 14."""

from collections import Counter
from collections.abc import Iterable

import pandas as pd

from kmr.rules.retention import LinkedPair, Verdict, suggestions
from kmr.rules.rule import Rule


def verdicts(pairs: Iterable[LinkedPair]) -> pd.DataFrame:
    """How many functional morphemes of each tag got each verdict."""
    counts = Counter(
        (pair.korean[found.position].tag, found.verdict)
        for pair in pairs
        for found in suggestions(pair)
    )
    rows = [
        (tag, verdict.value, verdict.usable, counts[tag, verdict])
        for tag in sorted({tag for tag, _ in counts})
        for verdict in Verdict
    ]
    return pd.DataFrame(rows, columns=["tag", "verdict", "usable", "morphemes"])


def retention(verdict_counts: pd.DataFrame) -> pd.DataFrame:
    """Table 6, from `verdicts`. `translated` leaves out the usable morphemes that have no link."""
    used = verdict_counts.morphemes * verdict_counts.usable
    translated = used * (verdict_counts.verdict != Verdict.UNLINKED.value)
    counts = pd.DataFrame(
        {"total": verdict_counts.morphemes, "used": used, "translated": translated}
    )
    table = counts.groupby(verdict_counts.tag).sum()
    table.loc["total"] = table.sum()
    return table.assign(
        percent=100 * table.used / table.total,
        percent_translated=100 * table.translated / table.total,
    ).reset_index()


def rule_table(rules: Iterable[Rule]) -> pd.DataFrame:
    """One row for each rule, to search and sort."""
    table = pd.DataFrame(
        {
            "tag": rule.tag,
            "form": rule.form,
            "rule": str(rule),
            "features": len(rule.context),
            "type": rule.movement.major_type,
            "movement": rule.movement.value,
            "count": rule.count,
            "english": rule.english,
            "gain": rule.gain,
        }
        for rule in rules
    )
    return table.dropna(axis="columns", how="all")


def movement_summary(rules: Iterable[Rule]) -> pd.DataFrame:
    """Table 14: the tags and morphemes that each movement applies to."""

    def listed(values: pd.Series) -> str:
        return ", ".join(sorted(set(values)))

    groups = rule_table(rules).groupby(["type", "movement"])
    summary = groups.agg(rules=("rule", "size"), tags=("tag", listed), morphemes=("form", listed))
    return summary.reset_index()
