"""Check stored files against the checksums that were recorded when they were written.

A model's are in its model.json. Earlier releases kept them only in the run's run.json.
"""

import json
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from kmr._support.files import write_lines
from kmr._support.json_files import read_json
from kmr.errors import KmrError
from kmr.testbed.caching.fingerprints import file_digest

DESCRIPTION, RUN_RECORD, CHECKSUMS = "model.json", "run.json", "sha256"
_DEEPEST = 4  # as in CORPUS/seed-2/SYSTEM/model.json


def record_files(paths: Mapping[str, Path]) -> None:
    """Add the checksums of a model's files to the model.json among them."""
    checksums = {name: file_digest(paths[name]) for name in sorted(paths) if name != DESCRIPTION}
    description = read_json(paths[DESCRIPTION]) | {CHECKSUMS: checksums}
    write_lines(paths[DESCRIPTION], [json.dumps(description, indent=1)])


def recorded_files(model: Path) -> dict[str, str]:
    """Return the checksums of a model's files. An old model away from its run has none."""
    description = read_json(model / DESCRIPTION)
    if CHECKSUMS not in description:
        by_run = written_by_run(model / DESCRIPTION)
        return {n: value for n, value in by_run.items() if not n.startswith(("test.", "tune."))}
    if not isinstance(description[CHECKSUMS], dict):
        raise KmrError("is damaged: it has no list of checksums", model / DESCRIPTION)
    return description[CHECKSUMS]


def written_by_run(file: Path) -> dict[str, str]:
    """If a run wrote this very file, return the checksums of all that it wrote in that folder."""
    file = file.resolve()
    for run in file.parents[:_DEEPEST]:
        with suppress(KmrError, KeyError, AttributeError, OSError):  # no run.json, or not ours
            paths = {
                run / name: value for name, value in read_json(run / RUN_RECORD)[CHECKSUMS].items()
            }
            if paths[file] == file_digest(file):
                beside = (path for path in paths if path.is_relative_to(file.parent))
                return {path.relative_to(file.parent).as_posix(): paths[path] for path in beside}
    return {}


def check_present(path: Path, whole: str) -> None:
    if not path.is_file():
        raise KmrError(f"is missing, so the {whole} is damaged; restore it, or run again", path)


def check_file(path: Path, checksum: str | None, whole: str) -> None:
    """Refuse a file of the `whole`, a model or a run, unless it is as it was written."""
    check_present(path, whole)
    if file_digest(path) != checksum:
        cause = f"is not what kmr wrote, so the {whole} is damaged"
        raise KmrError(f"{cause}; {'restore' if checksum else 'remove'} it, or run again", path)
