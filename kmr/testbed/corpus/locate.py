"""Which files a prefix, a folder or an archive means."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from pathlib import Path

from kmr.errors import KmrError
from kmr.testbed.corpus.archive import Members
from kmr.testbed.corpus.languages import KOREAN, Language, is_known_language
from kmr.testbed.corpus.split import PARTS

_PART_NAMES = {
    "train": {"train", "training"},
    "tune": {"tune", "tuning", "dev", "valid", "validation", "val", "newsdev"},
    "test": {"test", "testing", "eval", "tst", "newstest", "wmttest"},
}
_CORPUS_SUFFIXES = {"tsv", "csv", "txt", "xlsx", "jsonl", "ndjson", "json", "tmx", "bars"}
_CORPUS_SUFFIXES |= {"parquet", "xml", "sgm", "sgml"}
_TAGGED_SUFFIXES = {"conllu", "sejong", "mecab", "pos"}
_COMPRESSED = r"(\.(gz|bz2|xz))?$"
_SIDE_SUFFIX = re.compile(rf"(\.(txt|xml|sgml?))?{_COMPRESSED}", re.IGNORECASE)
_ROLE = re.compile(r"[-._](src|ref[-_]?(\d{1,2}|[a-h])?)$", re.IGNORECASE)  # as WMT names sides
_PIECE = re.compile(r"-\d+-of-\d+(-[0-9a-f]+)?|(?<=dev|tst)\d{4}")  # Hugging Face's and IWSLT's
_ABOUT = re.compile(r"(readme|licen[cs]e|copying|_about)\b|dataset_(infos?|dict)\.json", re.I)


def suffix_of(path: Path) -> str:
    """The suffix that tells the format.

    >>> suffix_of(Path("pairs.TSV.gz"))
    'tsv'
    """
    return Path(re.sub(_COMPRESSED, "", path.name.lower())).suffix[1:]


def prefix_of(path: Path, language: Language) -> Path | None:
    """The prefix of a file that is named as one side of a corpus.

    >>> [str(prefix_of(Path(name), KOREAN)) for name in ("a.ko", "a.kor.txt.gz", "a.ko-en.tsv")]
    ['a', 'a', 'None']
    """
    stem, _, label = _SIDE_SUFFIX.sub("", path.name).rpartition(".")
    _, *rest = re.split("[-_]", label)
    is_pair = any(is_known_language(code) and not language.is_called(code) for code in rest)
    is_side = stem.strip(".") and language.is_called(label) and not is_pair
    return path.parent / stem if is_side else None


def side_file(prefix: Path, language: Language, members: Members | None = None) -> Path | None:
    """The file that holds one language of `prefix`."""
    wanted = _composed(prefix.name)
    sides = {
        path: _composed(own.name)
        for path in files_in(prefix.parent, members)
        if (own := prefix_of(path, language))
    }
    found = [path for path, name in sides.items() if name == wanted] or [
        path for path, name in sides.items() if _ROLE.sub("", name) == _ROLE.sub("", wanted)
    ]
    plain = [path for path in found if path.suffix == f".{language.code}"]
    if len(plain or found) > 1:
        raise KmrError(f"the {language.name} side could be {_names(found)}; keep one", prefix)
    return next(iter(plain or found), None)


def reference_files(prefix: Path, target: Language, members: Members | None = None) -> list[Path]:
    """The translations of `prefix`: `a.en`, or several, as `a.en0`, `a.ref1` or `a-refB.en.sgm`."""
    code = "|".join(map(re.escape, (target.code, *target.aliases)))
    stem, ref = re.escape(_ROLE.sub("", _composed(prefix.name))), r"ref(?:erence)?[-_.]?"
    numbered = re.compile(
        rf"{stem}(?i:[-._]{ref}(\d{{1,2}}|[a-h])(?:\.(?:{code}))?"
        rf"|\.(?:{code})[-._]?(?:{ref})?(\d{{1,2}}))"
    )
    numbers = {
        path: (match[1] or match[2]).zfill(2)
        for path in files_in(prefix.parent, members)
        if (match := numbered.fullmatch(_SIDE_SUFFIX.sub("", _composed(path.name))))
    }
    rest = {path: b"" for path in files_in(prefix.parent, members) if path not in numbers}
    first = side_file(prefix, target, rest)
    return ([first] if first else []) + sorted(numbers, key=numbers.__getitem__)


def translation_beside(path: Path, target: Language, members: Members | None = None) -> Path | None:
    """The `a.en` of a tagged file such as `a.conllu` or `a.ko.pos`."""
    for prefix in (path, *(path.parent / path.name.rsplit(".", cuts)[0] for cuts in (1, 2, 3))):
        if prefix.parent == path.parent and (found := side_file(prefix, target, members)):
            return found
    return None


def corpus_files(folder: Path, target: Language, members: Members | None = None) -> list[Path]:
    """A file for each corpus in a folder, or anywhere in an archive; of two sides, the Korean."""
    files = files_in(folder) if members is None else _visible(members, folder)
    files = [path for path in files if not _ABOUT.match(path.name)]
    prefixes = {path: prefix for path in files if (prefix := prefix_of(path, KOREAN))}
    names, others = {path: _composed(path.name) for path in files}, {}
    for path, prefix in prefixes.items():
        stem = _ROLE.sub("", _composed(prefix.name))
        alike = {file: b"" for file, name in names.items() if name.startswith(stem)}
        others[path] = reference_files(prefix, target, alike)
    # OPUS puts the ids of a corpus's sentences in NAME.xml; IWSLT adds text in one language.
    spare = {path.with_name(f"{path.name}.xml") for path in prefixes.values()}
    spare |= {file for found in others.values() for file in found}
    if any(others.values()):
        spare |= {path for path, found in others.items() if not found and path.stem == "train"}
    # Korean is never all ASCII, so such a text is a note about the corpus.
    if members and len(files) > 1:
        notes = (path for path in files if suffix_of(path) == "txt" and path not in prefixes)
        spare |= {path for path in notes if re.fullmatch(rb"[^\x80-\xff{]*", members[path])}
    known = [
        path
        for path in files
        if path in prefixes
        or (suffix_of(path) in _CORPUS_SUFFIXES | _TAGGED_SUFFIXES and not prefix_of(path, target))
    ]
    return [path for path in known if path not in spare] or ([] if members is None else files)


def files_of_part(part: str, files: list[Path], folder: Path) -> list[Path]:
    """The file of `train`, `tune` or `test` among `files`, or its numbered pieces, or none."""
    names = _PART_NAMES[part]
    found = [path for path in files if names & set(re.split(r"[-._ ]", path.name.lower()))]
    found = found or [
        path for path in files if names & set(re.split(r"[-._ \d]", path.name.lower()))
    ]
    # train.ko is meant before train.tok.ko, and before the tags in train.ko.pos.
    plain = [
        path for path in found if Path(re.sub(_COMPRESSED, "", path.name)).stem.lower() in names
    ]
    found = plain or [path for path in found if prefix_of(path, KOREAN)] or found
    if found and not are_pieces(found):
        raise KmrError(f"the {part} part could be {_names(found)}; keep one", folder)
    return found


def are_pieces(files: list[Path]) -> bool:
    """Is this one file, or the shards or years of one set?"""
    return len({(path.parent, _PIECE.sub("", path.name)) for path in files}) == 1


def split_files(
    files: list[Path], folder: Path, target: Language, needed: Sequence[str] = PARTS
) -> dict[str, list[Path]]:
    """The files of each part of a corpus that is already split."""
    chosen = {part: files_of_part(part, files, folder) for part in _PART_NAMES}
    for part, found in chosen.items():
        if not found and part in needed:
            raise KmrError(
                f"no {part} file, such as {part}.tsv or {part}.ko with {part}.{target.code}; a"
                " folder needs train, tune (or dev) and test; one file or prefix is split for you"
                + (f", as in {files[0]}" if files else ""),
                folder,
            )
    every = [path for found in chosen.values() for path in found]
    if len(set(every)) < len(every):
        raise KmrError(f"one file is named for two parts: {_names(every)}", folder)
    return chosen


def part_files(folder: Path, target: Language) -> dict[str, Path]:
    """The first file of each part of a folder that is split; for two files, the Korean one."""
    parts = split_files(corpus_files(folder, target), folder, target)
    return {part: files[0] for part, files in parts.items()}


def files_in(folder: Path, members: Members | None = None) -> list[Path]:
    """A folder's files, without hidden ones and the lock files that Excel leaves."""
    if members is not None:
        return _visible([path for path in members if path.parent == folder], folder)
    try:
        paths = folder.iterdir() if folder.is_dir() else []
        return _visible([path for path in paths if path.is_file()], folder)
    except OSError as error:
        raise KmrError(f"cannot be read: {error.strerror}", folder) from None


def _visible(paths: Iterable[Path], folder: Path) -> list[Path]:
    return sorted(
        path
        for path in paths
        if path.is_relative_to(folder)
        and not any(step.startswith((".", "~$")) for step in path.parts[len(folder.parts) :])
    )


def _composed(name: str) -> str:
    return unicodedata.normalize("NFC", name)  # macOS decomposes file names too


def _names(paths: list[Path]) -> str:
    return " or ".join(path.name for path in paths)
