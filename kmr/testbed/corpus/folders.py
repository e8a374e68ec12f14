"""The corpus at a path: one file or prefix, or what a folder or an archive holds."""

import os
from collections.abc import Sequence
from pathlib import Path

from kmr.errors import KmrError
from kmr.testbed.corpus.archive import Members, read_archive
from kmr.testbed.corpus.formats import read_path
from kmr.testbed.corpus.languages import KOREAN, target_language
from kmr.testbed.corpus.locate import (
    are_pieces,
    corpus_files,
    files_of_part,
    side_file,
    split_files,
)
from kmr.testbed.corpus.pairs import Reading, ReadOptions
from kmr.testbed.corpus.split import PARTS

WHOLE = "whole"  # in place of the parts, for a corpus that is not split yet


def read_parts(
    path: Path, options: ReadOptions, needed: Sequence[str] = PARTS
) -> dict[str, list[Reading]]:
    """The readings of each part, or of the `WHOLE`. A split corpus must have the `needed` parts.

    A path may lead into an archive, as `a.zip/news` does.
    """
    nearest = next((each for each in (path, *path.parents) if os.path.exists(each)), path)
    members = None if options.format == "xlsx" else read_archive(nearest)
    if members is None:
        is_folder = os.path.isdir(path)
    else:
        is_folder = path == nearest or any(path in member.parents for member in members)
    # A run's output folder may well share its name with the corpus's prefix.
    is_prefix = is_folder and not os.path.isfile(path) and side_file(path, KOREAN, members)
    is_folder = is_folder and not is_prefix
    files = _choose(path, options, members, needed) if is_folder else {WHOLE: [path]}
    parts = {part: [read_path(file, options, members) for file in files[part]] for part in files}
    for part, readings in parts.items():
        if len(readings) > 1:
            whole = "one corpus" if part == WHOLE else f"the {part} part"
            readings[0].warnings.append(f"read with {len(readings) - 1} more files as {whole}")
    return parts


def _choose(
    folder: Path, options: ReadOptions, members: Members | None, needed: Sequence[str]
) -> dict[str, list[Path]]:
    target = target_language(options.target_language)
    files = corpus_files(folder, target, members)
    has_part = any(files_of_part(part, files, folder) for part in PARTS)
    # A folder with one plain train file has lost its other parts; a download is whole as it is.
    if are_pieces(files) and (members is not None or not has_part or "-of-" in files[0].name):
        return {WHOLE: files}
    if has_part or members is None:
        return split_files(files, folder, target, needed)
    if not files:
        raise KmrError("there is no corpus file in this archive", folder)
    names = ", ".join(file.relative_to(folder).as_posix() for file in files[:10])
    raise KmrError(f"holds several files ({names}); choose one, as in {files[0]}", folder)
