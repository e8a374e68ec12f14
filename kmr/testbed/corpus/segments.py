"""The files of WMT and IWSLT: test sets in SGML or XML, and talks with lines of metadata.

Their SGML leaves & and < unescaped, so an XML parser would refuse it. Python's HTML parser reads
both kinds, and expands no declared entity.
"""

import re
from collections import Counter
from html import unescape
from html.parser import HTMLParser
from itertools import zip_longest
from typing import NamedTuple

from kmr.errors import KmrError
from kmr.testbed.corpus.languages import Language, _being_read, is_korean
from kmr.testbed.corpus.pairs import Reading

FORMAT = "WMT or IWSLT test set"
_TALK = "doc|url|keywords|speaker|talkid|title|description|reviewer|translator|transcript"
_OPENS = re.compile(rf"\s*+</?({_TALK})(?:\s[^>]*+)?/?>")
TALK_METADATA = re.compile(rf"{_OPENS.pattern}(?:.*>)?\s*+")
_TEXTS = ("srcset", "refset", "tstset", "src", "ref", "hyp", "supplemental")
_NO_REFERENCES = ("tstset", "hyp", "supplemental")
_ROOTS = ("mteval", "dataset", "srcset", "refset", "tstset")
_START = re.compile(rf"\s*+(?:<[?!][^>]*+>\s*+)*+<({'|'.join(_ROOTS)}|doc)\b", re.IGNORECASE)
_ESCAPE = re.compile(r"<!\[CDATA\[(.{0,5000}?)\]\]>|&#?\w{1,10};", re.DOTALL)


class Segment(NamedTuple):
    """A sentence of a test set. Its translations have the same `key`."""

    line: int
    key: tuple[str, str, int]  # document, id, and how often its text has had these two before
    text: str
    language: str


def is_test_set(start: str) -> bool:
    """Does a test set begin like this? IWSLT's training files begin with <doc> too."""
    root = _START.match(start)
    return bool(root and (root[1].lower() != "doc" or "<seg" in start.lower()))


def without_talk_metadata(lines: list[str]) -> list[tuple[int, str]]:
    """The lines with their numbers; of an IWSLT training file, only those that are sentences."""
    top = [line for line in lines[:20] if line.strip()]
    if len([line for line in top if _OPENS.match(line)]) < 2 or not _OPENS.match(top[0]):
        return list(enumerate(lines, 1))
    sentences, resume = [], 0
    for at, line in enumerate(lines):
        if at < resume or TALK_METADATA.fullmatch(line):
            continue
        if opens := _OPENS.match(line):  # a description may run over several lines
            ends = (n for n, each in enumerate(lines[at : at + 20], 1) if f"</{opens[1]}>" in each)
            resume = at + next(ends, 0)
        if at >= resume:
            sentences.append((at + 1, line))
    return sentences


def read_test_set(lines: list[str], file: str, target: Language) -> Reading:
    """Pair the segments of a file that holds both languages, as WMT's do since 2021."""
    segments = parse_segments(lines, file)
    korean, other = (
        [each for each in segments if _is_in(language, each)]
        for language in (_being_read(), target)
    )
    if not korean or not other:
        found = ", ".join(sorted({each.language for each in segments} - {""}))
        raise KmrError(
            f"this {FORMAT} has no {(target if korean else _being_read()).name} text"
            + (f", only {found}" if found else "")
            + f"; name its two sides NAME.ko.xml and NAME.{target.code}.xml (or .sgm)",
            file,
        )
    return pair_segments(korean, other, file)


def _is_in(language: Language, segment: Segment) -> bool:
    if segment.language not in ("", "any"):
        return language.is_called(segment.language)
    return is_korean(segment.text) == (language == _being_read())


def pair_segments(korean: list[Segment], other: list[Segment], file: str) -> Reading:
    """One record for each key of either side. A key's further translations are references."""
    found: dict[tuple[str, str, int], tuple[list[Segment], list[Segment]]] = {}
    for side, segments in enumerate((korean, other)):
        for segment in segments:
            found.setdefault(segment.key, ([], []))[side].append(segment)
    reading = Reading(file, FORMAT, [])
    for sources, translations in found.values():
        source = sources[0].text if sources else ""
        reading.add((sources or translations)[0].line, source, [each.text for each in translations])
    further = ([each.text for each in sources[1:]] for sources, _ in found.values())
    reading.korean_references = list(map(list, zip_longest(*further, fillvalue="")))
    return reading


def parse_segments(lines: list[str], file: str) -> list[Segment]:
    """Every <seg> of a source or a reference. What systems put out is left aside."""
    parser = _Parser()
    try:
        parser.feed("\n".join(lines))
        parser.close()
    except AssertionError:  # how this parser refuses a broken declaration
        raise KmrError("not valid SGML or XML", file, parser.getpos()[0]) from None
    except KmrError as error:
        raise error.at(file, parser.getpos()[0]) from None
    if parser.open:
        tag, line = parser.open[-1]
        raise KmrError(f"this <{tag}> is never closed; is the file cut short?", file, line)
    if not parser.segments:
        raise KmrError(f"this {FORMAT} has no <seg> of a source or a reference", file)
    return parser.segments


class _Parser(HTMLParser):
    CDATA_CONTENT_ELEMENTS = ("seg",)  # type: ignore[misc]  # a sentence may hold <anything>
    RCDATA_CONTENT_ELEMENTS = ()  # type: ignore[misc]

    def __init__(self) -> None:
        super().__init__(convert_charrefs=False)
        self.segments: list[Segment] = []
        self.open: list[tuple[str, int]] = []
        self.role = self.language = self.document = self.system = self.id = ""
        self.pieces: list[str] = []
        self.seen: Counter[tuple[str, str, str]] = Counter()

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = {name: (value or "").strip() for name, value in attrs}
        if tag in ("seg", *_ROOTS):
            self.open.append((tag, self.getpos()[0]))
        if tag in _TEXTS:
            self.role = tag
            self.language = given.get("lang") or given.get(
                "srclang" if tag == "srcset" else "trglang", ""
            )
            self.seen.clear()
        elif tag == "doc":  # in SGML, each translator's version is a <doc> with its own sysid
            self.document = given.get("docid") or given.get("id", "")
            self.system = given.get("sysid", "")
        elif tag == "seg":
            self.id, self.pieces = given.get("id", ""), []

    def handle_data(self, data: str) -> None:
        self.pieces.append(data)

    def handle_endtag(self, tag: str) -> None:
        if not self.open or self.open[-1][0] != tag:
            if tag == "seg":
                raise KmrError("this </seg> has no <seg> before it")
            return
        _, line = self.open.pop()
        if tag == "seg" and self.role not in _NO_REFERENCES:
            text = "".join(self.pieces)
            if re.search(r"(?i)<seg[\s>]", text):
                raise KmrError(f"the <seg> of line {line} is never closed")
            text = _ESCAPE.sub(lambda m: unescape(m[0]) if m[1] is None else m[1], text)
            place = self.system, self.document, self.id
            key = self.document, self.id, self.seen[place]
            self.seen[place] += 1
            self.segments.append(Segment(line, key, text, self.language))
