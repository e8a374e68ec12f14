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

MAX_CHARACTERS = 500_000  # of a rule file
_MOST_BYTES = 1 << 28  # of one file that was handed in, with all that is packed in it
_LEAST_BYTES = 1 << 16  # what any file counts for, so that a zip cannot hold endless empty ones
_CLUTTER = re.compile(r"(^|/)(\.(?!\.?/)|~\$|__macosx|thumbs\.db|desktop\.ini)", re.IGNORECASE)
_RECEIPT = re.compile(r"_attempt_[\d-]{19}\.txt$")  # Blackboard adds one for each student
_STUDENT_ON_A_SITE = re.compile(
    r"([^/]+)_\d+_assignsubmission_"  # Moodle: Kim Minsu_123_assignsubmission_file_/my.rules
    r"|([^/_]+)_attempt_\d{4}-"  # Blackboard: Rules_kim_attempt_2026-03-02-10-00-00_my.rules
    r"|(?:^|/)([^/_]+)_(?:LATE_|late_)?\d+_(?:\d+|text|link)[_.]"  # Canvas: kim_12_345_my.rules
)
_NO_NAME = re.compile("rules?|report|규칙|보고서|txt|md|pdf|docx?|rtf|odt|hwpx?|html?|ipynb|zip")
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


def handed_in(path: Path) -> list[tuple[str, File, list[str]]]:
    """List each file to mark, with its student and the names of that student's other files."""
    files = sorted(file for entry in _entries(path) for file in _unpacked(*entry))
    if not files:
        raise KmrError("holds no rule file", path)
    depth = _shared_folders([file.name for file in files if file.holds_rules], files)
    by_student: dict[tuple[str, str], list[File]] = defaultdict(list)
    for file in files:
        by_student[_student(file.name, depth)].append(file)
    found = []
    for (student, _), theirs in by_student.items():
        # Where no file holds rules, the likeliest is marked, so that its error is seen.
        marked = [file for file in theirs if file.holds_rules]
        marked = marked or [file for file in theirs if not file.is_pdf] or theirs
        others = [file.name for file in theirs if file not in marked]
        found += [(student, file, others) for file in marked]
    return found


def _shared_folders(rule_files: list[str], files: list[File]) -> int:
    """Count the folders that wrap the whole class. One with a single rule file is a student's."""
    levels = zip(*(file.name.split("/")[:-1] for file in files), strict=False)
    shared = [len(set(level)) == 1 for level in levels]
    return [*shared, False].index(False) if len(rule_files) > 1 else 0


def _student(name: str, depth: int) -> tuple[str, str]:
    """Whose file this is, and a site's number that tells namesakes apart.

    >>> [_student(name, 0)[0] for name in ("kim.rules", "Kim_report.pdf", "kim/a/b.txt")]
    ['kim', 'kim', 'kim']
    """
    if site := _STUDENT_ON_A_SITE.search(name):
        student, after = site[site.lastindex or 0], site.end(site.lastindex or 0)
        number = re.match(r"_(?:LATE_|late_)?(\d*)", name[after:])
        return student, number[1] if number else ""
    words = re.findall(r"[^\W_]+", name.split("/")[depth].lower())
    return " ".join(word for word in words if not _NO_NAME.fullmatch(word)), ""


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
        if _CLUTTER.search(name) or _RECEIPT.search(name):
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
