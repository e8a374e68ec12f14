"""The exercises of notebook 12."""

from kmr.display.checks._answers import as_number, as_positions, expect
from kmr.reorder.reordering import Reordering
from kmr.sentence import Sentence
from kmr.testbed.words.numbers import korean_numbers


def new_positions(answer: object, reordering: Reordering) -> None:
    positions, order = as_positions(answer), list(reordering.order)
    expect(sorted(positions) == sorted(order), f"Use each of 0 to {len(order) - 1} once.")
    right = [order.index(card) for card in range(len(order))]
    hint = "That says which card is at each position. Say which position each card is at."
    expect(positions == right or positions != order, hint)
    for card, (given, position) in enumerate(zip(positions, right, strict=True)):
        expect(given == position, f"Look again at where card {card} lands, counting from 0.")


def amount(answer: object, sentence: Sentence) -> None:
    [(_, value)] = korean_numbers(sentence)
    given = as_number(answer)
    expect(
        given > value / 2, "Too small. The unit man multiplies everything that stands before it."
    )
    expect(given == value, "Work out the part before man first, and then multiply.")
