"""The course in other hands: a student's own kernels, a teacher's outputs, the HTML copy alone."""

import json
import shutil
import sys
from urllib.parse import unquote

import nbformat
import pytest
from bs4 import BeautifulSoup
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_server.serverapp import ServerApp
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from kmr.display.notebooks.export import export_course
from kmr.display.notebooks.lab import lab_command
from kmr.display.notebooks.page import output_html
from kmr.display.notebooks.run import run_notebook


def parsed(html):
    return BeautifulSoup(html, "html.parser")


@pytest.fixture(params=["JUPYTER_DATA_DIR", "JUPYTER_PATH"])
def own_kernels(request, tmp_path, monkeypatch):
    for name in "python3", "other":
        (folder := tmp_path / "jupyter/kernels" / name).mkdir(parents=True)
        kernel = {"argv": ["/no/python"], "display_name": name, "language": "python"}
        (folder / "kernel.json").write_text(json.dumps(kernel))
    monkeypatch.setenv(request.param, str(tmp_path / "jupyter"))
    monkeypatch.setenv("JUPYTER_PREFER_ENV_PATH", "0")  # as when the install is someone else's
    assert KernelSpecManager().get_kernel_spec("python3").argv == ["/no/python"]


@pytest.mark.filterwarnings("ignore:.*dict-traits")
def test_the_lab_starts_our_python_and_keeps_other_kernels(own_kernels):
    server = ServerApp()
    server.parse_command_line([word for word in lab_command() if word.startswith("--ServerApp")])
    kernels = server.kernel_spec_manager_class().get_all_specs()
    assert kernels["python3"]["spec"]["argv"][0] == sys.executable
    assert kernels["other"]["spec"]["argv"] == ["/no/python"]


@pytest.mark.parametrize("own_kernels", ["JUPYTER_DATA_DIR"], indirect=True)
def test_a_notebook_is_run_in_our_python(own_kernels, write):
    cell = new_code_cell("import sys; print(sys.executable)")
    run_notebook(path := write("a.ipynb", nbformat.writes(new_notebook(cells=[cell]))))
    assert nbformat.read(path, 4).cells[0].outputs[0].text.strip() == sys.executable


@pytest.mark.parametrize("kind", ["image/png", "image/jpeg", "image/gif"])
@pytest.mark.parametrize("more", [{}, {"text/html": "<script>draw()</script>"}])
def test_a_figure_is_kept(kind, more):
    output = new_output("display_data", {kind: "AAAA\n", "text/plain": '<Figure "1">'} | more)
    image = parsed(output_html(output)).img
    assert (image["src"], image["alt"]) == (f"data:{kind};base64,AAAA", '<Figure "1">')


@pytest.mark.parametrize(
    "output",
    [
        new_output("error", ename="E", evalue="", traceback=["\x1b[31mKeyError\x1b[0m: <b>"]),
        new_output("error", ename="KeyError", evalue="<b>", traceback=[]),
        new_output("stream", name="stderr", text="\x1b[1mKeyError: <b>"),
    ],
)
def test_an_error_is_kept_as_text(output):
    assert parsed(output_html(output)).pre.text == "KeyError: <b>"


def test_the_html_copy_works_by_itself(write, tmp_path):
    prose = "[a](../docs/a.md#top) [b](../data/b%20c.rules) [c](more/) ![d](d.png)"
    cell = new_markdown_cell(f"{prose} ![e](attachment:e%20f.png) [f](../../outside.txt)")
    cell.attachments = {"e f.png": {"image/png": "AAAA"}}
    for name, text in {
        "outside.txt": "private",
        "course/README.md": "[back](docs/a.md) [start](notebooks/01.ipynb)",
        "course/docs/a.md": "# top\n[on](../README.md)",
        "course/data/b c.rules": "rule",
        "course/notebooks/d.png": "picture",
        "course/notebooks/more/g.md": "# More",
        "course/notebooks/01.ipynb": nbformat.writes(new_notebook(cells=[cell])),
    }.items():
        write(name, text)
    index = export_course(tmp_path / "course/notebooks", tmp_path / "course/build")
    alone, reached = shutil.move(index.parent, tmp_path / "alone"), set()
    shutil.rmtree(tmp_path / "course")
    for page in alone.rglob("*.html"):
        for tag in parsed(page.read_text("utf-8")).select("a, img"):
            address = tag.get("href") or tag["src"]
            if address != "data:image/png;base64,AAAA" and "outside" not in address:
                target = (page.parent / unquote(address.partition("#")[0])).resolve()
                assert target.is_file() and alone in target.parents
                reached.add(target.name)
    assert reached >= {"a.html", "README.html", "b c.rules", "d.png", "g.html", "01.html"}
    assert not list(alone.rglob("outside*"))
