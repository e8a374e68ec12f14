"""A student in JupyterLab: playing with the worked examples, then writing a rule that wins."""

import json
import os
import re
import shutil
import subprocess
import time
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook
from playwright.sync_api import expect, sync_playwright

from kmr.display.notebooks.lab import lab_command
from kmr.display.notebooks.saved import SVG, normalised, read_notebook, rich_outputs

NOTEBOOK = Path(__file__).parents[2] / "notebooks/05-worked-examples.ipynb"
WRITE_A_RULE = NOTEBOOK.with_name("11-write-a-rule.ipynb")
PLAYGROUND = "from kmr import Study, display\ndisplay.Playground(Study.of('phrasebook'))"
BROWSER = next(
    filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
)
OFFLINE = [
    "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
    "--disable-component-update", "--disable-sync",
]  # fmt: skip
SETTINGS = {
    "notebook-extension/tracker": {"windowingMode": "none"},  # every cell is in the page at once
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
}
PATIENCE = 400  # seconds; the first run compiles the decoder, perhaps on a busy machine

pytestmark = pytest.mark.skipif(not BROWSER, reason="needs Chromium on PATH: apt install chromium")


@pytest.fixture
def notebook(request, tmp_path_factory):
    """A notebook as it ships, or else a new one whose only cell has the given code."""
    if isinstance(request.param, Path):
        return request.param
    path = tmp_path_factory.mktemp("new") / "new.ipynb"
    nbformat.write(normalised(new_notebook(cells=[new_code_cell(request.param)])), path)
    return path


@pytest.fixture
def address(notebook, tmp_path):
    """A JupyterLab of our own on loopback, serving a copy of the notebook."""
    shutil.copy(notebook, tmp_path)
    home = tmp_path / ".jupyter"
    for name, values in SETTINGS.items():
        file = home / f"lab/user-settings/@jupyterlab/{name}.jupyterlab-settings"
        file.parent.mkdir(parents=True)
        file.write_text(json.dumps(values), "utf-8")
    folders = ["JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"]
    options = ["--no-browser", "--ip=127.0.0.1", "--port=0", "--expose-app-in-browser"]
    options += ["--LabApp.extension_manager=readonly"]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        options.append("--allow-root")
    environment = os.environ | dict.fromkeys(folders, str(home))
    with subprocess.Popen(
        lab_command(*options, scratch=home), cwd=tmp_path, env=environment
    ) as server:
        try:
            record, deadline = "", time.monotonic() + PATIENCE
            while not record.endswith("}"):
                assert server.poll() is None and time.monotonic() < deadline, "JupyterLab failed"
                time.sleep(0.2)
                record = "".join(path.read_text("utf-8") for path in home.glob("jpserver-*.json"))
            details = json.loads(record)
            yield f"{details['url']}lab/tree/{notebook.name}?token={details['token']}"
        finally:
            server.terminate()


@pytest.fixture
def page(address):
    expect.set_options(timeout=PATIENCE * 1000)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=BROWSER, args=OFFLINE)
        page = browser.new_page(viewport={"width": 1400, "height": 1100})
        page.set_default_timeout(PATIENCE * 1000)
        page.goto(address)
        yield page
        browser.close()


def command(page, name, **arguments):
    page.evaluate("([n, a]) => jupyterapp.commands.execute(n, a).then(() => {})", [name, arguments])


def run_all(page):
    page.locator(".jp-Notebook .jp-Cell").first.wait_for()
    page.evaluate(
        "jupyterapp.restored.then(() => jupyterapp.shell.currentWidget.sessionContext.ready)"
    )
    command(page, "notebook:run-all-cells")


@pytest.mark.parametrize("notebook", [NOTEBOOK], ids=["05"], indirect=True)
def test_the_worked_examples_before_a_run_after_it_and_with_no_kernel(page, tmp_path):
    figures = sum(SVG in output.data for output in rich_outputs(read_notebook(NOTEBOOK)))
    pictures = page.locator(".jp-OutputArea img")

    # As cloned: not run, and not trusted.
    expect(pictures).to_have_count(figures)
    pictures.evaluate_all("images => Promise.all(images.map(image => image.decode()))")
    assert page.evaluate("document.fonts.load('1em \"kmr Hangul\"', '한').then(f => f.length)") == 1
    for text in (".jp-RenderedMarkdown", ".cm-content"):
        style = page.locator(text).first.evaluate("node => getComputedStyle(node).fontFamily")
        assert "kmr Hangul" in style
    pictures.nth(1).scroll_into_view_if_needed()
    page.screenshot(path=tmp_path / "saved.png")

    run_all(page)
    expect(page.locator(".jp-OutputArea [data-mime-type='image/svg+xml'] img")).to_have_count(
        figures - 1
    )
    assert page.locator("[data-mime-type='application/vnd.jupyter.stderr']").count() == 0

    expect(page.locator(".kmr-bench")).to_be_visible()
    command(page, "docmanager:save")
    page.evaluate("jupyterapp.shell.currentWidget.sessionContext.shutdown()")
    page.reload()
    expect(pictures).to_have_count(figures)
    assert "Error displaying widget" not in page.locator(".jp-Notebook").inner_text()


