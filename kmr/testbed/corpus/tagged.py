"""Files of tagged Korean: a sentence on each line, or a block of lines for each sentence."""

import re
import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

from kmr._support.text import clean_text, is_typed, name_of, read_lines, stream_lines
from kmr.analysis.morphemes import _printed_words, morpheme, parse_line, parse_word, words_of
from kmr.errors import KmrError
from kmr.sentence import Morpheme, Sentence
from kmr.testbed.corpus.languages import _in_script

_SAMPLE = 100
_MECAB = re.compile(r"([^\t]*)\t([A-Z]+(?:\+[A-Z]+)*),((?:[^\t,]*+,){2}[^\t]*+)")
_CONLLU = re.compile(r"\d+(?:[-.]\d+)?(?:\t[^\t]*){9}")
_SEJONG = re.compile(
    r"(?:[\w-]++\t)??([^\t ]++) *+\t++(?:(BOS|EOS|BOS/EOS) *+\t++)? *+([^\t ]++(?: \+ [^\t ]++)*+)"
)
_ENDS_IN_TAG = re.compile(r"[/|][A-Za-z]+$")
_MARKUP = re.compile(r"<[^\t]*>|# [^\t]*")


class Word(NamedTuple):
    """A word as it was written, and its morphemes.

    Formats that do not record the spelling give their tokens as words.
    """

    surface: str
    morphemes: tuple[Morpheme, ...]


class TaggedSentence(NamedTuple):
    """A sentence of a tagged file."""

    words: tuple[Word, ...]
    line: int
    english: str = ""  # CoNLL-U may carry a translation

    @property
    def text(self) -> str:
        """The words, with spaces between them."""
        return " ".join(word.surface for word in self.words)

    @property
    def sentence(self) -> Sentence:
        """The morphemes of all the words."""
        return Sentence(each for word in self.words for each in word.morphemes)


class _Fused(TaggedSentence):
    notice = "a word whose lemma lacks a part for each tag stays one token, under its first tag"


class _Untagged(TaggedSentence):
    notice = "tags that cannot be mapped to Sejong's are set aside, and the text is tagged afresh"

    @property
    def sentence(self) -> Sentence:
        from kmr.analysis.korean import tag

        return tag(self.text)


def read_tagged(path: str | Path, encoding: str | None = None) -> list[TaggedSentence]:
    """Every sentence of a tagged file, word by word, whatever its format."""
    lines = read_lines(path, encoding)
    return list(parse_tagged(lines, block_format(lines), name_of(path)))


def stream_tagged(path: str | Path, encoding: str | None = None) -> Iterator[Sentence]:
    """The morphemes of each sentence, in bounded memory. An empty line is an empty sentence."""
    rest = stream_lines(path, encoding)
    head = list(islice(rest, 1 if is_typed(path) else _SAMPLE))
    lines = chain(head, rest)
    if format := block_format(head):
        yield from (tagged.sentence for tagged in parse_tagged(lines, format, name_of(path)))
        return
    for number, line in enumerate(lines, 1):
        try:
            yield parse_line(line)
        except KmrError as error:
            raise error.at(name_of(path), number) from None


def block_format(lines: list[str]) -> str | None:
    """`conllu`, `mecab`, `sejong` or `lists` if these lines begin a file of that kind."""
    votes: Counter[str | None] = Counter()
    for line in (line.strip()[:2000] for line in lines[:_SAMPLE]):
        if _CONLLU.fullmatch(line) and not re.search(r"[가-힣] [가-힣]", line):
            votes["conllu"] += 1
        elif _MECAB.fullmatch(line):
            votes["mecab"] += 1
        elif _printed_words(line):
            votes["lists"] += 1
        elif (word := _SEJONG.fullmatch(line)) and _ENDS_IN_TAG.search(word[3]):
            # Not English beside tagged Korean, which is a TSV, nor two tokens with a tab between.
            spelled = _in_script(word[1]) == _in_script(word[3])
            votes["sejong" if spelled and not _ENDS_IN_TAG.search(word[1]) else None] += 1
        elif line and line != "EOS" and not line.startswith("#") and not _MARKUP.fullmatch(line):
            votes[None] += 1
    return votes.most_common(1)[0][0] if votes else None


def parse_tagged(
    lines: Iterable[str], format: str | None, file: str, notices: list[str] | None = None
) -> Iterator[TaggedSentence]:
    """Read lines in a block format, or with a sentence on each if `format` is None.

    Each kind of notice is given once: as a warning, or by adding it to `notices`.
    """
    number, told = 0, set()

    def numbered() -> Iterator[tuple[int, str]]:
        nonlocal number
        for number, line in enumerate(lines, 1):
            yield number, line.strip(" \t").lstrip("\ufeff")

    try:
        for tagged in _PARSERS[format](numbered()):
            if isinstance(tagged, _Fused | _Untagged) and tagged.notice not in told:
                told.add(tagged.notice)
                notice = f"{tagged.notice}, first in the sentence at line {tagged.line}"
                if notices is None:
                    warnings.warn_explicit(f"{file}: {notice}", UserWarning, file, 0, "kmr")
                else:
                    notices.append(notice)
            yield tagged
    except KmrError as error:
        raise (error if error.file else error.at(file, number)) from None


_Lines = Iterable[tuple[int, str]]


