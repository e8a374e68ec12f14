"""No text or caption of a notebook gives the phrasebook's result as the reader's own."""

import re
from pathlib import Path

import pytest

from kmr import display
from kmr.display.notebooks._prose import FIGURE
from kmr.display.notebooks.saved import read_notebook

FOLDER = Path(__file__).parents[2] / "notebooks"


def sources(number, kind):
    (path,) = FOLDER.glob(f"{number:02}-*.ipynb")
    return [cell.source for cell in read_notebook(path).cells if cell.cell_type == kind]


def test_prose_with_a_figure_names_its_corpus_where_the_reader_brings_another():
    paragraphs = [each for text in sources(13, "markdown") for each in text.split("\n\n")]
    with_figures = list(filter(FIGURE.search, paragraphs))
    assert with_figures and all("phrasebook" in each for each in with_figures)


@pytest.mark.parametrize("number", range(1, 7))
def test_once_there_is_a_study_no_caption_is_fixed(number):
    cells = sources(number, "code")
    first = next(at for at, cell in enumerate(cells) if "Study.of(" in cell)
    fixed = [cell for cell in cells[first:] if "Origin.PHRASEBOOK" in cell]
    assert [cell for cell in fixed if "phrasebook_pair(" not in cell] == []


def test_a_link_is_called_diagonal_only_if_it_has_no_straight_neighbour():
    agreed = [(0, 3), (1, 1)]
    figure = display.growth("abc", "vwxyz", [*agreed, (2, 0)], [*agreed, (0, 2)])
    added = re.findall(r"(?s)\d\. (grow|diag).*?highlighted: (\S+)", figure.text)
    assert sorted(added) == [("diag", "2-0"), ("grow", "0-2")]
