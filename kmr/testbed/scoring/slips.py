"""Three faults that a reader notices at once, and that BLEU hardly does."""

import re

import pandas as pd
from scipy.stats import binomtest

from kmr._support.encoding import HANGUL
from kmr.analysis.english import plain_text
from kmr.analysis.korean import morphemes_of
from kmr.errors import KmrError
from kmr.sentence import Sentence
from kmr.testbed.words.numbers import english_numbers, korean_numbers

_NEGATIVE_KOREAN = {"안|MAG", "못|MAG", "않|VX", "못하|VX", "말|VX", "아니|VCN", "없|VA", "모르|VV"}
_NEGATIVE_ENGLISH = re.compile(
    r"n't\b|\b(?:no|not|cannot|never|none|nothing|nobody|nowhere|neither|nor|without)\b", re.I
)


def slips(translations: pd.DataFrame) -> pd.DataFrame:
    """Count three faults in the rows that `translations` gave, for each limit and system.

    - Hangul left: of all lines, those with Hangul in the English.
    - negation dropped: of the lines that are negative in both the Korean and the reference,
      those with no negative word.
    - number wrong: of the lines whose Korean and reference share a number above 1, those that
      lack it, in digits or in words.

    `slips` of `lines` is the `share`, whose 95% interval (Wilson's) is from `low` to `high`.
    """
    if translations.empty or not {"korean", "reference", "translation"} <= {*translations}:
        raise KmrError("slips takes rows from kmr.translations, from Korean into English")
    tagged = {line: morphemes_of(line) for line in translations.korean.unique()}
    keys = [
        key for key in ("corpus", "seed", "part", "distortion", "system") if key in translations
    ]
    rows = []
    for values, lines in translations.groupby(keys, sort=False) if keys else [((), translations)]:
        texts = zip(lines.korean, lines.reference, lines.translation.fillna(""), strict=True)
        found = pd.DataFrame(slips_in(tagged[korean], *english) for korean, *english in texts)
        for slip, marks in found.items():
            made, chances = int(marks.sum()), int(marks.count())
            row = dict(zip(keys, values, strict=True)) | {
                "slip": slip,
                "slips": made,
                "lines": chances,
            }
            if chances:
                low, high = binomtest(made, chances).proportion_ci(method="wilson")
                row |= {"share": made / chances, "low": low, "high": high}
            rows.append(row)
    return pd.DataFrame(rows)


def slips_in(korean: Sentence, reference: str, translation: str) -> dict[str, bool | None]:
    """Does this one translation make each slip? None if its sentence gives no chance to."""
    reference, translation = plain_text(reference), plain_text(translation)
    negative = _NEGATIVE_KOREAN & {*korean.tokens()} and _NEGATIVE_ENGLISH.search(reference)
    numbers = {n for _, n in korean_numbers(korean) if n > 1} & {*english_numbers(reference)}
    return {
        "Hangul left": bool(HANGUL.search(translation)),
        "negation dropped": not _NEGATIVE_ENGLISH.search(translation) if negative else None,
        "number wrong": not numbers <= {*english_numbers(translation)} if numbers else None,
    }
