"""Checks for build/build-3-language-model.ipynb."""

from collections import Counter, defaultdict
from numbers import Real

from kmr.display.checks._answers import expect
from kmr.display.checks._build import Function, call, close

TINY = [["drink", "water"], ["drink", "milk"]]
COUNTS: dict[tuple[str, ...], dict[str, int]] = {
    (): {"drink": 2, "water": 1, "milk": 1, "</s>": 2},
    ("<s>",): {"drink": 2},
    ("drink",): {"water": 1, "milk": 1},
    ("water",): {"</s>": 1},
    ("milk",): {"</s>": 1},
    ("<s>", "<s>"): {"drink": 2},
    ("<s>", "drink"): {"water": 1, "milk": 1},
    ("drink", "water"): {"</s>": 1},
    ("drink", "milk"): {"</s>": 1},
}


def count_ngrams(function: Function) -> None:
    for order in 2, 3, 1:
        errors: dict[type, str] = {TypeError: "A key cannot be a list. Use `tuple(...)`."}
        counts = call(function, TINY, order, errors=errors)
        expect(
            isinstance(counts, defaultdict) and counts.default_factory is Counter,
            "Return a `defaultdict(Counter)`, as the starter does. Exercise 2 relies on it.",
        )
        found = {history: dict(+row) for history, row in counts.items() if +row}
        wanted = {history: row for history, row in COUNTS.items() if len(history) < order}
        case = f"With order={order},"
        expect(all(isinstance(key, tuple) for key in found), "A history is a tuple, as ('drink',).")
        expect(() in found, f"{case} the empty history () is missing. Count the shorter ones too.")
        expect("<s>" not in found[()], "<s> is only ever history. Do not count it as a word.")
        expect("</s>" in found[()], "Count </s> as the last word of each sentence.")
        longest = max(map(len, found))
        expect(
            longest == order - 1,
            f"{case} histories have from 0 to {order - 1} words, but your longest has {longest}.",
        )
        for history in [*wanted, *found]:
            hint = "Compare it with the table above."
            if "<s>" in history:
                hint = "Put order - 1 copies of <s> before each sentence."
            expect(
                found.get(history) == wanted.get(history),
                f"{case} counts[{history}] should be {wanted.get(history, 'empty')}, "
                f"and is {found.get(history, 'empty')}. {hint}",
            )


def probability(function: Function) -> None:
    errors: dict[type, str] = {
        ZeroDivisionError: "A history that was never seen has a total of 0. Return `lower` then.",
        RecursionError: "Stop at the empty history, where `lower` is the floor.",
    }

    def check(
        word: str,
        history: str,
        wanted: float,
        hint: str,
        *mistakes: tuple[float, str],
        d: float = 0.5,
    ) -> None:
        counts = defaultdict(Counter, {key: Counter(row) for key, row in COUNTS.items()})
        before = tuple(history.split())
        value = call(function, word, before, counts, d, errors=errors)
        expect(isinstance(value, Real), "Return one number.")
        expect(value >= 0, "Return a probability: no logarithm, and no count below 0 (use `max`).")
        hint = next((text for wrong, text in mistakes if close(value, wrong)), hint)
        expect(
            close(value, wanted),
            f"With discount={d}, {word!r} after {before} should get {wanted:.4f}, "
            f"and gets {value:.4f}. {hint}",
        )

    check(
        "water", "", 3 / 20, "Work through the first line of the table above.",
        (1 / 5, "That is the floor alone. Mix it with the word's own count."),
        (1 / 6, "Take the discount off the count. The floor is 1 / (known words + 1)."),
        (1 / 12, "That is only what the word keeps. Add its share of what was freed."),
        (1 / 10, "Every kind of word gives up one discount, so multiply by `kinds`."),
        (11 / 60, "`kinds` counts different words, and `total` counts them with their repeats."),
        (7 / 30, "Take the discount off the word's own count."),
        (17 / 60, "Multiply `lower` by the share that was freed."),
    )  # fmt: skip
    check("tea", "", 1 / 15, "A word that was never seen keeps 0, and still gets its share.")
    check(
        "water", "drink", 13 / 40, "Work through the table above.",
        (3 / 20, "You ignore the history."),
        (7 / 20, "`lower` is the floor only for the empty history. Otherwise call yourself."),
        (1 / 3, "`lower` is itself discounted. Get it by calling your own function."),
    )  # fmt: skip
    check("drink", "drink", 19 / 120, "A word not seen after this history keeps 0, and no less.")
    check("drink", "<s>", 199 / 240, "`kinds` counts different words, without their repeats.")
    check("water", "<s> drink", 33 / 80, "Shorten a history at its far end: history[1:].")
    check("water", "tea drink", 13 / 40, "For a history that was never seen, return `lower`.")
    check("water", "drink", 199 / 480, "Pass `discount` on, and use it.", d=0.25)
