"""The checks of notebook 03."""

from collections.abc import Iterable

from kmr.display.checks._answers import as_number, as_words, expect
from kmr.rules.retention import LinkedPair, Suggestion, Verdict, suggestions
from kmr.sentence import Morpheme

_YES, _NO = {"true", "t", "yes", "y", "1"}, {"false", "f", "no", "n", "0"}
_HINTS = {
    Verdict.UNLINKED: "Ask question 1 of the joined grid alone: what if a row is empty there?",
    Verdict.IMPLAUSIBLE: "Ask question 2 again: is each linked word a plausible one?",
    Verdict.DISAGREED: "Ask question 3 again: did both directions give the plausible word?",
    Verdict.AGREED: "The filter cannot know that a link is wrong. It has only its three questions.",
    Verdict.ONE_SIDED: "Ask question 3 again: what if one direction gives nothing?",
}


def be_the_filter(answer: object, pair: LinkedPair) -> None:
    words, judged = as_words(answer), list(suggestions(pair))
    readable = len(words) == len(judged) and set(words) <= _YES | _NO
    expect(readable, f"Give True or False for each of the {len(judged)} shaded rows.")
    for word, each in zip(words, judged, strict=True):
        expect((word in _YES) == each.verdict.usable, _HINTS[each.verdict])


def close_the_gap(answer: object, suggested: list[tuple[Morpheme, Suggestion]]) -> None:
    usable = [each.verdict.usable for _, each in suggested if each.english in ("is", "am", "are")]
    count = as_number(answer)
    expect(count != len(usable), "Some of those were dropped already. Count only the usable ones.")
    expect(count == sum(usable), f"You have {count:,.0f}. Count just is, am and are, all three.")


def game_the_measure(answer: Iterable[LinkedPair], pairs: list[LinkedPair]) -> None:
    rigged = list(answer)
    kept = [pair[:2] for pair in rigged] == [pair[:2] for pair in pairs]
    expect(kept, "Keep every sentence, and change only the links.")
    usable = [each.verdict.usable for pair in rigged for each in suggestions(pair)]
    share = sum(usable) / len(usable)
    expect(all(usable), f"The retention is {share:.1%}. Which verdict needs no good link?")
