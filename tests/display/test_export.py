"""Exported pages read as on a Git host, work offline, and can be read on a phone."""

import json
import re
import shutil
from base64 import b64decode
from functools import cache
from pathlib import Path
from urllib.parse import unquote, urlsplit

import altair as alt
import nbformat
import pandas as pd
import pytest
from bs4 import BeautifulSoup
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output
from playwright.sync_api import sync_playwright

from kmr.display import Diff
from kmr.display.notebooks import page as page_module
from kmr.display.notebooks._markdown import markdown_html
from kmr.display.notebooks.export import export_course, export_notebook
from kmr.display.notebooks.page import output_html

FOLDER = Path(__file__).parents[2] / "notebooks"
SVG = '<svg xmlns="http://www.w3.org/2000/svg" width="{}" height="40"/>'
BROWSER = next(
    filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
)


def parsed(html):
    return BeautifulSoup(html.read_text("utf-8") if isinstance(html, Path) else html, "html.parser")


def notebook(*cells):
    """Make a notebook's text, with Markdown for each string and an output for each dictionary."""
    made = [
        new_markdown_cell(cell)
        if isinstance(cell, str)
        else new_code_cell("show()", outputs=[new_output("display_data", cell)])
        for cell in cells
    ]
    return nbformat.writes(new_notebook(cells=made))


@pytest.fixture
def export(write, tmp_path):
    def export(files):
        for name, text in files.items():
            (tmp_path / "course/notebooks" / name).parent.mkdir(parents=True, exist_ok=True)
            write(f"course/notebooks/{name}", text)
        return export_course(tmp_path / "course/notebooks", tmp_path / "build").parent

    return export


def missed_links(site):
    """Follow every link and picture, and list those with no file or no such place in it."""
    read, missed = cache(parsed), []
    ids = cache(lambda page: {tag["id"] for tag in read(page).select("[id]")})
    for page in site.rglob("*.html"):
        for tag in read(page).select("a[href], img"):
            address = urlsplit(tag.get("href") or tag["src"])
            target = (page.parent / unquote(address.path or page.name)).resolve()
            if not address.scheme and not (
                target.is_file()
                and site in target.parents
                and (not address.fragment or unquote(address.fragment) in ids(target))
            ):
                missed.append((page.name, address.geturl()))
    return missed


def test_every_link_of_the_course_lands_and_every_page_leads_back(tmp_path, monkeypatch):
    monkeypatch.setattr(page_module, "_font_face", lambda page: "")  # most of the time
    site = export_course(FOLDER, tmp_path).parent
    assert missed_links(site) == []
    pages = {*site.rglob("*.html")} - {site / "index.html", site / "slides.html"}
    assert site / "linked/docs/rules.html" in pages
    for page in pages:
        html = page.read_text("utf-8")
        back = re.search('<a href="([^"]+)">Contents', html)[1]
        assert "<h1" in html and (page.parent / back).resolve() == site / "index.html", page


def test_a_heading_has_githubs_id_and_jupyters(export):
    places = ["whats-kmr-run-조사", "again", "again-1", "Two-Words", "two-words", "nowhere"]
    links = " ".join(f"[link](a.ipynb#{place})" for place in places)
    cells = "# What's `kmr run`? 조사", "## Again", "## Again", "<h2>Two Words</h2>"
    site = export({"a.ipynb": notebook(*cells), "b.md": links})
    assert missed_links(site) == [("b.html", "a.html#nowhere")]


