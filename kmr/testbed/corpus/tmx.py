"""Pairs from a TMX translation memory."""

from collections.abc import Iterable
from html.entities import html5
from xml.parsers import expat

from kmr.errors import KmrError
from kmr.testbed.corpus.languages import Language, _being_read, target_language
from kmr.testbed.corpus.pairs import Reading, ReadOptions, Record

# These hold the original document's formatting codes. Any other inline element holds text.
_CODES = frozenset({"bpt", "ept", "it", "ph", "ut"})


def read_tmx(pieces: Iterable[str], file: str, options: ReadOptions) -> Reading:
    """One record for each translation unit, whether or not it has both languages."""
    target, units = target_language(options.target_language), _parse(pieces, file)
    if not units:
        raise KmrError("there are no rows: this XML holds no TMX unit (<tu>) and no <seg>", file)
    found = sorted({code for _, texts in units for code in texts})
    for language in (_being_read(), target):
        if not any(map(language.is_called, found)):
            there = f"; its languages are {', '.join(found)}" if found else ""
            hint = " (see --target-language)" if language is target else ""
            raise KmrError(f"no TMX unit has {language.name} text{there}{hint}", file)

    def text(texts: dict[str, str], language: Language) -> str:
        variants = (text for code, text in texts.items() if language.is_called(code))
        exact = texts.get(options.target_language.lower()) if language is target else None
        return exact or next(variants, "")

    records = [
        Record(line, text(texts, _being_read()), text(texts, target)) for line, texts in units
    ]
    codes = ["/".join(filter(language.is_called, found)) for language in (_being_read(), target)]
    return Reading(
        file, "tmx", records, columns=f"{_being_read().name} {codes[0]}, {target.name} {codes[1]}"
    )


def _parse(pieces: Iterable[str], file: str) -> list[tuple[int, dict[str, str]]]:
    """Each unit's line, and its text by language. Expat fetches no DTD and knows its line."""
    parser = expat.ParserCreate()
    units: list[tuple[int, dict[str, str]]] = []
    segment: list[str] | None = None
    language, open_codes = "", 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal segment, language, open_codes
        tag = tag.rpartition(":")[2]
        if tag == "tu":
            units.append((parser.CurrentLineNumber, {}))
        elif tag == "tuv":
            language = attributes.get("xml:lang", attributes.get("lang", "")).strip().lower()
        elif tag == "seg":
            segment = []
        open_codes += tag in _CODES

    def end(tag: str) -> None:
        nonlocal segment, open_codes
        tag = tag.rpartition(":")[2]
        if tag == "seg" and units and segment is not None:
            units[-1][1].setdefault(language, "".join(segment))
            segment = None
        open_codes -= tag in _CODES

    def characters(text: str) -> None:
        if segment is not None and not open_codes:
            segment.append(text)

    def refuse_entity(name: str, *_: object) -> None:
        cause = f"declares the XML entity {name}; for safety, declared entities are not read"
        raise KmrError(cause, file, parser.CurrentLineNumber)

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.EntityDeclHandler = characters, refuse_entity
    parser.SkippedEntityHandler = lambda name, _: characters(html5.get(f"{name};", f"&{name};"))
    try:
        for number, piece in enumerate(pieces):
            parser.Parse(piece if number else piece.lstrip(), False)
        parser.Parse("", True)
    except expat.ExpatError as error:
        cause = f"not valid XML: {expat.ErrorString(error.code)}"
        raise KmrError(cause, file, error.lineno) from None
    return units
