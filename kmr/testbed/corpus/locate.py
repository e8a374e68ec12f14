"""Find the files that a prefix, a folder or an archive means."""

import os
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from kmr._support.encoding import HANGUL
from kmr.errors import KmrError
from kmr.testbed.corpus._parts import PART_NAMES, parts_named, words_of
from kmr.testbed.corpus._shards import set_name
from kmr.testbed.corpus.archive import Members, open_file
from kmr.testbed.corpus.languages import KOREAN, Language, is_known_language
from kmr.testbed.corpus.split import PARTS

_CORPUS_SUFFIXES = {"tsv", "csv", "txt", "xlsx", "jsonl", "ndjson", "json", "tmx", "bars"}
_CORPUS_SUFFIXES |= {"parquet", "xml", "sgm", "sgml"}
_TAGGED_SUFFIXES = {"conllu", "sejong", "mecab", "pos"}
_COMPRESSED = r"(\.(gz|bz2|xz))?$"
_SIDE_SUFFIX = re.compile(rf"(\.(txt|xml|sgml?))?{_COMPRESSED}", re.IGNORECASE)
_ROLE = re.compile(r"[-._](src|ref[-_]?(\d{1,2}|[a-h])?)$", re.IGNORECASE)  # as WMT names sides
_NUMBER = re.compile(r"[-._]?(ref)?[-._]?\d{1,2}$", re.IGNORECASE)  # of a reference, as in a.ko1
_ABOUT = re.compile(r"(?i)(readme|licen[cs]e|copying|_about)\b(?!.*\.(.sv|xlsx|json|parquet|tmx))")
_HUB_NOTES = {"dataset_info.json", "dataset_infos.json", "dataset_dict.json", "state.json"}
_WRITTEN = ".kmr-written.json"  # marks a folder of our own output
_NOT_A_NOTE = r"[^\x00-\x7f]|\{"  # JSON may spell its Korean in ASCII
_PART_WORDS = set().union(*PART_NAMES.values())
_MOST_NAMED = 20


def suffix_of(path: Path) -> str:
    """Return the suffix that tells the format.

    >>> suffix_of(Path("pairs.TSV.gz"))
    'tsv'
    """
    return Path(re.sub(_COMPRESSED, "", path.name.lower())).suffix[1:]


def prefix_of(path: Path, language: Language) -> Path | None:
    """Return the prefix of a file that is named as one side of a corpus.

    >>> [str(prefix_of(Path(name), KOREAN)) for name in ("a.ko", "a.kor.txt.gz", "a.ko-en.tsv")]
    ['a', 'a', 'None']
    >>> prefix_of(Path("kor_Hang.dev"), KOREAN).name  # as FLORES names them
    'dev'
    """
    stem, _, label = _SIDE_SUFFIX.sub("", path.name).rpartition(".")
    if label.lower() in _PART_WORDS:
        stem, label = label, stem
    _, *rest = re.split("[-_]", label)
    is_pair = any(is_known_language(code) and not language.is_called(code) for code in rest)
    is_side = stem.strip(".") and language.is_called(label) and not is_pair
    return path.parent / stem if is_side else None


def side_file(prefix: Path, language: Language, members: Members | None = None) -> Path | None:
    """Find the file that holds one language of `prefix`."""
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
        choices = _names(found, joint=" or ")
        raise KmrError(f"the {language.name} side could be {choices}; keep one", prefix)
    return next(iter(plain or found), None)


