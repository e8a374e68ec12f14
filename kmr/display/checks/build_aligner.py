"""Checks for build/build-1-aligner.ipynb."""

from collections.abc import Mapping

from kmr.display.checks._answers import expect
from kmr.display.checks._build import Function, call, close

Table = dict[tuple[str, str], float]
TINY = [(["mul", "masi"], ["drink", "water"]), (["uyu", "masi"], ["drink", "milk"])]
ERRORS: dict[type, str] = {
    ZeroDivisionError: "Before the first round every t must be the same, and above zero.",
    KeyError: "A key is (token, word), Korean first. Before the first round, every one needs a t. "
    "Make the new t only when all the pairs are counted.",
}


def _table(water: float, drink: float) -> Table:
    """Make the tiny corpus's table from t[mul, water] and t[masi, drink]."""
    table = {("masi", "drink"): drink}
    for token, word in ("mul", "water"), ("uyu", "milk"):
        table |= {
            (token, word): water,
            (token, "drink"): 1 - water,
            ("masi", word): (1 - drink) / 2,
        }
    return table


def _matches(t: Table, wanted: Table) -> bool:
    return all(close(t.get(key, 0), wanted.get(key, 0)) for key in {*t, *wanted})


def model1(function: Function) -> None:
    first, second, third = _table(1 / 2, 1 / 2), _table(4 / 7, 3 / 5), _table(16 / 25, 9 / 13)
    t = call(function, TINY, 1, errors=ERRORS)
    expect(isinstance(t, Mapping), "Return the dictionary t.")
    expect(("water", "mul") not in t, "A key is (token, word): the Korean comes first.")
    expect(("mul", "water") in t, "After one round t should have the key ('mul', 'water').")
    expect(("uyu", "milk") in t, "The second pair is missing. Is the `return` inside a loop?")
    for token in "mul", "masi":
        total = sum(value for key, value in t.items() if key[0] == token)
        expect(
            close(total, 1),
            f"After one round the entries for {token} add up to {total:.3g}, not 1. In step 2, "
            "divide each count by the total of its Korean token, not of its English word.",
        )
    expect(not _matches(t, second), "With rounds=1 you ran two rounds.")
    expect(
        _matches(t, first),
        f"After round 1, t['masi', 'drink'] should be 1/2, not {t.get(('masi', 'drink'), 0):.3g}. "
        "Start with equal values, and change t only when all the pairs are counted.",
    )

    t = call(function, TINY, 2, errors=ERRORS)
    mistakes = [
        (
            first,
            "Round 2 changed nothing. Each round must share the words out by the last one's t.",
        ),
        (_table(7 / 13, 6 / 11), "Round 1's counts are still there in round 2. Start from zero."),
        (
            _table(1 / 2, 2 / 3),
            "The shares of one English word must add up to 1. Divide each t[token, word] by the "
            "sum of that word's t over the Korean tokens of the pair.",
        ),
    ]
    for wrong, hint in mistakes:
        expect(not _matches(t, wrong), hint)
    expect(
        _matches(t, second),
        f"After round 2, t['mul', 'water'] should be 4/7, not {t.get(('mul', 'water'), 0):.3g}. "
        "Print your shares and counts, and compare them with the tables above.",
    )
    expect(_matches(call(function, TINY, 3), third), "Two rounds are right, but three are not.")

    repeats = [(["a", "a", "b"], ["x"]), (["a", "b"], ["y", "y"])]
    expect(
        _matches(
            call(function, repeats, 1, errors=ERRORS),
            {("a", "x"): 2 / 5, ("a", "y"): 3 / 5, ("b", "x"): 1 / 4, ("b", "y"): 3 / 4},
        ),
        f"The tiny corpus is right, but one round on {repeats} is not: t['a', 'x'] should be 2/5. "
        "A token or word that stands twice counts twice, and each word shares out exactly 1.",
    )


def best_links(function: Function) -> None:
    rows = {
        "NULL": {"drink": 0.1, "the": 0.5, "water": 0.1, "up": 0.2},
        "mul": {"drink": 0.2, "the": 0.1, "water": 0.7, "up": 0.0},
        "masi": {"drink": 0.5, "the": 0.1, "water": 0.2, "up": 0.2},
        "uyu": {"drink": 0.3, "the": 0.3, "water": 0.2, "up": 0.1},
    }
    t = {(token, word): value for token, row in rows.items() for word, value in row.items()}
    errors: dict[type, str] = {KeyError: "A key is (token, word): two strings, Korean first."}

    def links(korean: str, english: str) -> list[tuple[int, int]]:
        found = [*call(function, korean.split(), english.split(), t, errors=errors)]
        expect(
            all(isinstance(x, tuple) and [*map(type, x)] == [int, int] for x in found),
            "Return a list of tuples (i, j), which hold positions and not words.",
        )
        return sorted(found)

    found = links("uyu mul masi", "drink water")
    expect(found != [(0, 2), (1, 1)], "A link is (i, j): the Korean position comes first.")
    expect(found != [(2, 1), (3, 0)], "Korean positions count from 0, and NULL has none.")
    expect(len(found) <= 2, "Each English word chooses one token. A token does not choose.")
    expect(
        found == [(1, 1), (2, 0)],
        f"For uyu mul masi / drink water you gave {found}. Link each word to the token with "
        "the highest t[token, word], wherever it stands.",
    )
    expect(
        links("mul masi", "drink the water") == [(0, 2), (1, 0)],
        "t['NULL', 'the'] is higher than any token's, so 'the' should have no link.",
    )
    expect(
        links("mul masi", "water drink water") == [(0, 0), (0, 2), (1, 1)],
        "Both words 'water' of 'water drink water' need a link. `english.index` finds only the "
        "first, so use `enumerate`. Two words may choose the same token.",
    )
    expect(links("mul mul", "water") == [(0, 0)], "Of two equally good tokens, take the first.")
    expect(links("mul masi", "up") == [(1, 0)], "NULL wins only if it is higher, not in a tie.")
