"""How a decoder cut a sentence into phrases, and the order in which it took them."""

from collections.abc import Sequence
from itertools import accumulate
from typing import TYPE_CHECKING

from kmr.display.figure import Canvas, Figure
from kmr.display.font import text_width
from kmr.display.palette import BLUE, MUTED, PAPER, VERMILION
from kmr.display.sentences import CARD_GAP, NOTES, card_height, card_width, draw_card, gloss_line
from kmr.display.source import LIVE
from kmr.errors import KmrError
from kmr.sentence import Sentence

if TYPE_CHECKING:  # importing it would load numba
    from kmr.testbed.translators.smt.decoder import Phrase

_DROP, _BOX, _SIZE = 50, 26, 14


def jumps(phrases: Sequence["Phrase"]) -> list[int]:
    """How far each phrase starts from where the one before it ended. Backwards is negative."""
    ends = [0, *(phrase.end for phrase in phrases)]
    return [phrase.start - end for phrase, end in zip(phrases, ends, strict=False)]


def phrase_diagram(sentence: Sentence, phrases: Sequence["Phrase"], title: str = "") -> Figure:
    """The morphemes that the decoder was given, above the phrases of a `Translation`."""
    covered = sorted(at for phrase in phrases for at in range(phrase.start, phrase.end))
    if covered != list(range(len(sentence))):
        raise KmrError("these phrases are not this sentence's; draw the order that was translated")
    canvas, height = Canvas(), card_height(sentence)
    top = canvas.heading(title)
    lefts = list(accumulate((card_width(m) + CARD_GAP for m in sentence), initial=0.0))
    for morpheme, left in zip(sentence, lefts, strict=False):
        draw_card(canvas, morpheme, left, top, height)

    x, leave, land, lines = 0.0, top + height + 6, top + height + 6 + _DROP, []
    for phrase, jump in zip(phrases, jumps(phrases), strict=True):
        english = sentence[phrase.start].form if phrase.unknown else " ".join(phrase.tokens)
        width, colour = max(text_width(english, _SIZE) + 16, 48), VERMILION if jump else BLUE
        left, right = lefts[phrase.start] + 2, lefts[phrase.end] - CARD_GAP - 2
        start, end, bend = (left + right) / 2, x + width / 2, leave + _DROP / 2
        canvas.line(f"M{left} {leave - 4}v4H{right}v-4", colour, 2)
        canvas.line(f"M{start} {leave}C{start} {bend} {end} {bend} {end} {land}", colour, 1.6)
        canvas.box(x, land, width, _BOX, rx=4, fill=PAPER, stroke=colour, stroke_width=1.6)
        canvas.text(english, end, land + 18, _SIZE, True)
        step = f"jump {jump:+}" if jump else ""
        canvas.text(step, end, land + _BOX + 14, 11, True, fill=MUTED)
        lines.append(
            f"{gloss_line(sentence[phrase.start : phrase.end])} → {english} {step}".strip()
        )
        x += width + 2 * CARD_GAP
    return canvas.figure(title, str(sentence), *lines, notes=(LIVE, *NOTES))