def reference_files(prefix: Path, target: Language, members: Members | None = None) -> list[Path]:
    """Find the translations of `prefix`: `a.en`, or several, as `a.en0` or `a-refB.en.sgm`."""
    code = "|".join(map(re.escape, (target.code, *target.aliases)))
    stem, ref = re.escape(_ROLE.sub("", _composed(prefix.name))), r"ref(?:erence)?[-_.]?"
    optional = "" if target is KOREAN else "?"  # a.ref1 is a translation of a.ko
    numbered = re.compile(
        rf"{stem}(?i:[-._]{ref}(\d{{1,2}}|[a-h])(?:\.(?:{code})){optional}"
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


def _korean_prefix(path: Path) -> Path | None:
    """Return the prefix of `a.ko`, or of one of several references, such as `a.ko1`."""
    unnumbered = _NUMBER.sub("", _SIDE_SUFFIX.sub("", path.name))
    return prefix_of(path, KOREAN) or prefix_of(path.parent / unnumbered, KOREAN)


def _korean_files(prefix: Path, members: Members | None, given: Path | None = None) -> list[Path]:
    """Find the Korean side of `prefix`, or its several references. A `given` one comes first."""
    files = files_in(prefix.parent, members)
    if given:  # it settles a choice such as that between a.ko and a.kor.txt
        rivals = {path for path in files if prefix_of(path, KOREAN) == prefix} - {given}
        members = dict.fromkeys({*files} - rivals, b"")
    found = reference_files(prefix, KOREAN, members)
    return [given, *(path for path in found if path != given)] if given else found


def translation_beside(path: Path, target: Language, members: Members | None = None) -> Path | None:
    """Find the `a.en` of a tagged file such as `a.conllu` or `a.ko.pos`."""
    for prefix in (path, *(path.parent / path.name.rsplit(".", cuts)[0] for cuts in (1, 2, 3))):
        if prefix.parent == path.parent and (found := side_file(prefix, target, members)):
            return found
    return None


def corpus_files(folder: Path, target: Language, members: Members | None = None) -> list[Path]:
    """List a file for each corpus anywhere in a folder or archive; of two sides, the Korean."""
    files = _files_below(folder, members)
    prefixes = {path: prefix for path in files if (prefix := _korean_prefix(path))}
    names, others, spare = {path: _composed(path.name) for path in files}, {}, set()
    for path, prefix in prefixes.items():
        stem = _ROLE.sub("", _composed(prefix.name))
        alike = {file: b"" for file, name in names.items() if stem in name}
        others[path] = reference_files(prefix, target, alike)
        if path not in spare:
            spare |= {*_korean_files(prefix, alike, path)[1:], *others[path]} - {path}
    # OPUS puts the ids of a corpus's sentences in NAME.xml; IWSLT adds text in one language.
    spare |= {path.with_name(f"{path.name}.xml") for path in prefixes.values()}
    if any(others.values()):
        spare |= {path for path, found in others.items() if not found and path.stem == "train"}
    # A text with no Korean is a note about the corpus, unless it is named as a part.
    texts = {path for path in files if suffix_of(path) == "txt"} - {*prefixes, *spare}
    texts = {path for path in texts if path.stem.lower() not in _PART_WORDS}
    spare |= {path for path in texts if not _holds_korean(path, members, _NOT_A_NOTE)}
    known = [
        path
        for path in files
        if path in prefixes
        or (suffix_of(path) in _CORPUS_SUFFIXES | _TAGGED_SUFFIXES and not prefix_of(path, target))
    ]
    return [path for path in known if path not in spare] or files


def _holds_korean(path: Path, members: Members | None, sign: str = HANGUL.pattern) -> bool:
    """Could this file hold Korean? It could if it begins with some, or is in a binary format."""
    file = open_file(path, members)
    file.limited = False  # only its start is read
    with suppress(KmrError):
        return bool(file.kind() or re.search(sign, next(file.pieces(), "")))
    is_shut = members is None and not os.access(path, os.R_OK)
    return is_shut or suffix_of(path) in _CORPUS_SUFFIXES  # in an encoding that we cannot tell


def files_of_part(part: str, files: list[Path], folder: Path) -> list[Path]:
    """Find the files of `train`, `tune` or `test`: one, its shards, or all in its own folder."""
    named = {path: by[part] for path, by in parts_named(files, folder).items() if part in by}
    names, is_one_folder = PART_NAMES[part], len({*named.values()}) == 1

    def claim(path: Path) -> tuple[int, ...]:
        return (
            "devtest" not in words_of(named[path].name),  # test.ko is meant before devtest.ko,
            Path(re.sub(_COMPRESSED, "", path.name)).stem.lower() in names,  # test.tok.ko,
            not names.isdisjoint(re.split("[-._ ]", named[path].name.lower())),  # test2.ko,
            is_one_folder or bool(_korean_prefix(path)),  # metadata_test.tsv
            -len(named[path].parts),  # and old/test.ko
        )

    best = max(map(claim, named), default=None)
    found = [path for path in named if claim(path) == best]
    if len({named[path] for path in found}) > 1 and not are_pieces(found):
        choices = _names(found, folder, " or ")
        raise KmrError(f"the {part} part could be {choices}; keep one", folder)
    return found


def are_pieces(files: list[Path]) -> bool:
    """Is this one file, or the shards or years of one set?"""
    return len(set(map(set_name, files))) == 1


def split_files(
    files: list[Path], folder: Path, target: Language, needed: Sequence[str] = PARTS
) -> dict[str, list[Path]]:
    """Find the files of each part of a corpus that is already split."""
    chosen = {part: files_of_part(part, files, folder) for part in PARTS}
    for part in needed:
        if not chosen[part]:
            example = f"{part}.tsv or {part}.ko with {part}.{target.code}"
            raise KmrError(f"no {part} file, such as {example}", folder)
    every = [path for found in chosen.values() for path in found]
    if len(set(every)) < len(every):
        raise KmrError(f"one file is named for two parts: {_names(every, folder)}", folder)
    return chosen


def part_files(folder: Path, target: Language) -> dict[str, Path]:
    """Find the first file of each part of a folder that is split; of two sides, the Korean."""
    parts = split_files(corpus_files(folder, target), folder, target)
    return {part: files[0] for part, files in parts.items()}


def _files_below(folder: Path, members: Members | None) -> list[Path]:
    """List the files in and under a folder, but for READMEs, licences and our runs' folders."""
    files = list(_walk(folder) if members is None else members)
    ours = {path.parent for path in files if path.name == _WRITTEN and folder in path.parents[1:]}
    files = [path for path in files if not _ABOUT.match(path.name) and path.name not in _HUB_NOTES]
    return _visible([path for path in files if ours.isdisjoint(path.parents)], folder)


def _walk(folder: Path) -> Iterator[Path]:
    """Yield every file, broken link and unreadable folder under `folder`."""
    errors: list[OSError] = []
    seen = set()
    for home, folders, names in os.walk(folder, onerror=errors.append, followlinks=True):
        is_new = os.path.realpath(home) not in seen  # a link may lead back up
        seen.add(os.path.realpath(home))
        folders[:] = sorted(name for name in folders if is_new and not name.startswith("."))
        paths = (Path(home, name) for name in names if is_new)
        yield from (path for path in paths if os.path.isfile(path) or not os.path.exists(path))
    if errors and not seen:
        raise KmrError(f"cannot be read: {errors[0].strerror}", folder)
    yield from (Path(error.filename) for error in errors)


def files_in(folder: Path, members: Members | None = None) -> list[Path]:
    """List a folder's files, without hidden ones and the lock files that Excel leaves."""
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


def _names(paths: Iterable[Path], folder: Path | None = None, joint: str = ", ") -> str:
    names = [path.relative_to(folder).as_posix() if folder else path.name for path in paths]
    more = f" and {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else ""
    return joint.join(names[:_MOST_NAMED]) + more
