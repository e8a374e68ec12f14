"""The course as a class sees it: in `kmr lab` on a projector, on a phone, and as slides."""

import json
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from kmr.display.notebooks.export import export_course
from kmr.display.notebooks.slides import SLIDES, export_slides

FOLDER = Path(__file__).parents[2] / "notebooks"
NUMBERED = sorted(FOLDER.glob("[0-9][0-9]-*.ipynb"))
PROJECTOR, PHONE = {"width": 1024, "height": 768}, {"width": 375, "height": 667}
BROWSER = next(
    filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
)
OFFLINE = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]
PATIENCE = 200  # seconds, on a busy machine

pytestmark = pytest.mark.skipif(not BROWSER, reason="needs Chromium on PATH: apt install chromium")


@pytest.fixture(scope="module")
def browser():
    expect.set_options(timeout=PATIENCE * 1000)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=BROWSER, args=OFFLINE)
        yield browser
        browser.close()


@pytest.fixture(scope="module")
def lab(browser, tmp_path_factory):
    """The page that `kmr lab` opens, for a student whose name has a space and Hangul in it."""
    home = tmp_path_factory.mktemp("home") / "Kim 민수"
    folders = ["JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"]
    environment = os.environ | dict.fromkeys([*folders, "XDG_CACHE_HOME"], str(home))
    command = [sys.executable, "-m", "kmr", "lab", str(home / "my course"), "--no-browser"]
    command += ["--ip=127.0.0.1", "--port=0", "--expose-app-in-browser", "--allow-root"]
    command += ["--LabApp.extension_manager=readonly"]
    with subprocess.Popen(command, env=environment) as server:
        try:
            deadline = time.monotonic() + PATIENCE
            while not (
                record := "".join(path.read_text() for path in home.glob("jpserver-*.json"))
            ).endswith("}"):
                assert server.poll() is None and time.monotonic() < deadline, "kmr lab failed"
                time.sleep(0.2)
            page = browser.new_page(viewport=PROJECTOR)
            page.set_default_timeout(PATIENCE * 1000)
            page.goto("{url}?token={token}".format(**json.loads(record)))
            page.locator(".jp-Notebook h1").first.wait_for()
            page.evaluate("jupyterapp.restored.then(() => {})")
            expect(page.locator("#jupyterlab-splash")).to_have_count(0)
            yield page
            page.close()
        finally:
            server.terminate()


def test_kmr_lab_opens_the_first_notebook_with_a_korean_font(lab):
    assert lab.evaluate("jupyterapp.shell.currentWidget.context.path").endswith(NUMBERED[0].name)
    assert lab.evaluate("document.fonts.load('1em \"kmr Hangul\"', '한').then(f => f.length)") == 1


def test_a_markdown_file_opens_rendered(lab):
    lab.locator(".jp-DirListing-item", has_text=SLIDES).dblclick()
    expect(lab.locator(".jp-MarkdownViewer h1").first).to_be_visible(timeout=20_000)


@pytest.mark.parametrize("path", NUMBERED, ids=lambda path: path.stem)
def test_the_first_screen_has_a_picture(lab, path, tmp_path):
    opening = {"path": f"notebooks/{path.name}", "kernelPreference": {"shouldStart": False}}
    opened = "jupyterapp.commands.execute('docmanager:open', a)"
    panel = lab.evaluate(f"a => {opened}.then(w => w.revealed.then(() => w.id))", opening)
    # By its id, because a tab that is behind another still counts as visible.
    picture = lab.locator(f'[id="{panel}"] .jp-OutputArea img').first
    try:
        expect(picture).to_be_in_viewport(ratio=0.5, timeout=20_000)
    finally:
        lab.screenshot(path=tmp_path / "first-screen.png")


def test_a_link_to_a_section_of_the_docs_opens_at_its_heading(lab):
    opening = {"path": f"notebooks/{NUMBERED[5].name}", "kernelPreference": {"shouldStart": False}}
    opened = "jupyterapp.commands.execute('docmanager:open', a)"
    cells = "w.content.widgets.findIndex(c => c.model.sharedModel.source.includes('md#movements'))"
    shown = f"w => w.context.ready.then(() => w.content.scrollToItem({cells}))"
    lab.evaluate(f"a => {opened}.then({shown})", opening)
    lab.get_by_role("link", name="decide the details").click()
    heading = lab.locator(".jp-MarkdownViewer h2", has_text="Movements")
    expect(heading).to_be_in_viewport(timeout=20_000)


def test_no_page_of_the_html_copy_overflows_a_phone(browser, tmp_path):
    shutil.copytree(FOLDER, tmp_path / "notebooks", ignore=shutil.ignore_patterns(SLIDES))
    index = export_course(tmp_path / "notebooks", tmp_path / "build")
    page, widths = browser.new_page(viewport=PHONE, is_mobile=True), {}
    for file in index.parent.rglob("*.html"):
        page.goto(file.as_uri())
        widths[file.stem, file.parent.name] = page.evaluate("document.documentElement.scrollWidth")
    assert len(widths) > len(NUMBERED)
    assert {name: width for name, width in widths.items() if width != PHONE["width"]} == {}


def test_slides_fit_turn_and_show_their_notes(browser, tmp_path):
    page = browser.new_page(viewport=PROJECTOR, offline=True)
    page.goto(export_slides(FOLDER, tmp_path / "slides.html").as_uri())
    slides = page.locator("section")
    assert slides.evaluate_all("all => all.filter(s => s.scrollHeight > s.clientHeight)") == []
    page.keyboard.press("ArrowRight")
    expect(slides.nth(1)).to_be_in_viewport(ratio=0.99)
    expect(slides.nth(1).locator("aside")).to_be_hidden()
    page.keyboard.press("n")
    expect(slides.nth(1).locator("aside")).to_be_visible()


def test_a_slide_shows_its_figure_much_larger_than_a_notebook_does(browser, tmp_path):
    page = browser.new_page(viewport=PROJECTOR, offline=True)
    page.goto(export_slides(FOLDER, tmp_path / "slides.html").as_uri())
    scale = "i => Math.min(i.clientWidth / i.naturalWidth, i.clientHeight / i.naturalHeight)"
    scales = page.locator("section > img").evaluate_all(f"all => all.map({scale})")
    assert len(scales) == (FOLDER / SLIDES).read_text("utf-8").count("\nFigure: ")
    assert min(scales) > 1.5, scales
