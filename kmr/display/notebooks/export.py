"""Export the course as HTML: a page for each notebook and Markdown file, and an index.

What their links reach in the course's folder comes too, so that `build/html` can be shared alone.
"""

import json
import os
import re
import shutil
from contextlib import suppress
from html import escape, unescape
from itertools import groupby
from pathlib import Path
from urllib.parse import quote, unquote

from bs4 import BeautifulSoup
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell, new_notebook

from kmr._support.files import replacing, write_lines
from kmr._support.text import read_lines
from kmr.display._templates import template
from kmr.display.notebooks._markdown import code_html, markdown_html, name_headings
from kmr.display.notebooks.course import FORMAT, _digest, _read_record
from kmr.display.notebooks.page import _data_address, _drawing, output_html, write_page
from kmr.display.notebooks.saved import find_notebooks, is_prose, read_notebook, rich_outputs
from kmr.display.notebooks.slides import SLIDES, export_slides

_TITLE = "Korean in English order"
_ATTACHMENT = re.compile(r'(?<=src=")attachment:([^"]+)')  # a picture pasted into a cell
_LOCAL = re.compile(r"(?![a-z]+:|//)([^#?]+)(.*)", re.IGNORECASE)  # a file, and a place in it
_STYLE = "\n" + template("notebooks/export.css")


def export_course(root: Path, build: Path) -> Path:
    """Export all that the folder `root` holds to `build/html`, and return the index page."""
    root, index = root.resolve(), build / "html" / "index.html"
    texts = [path for path in root.rglob("*.md") if path.parent.name[:1] != "."]
    paths = [path for path in find_notebooks(root) + texts if path != root / SLIDES]
    paths.sort(key=lambda path: (path.parent, path.suffix, path.name))
    notebooks, site = {path: _read(path) for path in paths}, _Site(root, build, index)
    site.done.update(paths)

    def link(path: Path, here: Path, label: str = "{}") -> str:
        title = escape(_title(notebooks[path], path))
        return f'<a href="{_address(site.page(path), here)}">{label.format(title)}</a>'

    contents = [f"<h1>{_TITLE}</h1>"]
    if (slides := root / SLIDES).is_file():
        contents.append('<a href="slides.html">Slides for a class</a>')
        deck = export_slides(root, site.page(slides), lambda body: site.relink(body, slides))
        site.written.append(deck)
    for folder, group in groupby(paths, key=lambda path: path.parent):
        members = list(group)
        for n, path in enumerate(members):
            back = link(members[n - 1], site.page(path), "←&nbsp;{}") if n else ""
            on = link(members[n + 1], site.page(path), "{}&nbsp;→") if members[n + 1 :] else ""
            site.export(notebooks[path], path, back, on)
        items = "".join(f"<li>{link(path, index)}</li>" for path in members)
        heading = "The course" if folder == root else escape(folder.name.capitalize())
        contents.append(f'<h2>{heading}</h2><ul class="contents">{items}</ul>')
    site.written.append(write_page(index, _TITLE, "\n".join(contents), _STYLE))
    site.remove_stale(".*")
    return index


def export_notebook(path: Path, root: Path, build: Path) -> Path:
    """Write `build/html/NAME.html` and `build/figures/NAME-01.svg` on; `root` holds `path`."""
    site = _Site(root.resolve(), build)
    page = site.export(read_notebook(path), path.resolve())
    name = re.escape(site.place(path.resolve()).with_suffix("").as_posix())
    site.remove_stale(rf"figures/{name}-\d+\.svg")
    return page


