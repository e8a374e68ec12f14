"""The exercises of notebook 00."""

import pandas as pd

from kmr.display.checks._answers import as_positions, as_words, expect
from kmr.display.sentences import gloss_line
from kmr.reorder.reordering import Reordering
from kmr.sentence import Sentence


def english_order(answer: object, sentence: Sentence) -> None:
    order = as_positions(answer)
    reads = f"Yours reads: {gloss_line(Reordering(sentence, tuple(order)).result)}."
    spoken = [at for at, each in enumerate(sentence) if each.tag not in ("JX", "JKO", "EF")]
    expect(set(order) <= set(spoken), f"{reads} Leave out the cards whose gloss is in brackets.")
    expect(len(order) == len(spoken), f"{reads} A card that has an English word is missing.")
    subject, *rest = spoken
    expect(order == [subject, *reversed(rest)], f"{reads} That is not yet the English order.")


def small_effect(answer: object, intervals: dict[str, tuple[float, float]]) -> None:
    letters = [word.upper() for word in as_words(answer)]
    expect(len(letters) == 1 and letters[0] in intervals, "Give one of the letters.")
    low, high = intervals[letters[0]]
    expect(low <= 0 <= high, "That one leaves out zero. A gain can be small, and still be clear.")
    expect(high - low < 1, "That one settles nothing. How large a gain does it still allow?")


def no_clear_gain(answer: object, results: pd.DataFrame) -> None:
    """Exercise 2 of an earlier edition, which a student's copy may still hold."""
    names = {word.rstrip(":") for word in as_words(answer)}
    low = results[results.distortion == 0].set_index("system").gain_low.dropna()
    expect(len(names) == 1 and names <= set(low.index), "Give one name from the chart.")
    hint = "Its whole line at limit 0 is right of zero. A gain can be small, and still be clear."
    expect(low[names.pop()] <= 0, hint)
