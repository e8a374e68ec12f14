"""Read the corpus at a path: one file or prefix, or what a folder or an archive holds."""

import os
from collections.abc import Sequence
from pathlib import Path

from kmr.errors import KmrError
from kmr.testbed.corpus import locate
from kmr.testbed.corpus._parts import is_validation, misleading_names, parts_named
from kmr.testbed.corpus._shards import missing_shards
from kmr.testbed.corpus.archive import read_archive
from kmr.testbed.corpus.formats import read_path
from kmr.testbed.corpus.languages import Language, _being_read, target_language
from kmr.testbed.corpus.pairs import Reading, ReadOptions
from kmr.testbed.corpus.split import PARTS

WHOLE = "whole"  # in place of the parts, for a corpus that is not split yet


def read_parts(
    path: Path, options: ReadOptions, needed: Sequence[str] = PARTS
) -> dict[str, list[Reading]]:
    """Read each part of a corpus, or the `WHOLE`. It may lack `tune`, but no other `needed` part.

    A path may lead into an archive, as `a.zip/news` does.
    """
    nearest = next((each for each in (path, *path.parents) if os.path.exists(each)), path)
    members = None if options.format == "xlsx" else read_archive(nearest)
    if members is None:
        is_folder = os.path.isdir(path)
    else:
        is_folder = path == nearest or any(path in member.parents for member in members)
    # A run's output folder may well share its name with the corpus's prefix.
    if not is_folder or (
        not os.path.isfile(path) and locate.side_file(path, _being_read(), members)
    ):
        reading = read_path(path, options, members)
        if others := missing_shards([path]):
            reading.warnings.append(f"one shard of {len(others) + 1}; give their folder for all")
        return {WHOLE: [reading]}

    target = target_language(options.target_language)
    found = locate.corpus_files(path, target, members)
    if not found:
        kind = "folder" if members is None else "archive"
        raise KmrError(f"there is no corpus file in this {kind}", path)
    files, notes = _choose(found, path, target, needed)
    listing = locate._Listing(locate._files_below(path, members))
    parts = {part: [read_path(f, options, members, listing) for f in files[part]] for part in files}
    for part, readings in parts.items():
        if len(readings) > 1:
            whole = "one corpus" if part == WHOLE else f"the {part} part"
            readings[0].warnings.append(f"read with {len(readings) - 1} more files as {whole}")

    chosen = [file for each in files.values() for file in each]
    readings = [reading for each in parts.values() for reading in each]
    read = {*chosen, *(file for reading in readings for file in reading._files)}
    unread = {*found} - read
    passed = [
        file
        for file in listing
        if file not in read
        and (
            file in unread or locate.prefix_of(file, target) or locate._holds_korean(file, members)
        )
    ]
    if missing := missing_shards(chosen):
        notes.append(
            f"shards are missing, and their pairs with them: {locate._names(map(Path, missing))}"
        )
    if passed:
        notes.append(f"passed over files that could hold pairs: {locate._names(passed, path)}")
    readings[0]._folder_warnings += notes
    return parts


def _choose(
    files: list[Path], folder: Path, target: Language, needed: Sequence[str]
) -> tuple[dict[str, list[Path]], list[str]]:
    """Choose the files of each part, and note any that serves as another part than it says."""
    if locate.are_pieces(files):
        return {WHOLE: files}, []
    parts = locate.split_files(files, folder, target, needed=())
    train, tune, test = (parts[part] for part in PARTS)
    if not train:
        unnamed = [file for file, named in parts_named(files, folder).items() if not named]
        if not unnamed:
            return {WHOLE: tune + test}, ["there is no train file, so all is read as one corpus"]
        lack = "no train file, but " if tune or test else ""
        cause = f"holds {lack}several files ({locate._names(files, folder)}); choose one"
        raise KmrError(f"{cause}, as in {unnamed[0]}, or name them train and test", folder)
    others = [file for part in PARTS for file in misleading_names(parts[part], part)]
    notes = (
        [f"read as the part that their folder names: {locate._names(others, folder)}"]
        if others
        else []
    )
    if not tune and not test:
        return {WHOLE: train}, notes
    if not test and is_validation(tune[0], folder):
        note = "there is no test file, so the validation pairs are the test set"
        return {"train": train, "test": tune}, [*notes, note]
    if not test and "test" in needed:
        advice = f"add one, or to score on {locate._names(tune, folder)}, name that test"
        raise KmrError(f"no test file, such as test.tsv; {advice}", folder)
    return {part: found for part, found in parts.items() if found}, notes