@pytest.mark.parametrize("notebook", [PLAYGROUND], ids=["playground"], indirect=True)
def test_the_playground(page, tmp_path):
    run_all(page)
    playground = page.locator(".widget-vbox")
    order = playground.locator("img")
    expect(order).to_have_attribute("alt", re.compile(r"after: +면\|EC 비\|NNG"))
    expect(playground.locator("tr", has_text="new")).to_contain_text("rain")

    playground.get_by_label("CI: within a clause").uncheck()
    expect(order).to_have_attribute("alt", re.compile(r"after: +비\|NNG"))

    playground.get_by_label("Korean", exact=True).fill("저는 학교에 갑니다.")
    playground.get_by_label("Your rules").fill("에 -> E()%DEL")
    playground.get_by_role("button", name="Apply").click()
    expect(order).to_have_attribute("alt", re.compile(r"after: +저\|NP 학교\|NNG 가\|VV"))
    expect(playground.locator("tr", has_text="new")).to_contain_text("school")
    playground.screenshot(path=tmp_path / "light.png")

    command(page, "apputils:change-theme", theme="JupyterLab Dark")
    expect(page.locator("body")).to_have_attribute("data-jp-theme-light", "false")
    expect(page.locator("#jupyterlab-splash")).to_have_count(0)
    expect(order).to_be_visible()
    page.screenshot(path=tmp_path / "dark.png")

    playground.get_by_label("Your rules").fill("에 -> E(XX1(집))%SPN")
    playground.get_by_role("button", name="Apply").click()
    expect(playground.get_by_role("alert")).to_contain_text("line 1: XX1 is not a feature")


@pytest.mark.parametrize("notebook", [WRITE_A_RULE], ids=["workbench"], indirect=True)
def test_a_student_writes_rules_that_win(page, tmp_path):
    page.set_viewport_size({"width": 1024, "height": 768})
    expect(page.locator(".jp-OutputArea img").first).to_be_in_viewport(ratio=0.5)
    run_all(page)
    bench = page.locator(".kmr-bench")
    box, score = bench.locator("textarea"), bench.locator(".kmr-score")
    names, name = bench.locator("button.kmr-name"), bench.locator("p code:visible").first
    expect(page.locator(".jp-InputPrompt", has_text="*")).to_have_count(0)

    def look(what):
        bench.evaluate("node => node.scrollIntoView()")
        page.screenshot(path=tmp_path / f"{what}.png")

    def write(rule):
        """Type a rule under the others, and see the score rise."""
        before = score.inner_text()
        box.fill(f"{box.input_value()}\n{rule}")
        bench.get_by_role("button", name="Apply").click()
        expect(score).not_to_have_text(before)
        assert float(score.inner_text()) > float(before)
        expect(names.first).not_to_have_text(rule.rsplit(" ", 2)[0])

    # Look at the second worst construction, then the worst, and copy its name into a rule.
    for rank in (1, 0):
        names.nth(rank).click()
        expect(name).to_have_text(names.nth(rank).inner_text())
    expect(bench.locator(".kmr-case:visible .kmr-gap")).to_have_count(2)
    look("1-ranking")
    write(f"{name.inner_text()} swap 5")
    bench.get_by_role("tab", name="Last edit").click()
    expect(bench.locator(".kmr-case:visible .kmr-up")).to_have_count(2)
    expect(bench.locator(".kmr-case:visible .kmr-down")).to_have_count(2)
    look("2-last-edit")

    good = box.input_value()
    box.fill(f"{good}\n<b>topic</b> _ keep 8")
    bench.get_by_role("button", name="Apply").click()
    expect(bench.get_by_role("alert")).to_contain_text("line 4")
    bench.get_by_role("button", name="Undo").click()
    expect(box).to_have_value(good)

    bench.get_by_role("tab", name="Out of order").click()
    bench.get_by_role("button", name="Hint").click()
    expect(bench.get_by_role("note")).to_contain_text("That tells you the action")
    look("2-hint")
    for rule in ("NNG _ JKB swap 1", "JKB _ swap 5", "topic _ keep 8", "JKO _ swap 5"):
        write(rule)
    bench.get_by_role("button", name="Test with BLEU").click()
    expect(bench.locator("tr", has_text="clear gain")).to_be_visible()
    expect(bench).to_contain_text("Attempt 1 against the starter rules")
    look("3-attempts")
    bench.get_by_role("tab", name="Translations").click()
    expect(bench.locator(".kmr-case:visible .kmr-down")).to_have_count(2)
    expect(bench).to_contain_text("translations of attempt 1")
    expect(bench.get_by_role("alert")).to_have_count(0)
    write("_ will|ETM swap 5")
    expect(bench.get_by_role("alert")).to_contain_text("Your rules have changed since")
    look("3-translations")

    bench.get_by_role("tab", name="Sentences").click()
    bench.get_by_placeholder("Search").fill("forgot room")
    expect(bench.locator("img")).to_have_attribute("alt", re.compile("I forgot my room number"))
    look("4-sentences")

    (tmp_path / "my.rules").write_text("# yesterday's work", "utf-8")
    bench.get_by_role("button", name="Save as").click()
    expect(bench).to_contain_text("Saved as my-2.rules")
    assert box.input_value() in (tmp_path / "my-2.rules").read_text("utf-8")

    # The rules outlive the cell's next run, and then the page and the kernel.
    mine = f"{box.input_value()}\n_ eo|EC swap 3"
    box.fill(mine)
    bench.get_by_role("button", name="Apply").click()
    page.keyboard.press("Shift+Enter")
    expect(bench).to_contain_text("Your rules from last time are back")
    expect(box).to_have_value(mine)
    command(page, "docmanager:save")
    page.evaluate("jupyterapp.shell.currentWidget.sessionContext.restartKernel()")
    page.reload()
    expect(page.locator(".jp-OutputArea img").first).to_be_attached()
    run_all(page)
    expect(box).to_have_value(mine)
    look("4-back-again")

    command(page, "apputils:change-theme", theme="JupyterLab Dark")
    expect(page.locator("body")).to_have_attribute("data-jp-theme-light", "false")
    expect(page.locator("#jupyterlab-splash")).to_have_count(0)
    look("5-dark")
