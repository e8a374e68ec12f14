"""What the widgets share: their output, the check of a typed sentence, and keeping typed rules."""

import hashlib
from contextlib import suppress
from pathlib import Path
from typing import Any

import ipywidgets as widgets

from kmr._support.encoding import HANGUL
from kmr._support.files import write_lines
from kmr.errors import KmrError

DRAFTS = ".kmr-drafts"
_LONGEST = 2000  # characters of a sentence, which leaves room for tags


def live_view(widget: widgets.Widget) -> dict[str, Any]:
    """Return the output that shows a widget. ipywidgets 7 has no call that gives it."""
    view = {"version_major": 2, "version_minor": 0, "model_id": widget.model_id}
    return {"application/vnd.jupyter.widget-view+json": view}


def check_korean(text: str) -> None:
    """Refuse a typed sentence that is too long, or that the tagger would only mislabel."""
    if not 0 < len(text.strip()) <= _LONGEST:
        raise KmrError(f"type a Korean sentence of up to {_LONGEST:,} characters")
    if not HANGUL.search(text):
        raise KmrError("there is no Korean in that text; type or paste a sentence in Hangul")


class Draft:
    """Keeps a box's text in a file beside the notebook, since running a cell makes a new box.

    The file is named after the text that the box began with, so a cell finds its own draft.
    """

    def __init__(self) -> None:
        self._folder, self._files = Path(DRAFTS).absolute(), set[Path]()

    def resume(self, start: str) -> str | None:
        """Begin to keep a box that starts with this text. Return what it last held, if other."""
        first, file = not self._files, self._file(start)
        self._files.add(file)
        with suppress(OSError):
            if first and (text := file.read_text("utf-8", errors="replace")) != f"{start}\n":
                return text.removesuffix("\n")
        return None

    def keep(self, text: str) -> None:
        for file in self._files:
            write_lines(file, [text])

    def _file(self, start: str) -> Path:
        return self._folder / f"{hashlib.sha256(start.encode()).hexdigest()[:12]}.rules"