def _inline(lines: _Lines) -> Iterator[TaggedSentence]:
    for number, line in lines:
        parsed = map(parse_word, words_of(line))
        yield TaggedSentence(tuple(Word("".join(m.form for m in ms), ms) for ms in parsed), number)


def _sejong(lines: _Lines) -> Iterator[TaggedSentence]:
    """`과일을<TAB>과일/NNG+을/JKO`. An empty line, markup or an EOS mark ends a sentence."""
    words: list[Word] = []
    start = 0
    for number, line in lines:
        match = _SEJONG.fullmatch(line)
        if line and not match and not _MARKUP.fullmatch(line):
            raise KmrError("expected a word, a tab and its morphemes: 물을<TAB>물/NNG+을/JKO")
        marks = match[2] or "" if match else "BOS"
        if words and "BOS" in marks:
            yield TaggedSentence(tuple(words), start)
            words = []
        if match:
            start = start if words else number
            words.append(Word(clean_text(match[1]), tuple(parse_line(match[3]))))
        if "EOS" in marks:
            yield TaggedSentence(tuple(words), start)
            words = []
    if words:
        yield TaggedSentence(tuple(words), start)


def _mecab(lines: _Lines) -> Iterator[TaggedSentence]:
    """`갔<TAB>VV+EP,*,T,갔,Inflect,VV,EP,가/VV/*+았/EP/*`, and EOS after each sentence."""
    words: list[Word] = []
    start = 0
    for number, line in lines:
        if line == "EOS":
            yield TaggedSentence(tuple(words), start or number)
            words, start = [], 0
        elif match := _MECAB.fullmatch(line if "\t" in line else f"\t{line}"):
            start = start or number
            if surface := clean_text(match[1]):  # MeCab makes a token of a no-break space
                words.append(Word(surface, _mecab_parts(surface, match[2], match[3])))
        elif line:
            raise KmrError("expected EOS, or a token, a tab and its features: 물<TAB>NNG,*,T,물")
    if words:
        yield TaggedSentence(tuple(words), start)


def _mecab_parts(surface: str, tag: str, features: str) -> tuple[Morpheme, ...]:
    """Take a fused token apart. A compound noun stays whole, as it does in Kiwi."""
    expression = clean_text(features.rpartition(",")[2])
    parts = [part.split("/") for part in expression.split("+")]
    if ("+" in tag or ",Inflect," in features) and all(len(part) > 1 for part in parts):
        found = tuple(morpheme(part[0], part[1]) for part in parts if part[0])
        if found:
            return found
    return (morpheme(surface, tag),)


def _conllu(lines: _Lines) -> Iterator[TaggedSentence]:
    """Ten columns; the lemma and the language's own tag join the morphemes with +."""
    rows: list[list[str]] = []
    comments: dict[str, str] = {}
    start = 0
    for number, line in chain(lines, [(0, "")]):
        start = start or number
        if not line:
            if rows:
                yield _conllu_sentence(rows, comments, start)
            rows, comments, start = [], {}, 0
        elif line.startswith("#"):
            key, _, value = line[1:].partition("=")
            comments[key.strip()] = value.strip()
        elif not _CONLLU.fullmatch(line):
            raise KmrError("expected the ten tab-separated columns of CoNLL-U")
        elif (cells := list(map(clean_text, line.split("\t"))))[0].isdecimal() and cells[1]:
            rows.append(cells)  # not a range of tokens, nor an empty node


def _conllu_sentence(rows: list[list[str]], comments: dict[str, str], line: int) -> TaggedSentence:
    words: list[Word] = []
    attached = is_fused = is_unmapped = False
    for _, form, lemma, universal, tags, _, _, relation, _, notes in rows:
        # The KAIST treebank shortens an auxiliary's lemma, and keeps the whole one in a note.
        noted = dict(note.partition("=")[::2] for note in notes.split("|"))
        parts: tuple[Morpheme, ...] = ()
        if (relation, lemma) != ("goeswith", "_"):  # the word's first piece has its morphemes
            try:
                parts = _conllu_parts(
                    form, noted.get("OrigLemma", lemma), universal if tags == "_" else tags
                )
            except KmrError:
                is_unmapped = True
        is_fused = is_fused or 0 < len(parts) <= tags.count("+")
        before = words.pop() if attached else Word("", ())
        words.append(Word(before.surface + form, before.morphemes + parts))
        attached = noted.get("SpaceAfter") == "No"
    english = comments.get("text_en", comments.get("text[en]", ""))
    if is_unmapped:
        spelled = comments.get("text", "").split() or [word.surface for word in words]
        return _Untagged(tuple(Word(surface, ()) for surface in spelled), line, english)
    return (_Fused if is_fused else TaggedSentence)(tuple(words), line, english)


def _conllu_parts(form: str, lemma: str, tags: str) -> tuple[Morpheme, ...]:
    forms = lemma.split("+") if "+" in tags else [lemma]
    if lemma == "_" or len(forms) != tags.count("+") + 1 or not all(forms):
        return (morpheme(form, tags),)  # fused, like MeCab's 갔/VV+EP
    return tuple(map(morpheme, forms, tags.split("+")))


_PARSERS: dict[str | None, Callable[[_Lines], Iterator[TaggedSentence]]] = {
    None: _inline,
    "lists": _inline,
    "sejong": _sejong,
    "mecab": _mecab,
    "conllu": _conllu,
}
