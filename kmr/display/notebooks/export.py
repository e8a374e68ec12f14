"""Export the course as HTML: a page for each notebook and Markdown file, and an index.

What their links reach in the course's folder comes too, so that `build/html` can be shared alone.
"""

import os
import re
import shutil
from html import escape, unescape
from itertools import groupby
from pathlib import Path
from urllib.parse import quote, unquote

from nbconvert.filters.markdown_mistune import markdown2html_mistune
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell, new_notebook
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from kmr._support.files import replacing, write_lines
from kmr._support.text import read_lines
from kmr.display._templates import template
from kmr.display.notebooks.page import _data_address, output_html, write_page
from kmr.display.notebooks.saved import SVG, find_notebooks, is_prose, read_notebook, rich_outputs
from kmr.display.notebooks.slides import SLIDES, export_slides

_TITLE = "Korean in English order"
_ATTACHMENT = re.compile(r'(?<=[("])attachment:([^)"\s]+)')  # a picture pasted into a cell
_STYLE = "\n" + template("notebooks/export.css")


def export_course(root: Path, build: Path) -> Path:
    """Export all that the folder `root` holds to `build/html`, and return the index page."""
    root, index = root.resolve(), build / "html" / "index.html"
    texts = [path for path in root.rglob("*.md") if path.parent.name[:1] != "."]
    paths = [path for path in find_notebooks(root) + texts if path != root / SLIDES]
    paths.sort(key=lambda path: (path.parent, path.suffix, path.name))
    notebooks, done = {path: _read(path) for path in paths}, {*paths}

    def link(path: Path, here: Path, label: str = "{}") -> str:
        title = escape(_title(notebooks[path], path))
        return f'<a href="{_address(_page(path, root, build), here)}">{label.format(title)}</a>'

    has_slides = (root / SLIDES).is_file()
    contents = [f"<h1>{_TITLE}</h1>"]
    if has_slides:
        contents.append('<a href="slides.html">Slides for a class</a>')
    for folder, group in groupby(paths, key=lambda path: path.parent):
        members = list(group)
        for n, path in enumerate(members):
            here = _page(path, root, build)
            steps = [
                link(members[n - 1], here, "←&nbsp;{}") if n else "<span></span>",
                f'<a href="{_address(index, here)}">Contents</a>',
                link(members[n + 1], here, "{}&nbsp;→") if members[n + 1 :] else "<span></span>",
            ]
            _export(notebooks[path], path, root, build, done, f"<nav>{''.join(steps)}</nav>")
        items = "".join(f"<li>{link(path, index)}</li>" for path in members)
        heading = "The course" if folder == root else escape(folder.name.capitalize())
        contents.append(f'<h2>{heading}</h2><ul class="contents">{items}</ul>')
    write_page(index, _TITLE, "\n".join(contents), _STYLE)
    if has_slides:
        export_slides(root, index.with_name("slides.html"))
    return index


def export_notebook(path: Path, root: Path, build: Path) -> Path:
    """Write `build/html/NAME.html` and `build/figures/NAME-01.svg` on; `root` holds `path`."""
    return _export(read_notebook(path), path.resolve(), root.resolve(), build, set())


def _export(
    notebook: NotebookNode,
    path: Path,
    root: Path,
    build: Path,
    done: set[Path],
    navigation: str = "",
) -> Path:
    """Write one page, and whatever it links to that is not `done` yet."""
    figures, page = build / "figures" / _place(path, root).parent, _page(path, root, build)
    for stale in figures.glob(f"{path.stem}-[0-9][0-9].svg"):
        stale.unlink()
    pictures = [output.data[SVG] for output in rich_outputs(notebook) if SVG in output.data]
    for number, svg in enumerate(pictures, start=1):
        write_lines(figures / f"{path.stem}-{number:02}.svg", [svg])

    def relinked(link: re.Match[str]) -> str:
        target = (path.parent / unquote(unescape(link[2]))).resolve()
        if target == root / SLIDES or (target.suffix == ".ipynb" and root in target.parents):
            target = _page(target, root, build)
        elif root.parent in target.parents and target.exists():
            target = _bring_along(target, root, build, done)
        return link[1] + _address(target, page)

    body = "\n".join(map(_cell, notebook.cells))
    body = re.sub(r'(<a href="|<img [^>]*?src=")(?![a-z]+:)([^"#]+)', relinked, body)
    return write_page(page, _title(notebook, path), navigation + body + navigation, _STYLE)


def _bring_along(path: Path, root: Path, build: Path, done: set[Path]) -> Path:
    """Put a linked file in the HTML copy, as a page if it is a text or a folder, and say where."""
    is_page = path.suffix in (".md", ".ipynb") or path.is_dir()
    copy = _page(path, root, build) if is_page else build / "html" / _place(path, root)
    if path not in done:
        done.add(path)
        if is_page:
            return _export(_read(path), path, root, build, done)
        with replacing(copy) as scratch:
            shutil.copyfile(path, scratch)
    return copy


def _read(path: Path) -> NotebookNode:
    if path.suffix == ".ipynb":
        return read_notebook(path)
    if path.is_dir():  # its page links only to other pages, so that no data is swept along
        names = sorted(each.name for each in path.iterdir() if each.suffix in (".md", ".ipynb"))
        lines = [f"- [{escape(name)}]({quote(f'{path.name}/{name}')})" for name in names]
    else:
        lines = read_lines(path)
    return new_notebook(cells=[new_markdown_cell("\n".join(lines))])


def _title(notebook: NotebookNode, path: Path) -> str:
    prose = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    heading = re.search("^# (.+)", prose, re.MULTILINE)
    return re.sub(r"\[(.*?)\]\(.*?\)", r"\1", heading[1]) if heading else path.stem


def _page(path: Path, root: Path, build: Path) -> Path:
    place = _place(path, root)
    return build / "html" / (place / "index.html" if path.is_dir() else place.with_suffix(".html"))


def _place(path: Path, root: Path) -> Path:
    """Return a file's path within the copy. What lies beside the notebooks goes in `linked`."""
    if root in path.parents:
        return path.relative_to(root)
    return "linked" / path.relative_to(root.parent)


def _address(target: Path, page: Path) -> str:
    """Return the link from `page` to `target`: with forward slashes, on Windows too."""
    try:
        return quote(os.path.relpath(target, page.parent).replace(os.path.sep, "/"))
    except ValueError:  # Windows has no relative path to another drive
        return target.as_uri()


def _cell(cell: NotebookNode) -> str:
    if cell.cell_type != "code":
        pasted = cell.get("attachments", {})
        source = _ATTACHMENT.sub(
            lambda m: _data_address(pasted.get(unquote(m[1]), {})), cell.source
        )
        return markdown2html_mistune(source)
    source = "" if is_prose(cell) else highlight(cell.source, PythonLexer(), HtmlFormatter())
    return source + "".join(map(output_html, cell.outputs))
