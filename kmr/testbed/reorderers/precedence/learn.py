"""Learning precedence rules from word links, greedily, as Brill's tagger learns."""

import heapq
from collections.abc import Iterable, Sequence
from dataclasses import replace
from statistics import median_low

from kmr._support.progress import progress
from kmr.errors import KmrError
from kmr.sentence import Links, Sentence
from kmr.testbed.reorderers.precedence.draft import STRENGTHS, Draft, Gain, learned_rule
from kmr.testbed.reorderers.precedence.notation import starter_rules
from kmr.testbed.reorderers.precedence.rule import DROP, PrecedenceRule
from kmr.testbed.reorderers.precedence.sample import Sample
from kmr.testbed.reorderers.precedence.scores import NEIGHBOUR_WEIGHT, TreeScorer
from kmr.testbed.reorderers.precedence.search import PLACES, Search, merit

LEAST_GAIN = 6 * NEIGHBOUR_WEIGHT
USUAL = 200  # fewer rules than this are the first of these, so that one list gives the whole curve
SPARE = 1.2  # this many times as many rules are found, and the weakest are let go


def learn_precedence(
    korean: Sequence[Sentence],
    links: Sequence[Links],
    max_rules: int = USUAL,
    seed: int = 1,
    start: Iterable[PrecedenceRule] | None = None,
) -> tuple[PrecedenceRule, ...]:
    """Learn rules that put sentences into the order of their links, the most useful first.

    Rules are looked for in four fifths of the pairs, and must also gain on the other fifth.

    Args:
        korean: The tagged sentences. Another language's tags will do.
        links: Each sentence's links, as (its position, the translation's position).
        max_rules: The most rules to give. A small corpus supports fewer.
        seed: Chooses the held-out pairs, and the sample of a large corpus.
        start: Rules to improve on, by default the starter set. Those that do not improve the
            order are let go, as `drop` rules always are.

    Returns:
        The rules. Each has the `count` of gaps that it decides in the sample, and its `gain`:
        what the list would lose without it, in percent of a perfect order score.
    """
    if max_rules < 1:
        raise KmrError(f"ask for at least one rule, not {max_rules}")
    given = starter_rules() if start is None else tuple(start)
    given = tuple(replace(rule, line=None) for rule in given if rule.action != DROP)
    needed = [word for r in given for c in r.conditions for word in (c.place.among, *c.words)]
    sample = Sample(korean, links, seed, needed + [place.among for place in PLACES])
    draft = Draft(sample, TreeScorer(sample.starts, sample.trusted_english()))
    for rule in given:
        draft.append(rule)

    search, wanted = Search(sample), len(given) + int(SPARE * max(max_rules, USUAL))
    with progress("Learning precedence rules", wanted) as advance:
        floor = 0.0
        while (before := len(draft.rules)) < wanted:
            best = _add_rules(draft, search, floor, wanted)
            if not best and not floor:
                break
            floor = best / 4
            advance(len(draft.rules) - before)
            _refit(draft)
    _prune(draft, given)
    draft.become(_most_useful_first(draft))
    _prune(draft, given)
    draft.become(draft.rules[:max_rules])
    return tuple(
        replace(
            rule,
            count=len(share.gaps),
            gain=round(100 * sum(draft.worth(share)) / draft.score.perfect, 4),
            comment=rule.comment or rule.english,
        )
        for rule, share in zip(draft.rules, draft.shares(), strict=True)
    )


def _is_sound(gain: Gain) -> bool:
    return gain.searched >= LEAST_GAIN and gain.held_out > 0


def _add_rules(draft: Draft, search: Search, floor: float, wanted: int) -> float:
    """Add the best proposals, down to half the merit of the first, and return that merit."""
    proposals = search.proposals(draft.lone_changes(), floor)
    queue = [(-guess, n, rule) for n, (rule, guess) in enumerate(proposals.items())]
    heapq.heapify(queue)
    best = 0.0
    while queue and len(draft.rules) < wanted and -queue[0][0] >= max(best, LEAST_GAIN) / 2:
        _, n, rule = heapq.heappop(queue)
        # A guess takes each gap alone, and knows nothing of the rules added since it was made.
        gain = draft.trial(draft.gaps(rule), rule.power)
        if _is_sound(gain):
            true = merit(gain.searched, rule.conditions)
            if queue and true < -queue[0][0]:
                heapq.heappush(queue, (-true, n, rule))
            else:
                draft.append(rule)
                best = best or true
    return best


def _refit(draft: Draft) -> None:
    """Give each rule the strength that suits it best, now that others have been added."""
    changes = draft.lone_changes()
    for number, share in enumerate(draft.shares()):
        rule = draft.rules[number]
        other = learned_rule(rule.conditions, STRENGTHS[changes[share.gaps].sum(0).argmax()])
        if changes[share.gaps, other.strength].sum() and _is_sound(
            draft.trial(share.gaps, other.power)
        ):
            draft.trial(share.gaps, other.power, keep=True)
            draft.rules[number] = other


def _prune(draft: Draft, given: tuple[PrecedenceRule, ...]) -> None:
    """Let go of rules that others have undone, and then of those that only undid them."""
    while True:
        worths = zip(draft.rules, map(draft.worth, draft.shares()), strict=True)
        idle = [
            (sum(worth), number)
            for number, (rule, worth) in enumerate(worths)
            if not (sum(worth) > 0 if rule in given else _is_sound(worth))
        ]
        if not idle:
            return
        del draft.rules[min(idle)[1]]
        draft.become(draft.rules)


def _most_useful_first(draft: Draft) -> list[PrecedenceRule]:
    """Peel off the rule that is missed least, and put it last; then the next, and so on.

    Rules work in teams, so choosing from the front would pass over the most basic ones. A rule that
    moves down overrides those that it passes, so it moves only if that does next to no harm.
    """
    whole = Draft(draft.sample, draft.score)
    for rule in draft.rules:
        whole.append(rule)
    last: list[PrecedenceRule] = []
    while draft.rules:
        rest = list(draft.rules)
        worths = [sum(draft.worth(share)) for share in draft.shares()]
        target = len(rest) - max(1, len(rest) // 10)
        harmless = max(median_low(worths), 0) / 10
        for _, rule in sorted(zip(worths, draft.rules, strict=True), key=lambda each: each[0]):
            others = [other for other in rest if other is not rule]
            if sum(whole.become([*others, rule, *last])) < -harmless:
                whole.become(rest + last)
                continue
            rest, last = others, [rule, *last]
            if len(rest) == target:
                break
        draft.become(rest)
    return last
