"""The exercises of the notebook on Choi et al."""

from kmr.display.checks._answers import as_positions, expect
from kmr.sentence import Sentence
from kmr.testbed.related.choi.grammar import Grammar, written_grammar
from kmr.testbed.related.choi.parser import Parser


def smaller_set(answer: object) -> None:
    cuts = sorted(set(as_positions(answer)) - {0, 7})
    expect(cuts != [3, 4, 5], "That is the scan from the left. How many edges has the other scan?")
    expect(cuts == [2], "Start at each end in turn, and always take the longest edge that fits.")


def new_rule(answer: object, sentence: Sentence) -> None:
    rules = answer if isinstance(answer, list | tuple) else [answer]
    parser = Parser(Grammar([*map(str, rules), *written_grammar().lines()]))
    used = {
        node.rule.number for tree in parser.parse(sentence) for node in tree.nodes() if node.rule
    }
    hint = "Your rule never fired. Does its English side fit, and is its category in the grammar?"
    expect(min(used) < len(rules), hint)
    words = [word.form for word in parser.reorder(sentence).result]
    said = f"Yours gives: {' '.join(words)}"
    expect(set(words) >= {"whereas", "walk"}, f"{said} Name every part on the Korean side.")
    hint = f"{said} The whole clause must come first, and then the word that links it."
    expect(words.index("walk") < words.index("whereas") < words.index("drives"), hint)
