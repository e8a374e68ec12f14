"""The checks of notebook 08."""

from kmr.display.checks._answers import as_positions, as_words, expect
from kmr.display.sentences import gloss_line
from kmr.sentence import Sentence
from kmr.testbed.reorderers.na import NaReorderer


def be_the_parser(answer: object, sentence: Sentence) -> None:
    stack: list[list[int]] = []
    unread = list(range(len(sentence)))
    for step, action in enumerate(as_words(answer)):
        known = action in ("shift", "straight", "inverted")
        expect(known, f"Step {step} must be shift, straight or inverted.")
        if action == "shift":
            expect(unread, f"At step {step} there is no card left to shift.")
            stack.append([unread.pop(0)])
        else:
            expect(len(stack) > 1, f"At step {step} the stack does not hold two pieces to join.")
            top, second = stack.pop(), stack.pop()
            stack.append(second + top if action == "straight" else top + second)
    expect(not unread and len(stack) == 1, "Shift every card, and join until one piece is left.")
    reads = gloss_line(sentence[at] for at in stack[0])
    expect(stack[0] == [0, 3, 1, 2], f"Yours reads: {reads}. Which piece must the verb pass?")


def the_other_order(answer: object) -> None:
    order = as_positions(answer)
    expect(sorted(order) == [0, 1, 2, 3], "Give each of the numbers 0 to 3 once.")
    expect(order != [1, 3, 0, 2], "That is the one that we have seen.")
    steps = NaReorderer.oracle(order, swap=False) or []
    expect(not steps, f"Joins can give that: {', '.join(step.action for step in steps)}.")
