"""The course's standard of prose, a student's copy of it, the HTML copy and the slides."""

import ntpath
import re
from base64 import b64decode
from collections import Counter
from pathlib import Path, PureWindowsPath
from types import SimpleNamespace
from urllib.parse import unquote

import nbformat
import pytest
from bs4 import BeautifulSoup
from jupyter_server.serverapp import ServerApp
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from kmr.display.notebooks import export, lab
from kmr.display.notebooks.course import RECORD, copy_course, default_folder
from kmr.display.notebooks.reading import Reading, measure_reading
from kmr.display.notebooks.saved import SVG, find_notebooks, read_notebook
from kmr.display.notebooks.slides import export_slides
from kmr.errors import KmrError

FOLDER = Path(__file__).parents[2] / "notebooks"
NUMBERED = sorted(FOLDER.glob("[0-9][0-9]-*.ipynb"))


def write(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        text = content if isinstance(content, str) else nbformat.writes(new_notebook(cells=content))
        (folder / name).write_text(text, "utf-8")
    return folder


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and path.name != RECORD)
    return {path.relative_to(folder).as_posix(): path.read_text("utf-8") for path in files}


def showing(kind, content, source="show()", tags=()):
    output = new_output("display_data", {kind: content})
    return new_code_cell(source, outputs=[output], metadata={"tags": list(tags)})


def parsed(path):
    return BeautifulSoup(path.read_text("utf-8"), "html.parser")


@pytest.mark.parametrize("path", NUMBERED, ids=lambda path: path.stem)
def test_a_notebook_explains_more_than_it_codes(path):
    assert measure_reading(read_notebook(path)).faults() == []


def test_the_numbered_notebooks_stay_within_their_words():
    assert sum(measure_reading(read_notebook(path)).words for path in NUMBERED) <= 26_000


def test_no_two_figures_of_the_course_have_one_name():
    cells = (cell for path in find_notebooks(FOLDER) for cell in read_notebook(path).cells)
    tags = Counter(tag for cell in cells for tag in cell.metadata.get("tags", []))
    assert [tag for tag, count in tags.items() if tag.startswith("figure-") and count > 1] == []


def test_every_slide_has_its_figure(tmp_path):
    assert parsed(export_slides(FOLDER, tmp_path / "slides.html")).select("section > img")


def test_what_counts_as_prose_and_as_code():
    cells = [
        new_markdown_cell("# Two words\n| a [link](far/away.md) |\n|--|\n```\nnot prose\n```"),
        new_code_cell("import kmr\n\nkmr.run()"),
        showing("text/markdown", "It is **3**.", "x = 3\ndisplay.say(f'It is **{x}**.')"),
    ]
    assert measure_reading(new_notebook(cells=cells)) == Reading(3, 2, 2, 7)
    assert Reading(6, 10, 5, 60).faults() == []
    assert len(Reading(7, 11, 5, 59).faults()) == 3


def test_every_link_in_a_students_copy_leads_somewhere(kmr_command, tmp_path):
    assert kmr_command("lab", tmp_path, "--no-open").status == 0
    assert {path.name for path in NUMBERED} <= {path.name for path in tmp_path.glob("notebooks/*")}
    assert not list(tmp_path.rglob("conftest.py"))
    broken = [
        (page.name, target)
        for page in [*tmp_path.rglob("*.ipynb"), *tmp_path.rglob("*.md")]
        for target in re.findall(r"\]\((?![a-z]+:)([^)#\s]+)", page.read_text("utf-8"))
        if not (page.parent / unquote(target)).exists()
    ]
    assert broken == []


def test_an_upgrade_replaces_only_what_the_student_has_not_touched(tmp_path):
    names = ["untouched", "edited", "edited-but-no-news", "deleted"]
    source = write(tmp_path / "kmr", {f"notebooks/{name}.md": "1" for name in names})
    home = tmp_path / "home"
    assert copy_course(home, source) == []

    mine = {f"notebooks/{name}.md": "mine" for name in [*names[1:3], "same-name", "own"]}
    write(home, mine)
    (home / "notebooks/deleted.md").unlink()
    assert copy_course(home, source) == []

    news = {f"notebooks/{name}.md": "2" for name in ["untouched", "edited", "deleted", "same-name"]}
    write(source, news)
    for _ in range(2):
        assert copy_course(home, source) == ["notebooks/edited.md", "notebooks/same-name.md"]
        assert contents(home) == news | mine


