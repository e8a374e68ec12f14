"""Finding each student's rule file in a folder, or in the zip that a course site gives."""

import io
import re
import unicodedata
import zipfile
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from itertools import accumulate
from pathlib import Path
from typing import IO, NamedTuple

from kmr._support.compressed import unpacked_blocks
from kmr._support.kinds import ZIP, document_kind
from kmr.errors import KmrError
from kmr.rules._reading import rule_lines
from kmr.testbed.corpus.archive import _DAMAGE, _zip_name
from kmr.testbed.workbench._layouts import Layout, Owner, find_layout, labels

MAX_CHARACTERS = 500_000  # of a rule file
_MOST_BYTES = 1 << 28  # of one file that was handed in, with all that is packed in it
_LEAST_BYTES = 1 << 16  # what any file counts for, so that a zip cannot hold endless empty ones
_CLUTTER = re.compile(r"(^|/)(\.(?!\.?/| |rules$)|~\$|__macosx|thumbs\.db|desktop\.ini)", re.I)
_RECEIPT = re.compile(r"_attempt_[\d-]{19}\.txt$")  # Blackboard adds one for each student
_USER_NAME = re.compile(r"Name: .*\((.+)\)")  # a receipt's first line
_RULE_LIKE = re.compile(r"_.*(keep|swap)|drop|E ?\(.*%|POS ?Tag|\t[A-Z]{3}$", re.IGNORECASE)
_Opener = Callable[[], IO[bytes]]


class File(NamedTuple):
    """One file that was handed in: its lines, or why it has none."""

    name: str
    lines: tuple[str, ...] = ()
    error: str = ""

    @property
    def is_pdf(self) -> bool:
        return "a PDF file" in self.error

    @property
    def holds_rules(self) -> bool:
        """Is it meant as a rule file, whatever its mistakes?"""
        code = [text for line in self.lines if (text := line.split("#")[0].strip())]
        rule_like = [text for text in code if _RULE_LIKE.search(text)]
        return self.name.lower().endswith(".rules") or 2 * len(rule_like) > len(code)


class Work(NamedTuple):
    """One file to mark, its student's other files, and what a teacher should check by hand."""

    student: str  # empty if the file holds no rules, and nothing says whose it is
    file: File
    others: list[str]
    doubts: list[str]


def handed_in(path: Path) -> tuple[str, list[Work]]:
    """Describe the layout that was found, and list each file to mark."""
    files = sorted(file for entry in _entries(path) for file in _unpacked(*entry))
    visible = [file.name for file in files if not _CLUTTER.search(file.name)]
    rule_files = {file.name for file in files if file.holds_rules}.intersection(visible)
    layout = find_layout(visible, rule_files)
    notes = [name for name in visible if layout.is_note(name) and name not in rule_files]
    # A hidden file counts only in a student's folder, where it may be all that they handed in.
    files = [file for file in files if file.name not in notes and not _is_litter(file, layout)]
    if not files:
        raise KmrError("holds no rule file", path)
    owners = layout.owners([file.name for file in files])
    by_owner: dict[Owner, list[File]] = defaultdict(list)
    for file in files:
        by_owner[owners[file.name]].append(file)
    receipts = (file.lines[0] for file in files if file.lines and _RECEIPT.search(file.name))
    names = labels(by_owner, layout.site, _USER_NAME.findall("\n".join(receipts)))
    found = []
    for owner, theirs in by_owner.items():
        marked, others = _to_mark(theirs)
        doubts = _doubts(owner, marked, layout, names)
        known = marked[0].holds_rules or (owner.name and layout.fits(marked[0].name))
        found += [Work(names[owner] if known else "", file, others, doubts) for file in marked]
    kind = f"a download from {layout.site}" if layout.site else "a file or folder for each student"
    count = len({work.student for work in found} - {""})
    skipped = f" Skipped as notes: {', '.join(notes)}." if notes else ""
    return f"Layout: {kind}. Students: {count}.{skipped}", found


def _is_litter(file: File, layout: Layout) -> bool:
    down_to_the_student = "/".join(file.name.split("/")[: layout.depth + 1])
    return bool(_CLUTTER.search(down_to_the_student))