@pytest.mark.parametrize(
    ("markdown", "selector", "text"),
    [
        ("| a |\n|--|\n| `를\\|JKO` |", "td code", "를|JKO"),
        ("`a\\|b`", "code", "a\\|b"),
        ("```rules\n<a> -> b\n```", "pre", "<a> -> b\n"),
        ("~~gone~~", "s, del", "gone"),
        ("See www.example.org.", "a[href='http://www.example.org']", "www.example.org"),
        ("A <textarea> b", "p", "A <textarea> b"),
        ("It costs $5 or $10, or 5 $ and 6 $.", "p", "It costs $5 or $10, or 5 $ and 6 $."),
        ("`$x^2$`", "code", "$x^2$"),
        ("It is $e^{1-r/c}$.", "math[display=inline] msup", "e1−r/c"),
        ("It is $ a_i * b_i * c $.", "math msub", "ai"),
        ("So\n$$\\frac{a}{b}$$", "math[display=block] mfrac", "ab"),
        ("```math\n\\sqrt{x}\n```", "math msqrt", "x"),
        ("\\begin{align*}\na &= b\n\\end{align*}", "math mtr", "a=b"),
        ("$$\\begin{aligned} a &= b \\end{aligned}$$", "math mtr", "a=b"),
        ("$\\text{<b>}$", "mtext", "<b>"),
        ("$x^$", "code", "x^"),
    ],
)
def test_markdown_reads_as_on_a_git_host(markdown, selector, text):
    assert parsed(markdown_html(markdown)).select_one(selector).text == text


def test_a_formula_that_a_cell_shows_is_typeset():
    output = new_output("display_data", {"text/latex": r"$\displaystyle x^2$", "text/plain": "?"})
    assert parsed(output_html(output)).select_one("math msup").text == "x2"


def shown_by_altair(data, renderer="default"):
    with alt.renderers.enable(renderer):
        return alt.Chart(data).mark_bar().encode(x="team:N", y="gain:Q")._repr_mimebundle_()


@pytest.mark.parametrize("renderer", ["default", "colab", "mimetype"])
def test_a_teachers_chart_becomes_a_picture(export, renderer):
    marks = pd.DataFrame({"team": ["Tigers", "Magpies"], "gain": [1.2, 0.4]})
    shown = shown_by_altair(marks, renderer)
    if renderer == "mimetype":  # Altair 6 ends its type in .json, which no valid notebook holds
        shown = {kind.replace(".json", "+json"): content for kind, content in shown[0].items()}
    site = export({"a.ipynb": notebook(shown)})
    page = parsed(site / "a.html")
    svg = b64decode(page.img["src"].partition(",")[2]).decode()
    assert ">Magpies<" in svg and not page.script
    assert (site.parent / "figures/a-01.svg").read_text("utf-8").strip() == svg.strip()


def test_a_chart_whose_data_is_elsewhere_gives_way_to_a_note():
    shown = parsed(output_html(new_output("display_data", shown_by_altair("marks.csv"))))
    assert shown.img is None and shown.script is None and "network" in shown.text


def test_a_script_that_needs_the_network_gives_way_to_a_note():
    html = '<table></table><script src="https://example.invalid/a.js"></script>'
    shown = parsed(output_html(new_output("display_data", {"text/html": html})))
    assert shown.table is not None and shown.script is None and "network" in shown.text


def test_slides_hold_their_pictures_and_their_links_land(export):
    slides = "# Hi\n![map](my%20map.svg)\n\n---\n[a](a.ipynb) [b](../docs/b.md#far-down) [c](#hi)"
    linked = {"a.ipynb": notebook("# A"), "../docs/b.md": "# B\n## Far down"}
    site = export({"slides.md": slides, "my map.svg": SVG.format(9), **linked})
    kind, _, picture = parsed(site / "slides.html").img["src"].partition(";base64,")
    assert (kind, b64decode(picture).decode()) == ("data:image/svg+xml", SVG.format(9))
    assert len(parsed(site / "slides.html").select("a")) == 3 and missed_links(site) == []


def test_a_folders_page_names_its_files_and_copies_no_data(export):
    first = "# A\n<a class=x href='more'>more</a>"
    site = export({"a.md": first, "more/b.md": "# The *second*", "more/marks.csv": ""})
    page = parsed(site / "more/index.html")
    assert page.h1.text == "More" and page.li.a.text == "The second" and "marks.csv" in page.text
    assert missed_links(site) == [] and not list(site.rglob("*.csv"))


