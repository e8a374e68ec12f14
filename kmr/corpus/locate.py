"""Which files a prefix or a folder means."""

import re
import unicodedata
from pathlib import Path

from kmr.corpus.languages import KOREAN, Language
from kmr.errors import KmrError

_PART_NAMES = {
    "train": {"train", "training"},
    "tune": {"tune", "tuning", "dev", "valid", "validation", "val"},
    "test": {"test", "testing", "eval"},
}
_CORPUS_SUFFIXES = {"tsv", "csv", "txt", "xlsx", "jsonl", "ndjson", "json", "tmx", "bars"}
_TAGGED_SUFFIXES = {"conllu", "sejong", "mecab", "pos"}


def suffix_of(path: Path) -> str:
    """The suffix that tells the format.

    >>> suffix_of(Path("pairs.TSV.gz"))
    'tsv'
    """
    return Path(path.name.lower().removesuffix(".gz")).suffix[1:]


def prefix_of(path: Path, language: Language) -> Path | None:
    """The prefix of a file that is named as one side of a corpus.

    >>> [str(prefix_of(Path(name), KOREAN)) for name in ("a.ko", "a.kor.txt.gz", "a.ko-en.tsv")]
    ['a', 'a', 'None']
    """
    stem, _, label = re.sub(r"(?i)(\.txt)?(\.gz)?$", "", path.name).rpartition(".")
    return path.parent / stem if stem.strip(".") and language.is_called(label) else None


def side_file(prefix: Path, language: Language) -> Path | None:
    """The file that holds one language of `prefix`."""
    wanted = unicodedata.normalize("NFC", prefix.name)  # macOS decomposes file names too
    found = [
        path
        for path in _files(prefix.parent)
        if (own := prefix_of(path, language)) and unicodedata.normalize("NFC", own.name) == wanted
    ]
    plain = [path for path in found if path.suffix == f".{language.code}"]
    if len(plain or found) > 1:
        raise KmrError(f"the {language.name} side could be {_names(found)}; keep one", prefix)
    return next(iter(plain or found), None)


def translation_beside(path: Path, target: Language) -> Path | None:
    """The `a.en` of a tagged file such as `a.conllu` or `a.ko.pos`."""
    for prefix in (path, *(path.parent / path.name.rsplit(".", cuts)[0] for cuts in (1, 2, 3))):
        if prefix.parent == path.parent and (found := side_file(prefix, target)):
            return found
    return None


def part_files(folder: Path, target: Language) -> dict[str, Path]:
    """The file of each part of a corpus that is already split; for two files, the Korean one."""
    files = [
        path
        for path in _files(folder)
        if prefix_of(path, KOREAN)
        or (suffix_of(path) in _CORPUS_SUFFIXES | _TAGGED_SUFFIXES and not prefix_of(path, target))
    ]
    chosen = {}
    for part, names in _PART_NAMES.items():
        found = [path for path in files if names & set(re.split(r"[-._ ]", path.name.lower()))]
        # train.ko is meant before train.tok.ko, and before the tags in train.ko.pos.
        plain = [
            path for path in found if Path(path.name.removesuffix(".gz")).stem.lower() in names
        ]
        found = plain or [path for path in found if prefix_of(path, KOREAN)] or found
        if len(found) > 1:
            raise KmrError(f"the {part} part could be {_names(found)}; keep one", folder)
        if not found:
            raise KmrError(
                f"no {part} file, such as {part}.tsv or {part}.ko with {part}.{target.code}; a"
                " folder needs train, tune (or dev) and test; one file or prefix is split for you",
                folder,
            )
        chosen[part] = found[0]
    if len(set(chosen.values())) < len(chosen):
        raise KmrError(f"one file is named for two parts: {_names([*chosen.values()])}", folder)
    return chosen


def _files(folder: Path) -> list[Path]:
    """A folder's files, without hidden ones and the lock files that Excel leaves."""
    try:
        paths = sorted(folder.iterdir()) if folder.is_dir() else []
        return [path for path in paths if not path.name.startswith((".", "~$")) and path.is_file()]
    except OSError as error:
        raise KmrError(f"cannot be read: {error.strerror}", folder) from None


def _names(paths: list[Path]) -> str:
    return " or ".join(path.name for path in paths)
