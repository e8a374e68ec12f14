"""What can be checked without running a notebook. `pytest --nbval notebooks` checks the rest."""

import re
from pathlib import Path
from urllib.parse import unquote

import nbformat
import pytest

from kmr.display.notebooks import _prose
from kmr.display.notebooks.saved import (
    find_notebooks,
    is_prose,
    normalised,
    read_notebook,
    rich_outputs,
)

FOLDER = Path(__file__).parents[2] / "notebooks"
each_notebook = pytest.mark.parametrize("path", find_notebooks(FOLDER), ids=lambda path: path.stem)

FIGURE = re.compile(r"\d*\.\d+|\d+ ?(?:%|per ?cent)")
NOT_A_RESULT = re.compile(
    r"```.*?```|`[^`]*`|\]\([^)]*\)|https?://\S+"
    r"|(?:sections?|§|chapter|figure|equation|exercise|version|python|kiwi|moses|sacrebleu|arXiv:"
    r"|CC.BY(?:.[A-Z]{2})*|Apache)\s*\d+(?:\.\d+)+(?:(?:,| and| to) \d+(?:\.\d+)+)*"
    r"|95%\s+(?:confidence|bootstrap|interval)",
    re.IGNORECASE | re.DOTALL,
)


def typed_figures(markdown):
    typed = _prose.FIGURE.sub("", _prose.CLAIM.sub("", markdown))
    return FIGURE.findall(NOT_A_RESULT.sub("", typed))


def prose(path):
    return [cell.source for cell in read_notebook(path).cells if cell.cell_type == "markdown"]


def test_typed_figures_are_told_from_section_numbers():
    assert typed_figures("BLEU rose by 1.12, or 4%, p < .05.") == ["1.12", "4%", ".05"]
    assert typed_figures("Sections 4.1 and 4.4, Python 3.11, a 95% interval, `x = 0.5`.") == []
    computed = '<span data-figure="{x:.1f}">0.5</span><!-- assert x > 0.1 --> <span>0.7</span>'
    assert typed_figures(computed) == ["0.7"]


@each_notebook
def test_no_result_is_typed_into_the_prose(path):
    assert typed_figures("\n".join(prose(path))) == [], 'use <span data-figure="{...}">'


@each_notebook
def test_it_is_saved_as_a_fresh_run_would_save_it(path):
    notebook = read_notebook(path)
    fresh = nbformat.writes(normalised(notebook, rich_outputs(notebook))) + "\n"
    same = fresh == path.read_text("utf-8")
    assert same, f"python -m kmr.display.notebooks run {path.relative_to(FOLDER.parent)}"


@each_notebook
def test_outputs_are_static_labelled_and_clean(path):
    for cell in read_notebook(path).cells:
        assert not re.search("NBVAL_|nbval-", cell.source + str(cell.metadata))
        for output in cell.get("outputs", []):
            assert output.output_type != "error"
            assert output.get("name") != "stderr"
            data = output.get("data", {})
            text, html = data.get("text/plain", output.get("text", "")), data.get("text/html", "")
            assert not re.search(r" at 0x[0-9a-f]+|/(?:home|root|tmp|Users)/", text)
            assert "<script" not in html, "call setup() first"
            if "<table" in html or text.startswith("Chart:"):
                assert re.search("Quoted from|Computed (live )?on", text), cell.source


@each_notebook
def test_links_lead_somewhere(path):
    targets = re.findall(r"\]\((?![a-z]+:)([^)#]+)", "\n".join(prose(path)))
    assert [target for target in targets if not (path.parent / unquote(target)).exists()] == []


@each_notebook
def test_links_to_the_glossary_name_its_terms(path):
    headings = re.findall(r"^#+ (.+)", (FOLDER / "glossary.md").read_text("utf-8"), re.MULTILINE)
    sources = "\n".join(cell.source for cell in read_notebook(path).cells)
    linked = set(re.findall(r"glossary\.md#([^)]+)\)", sources))
    assert linked - {heading.replace(" ", "-") for heading in headings} == set()


@each_notebook
def test_no_prose_is_folded_code(path):
    assert not any(map(is_prose, read_notebook(path).cells))
