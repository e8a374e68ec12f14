"""Pictures for the build notebooks. Those of the worked cases are computed by the solutions."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import product

import pandas as pd

import kmr
from kmr import display
from kmr.display.figure import Canvas, Figure
from kmr.display.palette import BLUE, FAINT, GREY, MUTED, ORANGE, PAPER, VERMILION

from .options import Hypothesis, LanguageModel, Option, english_of
from .parts import solution
from .phrasebook import Links, Pair, Tokens, glossed, sentence


def draw_links(pair: Pair, links: Links, title: str = "") -> Figure:
    """Draw a pair's links as a grid, with a gloss for each Korean token."""
    return display.grid(kmr.Alignment(*pair, links), title)


def draw_box(pair: Pair, links: Links, rows: range, columns: range, title: str) -> Figure:
    """Ring the cells of a phrase pair, and mark each link that spoils it."""
    spoilers = [(i, j) for i, j in links if (i in rows) != (j in columns)]
    return display.grid(kmr.Alignment(*pair, links), title, spoilers, product(rows, columns))


def draw_steps(korean: Tokens, steps: Sequence[Option]) -> Figure:
    """Draw the options that a decoder took, and its jumps."""
    from kmr.testbed.translators.smt.decoder import Phrase  # it loads numba, which is slow

    phrases = [Phrase(*step[:3], unknown="|" in step.english[0]) for step in steps]
    return display.phrase_diagram(sentence(korean), phrases)


def draw_rounds(pairs: list[Pair], rounds: Sequence[int]) -> Figure:
    """Draw Model 1's table after each number of rounds, with a line as thick as each entry."""
    model1, panels = solution("align")["model1"], []
    korean = list(dict.fromkeys(token for tokens, _ in pairs for token in tokens))
    last = model1(pairs, max(rounds))  # each word stands under the token that it ends up with
    english = [max((p, e) for (k, e), p in last.items() if k == token)[1] for token in korean]
    for number in rounds:
        t, canvas = model1(pairs, number), Canvas()
        top = canvas.heading(f"After round {number}") + 14
        for (token, word), probability in t.items():
            ends = 35 + 70 * korean.index(token), 35 + 70 * english.index(word)
            canvas.line(
                f"M{ends[0]} {top + 8}L{ends[1]} {top + 68}", BLUE, round(9 * probability, 1)
            )
        for names, y in (korean, top), (english, top + 86):
            for at, name in enumerate(names):
                canvas.text(name, 35 + 70 * at, y, 14, True)
        entries = ", ".join(f"{k} {e} {probability:.2f}" for (k, e), probability in t.items())
        panels.append(canvas.figure(f"After round {number}: {entries}"))
    return display.side_by_side(*panels)


def draw_discount(sentences: list[list[str]], history: tuple[str, ...], discount: float) -> Figure:
    """Draw what each word keeps of its count after `history`, and what it is handed back."""
    ours = solution("language_model")
    counts = ours["count_ngrams"](sentences, len(history) + 1)
    seen: Counter[str] = counts[history]
    canvas, lines, scale = Canvas(), [], 900
    top = canvas.heading(f"The probability of each word after “{' '.join(history)}”")
    for row, word in enumerate([*seen, *(w for w in counts[()] if w not in seen), "any other"]):
        whole = ours["probability"](word, history, counts, discount)
        kept, y = max(seen[word] - discount, 0) / seen.total(), top + 24 * row
        canvas.text(word, 70, y + 14, 13, text_anchor="end")
        canvas.box(78, y, scale * kept, 18, fill=BLUE)
        canvas.box(78 + scale * kept, y, scale * (whole - kept), 18, fill=ORANGE)
        canvas.text(f"{whole:.3f}", 84 + scale * whole, y + 14, 12, fill=MUTED)
        lines.append(f"{word}: {kept:.3f} kept, {whole:.3f} in all")
    key = "Blue: kept from the word's own count. Orange: its share of what the discount freed."
    return canvas.figure(*lines, notes=(key,))


def draw_stacks(
    start: Hypothesis, options: list[Option], lm: LanguageModel, reach: int, beam: int
) -> Figure:
    """Draw every hypothesis of a small search in its stack, at a jump cost of 1."""
    ours, parents = solution("decode"), {}

    def grow(hypothesis: Hypothesis, option: Option) -> Hypothesis:
        child = ours["extend"](hypothesis, option, lm, 1)
        parents[child] = hypothesis
        return child

    best, length = ours["search"](start, options, grow, reach, beam), len(start.todo)
    canvas, corners, lines, width, step = Canvas(), {}, [], 132, 184
    for done in range(length + 1):
        stack = [each for each in [start, *parents] if len(each.todo) == length - done]
        canvas.text(f"stack {done}", step * done, 12, 13, font_weight="bold")
        for row, each in enumerate(sorted(stack, key=lambda each: -each.score)):
            x, y = corners[each] = step * done, 22 + 56 * row
            pruned = bool(each.todo) and each not in parents.values()
            wins = each.steps == best.steps[: len(each.steps)]
            colour = VERMILION if wins else GREY
            canvas.box(
                x, y, width, 44, rx=4, fill=PAPER, stroke=colour, stroke_width=2 if wins else 1,
                stroke_dasharray="4 3" if pruned else "",
            )  # fmt: skip
            words = english_of(each.steps) or "(nothing yet)"
            canvas.text(words, x + 8, y + 17, 13, fill=MUTED if pruned else "")
            canvas.text(f"{each.score:g}", x + width - 8, y + 36, 13, text_anchor="end")
            for at in range(length):
                canvas.box(x + 8 + 14 * at, y + 26, 11, 11, fill=FAINT if at in each.todo else BLUE)
            if each in parents:
                left, top = corners[parents[each]]
                left, top, bend = left + width, top + 22, x - 26
                if x - left > step:  # it passes a stack, so it goes through a gap between rows
                    path = (
                        f"M{left} {top}C{left + 26} {top} {left + 26} {y - 6} {left + 52} {y - 6}"
                    )
                    path += f"H{x - 52}C{bend} {y - 6} {bend} {y + 22} {x} {y + 22}"
                else:
                    path = f"M{left} {top}C{bend} {top} {bend} {y + 22} {x} {y + 22}"
                canvas.line(path, colour, 2 if wins else 1)
            lines.append(f"stack {done}: {words} {each.score:g}{' (pruned)' if pruned else ''}")
    key = "Blue squares: the Korean that is done. Dashed: pruned. Red: the way to the best."
    return canvas.figure(*lines, notes=(key,))


def show_rules(rules: Iterable[tuple[str, str]]) -> object:
    """List reordering rules, and say what each label means."""

    def named(label: str) -> str:
        meaning = glossed([label]) if "|" in label else display.TAG_NAMES.get(label)
        return f"{label}: {meaning}" if meaning else label

    rows = [(named(left), named(right)) for left, right in sorted(rules)]
    frame = pd.DataFrame(rows, columns=["first in Korean", "first in English"])
    return display.table(frame, display.Source.PHRASEBOOK, "Rules, by how each block ends")
