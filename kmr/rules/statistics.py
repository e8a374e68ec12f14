"""Count links and rules in any corpus, as the thesis's Tables 6 and 14 do."""

from collections import Counter
from collections.abc import Iterable
from functools import partial

import pandas as pd

from kmr.align.symmetrize import HEURISTICS, symmetrize
from kmr.analysis.english import penn_tags
from kmr.rules.batches import map_batches
from kmr.rules.retention import LinkedPair, Verdict, _suggestion, stray_links, suggestions
from kmr.rules.rule import Rule


def verdicts(pairs: Iterable[LinkedPair], *, as_printed: bool = False) -> pd.DataFrame:
    """Count the functional morphemes of each tag that got each verdict of section 4.1.1.

    Args:
        pairs: Training pairs with their links, such as `Study.linked_pairs()`.
        as_printed: Discard an ending that is linked to the full stop, as Table 5 does, rather than
            take it for untranslated. See `kmr.rules.retention.stray_links`.
    """
    counts = Counter(
        (pair.korean[found.position].tag, found.verdict)
        for pair in pairs
        for found in suggestions(pair, as_printed=as_printed)
    )
    return _verdict_table(counts)


def _verdict_table(counts: Counter[tuple[str, Verdict]]) -> pd.DataFrame:
    rows = [
        (tag, verdict.value, verdict.usable, counts[tag, verdict])
        for tag in sorted({tag for tag, _ in counts})
        for verdict in Verdict
    ]
    return pd.DataFrame(rows, columns=["tag", "verdict", "usable", "morphemes"])


def retention(verdict_counts: pd.DataFrame) -> pd.DataFrame:
    """Count the morphemes of each tag whose links rules can learn from (the thesis's Table 6).

    Args:
        verdict_counts: The table that `verdicts` gives.

    Returns:
        A row for each tag, and a total. `used` and `percent` count a morpheme with no link as
        usable, as the thesis does; `translated` and `percent_translated` leave it out.
    """
    used = verdict_counts.morphemes.where(verdict_counts.usable, 0)
    translated = used.where(verdict_counts.verdict != Verdict.UNLINKED.value, 0)
    counts = pd.DataFrame(
        {"total": verdict_counts.morphemes, "used": used, "translated": translated}
    )
    table = counts.groupby(verdict_counts.tag).sum()
    table.loc["total"] = table.sum()
    return table.assign(
        percent=100 * table.used / table.total,
        percent_translated=100 * table.translated / table.total,
    ).reset_index()


def _retention_by_heuristic(pairs: Iterable[LinkedPair], as_printed: bool) -> pd.DataFrame:
    """Count the links, and the usable morphemes, that each of the nine symmetrisations leaves."""
    links: Counter[str] = Counter()
    counts: dict[str, Counter[tuple[str, Verdict]]] = {name: Counter() for name in HEURISTICS}
    for its_links, its_counts in map_batches(partial(_judge_nine_ways, as_printed), pairs):
        links += its_links
        for (heuristic, verdict), count in its_counts.items():
            counts[heuristic]["any tag", verdict] += count
    totals = {name: retention(_verdict_table(counts[name])).iloc[-1] for name in HEURISTICS}
    return pd.DataFrame(
        {"heuristic": name, "links": links[name], **totals[name].drop("tag")} for name in totals
    )


def _judge_nine_ways(
    as_printed: bool, pairs: list[LinkedPair]
) -> tuple[Counter[str], Counter[tuple[str, Verdict]]]:
    """Count links and verdicts by heuristic. Most heuristics agree, so no case is judged twice."""
    sizes: Counter[str] = Counter()
    found = []
    for pair in pairs:
        tags = penn_tags(pair.english)
        functional = [at for at, morpheme in enumerate(pair.korean) if morpheme.functional]
        judged: dict[object, list[Verdict]] = {}
        for heuristic in HEURISTICS:
            links = symmetrize(pair.korean_chose, pair.english_chose, heuristic)
            stray = [] if as_printed else stray_links(pair.korean, links)
            case = tuple([link for link in links if link[0] in functional]), tuple(stray)
            if case not in judged:
                joined = pair._replace(links=links)
                judged[case] = [_suggestion(joined, at, tags, stray).verdict for at in functional]
            sizes[heuristic] += len(links)
            found += [(heuristic, verdict) for verdict in judged[case]]
    return sizes, Counter(found)


def rule_table(rules: Iterable[Rule]) -> pd.DataFrame:
    """Return a table with a row for each rule, to search and sort."""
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
    """List the tags and morphemes that each movement applies to (the thesis's Table 14)."""

    def listed(values: pd.Series) -> str:
        return ", ".join(sorted(set(values)))

    table = rule_table(rules).reindex(columns=["type", "movement", "rule", "tag", "form"])
    groups = table.groupby(["type", "movement"])
    summary = groups.agg(rules=("rule", "size"), tags=("tag", listed), morphemes=("form", listed))
    return summary.reset_index()
