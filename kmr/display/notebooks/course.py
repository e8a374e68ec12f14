"""Make a student's own copy of the notebooks, and of the pages and files that they link to."""

import hashlib
import json
import posixpath
import re
from pathlib import Path
from urllib.parse import unquote

from kmr._support.files import replacing, write_lines
from kmr._support.resources import DATA
from kmr.errors import KmrError

SHIPPED = DATA.parent  # a wheel, like a checkout, has notebooks/ and docs/ beside data/
RECORD, FORMAT = ".kmr-course.json", 1
_LEFT_OUT = ".", "__pycache__", "conftest"
_LINK = re.compile(r"\]\((?![a-z]+:)([^)#\s]+)")
_FENCE_OR_HEADING = re.compile(r"^```(?s:.*?)^```|^##+ (.+)", re.MULTILINE)


def default_folder() -> Path:
    """Find the copy that we are in, so that none is made inside another; or name a new one."""
    around = [Path.cwd(), *Path.cwd().parents]
    return next((folder for folder in around if (folder / RECORD).is_file()), Path("kmr-course"))


def course_files(source: Path = SHIPPED) -> list[str]:
    """List `notebooks/` and all that its links reach, as paths within `source`."""
    waiting, found = ["notebooks"], set()
    while waiting:
        name = waiting.pop()
        path = source / name
        if name in found or path.name.startswith(_LEFT_OUT) or name.startswith(".."):
            continue
        if path.is_dir():
            waiting += [f"{name}/{child.name}" for child in path.iterdir()]
        elif path.is_file():
            found.add(name)
            if path.suffix in (".md", ".ipynb"):
                links = map(unquote, _LINK.findall(path.read_text("utf-8")))
                waiting += [posixpath.normpath(f"{name}/../{link}") for link in links]
    if not found:
        raise KmrError("this copy of kmr has no notebooks; install it again", source)
    return sorted(found)


def copy_course(folder: Path, source: Path = SHIPPED) -> list[str]:
    """Bring `folder` up to date with the course in `source`, and lose nobody's work.

    A file is written only if it is missing, or is still exactly as an earlier call left it.
    Returns the names of the changed files that are kept although `source` has another edition.
    """
    if folder.exists() and not folder.is_dir():
        raise KmrError("is a file; name a folder for the notebooks", folder)
    before = _read_record(folder / RECORD)
    written, kept = dict(before), []
    for name in course_files(source):
        path, content = folder / name, (source / name).read_bytes()
        if re.fullmatch(r"docs/.*\.md", name) and folder.resolve() != source.resolve():
            content = _FENCE_OR_HEADING.sub(_anchored, content.decode()).encode()
        ours = _digest(content)
        theirs = _digest(path.read_bytes()) if path.is_file() else None
        if theirs == ours:
            written[name] = ours
        elif not path.is_symlink() and (not path.exists() or theirs == before.get(name, "")):
            with replacing(path) as scratch:
                scratch.write_bytes(content)
            written[name] = ours
        elif before.get(name) != ours:
            kept.append(name)
    if written != before and not folder.samefile(source):
        write_lines(folder / RECORD, [json.dumps({"format": FORMAT, "sha256": written}, indent=1)])
    return kept


def _anchored(match: re.Match[str]) -> str:
    """Give a heading the id that our links and Git hosts use. JupyterLab's own has capitals."""
    name = re.sub(r"[^\w-]", "", (match[1] or "").strip().lower().replace(" ", "-"))
    return f'<a id="{name}"></a>\n\n{match[0]}' if name else match[0]


def _read_record(path: Path) -> dict[str, str]:
    """Without a record that we can read, every file counts as the student's."""
    try:
        record = json.loads(path.read_bytes())
        return dict(record["sha256"]) if record["format"] == FORMAT else {}
    except (OSError, ValueError, KeyError, TypeError):
        return {}


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
