"""The checks of notebook 06."""

from itertools import pairwise

from kmr.display.checks._answers import as_number, as_positions, as_reorderer, expect
from kmr.display.sentences import gloss_line
from kmr.reorder.reordering import Reordering
from kmr.rules.notation import thesis_rules
from kmr.sentence import Sentence
from kmr.testbed.models.model import Model

_PLAN = [range(2), range(6, 9), range(4, 6), range(2, 4), range(9, 10)]


def lowest_limit(answer: object) -> None:
    limit = as_number(answer)
    longest = max(abs(after.start - before.stop) for before, after in pairwise(_PLAN))
    expect(limit >= longest, "One jump is longer. Count from just past a phrase's last card.")
    expect(limit == longest, "That limit allows the plan, but so does a lower one.")


def better_order(answer: object, sentence: Sentence, model: Model) -> None:
    arranged = Reordering(sentence, tuple(as_positions(answer))).result
    (text,) = model.translate_tagged([arranged], 0)
    expect(text == "We ate lunch at the restaurant.", f"From that order it wrote: {text}")


def keep_the_tense(answer: object, sentence: Sentence) -> None:
    theirs, past = as_reorderer(answer), sentence[7]
    result = theirs.reorder(sentence).result
    expect(past in result, f"The tense is still deleted: {gloss_line(result)}")
    lost = {rule for rule in thesis_rules() if (rule.form, rule.tag) != past} - set(theirs.rules)
    expect(not lost, f"Keep all the other rules. You have lost {len(lost)} of them.")
