"""Find the files that a prefix, a folder or an archive means."""

import os
import re
import unicodedata
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from kmr.errors import KmrError
from kmr.testbed.corpus._parts import PART_NAMES, PART_WORDS, parts_named, words_of
from kmr.testbed.corpus._shards import set_name
from kmr.testbed.corpus.archive import Members, open_file
from kmr.testbed.corpus.languages import Language, _being_read, is_known_language
from kmr.testbed.corpus.split import PARTS

_CORPUS_SUFFIXES = {"tsv", "csv", "txt", "xlsx", "jsonl", "ndjson", "json", "tmx", "bars"}
_CORPUS_SUFFIXES |= {"parquet", "xml", "sgm", "sgml"}
_TAGGED_SUFFIXES = {"conllu", "sejong", "mecab", "pos"}
_COMPRESSED = r"(\.(gz|bz2|xz))?$"
_SIDE_SUFFIX = re.compile(rf"(\.(txt|xml|sgml?))?{_COMPRESSED}", re.IGNORECASE)
_ROLE = re.compile(r"[-._](src|ref[-_]?(\d{1,2}|[a-h])?)$", re.IGNORECASE)  # as WMT names sides
_NUMBER = re.compile(r"[-._]?(ref)?[-._]?\d{1,2}$", re.IGNORECASE)  # of a reference, as in a.ko1
_ABOUT = re.compile(r"(?i)(readme|licen[cs]e|copying|_about)\b(?!.*\.(.sv|xlsx|json|parquet|tmx))")
_HUB_NOTES = {"dataset_info.json", "dataset_infos.json", "dataset_dict.json"}
_HUB_NOTES |= {"config.json", "state.json"}
_PROCESSED = re.compile(r"\.(tok|bpe|spm?|clean|true|tc|lc)\d*\.")  # a copy, such as train.tok.ko
_NUMBERED = re.compile(r"(?<![^-_. ])(?<!of[-_])\d+(?![^-_. ])")
_LANGUAGE = re.compile(r"[A-Za-z]+(?:[-_](?:[A-Z]{2}|[A-Z][a-z]{3})(?![a-z]))?")  # ko-KR, kor_Hang
_CODE = re.compile(r"[a-z]{2,3}([-_]\w+)*")
_EARLY = r"\A(.*\n)?.*(?:{})"  # its script in the first row, with or without a header
_FIRST_ROW = r"\A(.*\n)?(?=.*(\t|\|\|\|)).*(?:{})"
_WRITTEN = ".kmr-written.json"  # marks a folder of our own output
_NOT_A_NOTE = r"[^\x00-\x7f]|\{"  # JSON may spell its Korean in ASCII
_MOST_NAMED = 20


class _Listing(dict[Path, bytes]):
    """Some files' names, sorted once, so that no look-up goes through a whole folder."""

    def __init__(self, files: Iterable[Path]) -> None:
        super().__init__(dict.fromkeys(files, b""))
        self._sorted = sorted((str(path.parent), _composed(path.name), path) for path in self)

    def beginning(self, folder: Path, start: str) -> list[Path]:
        """List the files of a folder whose names begin with `start`."""
        ends = ((str(folder), _composed(name)) for name in (start, f"{start}\U0010ffff"))
        first, last = (bisect_left(self._sorted, end) for end in ends)
        return [path for _, _, path in self._sorted[first:last]]


def _near(prefix: Path, members: Members | None) -> list[Path]:
    """List the files that could be sides of `prefix`."""
    if not isinstance(members, _Listing):
        return files_in(prefix.parent, members)
    stem = _ROLE.sub("", prefix.name)
    return members.beginning(prefix.parent, "" if stem.lower() in PART_WORDS else stem)  # kor.dev


def suffix_of(path: Path) -> str:
    """Return the suffix that tells the format.

    >>> suffix_of(Path("pairs.TSV.gz"))
    'tsv'
    """
    return Path(re.sub(_COMPRESSED, "", path.name.lower())).suffix[1:]


