"""The exercises of notebook 09."""

from itertools import pairwise

from kmr.display.checks._answers import as_positions, as_reorderer, expect, expect_to_fire
from kmr.display.sentences import gloss_line
from kmr.reorder.by_rules import RuleReorderer
from kmr.rules.notation import thesis_rules
from kmr.rules.rule import Rule
from kmr.sentence import Sentence


def move_the_verb(answer: object, sentence: Sentence) -> None:
    given = as_reorderer(answer).rules
    theirs = [rule for rule in given if isinstance(rule, Rule)]
    expect(len(theirs) == len(given), "Use the thesis's notation here, with -> and a movement.")
    reorderer = RuleReorderer([*thesis_rules(), *theirs])
    expect_to_fire(theirs, reorderer, [sentence])
    result = reorderer.reorder(sentence).result
    tags = [morpheme.tag for morpheme in result if not morpheme.functional]
    hint = f"Yours reads: {gloss_line(result)} The verb belongs just after the subject."
    expect(tags[:2] == ["NP", "VV"], hint)


def tangle(answer: object) -> None:
    order = as_positions(answer)
    expect(sorted(order) == [0, 1, 2, 3], "Use each of 0, 1, 2 and 3 once.")
    # Any three items can be sorted, so four can as soon as two neighbours can be joined.
    for left, right in pairwise(order):
        hint = (
            f"A tree can make that. It starts by joining {left} and {right}, which are neighbours."
        )
        expect(abs(left - right) > 1, hint)