@pytest.mark.parametrize("record", ["", "[]", '{"format": 2, "sha256": 0}'])
def test_without_its_record_every_file_is_the_students(tmp_path, record):
    source = write(tmp_path / "kmr", {"notebooks/a.md": "1"})
    copy_course(tmp_path / "home", source)
    write(tmp_path, {f"home/{RECORD}": record, "kmr/notebooks/a.md": "2"})
    assert copy_course(tmp_path / "home", source) == ["notebooks/a.md"]
    assert contents(tmp_path / "home") == {"notebooks/a.md": "1"}


def test_kmr_lab_finds_the_copy_that_it_is_in(kmr_command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    opened = []
    monkeypatch.setattr(lab, "open_lab", lambda *arguments: opened.append(arguments))
    assert kmr_command("lab", "--port", "8890").status == 0
    assert opened == [(Path("kmr-course"), "--port", "8890")]
    monkeypatch.chdir("kmr-course/notebooks")
    assert default_folder().samefile(tmp_path / "kmr-course")
    assert "is a file" in kmr_command("lab", NUMBERED[0].name).err


@pytest.mark.filterwarnings("ignore:.*dict-traits")
def test_jupyter_reads_a_path_with_backslashes_as_it_was_given(tmp_path):
    scratch, server = tmp_path / r"O'Neil 민수\new", ServerApp()
    server.parse_command_line(lab.lab_command(scratch=scratch)[-1:])
    assert server.tornado_settings["static_custom_path"][-1] == str(scratch)


def test_links_have_forward_slashes_on_windows(monkeypatch):
    monkeypatch.setattr(export, "os", SimpleNamespace(path=ntpath))
    page = PureWindowsPath(r"C:\course\build\html\00.html")
    assert export._address(PureWindowsPath(r"C:\course\docs\a b.md"), page) == "../../docs/a%20b.md"
    assert export._address(PureWindowsPath(r"D:\docs\a.md"), page) == "file:///D:/docs/a.md"


@pytest.fixture
def small_course(tmp_path):
    first = "# One <i>\n[term](glossary.md#term), [answers](solutions/a%20b.md), [talk](slides.md)"
    files = {
        "01-one.ipynb": [new_markdown_cell(first), showing(SVG, "<svg>1</svg>", tags=["figure-a"])],
        "02-two.ipynb": [showing("text/html", "<table></table>", tags=["figure-b"])],
        "glossary.md": "# Glossary\n## term",
        "solutions/a b.md": "# Answers to [One](../01-one.ipynb)",
        "slides.md": "# Hello\n\nNotes: Smile.\n\n---\nFigure: a\n\n---\nFigure: b\n",
        ".ipynb_checkpoints/glossary-checkpoint.md": "# Old",
    }
    return write(tmp_path / "notebooks", files)


def test_the_html_copy_has_an_index_and_leads_from_page_to_page(small_course, tmp_path):
    index = export.export_course(small_course, tmp_path / "build")
    listed = [link.text for link in parsed(index).select("li a")]
    assert listed == ["One <i>", "02-two", "Glossary", "Answers to One"]
    steps = parsed(index.with_name("02-two.html")).nav.select("a")
    assert [link["href"] for link in steps] == ["01-one.html", "index.html", "glossary.html"]
    for page in index.parent.rglob("*.html"):
        for link in parsed(page).select("a"):
            name, _, anchor = link["href"].partition("#")
            target = (page.parent / unquote(name)).resolve()
            assert target.is_relative_to(index.parent) and target.is_file()
            assert not anchor or parsed(target).find(id=anchor)


def test_slides_take_figures_by_their_tags(small_course, tmp_path):
    page = parsed(export_slides(small_course, tmp_path / "slides.html"))
    title, picture, table = page.select("section")
    assert title.aside.text.strip() == "Smile." and table.table is not None
    assert b64decode(picture.img["src"].partition(",")[2]) == b"<svg>1</svg>"
    assert "http" not in str(page)

    write(small_course, {"02-two.ipynb": [new_code_cell("x", metadata={"tags": ["figure-b"]})]})
    with pytest.raises(KmrError, match=r"slides\.md: no cell .* figure-b$"):
        export_slides(small_course, tmp_path / "slides.html")