def prefix_of(path: Path, language: Language) -> Path | None:
    """Return the prefix of a file that is named as one side of a corpus.

    >>> names = "a.ko", "a.kor.txt.gz", "a.ko-en.tsv"
    >>> [str(prefix_of(Path(name), _being_read())) for name in names]
    ['a', 'a', 'None']
    >>> prefix_of(Path("kor_Hang.dev"), _being_read()).name  # as FLORES names them
    'dev'
    """
    stem, _, label = _SIDE_SUFFIX.sub("", path.name).rpartition(".")
    if label.lower() in PART_WORDS:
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
        for path in _near(prefix, members)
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
    stem, ref = _ROLE.sub("", _composed(prefix.name)), r"ref(?:erence)?[-_.]?"
    optional = "" if target == _being_read() else "?"  # a.ref1 is a translation of a.ko
    numbered = re.compile(
        rf"(?i:[-._]{ref}(\d{{1,2}}|[a-h])(?:\.(?:{code})){optional}"
        rf"|\.(?:{code})[-._]?(?:{ref})?(\d{{1,2}}))"
    )
    numbers = {
        path: (match[1] or match[2]).zfill(2)
        for path in _near(prefix, members)
        if (name := _SIDE_SUFFIX.sub("", _composed(path.name))).startswith(stem)
        and (match := numbered.fullmatch(name, len(stem)))
    }
    rest = {path: b"" for path in _near(prefix, members) if path not in numbers}
    first = side_file(prefix, target, rest)
    return ([first] if first else []) + sorted(numbers, key=numbers.__getitem__)


def _korean_prefix(path: Path) -> Path | None:
    """Return the prefix of `a.ko`, or of one of several references, such as `a.ko1`."""
    unnumbered = _NUMBER.sub("", _SIDE_SUFFIX.sub("", path.name))
    return prefix_of(path, _being_read()) or prefix_of(path.parent / unnumbered, _being_read())


def _korean_files(prefix: Path, members: Members | None, given: Path | None = None) -> list[Path]:
    """Find the Korean side of `prefix`, or its several references. A `given` one comes first."""
    files = _near(prefix, members)
    if given:  # it settles a choice such as that between a.ko and a.kor.txt
        rivals = {path for path in files if prefix_of(path, _being_read()) == prefix} - {given}
        members = dict.fromkeys({*files} - rivals, b"")
    found = reference_files(prefix, _being_read(), members)
    return [given, *(path for path in found if path != given)] if given else found


def translation_beside(path: Path, target: Language, members: Members | None = None) -> Path | None:
    """Find the `a.en` of a tagged file such as `a.conllu` or `a.ko.pos`."""
    for prefix in (path, *(path.parent / path.name.rsplit(".", cuts)[0] for cuts in (1, 2, 3))):
        if prefix.parent == path.parent and (found := side_file(prefix, target, members)):
            return found
    return None


def _tables_beside(
    path: Path, target: Language, members: Members | None, listing: _Listing | None = None
) -> list[Path]:
    """Find the tables beside `kor_Hang.jsonl` that each hold another language, `target` first."""
    label = next((m for m in _LANGUAGE.finditer(path.name) if _being_read().is_called(m[0])), None)
    if not label or suffix_of(path) not in ("jsonl", "json", "parquet", "csv", "tsv"):
        return []
    before, after = path.name[: label.start()], path.name[label.end() :]
    codes = {
        file: file.name[len(before) : -len(after)]
        for file in (
            listing.beginning(path.parent, before) if listing else files_in(path.parent, members)
        )
        if file != path and file.name.startswith(before) and file.name.endswith(after)
    }
    ours = [file for file, code in codes.items() if target.is_called(code)]
    if not ours or (suffix_of(path) != "parquet" and _holds_korean(ours[0], members, _EARLY)):
        return []
    return ours + [file for file, code in codes.items() if _CODE.fullmatch(code)]


def corpus_files(folder: Path, target: Language, members: Members | None = None) -> list[Path]:
    """List a file for each corpus anywhere in a folder or archive; of two sides, the Korean."""
    files = _files_below(folder, members)
    prefixes = {path: prefix for path in files if (prefix := _korean_prefix(path))}
    listing, others, spare = _Listing(files), {}, set()
    for path, prefix in prefixes.items():
        others[path] = reference_files(prefix, target, listing)
        if path not in spare:
            spare |= {*_korean_files(prefix, listing, path)[1:], *others[path]} - {path}
    for path in files:
        spare |= {*_tables_beside(path, target, members, listing)}
    # In a part's folder, a name such as license.ko is a topic.
    about = [path for path in files if _ABOUT.match(path.name)]
    named = parts_named(files, folder) if about else {}
    spare |= {path for path in about if not {*named[path].values()} - {path}}
    notes = {path for path in files if path.name in _HUB_NOTES}
    # OPUS puts the ids of a corpus's sentences in NAME.xml; IWSLT adds text in one language.
    spare |= {path.with_name(f"{path.name}.xml") for path in prefixes.values()}
    if any(others.values()):
        spare |= {path for path, found in others.items() if not found and path.stem == "train"}
    # A text with no Korean is a note about the corpus, unless it is named as a part.
    texts = {path for path in files if suffix_of(path) == "txt"} - {*prefixes, *spare}
    texts = {path for path in texts if path.stem.lower() not in PART_WORDS}
    spare |= {path for path in texts if not _holds_korean(path, members, _NOT_A_NOTE)}
    known = [
        path
        for path in files
        if path in prefixes
        or (suffix_of(path) in _CORPUS_SUFFIXES | _TAGGED_SUFFIXES and not prefix_of(path, target))
    ]
    spare |= notes
    return [path for path in known if path not in spare] or sorted({*files} - notes) or files


