"""Decide how a class's archive is laid out, and so whose each file is.

A name alone can fit the wrong course site, so the layout is decided once, from all the names.
"""

import re
from collections import Counter
from collections.abc import Collection, Iterable
from os.path import basename, commonprefix
from typing import NamedTuple

_DEEPEST = 10  # folders that may wrap a class
_LATE = "(?:LATE_|late_)?"
# Each matches the start of a file's or folder's name. In a tie the earlier site wins.
_SITES = {
    # Kim Minsu_123_assignsubmission_file_
    "Moodle": re.compile(r"(?P<name>.+?)(?:_(?P<id>\d+))?_assignsubmission_"),
    # Title_kim_attempt_2026-03-02-10-00-00_my.rules
    "Blackboard": re.compile(r"(?P<name>.+?)(?P<id>)_attempt_\d{4}(?:-\d\d){5}"),
    # 1001-5500 - Kim Minsu - Sep 24, 2026 926 PM
    "Brightspace": re.compile(r"(?P<id>\d+(?:-\d+)?) - (?P<name>.+?) - (?:(?! - ).)*20\d\d"),
    # kim_12_345_my.rules or anon_Ab3Xz_345_my.rules, but no folder, and no date such as _2026_03_02
    "Canvas": re.compile(
        r"(?!\D*_20\d\d_\d\d?_\d\d?(?!\d))(?!.*(?<!\.zip|\.ZIP)/)"
        rf"(?:LATE_)?(?P<name>(?P<anon>anon_[^\W_]{{5}})|.+?)"
        rf"(?(anon)|_{_LATE}(?P<id>\d+))_{_LATE}(?:\d+_|text\.html|link\.html)"
    ),
}
_NOTE = re.compile(r"(read[ _-]?me|index|notes?|instructions|rubric|marks|grades)(\.\w+)?", re.I)
_SUFFIX = re.compile(r"\.(rules?|txt|md|pdf|docx?|rtf|odt|hwpx?|html?|ipynb|zip)$", re.IGNORECASE)
_NO_NAME = {"rule", "rules", "report", "규칙", "보고서"}


class Owner(NamedTuple):
    """A student: their name, and what tells them from a namesake."""

    name: str
    id: str = ""


class Layout(NamedTuple):
    """The course site that named the files, if any, and how many folders wrap the class."""

    site: str
    depth: int

    def entry(self, path: str) -> str:
        """Return the part of a path that says whose it is. A folder's or a zip's ends in /."""
        return re.findall("[^/]*/|[^/]+", path)[: self.depth + 1][-1]

    def is_note(self, path: str) -> bool:
        """Is it the teacher's or the site's own, such as a README?"""
        return bool(_NOTE.fullmatch(self.entry(path)))

    def fits(self, path: str) -> bool:
        """Is it among the students' files, and named as they are?"""
        named = not self.site or _SITES[self.site].match(self.entry(path))
        return path.count("/") >= self.depth and bool(named)

    def owners(self, paths: Collection[str]) -> dict[str, Owner]:
        """Say whose each path is. One that does not fit the site is read as a plain name."""
        entries = {path: self.entry(path) for path in paths}
        folders = {entry for entry in entries.values() if entry.endswith("/")}
        alike = Counter(map(_plain_name, folders))
        owners = {}
        for path, entry in entries.items():
            if self.site and (match := _SITES[self.site].match(entry)):
                owners[path] = Owner(match["name"], match["id"] or "")
            elif (name := _plain_name(entry)) and not (entry in folders and alike[name] > 1):
                owners[path] = Owner(name)
            else:
                owners[path] = Owner(entry.rstrip("/") if entry in folders else "", entry)
        return owners


def find_layout(paths: Collection[str], rule_files: Collection[str], depth: int = 0) -> Layout:
    """Find the level at which the students are, and the site that named them."""
    work = [path for path in paths if path in rule_files or not _NOTE.fullmatch(basename(path))]
    here = Layout(_site(work, rule_files, depth), depth)
    folders = {entry: list[str]() for entry in map(here.entry, work) if entry.endswith("/")}
    for path in paths:
        folders.get(here.entry(path), []).append(path)
    inside = {path for its in folders.values() for path in its}
    beside = {path for path in paths if here.entry(path) not in folders and not here.is_note(path)}
    if here.site or not inside or beside.intersection(rule_files) or depth == _DEEPEST:
        return here
    deeper = find_layout(inside, rule_files, depth + 1)

    def students(paths: Iterable[str]) -> int:
        theirs = [path for path in paths if deeper.fits(path) and not deeper.is_note(path)]
        owners = deeper.owners(theirs)
        return len({owner for owner in owners.values() if owner.name})

    if len(folders) > 1:  # a folder for each student, unless each is a site's download
        sizes = list(map(students, folders.values()))
        wraps = bool(deeper.site) and min(sizes) > 1 and sum(sizes) == students(inside)
    elif beside:  # they may be students who handed in no rules
        wraps = students(inside if deeper.site else inside.intersection(rule_files)) > 1
    else:
        wraps = students(inside) > 1 or deeper.site not in ("", "Canvas")
    return deeper if wraps else here


def labels(owners: Collection[Owner], site: str, user_names: Iterable[str]) -> dict[Owner, str]:
    """Name each student for the table. Namesakes get their number, so no two are alike."""
    title = _title([owner.name for owner in owners], user_names) if site == "Blackboard" else ""
    namesakes = Counter(owner.name for owner in owners)
    return {
        owner: f"{owner.name}_{owner.id}".strip("_/")
        if namesakes[owner.name] > 1 or not owner.name
        else owner.name.removeprefix(title)
        for owner in owners
    }


def _title(names: list[str], user_names: Iterable[str]) -> str:
    """Find the assignment's title, which Blackboard puts before each user name.

    >>> _title(["HW_1_kim_m", "HW_1_kang"], []), _title(["HW_s_1", "HW_s_2"], ["s_2"])
    ('HW_1_', 'HW_')
    """
    known = [n.removesuffix(user) for user in user_names for n in names if n.endswith(f"_{user}")]
    shared = commonprefix(known + [name for name in names if "_" in name])  # noqa: RUF071
    return shared[: shared.rfind("_") + 1]


def _site(paths: Collection[str], rule_files: Collection[str], depth: int) -> str:
    """Name the site whose pattern fits at least half of the names at this depth, if one does."""
    entries = set(map(Layout("", depth).entry, paths))
    votes = {site: sum(bool(name.match(e)) for e in entries) for site, name in _SITES.items()}
    site = max(votes, key=votes.__getitem__)
    alone = len(set(Layout(site, depth).owners(paths).values())) == 1
    if site == "Canvas" and alone and sum(path in rule_files for path in paths) > 1:
        return ""  # hw_1_2026001_my.rules fits too, and would make a whole class one student
    return site if 2 * votes[site] >= len(entries) > 0 else ""


def _plain_name(entry: str) -> str:
    """Read a student's name from a name that they or their teacher chose.

    >>> [_plain_name(entry) for entry in ("kim.rules", "Kim_report.pdf", "kim.zip/", "j.kim/")]
    ['kim', 'kim', 'kim', 'j kim']
    """
    stem = entry.lower().removesuffix(".zip/") if entry.endswith("/") else _SUFFIX.sub("", entry)
    return " ".join(word for word in re.findall(r"[^\W_]+", stem.lower()) if word not in _NO_NAME)
