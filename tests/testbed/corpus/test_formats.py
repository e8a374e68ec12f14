import json
import zipfile

import openpyxl
import pandas as pd
import pytest

from kmr.errors import KmrError
from kmr.testbed.corpus import Pair, ReadOptions, limits, read_pairs

WATER_FIRE = [("물", "water"), ("불", "fire")]


def texts(source, **options):
    return [pair[:2] for pair in read_pairs(source, ReadOptions(**options))[0]]


def tmx(*units, head=""):
    body = "\n".join(
        "<tu>"
        + "".join(f'<tuv xml:lang="{code}"><seg>{text}</seg></tuv>' for code, text in unit.items())
        + "</tu>"
        for unit in units
    )
    return f"{head}<tmx><body>\n{body}\n</body></tmx>"


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def test_every_format_and_encoding_gives_the_same_pairs(pairs300, raw_sources):
    expected = [Pair(*pair, None, number) for number, pair in enumerate(pairs300)]
    assert (len(expected), len(raw_sources)) == (300, 65)
    for name, source in raw_sources.items():
        pairs, report = read_pairs(source)
        assert (pairs, report.dropped) == (expected, []), name


def test_sides_of_unequal_length(write):
    write("a.en", "water\nsky\nfire\n")
    with pytest.raises(KmrError, match=r"a\.ko has 2 lines and .*a\.en has 3 lines"):
        read_pairs(write("a.ko", "물\n불\n").with_suffix(""))
    write("a.en", "water\nfire\n\n\n")
    assert texts(write("a.ko", "물\n불")) == WATER_FIRE


def test_an_empty_side_drops_its_pair_and_shifts_nothing(write):
    write("a.en", "water\nsky\nfire\n")
    pairs, report = read_pairs(write("a.ko", "물\n\n불\n"))
    assert pairs == [Pair("물", "water", None, 0), Pair("불", "fire", None, 2)]
    assert "no Korean text: line 2" in str(report)
    assert report.to_frame()[["line", "reason"]].to_numpy().tolist() == [[2, "no Korean text"]]
    summary = json.loads(json.dumps(report.summary()))
    assert (summary["kept"], summary["dropped"][0]["lines"], report.records) == (2, [2], 3)


@pytest.mark.parametrize(
    ("korean", "english", "message"),
    [("water", "물", "swapped"), ("agua", "water", "no Hangul"), ("", "", "no text")],
)
def test_swapped_sides_and_no_hangul(write, korean, english, message):
    write("a.en", english)
    with pytest.raises(KmrError, match=message):
        read_pairs(write("a.ko", korean))


def test_each_reason_to_drop(write):
    rows = ["물,water", "불,", "OK,OK", "sky,하늘", "해,해", "달,#N/A", f"별,{'a' * 5001}"]
    rows += ["네,Yes, please", "ko,en", "불,fire"]
    pairs, report = read_pairs(write("a.csv", "\n".join(["ko,en", *rows])))
    assert [pair.record for pair in pairs] == [0, 9]
    assert [dropped[1:] for dropped in report.dropped] == [
        (3, "no English text"),
        (4, "no Hangul on the Korean side"),
        (5, "the two sides are swapped"),
        (6, "Korean on the English side"),
        (7, "no word on the English side"),
        (8, "over 5,000 characters"),
        (9, "more cells than the table has columns"),
        (10, "the header again"),
    ]


@pytest.mark.parametrize(
    "text",
    [
        "한국어,English\n물,water\n불,fire\n",
        "여행 회화,Travel\n,\nNo.,영어,한국어 문장\n1,water,물\n,,\n2,fire,불\n",
        "My list\n\n물\twater\n불\tfire\n",
        "앞면,뒷면\n물,water\n불,fire\n",
        "sep=;\n물;water\n불;fire\n",
        'source, target\n"물", "water"\n"불", "fire"\n',
        '"물"\t"water"\n"불"\t"fire"\n',
        "a-01,2024-05-01,물,water,\na-02,2024-05-02,불,fire,\n",
        "ko,en,notes\n물,water,check this one\n불,fire,looks right\n",
        "korean,english\nwater,물\nfire,불\n",
        "물|water\n불|fire\n",
        '{"ko": {"0": "물", "1": "불"}, "en": {"0": "water", "1": "fire"}}',
        "물|||water\n불|||fire\n",
        "물 ||| water ||| 0-0\n불 ||| fire ||| 0-0\n",
        '{"ko": ["물", "불"], "en": ["water", "fire"]}',
        '{"data": [{"id": 1, "ko": "물", "en": "water"}, {"en": "fire", "ko": "불"}]}',
        '["물", "water"]\n\n["불", "fire"]\n',
    ],
)
def test_exports_give_the_pairs_of_a_clean_file(write, text):
    pairs, _ = read_pairs(write("export", text))
    assert pairs == [Pair("물", "water", None, 0), Pair("불", "fire", None, 1)]