def _holds_korean(path: Path, members: Members | None, sign: str = "{}") -> bool:
    """Could this file hold Korean? It could if it begins with some, or is in a binary format."""
    sign = sign.replace("{}", _being_read().script.pattern)
    file = open_file(path, members)
    file.limited = False  # only its start is read
    with suppress(KmrError):
        return bool(file.kind() or re.search(sign, next(file.pieces(), "")))
    is_shut = members is None and not os.access(path, os.R_OK)
    return is_shut or suffix_of(path) in _CORPUS_SUFFIXES  # in an encoding that we cannot tell


def files_of_part(part: str, files: list[Path], folder: Path) -> list[Path]:
    """Find the files of `train`, `tune` or `test`: one, its pieces, or all in its own folder."""
    named = {path: by[part] for path, by in parts_named(files, folder).items() if part in by}
    names, is_one_folder = PART_NAMES[part], len({*named.values()}) == 1

    def claim(path: Path) -> tuple[int, ...]:
        return (
            "evaluation"
            not in words_of(named[path].name),  # test.ko is meant before evaluation.ko,
            "devtest" not in words_of(named[path].name),  # devtest.ko,
            _stem(path) in names,  # test.tok.ko,
            not names.isdisjoint(re.split("[-._ ]", named[path].name.lower())),  # test2.ko,
            is_one_folder or bool(_korean_prefix(path)),  # metadata_test.tsv
            -len(named[path].parts),  # and old/test.ko
        )

    best = max(map(claim, named), default=None)
    steps = {named[path] for path in named if claim(path) == best}
    found = [path for path in named if named[path] in steps]
    if any(_stem(path) in names for path in found):
        found = [path for path in found if not _PROCESSED.search(path.name)]
    if len(steps) > 1 and not are_pieces(found) and not _go_together(found, steps):
        choices = _names(found, folder, " or ")
        raise KmrError(f"the {part} part could be {choices}; keep one", folder)
    return found


def _stem(path: Path) -> str:
    return Path(re.sub(_COMPRESSED, "", path.name)).stem.lower()


def _go_together(files: list[Path], steps: set[Path]) -> bool:
    """Join train_news.csv and train_talks.csv, as Hugging Face does, but no copies of one set."""
    is_alike = len({step.parent for step in steps}) == len(set(map(suffix_of, files))) == 1
    totals = {total for path in files for total in re.findall(r"[-_]of[-_](\d+)", path.name)}
    return is_alike and len(totals) < 2 and not any(_PROCESSED.search(f.name) for f in files)


def are_pieces(files: list[Path]) -> bool:
    """Is this one file, or the shards, years or numbered files of one set?"""
    return len({(path.parent, _NUMBERED.sub("#", set_name(path).name)) for path in files}) == 1


def split_files(
    files: list[Path], folder: Path, target: Language, needed: Sequence[str] = PARTS
) -> dict[str, list[Path]]:
    """Find the files of each part of a corpus that is already split."""
    chosen = {part: files_of_part(part, files, folder) for part in PARTS}
    for part in needed:
        if not chosen[part]:
            example = f"{part}.tsv or {part}.{_being_read().code} with {part}.{target.code}"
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
    files = [path for path in files if not _ABOUT.match(path.name) or _has_pairs(path, members)]
    return _visible([path for path in files if ours.isdisjoint(path.parents)], folder)


def _has_pairs(path: Path, members: Members | None) -> bool:
    """Tell a side of a corpus, or a table, from a README or a licence of the same name."""
    is_side = is_known_language(_SIDE_SUFFIX.sub("", path.name).rpartition(".")[2])
    if suffix_of(path) == "txt" and not is_side:
        return _holds_korean(path, members, _FIRST_ROW)
    return is_side or suffix_of(path) in _CORPUS_SUFFIXES | _TAGGED_SUFFIXES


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