class _Site:
    """One export of the folder `root` to `build`. Its pages link to `index`, if there is one."""

    def __init__(self, root: Path, build: Path, index: Path | None = None) -> None:
        self.root, self.build, self.index = root, build, index
        self.done: set[Path] = set()  # sources
        self.written: list[Path] = []

    def export(self, notebook: NotebookNode, path: Path, back: str = "", on: str = "") -> Path:
        """Write one page, with links `back` and `on`, and all that it needs and is not done."""
        figures, page = self.build / "figures" / self.place(path).parent, self.page(path)
        pictures = filter(None, (_drawing(output.data) for output in rich_outputs(notebook)))
        for number, svg in enumerate(pictures, start=1):
            self.written.append(figures / f"{path.stem}-{number:02}.svg")
            write_lines(self.written[-1], [svg])
        body = BeautifulSoup("\n".join(map(_cell, notebook.cells)), "html.parser")
        name_headings(body)
        html = self.relink(body, path)
        if self.index:
            contents = f'<a href="{_address(self.index, page)}">Contents</a>'
            navigation = f"<nav><span>{back}</span>{contents}<span>{on}</span></nav>"
            html = navigation + html + navigation
        self.written.append(page)
        return write_page(page, _title(notebook, path), html, _STYLE)

    def relink(self, body: BeautifulSoup, path: Path) -> str:
        """Point the links and pictures on the page of `path` at copies, and return its HTML."""
        for attribute in "href", "src":
            for tag in body.select(f"[{attribute}]"):
                if link := _LOCAL.match(str(tag[attribute])):
                    target = self.bring_along((path.parent / unquote(link[1])).resolve())
                    tag[attribute] = _address(target, self.page(path)) + link[2]
        return str(body)

    def bring_along(self, path: Path) -> Path:
        """Put a linked file in the copy, as a page if it is a text or a folder, and say where."""
        if path == self.root / SLIDES or (path.suffix == ".ipynb" and self.root in path.parents):
            return self.page(path)
        if self.root.parent not in path.parents or not path.exists():
            return path
        is_page = path.suffix in (".md", ".ipynb") or path.is_dir()
        copy = self.page(path) if is_page else self.build / "html" / self.place(path)
        if path not in self.done:
            self.done.add(path)
            if is_page:
                return self.export(_read(path), path)
            with replacing(copy) as scratch:
                shutil.copyfile(path, scratch)
            self.written.append(copy)
        return copy

    def page(self, path: Path) -> Path:
        """Return the page of a text or a folder. A name that another page has keeps its suffix."""
        copy = self.build / "html" / self.place(path)
        if path.is_dir():
            return copy / "index.html"
        if path.stem == "index" or (path.suffix == ".md" and path.with_suffix(".ipynb").exists()):
            return copy.with_name(f"{path.name}.html")
        return copy.with_suffix(".html")

    def place(self, path: Path) -> Path:
        """Return a file's path within the copy. What lies beside the notebooks goes in `linked`."""
        if self.root in path.parents:
            return path.relative_to(self.root)
        return "linked" / path.relative_to(self.root.parent)

    def remove_stale(self, pattern: str) -> None:
        """Remove the matching files that only an earlier export wrote, unless they have changed."""
        record = self.build / f".kmr-export-{self.root.name}.json"
        digests = _read_record(record)
        for name in [name for name in digests if re.fullmatch(pattern, name)]:
            path, digest = self.build / name, digests.pop(name)
            if path not in self.written and self.build.resolve() in path.resolve().parents:
                with suppress(OSError):  # it has gone already, or its folder holds other files
                    if _digest(path.read_bytes()) == digest:
                        path.unlink()
                        os.removedirs(path.parent)
        for path in self.written:
            digests[path.relative_to(self.build).as_posix()] = _digest(path.read_bytes())
        write_lines(record, [json.dumps({"format": FORMAT, "sha256": digests}, indent=1)])


def _read(path: Path) -> NotebookNode:
    if path.suffix == ".ipynb":
        return read_notebook(path)
    lines = _listing(path) if path.is_dir() else read_lines(path)
    return new_notebook(cells=[new_markdown_cell("\n".join(lines))])


def _listing(folder: Path) -> list[str]:
    """List a folder in Markdown. Only pages are linked, so that no data is swept along."""
    lines = [f"# {folder.name.capitalize()}"]
    for path in sorted(folder.glob("[!._]*")):
        if path.suffix in (".md", ".ipynb"):
            address = quote(f"{folder.name}/{path.name}")
            lines.append(f"- [{escape(_title(_read(path), path))}]({address})")
        else:
            lines.append(f"- `{path.name}`, in the course's own folder")
    return lines


def _title(notebook: NotebookNode, path: Path) -> str:
    prose = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    heading = re.search("^# (.+)", prose, re.MULTILINE)
    return re.sub(r"\[(.*?)\]\(.*?\)|`", r"\1", heading[1]) if heading else path.stem


def _address(target: Path, page: Path) -> str:
    """Return the link from `page` to `target`: with forward slashes, on Windows too."""
    try:
        return quote(os.path.relpath(target, page.parent).replace(os.path.sep, "/"))
    except ValueError:  # Windows has no relative path to another drive
        return target.as_uri()


def _cell(cell: NotebookNode) -> str:
    if cell.cell_type != "code":
        pasted, html = cell.get("attachments", {}), markdown_html(cell.source)
        return _ATTACHMENT.sub(
            lambda m: _data_address(pasted.get(unquote(unescape(m[1])), {})), html
        )
    source = "" if is_prose(cell) else code_html(cell.source, "python")
    # A picture scrolls within its paragraph, on a phone.
    outputs = (f"<p>{o}</p>" if o.startswith("<img") else o for o in map(output_html, cell.outputs))
    return source + "".join(outputs)
