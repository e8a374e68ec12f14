"""Checks for build/build-2-phrases.ipynb."""

from collections import Counter
from collections.abc import Mapping
from itertools import combinations, product

from kmr.display.checks._answers import expect
from kmr.display.checks._build import Function, call, close

PARK = "na gongwon e ga", "i go to the park", [(0, 0), (1, 4), (2, 2), (3, 1)]
CASES = [
    (*PARK, 5),
    (*PARK, 2),
    ("a b c", "x y", [(0, 0), (2, 1)], 3),  # b has no link
    ("a b c", "x y", [(0, 0), (2, 1)], 2),
    ("a b c", "x y z", [(0, 0), (1, 0), (2, 1), (2, 2)], 3),  # two share a word, one has two
    ("a", "v w x y z", [(0, 2)], 4),  # unlinked words up to both ends
    ("a b", "x y", [], 2),
]
ERRORS: dict[type, str] = {
    ValueError: "A Korean run may have no link at all. Skip it before you take `min` or `max`.",
    IndexError: "A run may not reach past either end of its sentence.",
}


def extract(function: Function) -> None:
    for korean, english, links, longest in CASES:
        _compare(function, korean.split(), english.split(), links, longest)
    twice = [*call(function, ["a", "a"], ["x", "x"], [(0, 0), (1, 1)], 1)]
    expect(len(twice) == 2, "A pair found in two places must be listed twice: use no set.")


def _compare(
    function: Function,
    korean: list[str],
    english: list[str],
    links: list[tuple[int, int]],
    longest: int,
) -> None:
    found = [*call(function, korean, english, links, longest, errors=ERRORS)]
    expect(
        all(isinstance(x, tuple) and [*map(type, x)] == [tuple, tuple] for x in found),
        "Return a list of pairs of tuples, such as (('e',), ('to', 'the')). A slice of a list is "
        "a list, so wrap it in `tuple(...)`.",
    )
    case = f"For {' '.join(korean)} / {' '.join(english)}, links {links} and longest={longest},"
    times, boxes = Counter(found), set()
    for (a, b), (c, d) in product(*(combinations(range(len(x) + 1), 2) for x in (korean, english))):
        pair = tuple(korean[a:b]), tuple(english[c:d])
        boxes.add(pair)
        named = f"{' '.join(pair[0])} / {' '.join(pair[1])}"
        inside = [(i, j) for i, j in links if a <= i < b and c <= j < d]
        faults = {
            "no link joins the two": not inside,
            "its English leaves out a word that its Korean is linked to. A slice stops before "
            "its end, so the end must be past `last`": any(
                a <= i < b and not c <= j < d for i, j in links
            ),
            "one of its English words is linked to a token outside its Korean": any(
                c <= j < d and not a <= i < b for i, j in links
            ),
            "neither side may be longer than `longest`": max(b - a, d - c) > longest,
        }
        fault = next((text for text, holds in faults.items() if holds), None)
        if fault:
            expect(not times[pair], f"{case} you gave '{named}', but {fault}.")
            continue
        if not {c, d - 1} <= {j for _, j in inside}:
            why = "The English run may take in unlinked words, on either side."
        elif not {a, b - 1} <= {i for i, _ in inside}:
            why = "A Korean run may begin or end with an unlinked token."
        elif d == len(english) and found and all(run[-1:] != (english[-1],) for _, run in found):
            why = "None of your pairs has the last English word. `right` may be len(english)."
        elif b - a == 1 and b < len(korean):
            why = (
                "Check the ends of your ranges. A Korean run may be one token, `start` may be 0, "
                "`left` may equal `first`, and `right` may equal `last + 1`."
            )
        else:
            why = "Try every Korean run, up to `longest` tokens long and up to the last token."
        expect(times[pair], f"{case} you missed '{named}'. {why}")
        expect(
            times[pair] == 1,
            f"{case} you gave '{named}' {times[pair]} times. List it once. Does `stop` or `right` "
            "run past the end of its sentence? Python cuts such a slice short, with no error.",
        )
    for pair in times.keys() - boxes:
        expect(False, f"{case} you gave {pair}, which is not a Korean run and an English run.")


def estimate(function: Function) -> None:
    e, eseo, to, at = ("e",), ("eseo",), ("to",), ("at",)
    table = call(function, [(e, to), (e, at), (eseo, at), (e, to), (e, to)])
    expect(
        isinstance(table, Mapping) and all(isinstance(row, Mapping) for row in table.values()),
        "Return a dictionary of dictionaries, so that table[korean][english] is a probability.",
    )
    expect(to not in table, "The outer key is the Korean phrase, and the inner one the English.")
    expect({*table} == {e, eseo}, "The table needs a key for each Korean phrase, as a tuple.")
    expect({*table[e]} == {to, at}, "Keep every translation of a phrase, not just one.")
    expect({*table[eseo]} == {at}, "Give each Korean phrase only its own translations.")
    mistakes = {
        1 / 2: "A pair that was found three times must count three times.",
        3: "Those are counts. Divide each by the total count of its Korean phrase.",
        3
        / 2: "Divide by how often the Korean phrase was found, not by its number of translations.",
        3 / 5: "Divide by the count of this Korean phrase, not by that of all the pairs.",
        1: "Divide by the count of the Korean phrase, not by that of the English.",
    }
    value = table[e][to]
    for wrong, hint in mistakes.items():
        expect(not close(value, wrong), f"You give e / to {wrong:g}, and it should be 3/4. {hint}")
    expect(value > 0, "Return probabilities. The next cell takes their logarithms.")
    expect(
        close(value, 3 / 4) and close(table[e][at], 1 / 4) and close(table[eseo][at], 1),
        f"The case above should give 3/4, 1/4 and 1. You gave {dict(table)}.",
    )
