"""Each check of the build notebooks names the usual mistakes, and accepts every right answer.

A mistake is an edit to the solution. nbval tries the answers that the solutions' pages print.
"""

import re
import runpy
from pathlib import Path

import pytest

from kmr import display

FOLDER = Path(__file__).parents[2] / "notebooks"
KIT = re.compile(r"\bkit\.Hypothesis")
PREAMBLE = """
import math
from collections import Counter, defaultdict, namedtuple
Hypothesis = namedtuple("Hypothesis", "score todo end history steps")
"""
EXERCISES = {
    "build-1-aligner": ["model1", "best_links"],
    "build-2-phrases": ["extract", "estimate"],
    "build-3-language-model": ["count_ngrams", "probability"],
    "build-4-decoder": ["extend", "search"],
    "build-5-reorderer": ["learn_rules", "apply_rules"],
}
attempts = runpy.run_path(str(FOLDER / "conftest.py"))["attempts"]
SOLUTIONS = {
    name: (re.sub(r"-\d-|-", "_", stem), tried[0].source)
    for stem, names in EXERCISES.items()
    for name, tried in zip(names, attempts(FOLDER / "build" / f"{stem}.ipynb"), strict=True)
}

FRESH = "        count, total = defaultdict(float), defaultdict(float)\n"
ROUNDS = "    for _ in range(rounds):\n"
# Each is (the hint's words, old text, new text, old text, new text...). "Correct!" is no mistake.
EDITS = {
    "model1": [
        ("Start from zero", ROUNDS + FRESH, FRESH[4:] + ROUNDS),
        ("not of its English word", "total[token]", "total[word]"),
        ("ran two rounds", "range(rounds)", "range(rounds + 1)"),
        ("Round 2 changed nothing", "range(rounds)", "range(1)"),
        ("but three are not", "range(rounds)", "range(min(rounds, 2))"),
        ("Korean comes first", "{(token, word):", "{(word, token):"),
        ("above zero", "defaultdict(lambda: 1.0)", "defaultdict(float)"),
        ("in the line `whole = sum", "defaultdict(lambda: 1.0)", "{}"),
        ("only when all the pairs", "        t = {(token", "            t = {(token"),
        ("counts twice", "word in english", "word in set(english)"),
        ("counts twice", "token in korean", "token in set(korean)"),
        ("Korean tokens of the pair", "/ whole", "/ sum(t[token, e] for e in english)"),
        ("`return` missing", "return t", "pass"),
        ("Correct!", "lambda: 1.0", "lambda: 1 / 3"),
        ("Correct!", "return t", "return defaultdict(float, t)"),
    ],
    "best_links": [
        ("position comes first", "(chances.index(max(chances)), j)",
         "(j, chances.index(max(chances)))"),
        ("NULL has none", "chances.index(max(chances))", "chances.index(max(chances)) + 1"),
        ("positions and not words", ", j))", ", word))"),
        ("should have no link", 'max(chances) >= t["NULL", word]', "True"),
        ("not in a tie", ">=", ">"),
        ("highest t", "index(max(", "index(min("),
        ("take the first", "chances.index(max(chances))", "max(zip(chances, range(9)))[1]"),
        ("Korean first", "t[token, word]", "t[word, token]"),
        ("Correct!", "return links", "return links[::-1]"),
    ],
    "extract": [
        ("linked to a token outside", "if all(", "if True or all("),
        ("leaves out a word", "range(last + 1,", "range(last,"),
        ("unlinked words", "min(left + longest, len(english)) + 1",
         "min(left + longest, last + 1) + 1"),
        ("longer than `longest`", "min(left + longest, len(english))", "len(english)"),
        ("longer than `longest`", "min(start + longest, len(korean))", "len(korean)"),
        ("up to the last token", "len(korean)) + 1", "len(korean))"),
        ("`right` may be len(english)", "len(english)) + 1", "len(english))"),
        ("`left` may equal `first`", "range(first + 1)", "range(first)"),
        ("past the end of its sentence", "min(left + longest, len(english))", "left + longest"),
        ("times. List it once", "min(start + longest, len(korean))", "start + longest"),
        ("Skip it", "if not reached", "if False"),
        ("unlinked token", "if not reached", "if start not in dict(links)"),
        ("wrap it in `tuple", "tuple(korean[start:stop])", "korean[start:stop]"),
        ("use no set", "return found", "return set(found)"),
        ("Correct!", "return found", "return sorted(found)"),
    ],
    "estimate": [
        ("changed its input", "return table", "found.clear(); return table"),
        ("Those are counts", " / total", ""),
        ("all the pairs", "/ total", "/ len(found)"),
        ("not by that of the English", "/ total", "/ sum(e == english for _, e in found)"),
        ("must count three times", "in found:", "in set(found):"),
        ("outer key", "korean, english in found", "english, korean in found"),
        ("Return probabilities", "row[english] / total", "math.log(row[english] / total)"),
        ("every translation", "for english in row}", "for english in [max(row, key=row.get)]}"),
        ("Correct!", "return table", "return defaultdict(dict, table)"),
    ],
    "count_ngrams": [
        ("Count </s>", ', "</s>"]', "]"),
        ("shorter ones too", "size in range(order)", "size in [order - 1]"),
        ("your longest has 2", "size in range(order)", "size in range(min(order, at) + 1)"),
        ("copies of <s>", '["<s>"] * (order - 1)', '["<s>"]', "range(order - 1, len",
         "range(1, len", "size in range(order)", "size in range(min(order, at + 1))"),
        ("Use `tuple", "tuple(words[at - size : at])", "words[at - size : at]"),
        ("A history is a tuple", "tuple(words[at - size : at])", '" ".join(words[at - size : at])'),
        ("should be", "+= 1", "= 1"),
        ("changed its input", "        words =", '        sentence.append("</s>")\n        words =',
         ', "</s>"]', "]"),
        ("Exercise 2 relies", "return counts", "return dict(counts)"),
        ("Correct!", "return counts", 'counts["never", "seen"]; return counts'),
    ],
    "probability": [
        ("known words + 1", " + 1)", ")"),
        ("Add its share", "kept + freed * lower", "kept"),
        ("Multiply `lower`", "freed * lower", "lower"),
        ("multiply by `kinds`", " * len(row)", ""),
        ("different words", "len(row)", "total"),
        ("off the word's own count", "row[word] - discount", "row[word]"),
        ("use `max`", "max(row[word] - discount, 0)", "(row[word] - discount)"),
        ("Otherwise call yourself", "if history:", "if False:"),
        ("Stop at the empty history", "if history:", "if True:"),
        ("total of 0", "total == 0", "False"),
        ("never seen, return `lower`", "return lower", "return 0"),
        ("Pass `discount` on", "counts, discount)\n    else", "counts, 0.5)\n    else"),
        ("Correct!", "total == 0", "not row"),
    ],
    "extend": [
        ("scores </s> too", "if not todo", "if False"),
        ("scores </s> too", "if not todo", "if not hypothesis.todo"),
        ("only when nothing is left", "if not todo", "if True"),
        ("after the new history", 'lm("</s>", history)', 'lm("</s>", hypothesis.history)'),
        ("after each word", "lm(word, history)", "lm(word, hypothesis.history)"),
        ("before you put the word", "lm(word, history)", "lm(word, (history[1], word))"),
        ("Call lm(word, history)", "lm(word, history)", "lm(history, word)"),
        ("last two English words", "(history[1], word)", "(*history, word)"),
        ("has a cost", " - jump_cost * abs(option.start - hypothesis.end)", ""),
        ("subtract the jump", "- jump_cost", "+ jump_cost"),
        ("Multiply the jump", "jump_cost * ", ""),
        ("option's `start`", "abs(option.start", "abs(option.stop"),
        ("Start from the old score", "hypothesis.score + ", ""),
        ("option's `stop`", "todo, option.stop", "todo, option.start"),
        ("has the fields score, todo, end", "hypothesis.end", "hypothesis.stop"),
        ("It is a frozenset", "score, todo,", "score, set(todo),"),
        ("Correct!", "(history[1], word)", "(*history, word)[-2:]"),
    ],
    "search": [
        ("Prune", "[:beam]", ""),
        ("Prune", "[:beam]", "[: beam + 1]"),
        ("exactly its `beam`", "[:beam]", "[:1]"),
        ("You grow the lowest", "-h.score", "h.score"),
        ("unsorted", "sorted(stack.values(), key=lambda h: -h.score)", "list(stack.values())"),
        ("nothing was finished", "length - len(new.todo)", "len(new.todo)"),
        ("covers two positions", "length - len(new.todo)", "done + 1",
         "stack in stacks[:-1]", "done, stack in enumerate(stacks[:-1])"),
        ("changed its input", "    length =", "    options.reverse()\n    length ="),
        ("Recombine", "(new.todo, new.end, new.history)", "new"),
        ("out end and history,", "(new.todo, new.end, new.history)", "new.todo"),
        ("out end,", "(new.todo, new.end, new.history)", "(new.todo, new.history)"),
        ("out history,", "(new.todo, new.end, new.history)", "(new.todo, new.end)"),
        ("keep the first", " or new.score > home[state].score", ""),
        ("keep the lower", "new.score > home", "new.score < home"),
        ("keep the last", "state not in home or", "True or"),
        ("past min(todo) + reach", "option.start <= furthest and ", ""),
        ("past min(todo) + reach", "min(hypothesis.todo) + reach", "hypothesis.end + reach"),
        ("you never grew", "option.start <= furthest", "option.start < furthest + (not reach)"),
        ("min(todo) + reach or before", "<= furthest", "< furthest"),
        ("must still be in `todo`", "hypothesis.todo.issuperset(span)",
         "option.start in hypothesis.todo"),
        ("Grow nothing in the last stack", "stacks[:-1]", "stacks"),
        ("length + 1 stacks", "range(length + 1)", "range(length)"),
        ("a dictionary of its own", "[{} for _ in range(length + 1)]", "[{}] * (length + 1)"),
        ("`.values()`", "sorted(stack.values()", "sorted(stack"),
        ("Return the highest", "return max", "return min"),
        ("hypothesis itself", "key=lambda h: h.score)", "key=lambda h: h.score).steps"),
        ("Correct!", "new.score > home", "new.score >= home"),
        ("Correct!", "option in options", "option in reversed(options)"),
    ],
    "learn_rules": [
        ("higher place", "places[a] > places[b]", "places[a] < places[b]"),
        ("left first", "labels[a], labels[b]", "labels[b], labels[a]"),
        ("should cancel", "else -1", "else 0"),
        ("use >=", ">= margin", "> margin"),
        ("One vote is not enough", ">= margin", "> 0"),
        ("not only neighbours", "combinations(range(len(places)), 2)",
         "enumerate(range(1, len(places)))"),
        ("same place", " or places[a] == places[b]", ""),
        ("may be None", "places[a] is None or places[b] is None or ", ""),
        ("others of its row", "places[a] is None or places[b] is None", "None in places"),
        ("Correct!", "return {pair for pair in votes if votes[pair] >= margin}",
         "return [p for p in votes if votes[p] >= margin]"),
    ],
    "apply_rules": [
        ("keep hopping", "while at", "if at"),
        ("reached the front", "at > 0 and ", ""),
        ("should turn the row", "labels[order[at - 1]], labels[block]",
         "labels[block], labels[order[at - 1]]"),
        ("not labels", "return order", "return [labels[at] for at in order]"),
        ("not where each goes", "return order", "return [order.index(at) for at in sorted(order)]"),
        ("whatever lies beyond", "(labels[order[at - 1]], labels[block]) in rules",
         "any((labels[b], labels[block]) in rules for b in order[:at])"),
        ("Correct!", "return order", "return tuple(order)"),
    ],
}  # fmt: skip


@pytest.mark.parametrize(
    ("name", "hint", "edits"),
    [(name, hint, edits) for name, cases in EDITS.items() for hint, *edits in cases],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_edit_to_the_solution_gets_its_hint(name, hint, edits, capsys, tmp_path):
    module, source = SOLUTIONS[name]
    for old, new in zip(edits[::2], edits[1::2], strict=True):
        assert old in source
        source = source.replace(old, new)
    (tmp_path / "answer.py").write_text(PREAMBLE + KIT.sub("Hypothesis", source), "utf-8")
    display.check(f"{module}.{name}", runpy.run_path(str(tmp_path / "answer.py"))[name])
    assert hint in capsys.readouterr().out


@pytest.mark.parametrize("name", SOLUTIONS)
@pytest.mark.parametrize("answer", [3, lambda *_: None, lambda *_: [], lambda *_: {}, lambda: 0])
def test_what_is_no_answer_is_refused(name, answer, capsys):
    display.check(f"{SOLUTIONS[name][0]}.{name}", answer)
    assert capsys.readouterr().out.startswith("Not yet. ")
