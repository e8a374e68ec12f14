"""The same 300 pairs, saved by other libraries' writers in every format and encoding."""

import csv
import gzip
import io
import json
import unicodedata
from xml.sax.saxutils import escape

import openpyxl
import pandas as pd
import pytest

from kmr._support.resources import DATA

# How each system saves text: (encoding, byte-order mark, line end, Unicode form).
SAVINGS = {
    "utf8": ("utf-8", "", "\n", "NFC"),
    "notepad": ("utf-8", "\ufeff", "\r\n", "NFC"),
    "utf16le": ("utf-16-le", "\ufeff", "\r\n", "NFC"),
    "utf16be-unmarked": ("utf-16-be", "", "\n", "NFC"),
    "cp949": ("cp949", "", "\r\n", "NFC"),
    "mac": ("utf-8", "", "\r", "NFD"),
    "gzip": ("utf-8", "", "\n", "NFC"),
}


@pytest.fixture(scope="session")
def pairs300():
    """Every fifth (Korean, English) pair of the phrasebook."""
    lines = (DATA / "phrasebook" / "pairs.tsv").read_text(encoding="utf-8").splitlines()
    return [tuple(line.split("\t")[1:]) for line in lines[1::5][:300]]


@pytest.fixture(scope="session")
def raw_sources(pairs300, tmp_path_factory):
    """`pairs300` as raw text: a name for each format and encoding -> what `load_corpus` takes."""
    folder = tmp_path_factory.mktemp("raw")
    sheet = [["Travel phrases"], [], ["ID", "English", "한국어", "Level"]]
    for number, (korean, english) in enumerate(pairs300):
        sheet += [[number, english, korean, "easy"]] + [[]] * (number % 100 == 0)
    units = "".join(
        f'<tu><tuv xml:lang="en-US"><seg>{escape(english)}</seg></tuv>\n'
        f'<tuv xml:lang="ko-KR"><seg><ph>&lt;b></ph>{escape(korean)}</seg></tuv></tu>\n'
        for korean, english in pairs300
    )
    nested = [{"translation": {"ko": ko, "en": en}} for ko, en in pairs300]
    texts = {
        "paired.ko": _lines(korean for korean, _ in pairs300),
        "plain.tsv": _lines(map("\t".join, pairs300)),
        "plain.csv": _csv([("korean", "english"), *pairs300]),
        "export.tsv": _csv(sheet, delimiter="\t"),
        "semicolons.csv": _csv(sheet, delimiter=";"),
        "bars.txt": _lines(map(" ||| ".join, pairs300)),
        "nested.jsonl": _lines(json.dumps(record, ensure_ascii=False) for record in nested),
        "list.json": json.dumps([{"en": en, "ko": ko} for ko, en in pairs300], indent=1),
        "memory.tmx": f'<?xml version="1.0"?>\n<tmx version="1.4"><body>\n{units}</body></tmx>\n',
    }
    sources = _save_all(folder, texts, pairs300)
    book = openpyxl.Workbook()
    for row in sheet:
        book.active.append(row)
    book.save(folder / "book.xlsx")
    frame = pd.DataFrame(pairs300, columns=["a", "b"])
    return sources | {"book.xlsx": folder / "book.xlsx", "DataFrame": frame}


@pytest.fixture(scope="session")
def tagged300(pairs300):
    """Kiwi's morphemes for the Korean of `pairs300`."""
    from kmr.analysis.korean import tag_lines

    return list(tag_lines(korean for korean, _ in pairs300))


@pytest.fixture(scope="session")
def tagged_sources(pairs300, tagged300, tmp_path_factory):
    """`tagged300` with its English, in every tagged format and encoding."""
    slashed, sejong, mecab, conllu = [], [], [], []
    for sentence, (_, english) in zip(tagged300, pairs300, strict=True):
        slashed.append(" ".join(f"{form}/{tag}" for form, tag in sentence) + f"\t{english}")
        mecab += [f"{form}\t{tag},*,*,*,*,*,*,*" for form, tag in sentence] + ["EOS"]
        conllu.append(f"# text_en = {english}")
        for start in range(0, len(sentence), 2):  # two morphemes to a word
            forms, tags = zip(*sentence[start : start + 2], strict=True)
            parts = " + ".join(map("/".join, zip(forms, tags, strict=True)))
            sejong.append(f"{''.join(forms)}\t{parts}")
            cells = [str(start // 2 + 1), "".join(forms), "+".join(forms), "X", "+".join(tags)]
            conllu.append("\t".join(cells + ["_"] * 5))
        sejong.append("")
        conllu.append("")
    texts = {
        "paired.ko": _lines(map(str, tagged300)),
        "slashes.tsv": _lines(slashed),
        "paired.sejong": _lines(sejong),
        "paired.mecab": _lines(mecab),
        "treebank.conllu": _lines(conllu),
    }
    return _save_all(tmp_path_factory.mktemp("tagged"), texts, pairs300)


def _save_all(folder, texts, pairs):
    sources = {}
    for saving, (encoding, mark, end, form) in SAVINGS.items():
        (folder / saving).mkdir()
        for name, text in (texts | {"paired.en": _lines(english for _, english in pairs)}).items():
            content = unicodedata.normalize(form, mark + text.replace("\n", end)).encode(encoding)
            path = folder / saving / (f"{name}.gz" if saving == "gzip" else name)
            path.write_bytes(gzip.compress(content) if saving == "gzip" else content)
            if name in texts:
                prefix = folder / saving / "paired"
                sources[f"{saving}/{name}"] = prefix if name == "paired.ko" else path
    return sources


def _lines(lines):
    return "".join(f"{line}\n" for line in lines)


def _csv(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, lineterminator="\n", **dialect).writerows(rows)
    return text.getvalue()
