"""Read the further English that a language model may learn from, and keep references out of it."""

import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from hashlib import blake2b
from typing import Any, NamedTuple

import numpy as np

from kmr._support.packed import PackedText
from kmr._support.progress import progress
from kmr._support.text import TextFile, split_lines
from kmr.analysis.english import plain_text, tokenize
from kmr.errors import KmrError
from kmr.testbed.corpus import Corpus, Pair
from kmr.testbed.corpus.split import sentence_keys


class _Lines(NamedTuple):
    text: PackedText  # in lower case, as the translator sees English
    keys: np.ndarray  # for each line, a hash of its letters and digits


class EnglishFile(str):
    """The path of a file with a sentence on each line. A worker is sent the text with it."""

    encoding: str | None = None  # for a file that is not in Unicode
    _kept: tuple[object, _Lines] | None = None
    _travelled = False

    def lines(self) -> _Lines:
        """Read the file, unless it is unchanged since it was last read."""
        stat = os.stat(self) if os.path.isfile(self) else None
        state = stat and (stat.st_size, stat.st_mtime_ns)
        if self._kept is None or (self._kept[0] != state and not self._travelled):
            self._kept = state, self._read()
        return self._kept[1]

    def __getstate__(self) -> dict[str, Any]:
        return {"_kept": (None, self.lines()), "_travelled": True}

    def _read(self) -> _Lines:
        if self.encoding:  # it was named for the corpus, and this file may be in Unicode
            with suppress(KmrError):
                lines = _read(detected := TextFile(self, limited=False))
                if detected.encoding.startswith("utf"):
                    return lines
        return _read(TextFile(self, self.encoding, limited=False))


def english_files(paths: Any, encoding: str | None = None) -> tuple[EnglishFile, ...]:
    """Wrap one path, or several. A file that is named twice counts once."""
    given = [paths] if isinstance(paths, str | os.PathLike) else paths
    files = [path if isinstance(path, EnglishFile) else EnglishFile(path) for path in given]
    for file in files:
        file.encoding = encoding or file.encoding
    return tuple(dict.fromkeys(files))


def without_references(files: Sequence[Any], corpus: Corpus) -> tuple[PackedText, int]:
    """Join the files' lines, less those that are tuning or test references. Count those too."""
    references: list[Any] = []
    for pairs in corpus.tune, corpus.test:
        references += [pair.english for pair in pairs]
        references += [line for stream in corpus.more_references(pairs) for line in stream]
    held_out = np.array([_key(plain_text(line)) for line in references if line], np.uint64)
    kept, left_out = [], 0
    for file in files:
        text, keys = file.lines()
        is_reference = np.isin(keys, held_out)
        kept.append(text.take(np.flatnonzero(~is_reference)))
        left_out += int(is_reference.sum())
    return PackedText.join(kept), left_out


def _read(file: TextFile) -> _Lines:
    keys: list[int] = []

    def sentences(lines: Iterable[str]) -> Iterator[list[str]]:
        for line in map(plain_text, lines):
            if tokens := tokenize(line):
                keys.append(_key(line))
                yield tokens

    with progress(f"Reading {file.name}"):
        text = PackedText.pack(sentences(split_lines(file.pieces(), file.name)))
    in_latin = np.array([word.isascii() and word.isalpha() for word in text.words], bool)
    if 3 * in_latin[text.numbers].sum() <= len(text.numbers):
        cause = "is not English text" if keys else "is empty"
        raise KmrError(f"{cause}; a language model needs one English sentence a line", file.name)
    return _Lines(text.map_words(str.lower), np.array(keys, np.uint64))


def _key(line: str) -> int:
    _, letters = sentence_keys(Pair("", line))
    return int.from_bytes(blake2b(letters.encode(), digest_size=8).digest())