def _to_mark(theirs: list[File]) -> tuple[list[File], list[str]]:
    """Pick a student's rule files, or else the likeliest file, so that its error is seen."""
    own = [f for f in theirs if not _CLUTTER.search(f.name) and not _RECEIPT.search(f.name)]
    if not own:
        return [File(theirs[0].name, error="only a receipt or a hidden file was handed in")], []
    likeliest = min(own, key=lambda file: (file.is_pdf, ".htm" in file.name, bool(file.error)))
    marked = [file for file in own if file.holds_rules] or [likeliest]
    return marked, [file.name for file in own if file not in marked]


def _doubts(owner: Owner, marked: list[File], layout: Layout, names: dict[Owner, str]) -> list[str]:
    doubts = []
    if not layout.fits(marked[0].name):
        doubts.append("is not named or placed like the others, so check whose it is")
    elif not owner.name:
        doubts.append("its name does not say whose it is")
    if len(marked) > 1:
        doubts.append(f"one of {len(marked)} rule files under this name; check which counts")
    if not layout.site and owner.name and not marked[0].holds_rules:
        words = set(owner.name.split())
        for other, name in names.items():
            theirs = set(other.name.split())
            if theirs and (words < theirs or theirs < words):
                doubts.append(f"may belong with {name}")
    return doubts


def _entries(path: Path) -> Iterator[tuple[str, _Opener]]:
    """List the files of the class's folder or zip, each with a way to open it."""
    if path.is_dir():
        for each in path.rglob("*"):
            if not each.is_dir():
                yield each.relative_to(path).as_posix(), partial(_open, each)
    elif path.is_file() and zipfile.is_zipfile(path):
        try:
            with zipfile.ZipFile(path) as archive:
                yield from _members(archive, "")
        except _DAMAGE as error:
            raise KmrError(f"this archive is damaged ({error})", path) from None
    else:
        raise KmrError("is not a folder or a whole zip; give one that holds the rule files", path)


def _open(path: Path) -> IO[bytes]:
    if not path.is_file():
        raise KmrError("is not an ordinary file")
    return path.open("rb")


def _members(archive: zipfile.ZipFile, folder: str) -> Iterator[tuple[str, _Opener]]:
    def opened(member: zipfile.ZipInfo) -> IO[bytes]:
        # zipfile cannot stop the other methods at a size limit.
        plain = member.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
        if member.flag_bits & 1 or not plain:
            raise KmrError("is packed with a password or an unusual compression; unpack it first")
        return archive.open(member)

    for member in archive.infolist():
        if not (name := _zip_name(member).replace("\\", "/")).endswith("/"):
            yield folder + name, partial(opened, member)


def _unpacked(name: str, opener: _Opener) -> Iterator[File]:
    """Read a file or, if it is a zip, all that it holds. No name in it reaches the disk."""
    waiting, allowance = [(name, opener)], _MOST_BYTES
    while waiting and allowance > 0:
        name, opener = waiting.pop()
        name = unicodedata.normalize("NFC", name.encode(errors="backslashreplace").decode())
        if _CLUTTER.search(name):
            yield File(name)
            continue
        try:
            with opener() as stream:
                content = stream.read(allowance)
            allowance -= max(len(content), _LEAST_BYTES)
            if allowance <= 0:
                raise KmrError("too large, or packed with too much else; the rest was not read")
            if document_kind(content) != ZIP:
                yield File(name, _lines(content))
            elif members := list(_members(zipfile.ZipFile(io.BytesIO(content)), f"{name}/")):
                waiting += members
            else:
                raise KmrError("this zip archive is empty")
        except KmrError as error:
            yield File(name, error=str(error.at(None, error.line)))
        except _DAMAGE as error:
            yield File(name, error=f"cannot be read: {getattr(error, 'strerror', None) or error}")


def _lines(content: bytes) -> tuple[str, ...]:
    sizes = accumulate(map(len, unpacked_blocks(io.BytesIO(content), "")))
    if not document_kind(content) and any(size > MAX_CHARACTERS for size in sizes):
        raise KmrError(f"over {MAX_CHARACTERS:,} bytes long, too long for a rule file")
    return tuple(rule_lines("", content))
