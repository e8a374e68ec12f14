"""The exercises of notebook 10."""

from kmr.display.checks._answers import as_words, expect, expect_to_fire
from kmr.display.sentences import gloss_line
from kmr.sentence import Sentence
from kmr.testbed.reorderers.precedence import PrecedenceReorderer, starter_rules


def cut_by_hand(answer: object) -> None:
    letters = list("".join(as_words(answer)))
    expect(sorted(letters) == list("abcde"), "Give each of the five letters once.")
    expect(set(letters[:3]) == set("cde"), "Make the strongest cut first. Which side then leads?")
    expect(letters[3:] == list("ab"), "One cut keeps its two letters in order. Which is it?")
    expect(letters[:3] == list("dce"), "Cut the side with three letters at its own strongest gap.")


def purpose(answer: object, sentence: Sentence) -> None:
    given = getattr(answer, "rules", answer)
    lines = given if isinstance(given, list | tuple) else [given]
    theirs = PrecedenceReorderer("\n".join(map(str, lines))).rules
    reorderer = PrecedenceReorderer([*starter_rules(), *theirs])
    expect_to_fire(theirs, reorderer, [sentence])
    result = reorderer.reorder(sentence).result
    forms = [m.form for m in result if m.tag in ("NP", "VV", "NNG", "JKB", "EC")]
    reads = f"Yours reads: {gloss_line(result)}"
    expect(forms[:1] == ["우리"], f"{reads} A swap was strong enough to pass the topic.")
    expect(forms[1:4] == ["가", "에", "시장"], f"{reads} The main clause should come first.")
    expect(forms[4:] == ["러", "사", "채소"], f"{reads} The ending should lead its own clause.")
