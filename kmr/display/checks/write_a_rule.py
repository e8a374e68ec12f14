"""The checks of notebook 11."""

from kmr.display.checks._answers import as_reorderer, expect, expect_to_fire
from kmr.display.sentences import gloss_line
from kmr.sentence import Sentence
from kmr.testbed.reorderers.precedence import PrecedenceReorderer
from kmr.testbed.words.glosses import gloss
from kmr.testbed.workbench import START, Bench

_SO_FAR = f"{START}\nobject-particle _ action-verb swap 5"
_TO_BEAT = 1  # BLEU point; the rule and the fence that the notebook gives fall short of it


def fence(answer: object, sentence: Sentence) -> None:
    lines = answer if isinstance(answer, list | tuple) else [answer]
    theirs = PrecedenceReorderer("\n".join(map(str, lines))).rules
    reorderer = PrecedenceReorderer([*PrecedenceReorderer(_SO_FAR).rules, *theirs])
    expect_to_fire(theirs, reorderer, [sentence])
    result = reorderer.reorder(sentence).result
    words = [gloss(morpheme) for morpheme in result if not morpheme.functional]
    expect(
        words == ["I", "believe", "you", ""],
        f"It reads: {gloss_line(result)} A fence must be at the right gap, and beat the swap.",
    )


def win(answer: object) -> None:
    if not isinstance(answer, Bench):
        answer = Bench("\n".join(map(str, as_reorderer(answer).rules)))
    expect(answer.score > answer.korean_score, "Write rules above until the order score has risen.")
    attempt = answer.bleu().iloc[0]
    expect(
        attempt.gain_low > _TO_BEAT,
        f"The interval starts at {attempt.gain_low:+.2f} (“{attempt.verdict}”), and must lie above "
        f"{_TO_BEAT:+}. Mend the top construction next.",
    )
