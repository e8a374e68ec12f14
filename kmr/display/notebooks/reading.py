"""How a saved notebook reads: how much it explains, and how much code it puts in the way."""

import re
from typing import NamedTuple

from nbformat import NotebookNode

from kmr.display.notebooks.saved import is_prose

MAX_FIRST_CELL, MAX_FOLDED_CELL = 6, 10  # lines; Git hosts show a folded cell in full
MIN_WORDS_PER_LINE = 12
_NOT_PROSE = re.compile(r"```.*?```|<!--.*?-->|\]\([^)]*\)|</?[a-z][^<>]*>", re.DOTALL)


class Reading(NamedTuple):
    first_cell: int  # lines, blank ones too
    longest_folded: int  # lines that are not blank, as below
    code_lines: int  # in the cells that are not folded
    words: int  # in Markdown cells, and in what `say` shows

    def faults(self) -> list[str]:
        """Where the notebook falls short of the course's standard."""
        missing = MIN_WORDS_PER_LINE * self.code_lines - self.words
        checks = {
            f"the first cell is over {MAX_FIRST_CELL} lines": self.first_cell > MAX_FIRST_CELL,
            f"a folded cell is over {MAX_FOLDED_CELL} lines": self.longest_folded > MAX_FOLDED_CELL,
            f"{missing} words short of {MIN_WORDS_PER_LINE} for each line of code": missing > 0,
        }
        return [fault for fault, found in checks.items() if found]


def measure_reading(notebook: NotebookNode) -> Reading:
    """Count the lines of code and the words of prose in a notebook that has been run."""
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    prose = [cell.source for cell in notebook.cells if cell.cell_type == "markdown"]
    prose += [out.get("data", {}).get("text/markdown", "") for cell in code for out in cell.outputs]
    words = [word for text in prose for word in _NOT_PROSE.sub(" ", text).split()]
    return Reading(
        first_cell=len(code[0].source.splitlines()) if code else 0,
        longest_folded=max(map(_lines, filter(is_prose, code)), default=0),
        code_lines=sum(_lines(cell) for cell in code if not is_prose(cell)),
        words=sum(any(map(str.isalnum, word)) for word in words),
    )


def _lines(cell: NotebookNode) -> int:
    return sum(bool(line.strip()) for line in cell.source.splitlines())
