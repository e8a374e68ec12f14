"""Any input gives a value or our own error, and what other libraries write comes back."""

import csv
import gzip
import io
import json
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kmr._support.text import clean_text, read_lines, stream_lines
from kmr.analysis.morphemes import parse_line
from kmr.errors import KmrError
from kmr.sentence import TAGS, Morpheme, Sentence
from kmr.testbed.corpus import ReadOptions, read_pairs
from kmr.testbed.corpus.pairs import FORMATS
from kmr.testbed.corpus.tagged import read_tagged, stream_tagged

EXAMPLES = settings(max_examples=60)
VALID = {
    "paired": "물|NNG 을|JKO\n불/NNG+이/JKS\n",
    "tsv": 'id\tko\ten\n1\t물\t"a ""b"""\n2\t불\tfire\n',
    "csv": 'title\nko,en\n물,"water, please"\n불,fire\n',
    "bars": "물 ||| water\n불 ||| fire\n",
    "jsonl": '{"translation": {"ko": "물", "en": "water"}}\n{"translation": ["불", "fire"]}\n',
    "tmx": '<tmx><tu><tuv lang="ko"><seg>물<ph/></seg></tuv>'
    '<tuv lang="en"><seg>a</seg></tuv></tu></tmx>',
    "sejong": "물을\tBOS\t물/NNG+을/JKO\n줘\tEOS\t주/VV + 어/EF\n\n불\t불/NNG\n",
    "mecab": "갔\tVV+EP,*,T,갔,Inflect,VV,EP,가/VV/*+았/EP/*\nEOS\n불\tNNG,*,T,불\nEOS\n",
    "conllu": "1\t물을\t물+을\tX\tncn+jco\t_\t0\troot\t_\tSpaceAfter=No\n\n"
    "1\t불\t불\tX\tNNG\t_\t_\t_\t_\t_\n",
}
SYNTAX = [*'\t\n\r ,;"|/+#{}[]<>&:=_1a물\u11af\xa0\u200b\ufeff', "|||", "EOS", "/NNG", "\\ud800"]
EDITS = st.lists(
    st.tuples(st.integers(0, 99), st.integers(0, 12), st.sampled_from(["", *SYNTAX])), max_size=5
)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    folder = tmp_path_factory.mktemp("any")
    (folder / "sides.en").write_text("water\nfire\n")
    return folder / "file"


@pytest.mark.parametrize("format", VALID)
@EXAMPLES
@given(edits=EDITS, named=st.booleans())
def test_a_damaged_file_gives_clean_pairs_or_our_error(path, format, edits, named):
    text = VALID[format]
    for place, length, new in edits:
        start = place * len(text) // 99
        text = text[:start] + new + text[start + length :]
    if format in ("paired", "sejong", "mecab", "conllu"):
        path = path.with_name("sides.ko")
    path.write_bytes(text.encode())
    with suppress(KmrError):
        pairs, report = read_pairs(path, ReadOptions(format=format if named else None))
        assert len(pairs) == report.kept > 0
        assert all(side and side == clean_text(side) for pair in pairs for side in pair[:2])
    with suppress(KmrError):
        sentences = list(stream_tagged(path))
        assert sentences == [tagged.sentence for tagged in read_tagged(path)]
        assert all(Sentence.parse(str(sentence)) == sentence for sentence in sentences)


@EXAMPLES
@given(
    start=st.sampled_from([b"", b"\xff\xfe", b"\x1f\x8b", b"PK\x03\x04", "물\t".encode("cp949")]),
    rest=st.binary(max_size=60),
    format=st.sampled_from([None, *FORMATS]),
    encoding=st.sampled_from([None, None, "utf-16", "utf-32", "cp949", "cp1252"]),
)
def test_any_bytes_give_a_value_or_our_error(path, start, rest, format, encoding):
    path.write_bytes(start + rest)
    with suppress(KmrError):
        assert read_lines(path, encoding) == list(stream_lines(path, encoding))
    with suppress(KmrError):
        assert read_pairs(path, ReadOptions(format, encoding))[0]


@settings(max_examples=20)
@given(place=st.integers(0, 999), new=st.binary(max_size=4))
def test_a_damaged_workbook_gives_pairs_or_our_error(path, raw_sources, place, new):
    content = raw_sources["book.xlsx"].read_bytes()
    start = place * len(content) // 1000
    path.write_bytes(content[:start] + new + content[start + len(new) :])
    with suppress(KmrError):
        assert len(read_pairs(path)[0]) == 300


PUNCTUATED = st.text(' ,;"|\n\t.', max_size=6)
PAIRS = st.lists(
    st.tuples(PUNCTUATED.map(lambda s: f"물{s}불"), PUNCTUATED.map(lambda s: f"a{s}b")),
    min_size=1,
    max_size=4,
)


@EXAMPLES
@given(pairs=PAIRS, separator=st.sampled_from([",", ";", "\t", "json"]), zipped=st.booleans())
def test_what_pythons_writers_write_comes_back(path, pairs, separator, zipped):
    text = io.StringIO()
    if separator == "json":
        text.writelines(json.dumps({"ko": ko, "en": en}) + "\n" for ko, en in pairs)
    else:
        csv.writer(text, delimiter=separator).writerows([("ko", "en"), *pairs])
    content = text.getvalue().encode()
    path.write_bytes(gzip.compress(content) if zipped else content)
    expected = [tuple(" ".join(side.split()) for side in pair) for pair in pairs]
    assert [pair[:2] for pair in read_pairs(path)[0]] == expected


@EXAMPLES
@given(st.text())
def test_cleaning_twice_changes_nothing(text):
    assert clean_text(clean_text(text)) == clean_text(text)


MORPHEMES = st.builds(Morpheme, st.text("물ㄹ1a|/+", min_size=1), st.sampled_from(sorted(TAGS)))


@EXAMPLES
@given(st.lists(MORPHEMES, max_size=5), st.sampled_from("|/"))
def test_written_tokens_come_back(morphemes, separator):
    assert parse_line(" ".join(map(separator.join, morphemes))) == tuple(morphemes)
