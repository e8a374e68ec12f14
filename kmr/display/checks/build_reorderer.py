"""Checks for build/build-5-reorderer.ipynb."""

from kmr.display.checks._answers import expect
from kmr.display.checks._build import Function, call

Rules = set[tuple[str, str]]
TINY = [
    (["subject", "object", "verb"], [0, 2, 1]),
    (["subject", "where", "verb"], [0, 2, 1]),
    (["subject", "where", "object", "verb"], [0, 3, 2, 1]),
    (["subject", "object", "verb"], [2, 0, 3]),
]
RULES = {("object", "verb"), ("where", "verb"), ("where", "object")}


def learn_rules(function: Function) -> None:
    def learned(margin: int, *examples: tuple[str, list[int | None]]) -> Rules:
        errors: dict[type, str] = {TypeError: "A place may be None. Such a block has no vote."}
        given = [(labels.split(), places) for labels, places in examples] or TINY
        rules = call(function, given, margin, errors=errors)
        expect(
            isinstance(rules, set | frozenset | list) and all(type(x) is tuple for x in rules),
            "Return a set of tuples (left label, right label).",
        )
        return set(rules)

    rules = learned(1, ("a b", [2, 1]), ("a b", [2, 1]))
    expect(rules != {("b", "a")}, "A rule names its labels in their Korean order, left first.")
    expect(
        rules == {("a", "b")},
        "Twice, the labels a b had the places 2 1. That should give the rule ('a', 'b'), and you "
        f"gave {rules or 'none'}. A pair votes to swap when its left block has the higher place.",
    )
    expect(learned(1, ("a b", [2, 1])), "Votes that just reach the margin are enough: use >=.")
    expect(not learned(2, ("a b", [2, 1])), "One vote is not enough when `margin` is 2.")
    expect(
        not learned(1, ("a b", [2, 1]), ("a b", [1, 2])),
        "One pair for a swap and one against should cancel. A pair in English order votes -1.",
    )
    expect(
        ("a", "c") in learned(1, ("a b c", [2, 3, 1])),
        "Every two blocks of a row vote, not only neighbours.",
    )
    expect(learned(1, ("a b", [1, 0])), "A place of 0 is a place. Test with `is None`.")
    expect(
        learned(1, ("a b", [2, 1]), ("a b", [1, 1]), ("c d", [1, 1])) == {("a", "b")},
        "Two blocks with the same place vote neither way.",
    )
    expect(
        learned(1, ("a b c", [2, None, 1]), ("a c", [None, 1])) == {("a", "c")},
        "A block whose place is None has no vote, but the others of its row still do.",
    )
    expect(
        learned(2, ("a a b", [2, 3, 1])) == {("a", "b")},
        "A label that stands twice in a row votes twice. Loop over positions, not labels.",
    )
    for margin, wanted in (1, RULES), (2, {("where", "verb")}):
        rules = learned(margin)
        expect(rules == wanted, f"With margin={margin}, the case above should not give {rules}.")


def apply_rules(function: Function) -> None:
    def order(labels: str, rules: Rules) -> list[int]:
        errors: dict[type, str] = {IndexError: "Stop when the block has reached the front."}
        found = [*call(function, labels.split(), rules, errors=errors)]
        expect(
            all(type(at) is int for at in found) and sorted(found) == [*range(len(labels.split()))],
            f"For {labels!r} you gave {found}. Return positions, not labels, and each one once.",
        )
        return found

    expect(order("a b", set()) == [0, 1], "With no rules, nothing moves.")
    expect(
        order("a b", {("a", "b")}) == [1, 0],
        "The rule ('a', 'b') should turn the row a b into the order [1, 0].",
    )
    expect(order("b a", {("a", "b")}) == [0, 1], "The rule ('a', 'b') says nothing about b a.")
    found = order("a b c", {("a", "c"), ("b", "c")})
    expect(found != [1, 2, 0], "List the old positions in their new order, not where each goes.")
    expect(found == [2, 0, 1], "In a b c, with rules for both, c should keep hopping to the front.")
    expect(
        order("a b c", {("a", "c")}) == [0, 1, 2],
        "A block stops at the first neighbour that it has no rule for, whatever lies beyond.",
    )
    expect(
        order("a b c", {("a", "b"), ("a", "c")}) == [1, 2, 0],
        "Once b has hopped over a, the neighbour of c is a. Look at labels[order[at - 1]], "
        "not at labels[at - 1].",
    )
    expect(order("a a b", {("a", "b")}) == [2, 0, 1], "Two blocks may have the same label.")
    found = order("subject where object verb", RULES)
    expect(found == [0, 3, 2, 1], f"The case above should give [0, 3, 2, 1], not {found}.")