def test_columns_of_language_codes_are_no_header(write):
    assert len(texts(write("a.csv", "ko,en,물,water\nko,en,불,fire\nko,en,해,sun\n"))) == 3


def test_a_pair_about_languages_is_no_header(write):
    assert len(texts(write("a.tsv", "한국어\tKorean\n영어\tEnglish\n물\twater\n"))) == 3


@pytest.mark.parametrize(
    ("cell", "english"),
    [
        ('"Thanks." "Sure."', '"Thanks." "Sure."'),
        ('"Thanks."', '"Thanks."'),
        ('"Thanks', '"Thanks'),
        ('"Say ""thanks""."', 'Say "thanks".'),
        ('"Thanks, Tom."', "Thanks, Tom."),
        ('"Thanks.\nSure."', "Thanks. Sure."),
    ],
)
def test_quotation_marks_in_tsv_are_a_spreadsheets_or_the_sentences(write, cell, english):
    assert texts(write("a.tsv", f"고마워\t{cell}\n불\tfire\n")) == [
        ("고마워", english),
        ("불", "fire"),
    ]


def test_a_quotation_over_two_tsv_rows_does_not_join_them(write):
    assert texts(write("a.tsv", '물\t"water\n불\tfire"\n')) == [("물", '"water'), ("불", 'fire"')]


def test_two_columns_that_could_be_meant(write):
    path = write("a.csv", "plain,polite,en,mt\n가,가요,Go,Leave\n와,와요,Come,Arrive\n")
    with pytest.raises(KmrError, match=r"1 \(plain\) or 2 \(polite\); choose with --korean-column"):
        read_pairs(path)
    assert texts(path, korean_column="Polite")[0] == ("가요", "Go")
    assert texts(path, korean_column=1, english_column="4")[0] == ("가", "Leave")
    with pytest.raises(KmrError, match="--korean-column 5: no such column"):
        texts(path, korean_column=5)
    with pytest.raises(KmrError, match="swapped"):
        texts(path, korean_column=3, english_column=1)
    with pytest.raises(KmrError, match="2 or 3; choose with --english-column"):
        read_pairs(write("b.tsv", "물\tmul\twater\n불\tbul\tfire\n"))


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.csv", '물,water\n불,"fire\n해,sun\n', "line 2: this row is not valid CSV"),
        ("a.csv", "??,water\n??,fire\n", "no Hangul"),
        ("a.txt", "물 주세요\n불이야\n", "no column of English"),
        ("a.txt", "집|NNG 에|JKB\n물|NNG 을|JKO\n", "without its translation; put that in a.en"),
        ("a.ko", "물\n", r"a\.en: no such file"),
        ("a.jsonl", '{"ko": "물", "en": "water"}\n{"ko": "불",\n', "line 2: not valid JSON"),
        ("a.json", "[" * 100_000, "nested too deeply"),
        ("a.tmx", tmx({"ko": "물", "en": "R&D"}), "line 2: not valid XML"),
        ("a.tmx", tmx({"ko": "&a;"}, head='<!DOCTYPE tmx [<!ENTITY a "물">]>'), "XML entity a"),
        ("a.xlsx", "PK\x03\x04cut short", "cannot be read as an xlsx workbook"),
    ],
    ids=range(10),
)
def test_a_file_that_cannot_be_read_says_why(write, name, text, message):
    with pytest.raises(KmrError, match=message):
        read_pairs(write(name, text))


@pytest.mark.parametrize(
    ("written", "read"),
    [
        (("날씨 | 서울", "weather ||| Seoul"), ("날씨 | 서울", "weather ||| Seoul")),
        (("날씨 ||| 서울", "weather | Seoul"), ("날씨 ||| 서울", "weather | Seoul")),
        (("연구 [1]", "it's R&D [1]"), ("연구 [1]", "it's R&D [1]")),
        (("가 &#124; 나", "it &apos;s A &#124; B"), ("가 | 나", "it 's A | B")),
        (("기호", "write &amp;lt;"), ("기호", "write &lt;")),
    ],
)
def test_bars_survive_and_escapes_are_undone_once(write, tmp_path, written, read):
    korean, english = written
    write("a.en", english)
    for source in [
        write("a.ko", korean),
        write("b.tsv", f"{korean}\t{english}"),
        write("c.csv", f"{korean},{english}"),
        write("d.txt", f"{korean} ||| {english}"),
        write("e.jsonl", json.dumps({"ko": korean, "en": english})),
        write("f.tmx", tmx({"ko": f"<![CDATA[{korean}]]>", "en": f"<![CDATA[{english}]]>"})),
        workbook(tmp_path / "g.xlsx", pairs=[written]),
    ]:
        assert texts(source) == [read], source.name