def test_no_page_takes_the_place_of_another(export):
    site = export({"index.md": "# One", "a.md": "# Two", "a.ipynb": notebook("# Three")})
    listed = parsed(site / "index.html").select("li a")
    assert {parsed(site / link["href"]).h1.text for link in listed} == {"One", "Two", "Three"}


def test_what_a_deleted_source_gave_goes_and_other_files_stay(export, write, tmp_path):
    exam = notebook("[key](key.txt)", {"image/svg+xml": SVG.format(9)})
    files = {"exam/a.ipynb": exam, "exam/key.txt": "42", "slides.md": "# Hi", "edited.md": "# E"}
    site, root = export(files), tmp_path / "course/notebooks"
    export_notebook(write("course/notebooks/alone.ipynb", exam), root, site.parent)
    assert (site / "exam/key.txt").exists()
    mine = {write(f"build/{name}", "mine") for name in ["html/edited.html", "figures/b-01.svg"]}
    shutil.rmtree(root)
    export({"b.md": "# B"})
    assert {*site.parent.glob("*/**/*")} == mine | {site / "index.html", site / "b.html"}


def test_one_notebooks_export_drops_the_figures_that_it_has_lost(write, tmp_path):
    for count in 2, 1:
        path = write("a.ipynb", notebook(*[{"image/svg+xml": SVG.format(9)}] * count))
        export_notebook(path, tmp_path, tmp_path / "build")
        assert len(list(tmp_path.glob("build/figures/*"))) == count


def test_a_damaged_record_removes_nothing_outside_the_export(export, tmp_path):
    site = export({"a.md": "# A"})
    (record,) = site.parent.glob(".*.json")
    outside, stored = Path(shutil.copy(site / "a.html", tmp_path)), json.loads(record.read_bytes())
    stored["sha256"]["../a.html"] = stored["sha256"]["html/a.html"]
    record.write_text(json.dumps(stored))
    export({})
    assert outside.exists()


@pytest.fixture(scope="module")
def phone():
    if not BROWSER:
        pytest.skip("needs Chromium on PATH: apt install chromium")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=BROWSER)
        yield browser.new_page(viewport={"width": 390, "height": 800}, offline=True)


@pytest.mark.parametrize("name", ["a", "slides"])
def test_on_a_phone_what_is_wide_stays_readable_and_says_that_it_scrolls(export, phone, name):
    wide, narrow = ({"image/svg+xml": SVG.format(width)} for width in (884, 200))
    table = "|" + " 1234.56 |" * 12 + "\n" + "|--" * 12
    slides = f"![](wide.svg)\n\n---\n![](narrow.svg)\n\n---\n{table}"
    files = {"wide.svg": SVG.format(884), "narrow.svg": SVG.format(200), "slides.md": slides}
    phone.goto(
        (export({"a.ipynb": notebook(wide, narrow, table), **files}) / f"{name}.html").as_uri()
    )
    phone.screenshot()  # waits until it is drawn
    assert phone.evaluate("document.documentElement.scrollWidth") == 390
    assert phone.locator("img").first.evaluate("i => i.width / i.naturalWidth") > 0.8
    hint = "e => getComputedStyle(e, '::before').height != '0px'"
    assert phone.locator("p, table").evaluate_all(f"all => all.map({hint})") == [True, False, True]


def test_a_phone_shows_every_number_of_the_diff_page(phone, tmp_path):
    english = [f"we take bus {n} to the station" for n in range(20)]
    shared = {"corpus": "c", "seed": 1, "part": "test", "distortion": 6, "line": range(20)}
    shared |= {"korean": "가 나", "reference": english}
    outputs = {"base": [line[3:] for line in english], "fromto-hybrid": english}
    rows = [shared | {"system": name, "translation": lines} for name, lines in outputs.items()]
    Diff(pd.concat(map(pd.DataFrame, rows)), *outputs).save(tmp_path / "diff.html")
    phone.goto((tmp_path / "diff.html").as_uri())
    edge = "all => Math.max(...all.map(cell => cell.getBoundingClientRect().right))"
    assert 300 < phone.locator("td").evaluate_all(edge) <= 390
