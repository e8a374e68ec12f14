"""The exercises of notebook 07."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from kmr.display.checks._answers import as_number, as_words, expect
from kmr.testbed.runs.comparison import _counts
from kmr.testbed.scoring.evaluate import Scorer


def fool(answer: object, reference: str, faithful: str) -> None:
    text = answer if isinstance(answer, str) else " ".join(as_words(answer))
    denies = re.search(r"(?:\b(?:not|never|no|cannot)|n['’]t)\b.*\bmeet", text, re.IGNORECASE)
    expect(denies, "Deny it, with a word such as 'not' or 'never' before 'meet'.")
    yours, theirs = (Scorer([reference]).bleu([output]) for output in (text, faithful))
    expect(yours > theirs, f"It scores {yours:.1f}; beat {theirs:.1f}. Keep long runs unbroken.")


def p_value(answer: object, gains: Sequence[float]) -> None:
    given, share = as_number(answer), np.mean(np.asarray(gains) <= 0)
    expect(0 <= given <= 1, "Give a share between 0 and 1, and not a count.")
    expect(abs(given - share) > 0.006, "That is one side only. Luck can go either way.")
    expect(abs(given - 2 * share) <= 0.006, "Start from the share of gains that are zero or less.")


def brevity(answer: object, length_ratio: float) -> None:
    given = as_number(answer)
    expect(given < 1, "The output is too short, so the penalty is below 1. Which length is on top?")
    hint = "That is not it. The formula has the reference's length over the output's, and np.exp."
    expect(abs(given - np.exp(1 - 1 / length_ratio)) < 0.0035, hint)


def long_sentences(answer: object, counts: pd.DataFrame) -> None:
    def lead(rows: pd.DataFrame, baseline: str) -> float:
        bleu = _counts(rows).bleu()
        return bleu["best"] - bleu[baseline]

    given, long = as_number(answer), counts[counts.morphemes >= 15]
    if abs(given - lead(long, "precedence")) > 0.006:
        expect(abs(given - lead(long, "base")) > 0.006, "That is over base. Name the baseline.")
        expect(abs(given - lead(counts, "precedence")) > 0.006, "That is on all the sentences.")
        expect(False, "Choose the rows with 15 or more morphemes, and read the gain of best.")