def test_tmx_codes_inline_tags_and_lone_units(write):
    bold = "<bpt i='1'>&lt;b></bpt>cold<ept i='1'>&lt;/b></ept> <hi>water</hi>&nbsp;&amp; ice"
    units = {"KO": "찬물", "EN-us": bold}, {"en": "sky"}, {"en": "fire", "ko-KR": "불", "fr": "feu"}
    path = write("a.tmx", tmx(*units, head='<!DOCTYPE tmx SYSTEM "tmx14.dtd">'))
    pairs, report = read_pairs(path)
    assert [pair[:2] for pair in pairs] == [("찬물", "cold water & ice"), ("불", "fire")]
    assert [dropped[1:] for dropped in report.dropped] == [(3, "no Korean text")]
    assert texts(path, target_language="fr") == [("불", "feu")]


def test_tmx_in_its_declared_encoding(write):
    text = tmx({"ko": "카페", "en": "café"}, head='<?xml version="1.0" encoding="ISO-8859-1"?>')
    assert texts(write("a.tmx", text.encode("latin-1", "xmlcharrefreplace"))) == [("카페", "café")]


def test_sheets(tmp_path):
    one = workbook(tmp_path / "one.xlsx", notes=[["설명입니다"]], pairs=WATER_FIRE)
    assert texts(one) == WATER_FIRE
    two = workbook(tmp_path / "two.xlsx", first=WATER_FIRE, second=[["해", "sun"]])
    with pytest.raises(KmrError, match="first, second hold pairs; choose one with --sheet"):
        read_pairs(two)
    assert texts(two, sheet="Second") == texts(two, sheet=3) == [("해", "sun")]
    with pytest.raises(KmrError, match="no such sheet"):
        texts(two, sheet="third")


def test_a_workbook_is_held_to_the_limits(tmp_path, monkeypatch):
    plain = workbook(tmp_path / "a.xlsx", pairs=WATER_FIRE)
    with zipfile.ZipFile(plain) as source, zipfile.ZipFile(tmp_path / "b.xlsx", "w") as copy:
        for name in source.namelist():
            declared = b'<!DOCTYPE worksheet [<!ENTITY a "b">]><worksheet'
            copy.writestr(name, source.read(name).replace(b"<worksheet", declared))
    with pytest.raises(KmrError, match="cannot be read as an xlsx"):
        read_pairs(tmp_path / "b.xlsx")
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 1000)
    with pytest.raises(KmrError, match="over the limit of 1,000 bytes"):
        read_pairs(plain)


def test_a_missing_value_in_a_frame_is_not_the_word_nan():
    frame = pd.DataFrame({"id": [7, 8, 9], "en": ["water", None, "fire"], "ko": ["물", "해", "불"]})
    assert texts(frame) == WATER_FIRE


def test_another_target_language(write):
    write("a.zh", "水\n")
    table = write("b.tsv", "물\twater\t水\n")
    for source in (write("a.ko", "물\n").with_suffix(""), table):
        assert texts(source, target_language="zh") == [("물", "水")]


def test_real_files(shared):
    corpora = shared / "corpora"
    anki = texts(corpora / "formats/manythings-kor-300.txt")
    lines = (corpora / "formats/manythings-kor-300.txt").read_text(encoding="utf-8").splitlines()
    assert anki == [tuple(line.split("\t")[1::-1]) for line in lines]
    omegat = corpora / "formats/omegat-en-ko.tmx"
    assert len(texts(omegat)) == omegat.read_text(encoding="utf-8").count("<tu>")
    assert len(texts(corpora / "tatoeba/kor-eng.tsv")) == 11_443
    with pytest.raises(KmrError, match="2 or 3; choose with --korean-column"):
        read_pairs(corpora / "kss/transcript.v.1.4.txt")
    for name, found in [("1G-utf16be", "en-gb, en-us"), ("2A-utf16le", "en-us, fr-ca")]:
        with pytest.raises(KmrError, match=f"no TMX unit has Korean text; .* are {found}"):
            read_pairs(corpora / f"formats/lisa-ImportTest{name}.tmx")
