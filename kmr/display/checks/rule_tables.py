"""The checks of notebook 04."""

import pandas as pd

from kmr.display.checks._answers import as_reorderer, as_words, expect, expect_to_fire
from kmr.display.sentences import gloss_line
from kmr.reorder.by_rules import RuleReorderer
from kmr.rules.induction import FILTER
from kmr.rules.notation import thesis_rules
from kmr.rules.rule import Rule
from kmr.sentence import Sentence


def apply_the_filter(answer: object, seen: dict[str, int]) -> None:
    words = set(as_words(list(answer) if isinstance(answer, dict) else answer))
    words = {"null" if word in ("nothing", "none") else word for word in words}
    right = {word.lower() for word, count in seen.items() if count >= FILTER * max(seen.values())}
    expect(words <= set(as_words(list(seen))), f"Choose among {', '.join(seen)}.")
    expect("null" in words, "Having no link counts as a translation, and is compared like one.")
    expect(words == right, "Compare each count with half of the largest count.")


def write_a_rule(answer: object) -> None:
    theirs = [rule for rule in as_reorderer(answer).rules if isinstance(rule, Rule)]
    expect(theirs, "Write a rule in the thesis's notation, like the attempt that was given.")
    reorderer = RuleReorderer([*thesis_rules(), *theirs])
    hotel = Sentence.parse("호텔|NNG 의|JKG 이름|NNG")
    expect_to_fire(theirs, reorderer, [hotel])
    name = Sentence.parse("민수|NNP 의|JKG 책|NNG")
    expect(reorderer.reorder(name).result == name, "After a name it must stay where it is.")
    longer = Sentence.parse("나|NP 는|JX 어제|MAG 학교|NNG 의|JKG 문|NNG 을|JKO 보|VV 았|EP 다|EF")
    for sentence, at in (hotel, 1), (longer, 4):
        moved = reorderer.reorder(sentence)
        reads = gloss_line(moved.result)
        before = (at, at - 1) in zip(moved.order, moved.order[1:], strict=False)
        expect(before, f"It should go just before any common noun, but I get: {reads}")


def find_the_worst(answer: object, effects: pd.DataFrame) -> None:
    named = [str(rule) for rule in as_reorderer(getattr(answer, "rule", answer)).rules]
    removed = effects.crossings_removed[effects.rule.isin(named)]
    expect(len(named) == 1 and len(removed), "Give one rule from the table's column `rule`.")
    hint = f"That one removes {removed.min():,} crossings. A rule that adds them is below zero."
    expect(removed.min() < 0, hint)
    expect(
        removed.min() == effects.crossings_removed.min(), "That one hurts, but another is worse."
    )
