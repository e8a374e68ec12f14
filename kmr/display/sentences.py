"""Sentences as rows of cards: Hangul, romanisation, tag and gloss."""

from collections.abc import Iterable, Mapping, Sequence

from kmr.display.figure import PAGE_WIDTH, Canvas, Figure, wrap
from kmr.display.font import text_width
from kmr.display.palette import FAINT, GREY, MUTED, ORANGE, PAPER, TINT
from kmr.sentence import Morpheme
from kmr.testbed.words.glosses import CREDIT, gloss
from kmr.testbed.words.romanize import romanize

NOTES = ("Shaded: particles and endings.", CREDIT)
CARD_GAP = 4
NUMBER = 13  # the room for a card's number
_GLOSS_SIZE, _GLOSS_WIDTH = 11.5, 62


def _sound(morpheme: Morpheme) -> str:
    sound = romanize(morpheme.form)
    return "" if sound == morpheme.form else sound


def _gloss_lines(morpheme: Morpheme) -> list[str]:
    return wrap(gloss(morpheme), _GLOSS_SIZE, _GLOSS_WIDTH)


def card_width(morpheme: Morpheme) -> float:
    small = [_sound(morpheme), morpheme.tag, *_gloss_lines(morpheme)]
    widest = max(text_width(morpheme.form, 18), *(text_width(s, _GLOSS_SIZE) for s in small))
    return 2 * round(max(widest + 8, 32) / 2)


def card_height(morphemes: Iterable[Morpheme]) -> float:
    return 62 + 13 * max((len(_gloss_lines(morpheme)) for morpheme in morphemes), default=0)


def draw_card(
    canvas: Canvas,
    morpheme: Morpheme,
    x: float,
    y: float,
    height: float,
    border: str = "",
    struck: bool = False,
) -> None:
    width = card_width(morpheme)
    middle, ink = x + width / 2, MUTED if struck else ""
    canvas.box(
        x, y, width, height, rx=4,
        fill=TINT if morpheme.functional else PAPER,
        stroke=border or (ORANGE if morpheme.functional else FAINT),
        stroke_width=2 if border and not struck else "",
        stroke_dasharray="3 2" if struck else "",
    )  # fmt: skip
    canvas.text(morpheme.form, middle, y + 22, 18, True, fill=ink)
    canvas.text(_sound(morpheme), middle, y + 38, 11, True, fill=MUTED, font_style="italic")
    canvas.text(morpheme.tag, middle, y + 52, 9.5, True, fill=MUTED)
    for number, line in enumerate(_gloss_lines(morpheme)):
        canvas.text(line, middle, y + 67 + 13 * number, _GLOSS_SIZE, True, fill=ink)
    if struck:
        canvas.line(f"M{x + 3} {y + 27}L{x + width - 3} {y + 5}", GREY, 2)


def draw_number(canvas: Canvas, number: int, middle: float, top: float) -> None:
    canvas.text(str(number), middle, top + 9, 9.5, True, fill=MUTED)


def draw_rows(
    canvas: Canvas,
    morphemes: Sequence[Morpheme],
    numbers: Iterable[int | None],
    left: float,
    top: float,
    borders: Mapping[int, str] | None = None,
    struck: Iterable[int] = (),
) -> list[tuple[float, float]]:
    """Numbered cards, wrapped to the page. Returns the middle of each card's lower edge."""
    x, y, height, feet = left, top, card_height(morphemes), []
    for at, (morpheme, number) in enumerate(zip(morphemes, numbers, strict=True)):
        width = card_width(morpheme)
        if x > left and x + width > PAGE_WIDTH:
            x, y = left, y + NUMBER + height + 16
        if number is not None:
            draw_number(canvas, number, x + width / 2, y)
        draw_card(
            canvas, morpheme, x, y + NUMBER, height, (borders or {}).get(at, ""), at in struck
        )
        feet.append((x + width / 2, y + NUMBER + height))
        x += width + CARD_GAP
    return feet


def gloss_line(morphemes: Iterable[Morpheme]) -> str:
    """The glosses in a row, which shows a word order to someone who reads no Korean."""
    return " · ".join(gloss(morpheme) or morpheme.form for morpheme in morphemes)


def draw_english(canvas: Canvas, english: str, top: float) -> None:
    if english:
        canvas.paragraph(f"“{english}”", top + 8, max(canvas.width, 320), 14)


def interlinear(sentence: Iterable[Morpheme], english: str = "", title: str = "") -> Figure:
    """A sentence as glossed cards, numbered from 0, and its translation if you give one."""
    morphemes, canvas = list(sentence), Canvas()
    top = canvas.heading(title)
    draw_rows(canvas, morphemes, range(len(morphemes)), 0, top)
    if not morphemes:
        canvas.text("(an empty sentence)", 0, top + 12, 12, fill=MUTED)
    draw_english(canvas, english, canvas.height)
    sounds = " ".join(romanize(morpheme.form) for morpheme in morphemes)
    tagged = " ".join(map(str, morphemes))
    return canvas.figure(title, tagged, sounds, gloss_line(morphemes), english, notes=NOTES)
