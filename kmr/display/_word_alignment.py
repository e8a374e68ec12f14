"""Read an A3 record and draw the growth of an alignment, for notebook 02."""

from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from kmr.align.a3 import read_a3
from kmr.align.alignment import Alignment
from kmr.align.symmetrize import Step, growth_steps
from kmr.display.alignments import grid
from kmr.display.figure import Canvas, Figure, side_by_side
from kmr.display.source import Origin
from kmr.sentence import Links


def growth(
    korean: Sequence[str],
    english: Sequence[str],
    korean_chose: Links,
    english_chose: Links,
    source: Origin | None = None,
) -> Figure:
    """Grow-diag-final-and step by step: one grid for the intersection, one for each added link."""
    union = {*korean_chose, *english_chose}
    grids = [
        grid(
            Alignment(list(korean), list(english), step.links),
            f"{number + 1}. {_stage(step)}",
            highlight=step.added if number else (),
            candidates=union,
            labels=number == 0,
            source=source,
        )
        for number, step in enumerate(growth_steps(korean_chose, english_chose))
    ]
    canvas, steps = Canvas(), side_by_side(*grids)
    canvas.place(steps, 0, 0)
    key = "Square: accepted. Disc: added in this step. Ring: found in one direction only."
    return canvas.figure(steps.text, notes=(key, *steps.notes))


def _stage(step: Step) -> str:
    """Call a link diagonal only if it has no straight neighbour, whichever reached it first."""
    if step.stage != "diag":
        return step.stage
    ((ko, en),) = step.added
    return "grow" if any(abs(ko - k) + abs(en - e) == 1 for k, e in step.links) else "diag"


def a3_record(text: str) -> Alignment:
    """The sentence pair and links in the three lines of one A3 record."""
    with TemporaryDirectory() as folder:
        file = Path(folder, "record.A3")
        file.write_text(text.strip(), encoding="utf-8")
        return read_a3(file)[0]
