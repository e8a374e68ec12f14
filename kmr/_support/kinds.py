"""What a file is, by how it begins, so that one that is not read is refused by name."""

import io
import re
import zipfile
from contextlib import suppress

from kmr.errors import KmrError

ZIP, TAR, PARQUET = "a zip archive or a workbook", "a tar archive", "a Parquet file"
_BINARY = {
    ZIP: rb"PK\x03\x04|PK\x05\x06",
    TAR: rb".{257}ustar(\0|  \0)",
    PARQUET: rb"PAR1[\x15\0]",
    "an Arrow (Feather) file": rb"ARROW1\0|FEA1\0|\xff{4}..\0\0\x10\0\0\0",
    "an old or password-protected Office file, or an HWP file": rb"\xd0\xcf\x11\xe0",
    "a PDF file": rb"%PDF-",
    "a Zstandard archive": rb"\x28\xb5\x2f\xfd",
    "a 7z archive": rb"7z\xbc\xaf",
    "a RAR archive": rb"Rar!\x1a",
    "an SQLite database": rb"SQLite format 3\0",
    "a compiled gettext (.mo) file": rb"\xde\x12\x04\x95|\x95\x04\x12\xde",
    "a Python pickle": rb"\x80[\x04\x05]\x95",
}
DOCUMENTS = {  # each is a zip archive, known by a file in it
    "word/document.xml": "a Word document",
    "Contents/content.hpf": "an HWPX document",
    "META-INF/manifest.xml": "an OpenDocument file (.ods or .odt)",
}
_TIME = r"\d+:\d\d:\d\d[,.]\d+"
_PROLOG = r"\A\s*+(?:<[?!][^>]*+>\s*+)*+"
_TEXT = {
    "an XLIFF file": rf"{_PROLOG}<(\w+:)?xliff\b",
    "a gettext (.po) file": r'^msgid +".*\n(?:.*\n){0,50}?msgstr',
    "a file of WebVTT subtitles": r"\AWEBVTT\b",
    "a file of SubRip (.srt) subtitles": rf"\A\s*+(\d+\s+)?{_TIME} *--> *{_TIME}",
    "a file of SubViewer (.sbv) subtitles": rf"\A\s*+{_TIME},{_TIME}$",
    "a file of SAMI (.smi) subtitles": rf"{_PROLOG}<sami\b",
    "a file of SubStation (.ass) subtitles": r"\A\s*+\[Script Info\]",
    "a file of TTML subtitles": rf"{_PROLOG}<tt\s",
    "an XCES alignment, which holds no sentences": rf"{_PROLOG}<cesAlign\b",
    "an HTML page": rf"{_PROLOG}<html\b[^>]*>\s*<(head|body)",
    "an RTF document": r"\A\{\\rtf",
    "a Git LFS pointer, left in place of the data": r"\Aversion \S+git-lfs",
}


def binary_kind(start: bytes) -> str | None:
    """The name of the binary format that begins with these bytes.

    >>> binary_kind(b"%PDF-1.7"), binary_kind(b"PAR1 is a gene")
    ('a PDF file', None)
    """
    return next((kind for kind, magic in _BINARY.items() if re.match(magic, start, re.S)), None)


def document_kind(content: bytes) -> str | None:
    """Name the format of a whole file, unless it is plain text.

    >>> document_kind(b"<p>Hello</p>"), document_kind(b"Hello")
    ('an HTML page', None)
    """
    kind = binary_kind(content)
    if kind == ZIP:
        known = DOCUMENTS | {"xl/workbook.xml": "a workbook", "Index/Document.iwa": "a Pages file"}
        with suppress(zipfile.BadZipFile, NotImplementedError, ValueError):
            names = zipfile.ZipFile(io.BytesIO(content)).namelist()
            return next((known[name] for name in names if name in known), ZIP)
    start = content[:20_000].decode("ascii", "ignore").replace("\0", "")  # of UTF-16 too
    if re.match(r"\s*<(!doctype html|html|meta|div|pre|p)[\s>]|MIME-Version:", start, re.I):
        return "an HTML page"
    if re.match(r'\s*{\s*"cells"', start):
        return "a Jupyter notebook"
    return kind or next((k for k, form in _TEXT.items() if re.match(form, start, re.I)), None)


def refuse_other_text(start: str, file: str) -> None:
    """Stop at text in a format whose lines would otherwise pass for sentences or rows."""
    start = re.sub("\r\n?", "\n", start[:20_000])
    for kind, pattern in _TEXT.items():
        if re.search(pattern, start, re.IGNORECASE | re.MULTILINE):
            raise not_read(kind, file)


def not_read(kind: str, file: str) -> KmrError:
    """The error for a format that has no reader."""
    advice = "give the pairs as TSV, CSV, xlsx, JSON, Parquet or TMX"
    return KmrError(f"this is {kind}; that format is not read, so {advice}", file)
