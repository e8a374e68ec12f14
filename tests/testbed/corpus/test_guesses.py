"""A guess is checked by its result, and a file that is not read is called by its name."""

import io
import json

import openpyxl
import pandas as pd
import pyarrow as pa
import pytest

from kmr.errors import KmrError
from kmr.testbed.corpus import ReadOptions, read_pairs


def tsv(rows):
    return "".join("\t".join(map(str, row)) + "\n" for row in rows)


@pytest.mark.parametrize("size", [12, 300])
@pytest.mark.parametrize(
    "row",
    [
        lambda n, ko: (n, "kor", ko),
        lambda n, ko: (n, "kor", ko, "user" + chr(97 + n % 26), "\\N", "2020-01-01 10:00:00"),
        lambda n, ko: (ko, ["very good", "bad", "neutral"][n % 3]),
        lambda n, ko: (f"clip_{n}.wav", ko),
    ],
    ids=["tatoeba", "detailed", "sentiment", "ids"],
)
def test_labels_are_no_english(pairs300, write, row, size):
    path = write("a.tsv", tsv(row(n, ko) for n, (ko, _) in enumerate(pairs300[:size])))
    with pytest.raises(KmrError, match=r"there is no English column; column \d holds labels"):
        read_pairs(path)


def test_labels_in_other_places(pairs300, write):
    with pytest.raises(KmrError, match="there is no English column"):
        read_pairs(write("one.tsv", "1\tkor\t물 좀 주세요.\n"))
    topics = tsv((["여행", "음식"][n % 2], en) for n, (_, en) in enumerate(pairs300))
    with pytest.raises(KmrError, match="there is no Korean column"):
        read_pairs(write("topics.tsv", topics))
    path = write("asked.tsv", tsv((ko, "kor") for ko, _ in pairs300))
    _, report = read_pairs(path, ReadOptions(english_column=2))
    assert "300 Korean sentences have only 1 different English" in report.warnings[0]


def test_paraphrases_and_word_lists_are_no_labels(pairs300, write):
    for rows in [
        [
            (f"{start} {ko}", en)
            for ko, en in pairs300[:20]
            for start in ["아", "어", "음", "자", "네"]
        ],
        [
            (ko, f"{start}, {en}")
            for ko, en in pairs300[:20]
            for start in ["Oh", "Ah", "So", "Um", "No"]
        ],
        [("배", "ship"), ("배", "pear"), ("배", "belly"), ("배", "times")],
    ]:
        assert [pair[:2] for pair in read_pairs(write("a.tsv", tsv(rows)))[0]] == rows


@pytest.mark.parametrize(
    ("heads", "chosen"),
    [
        ("source reference translation", None),
        ("source translation1 translation2", None),
        ("source reference mt", 1),
        ("source hypothesis target", 2),
        ("ko en_original en", 2),
        ("ko translation corrected", 1),
    ],
)
def test_two_english_columns_are_both_named(pairs300, write, heads, chosen):
    rows = [(ko, en, f"Uh, {en}") for ko, en in pairs300[:20]]
    path = write("a.tsv", tsv([heads.split(), *rows]))
    if chosen:
        pairs, report = read_pairs(path)
        assert [pair.english for pair in pairs] == [row[chosen] for row in rows]
        (said,) = report.warnings
    else:
        with pytest.raises(KmrError, match="choose with --english-column") as refusal:
            read_pairs(path)
        said = str(refusal.value)
    assert all(f"({head})" in said for head in heads.split()[1:])


def test_a_faulty_json_record_is_counted(write):
    sentences = [
        {"ko": "물", "en": "water"},
        {"ko": None, "en": None},
        {"other": "해"},
        {"ko": "불"},
    ]
    for document in (sentences, {"docs": [{"s": sentences}, {"s": []}]}):
        pairs, report = read_pairs(write("a.json", json.dumps(document)))
        assert (len(pairs), [each.line for each in report.dropped]) == (1, [2, 3, 4])
    with pytest.raises(KmrError, match="ko has 2 and en has 1"):
        read_pairs(write("a.json", '{"ko": ["물", "불"], "en": ["water"]}'))


def test_the_first_item_of_a_list_does_not_pass_for_the_record(pairs300, write):
    documents = [pairs300[n : n + 1] for n in range(10)] + [pairs300[10:14]]
    records = [{"a": [ko for ko, _ in each], "b": [en for _, en in each]} for each in documents]
    with pytest.raises(KmrError, match=r"a record holds several Korean texts, in a\.\*"):
        read_pairs(write("a.json", json.dumps(records)))


def arrow(new_writer):
    table = pa.table({"ko": ["물"], "en": ["water"]})
    with new_writer(content := io.BytesIO(), table.schema) as writer:
        writer.write_table(table)
    return content.getvalue()


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        ('<?xml version="1.0"?>\n<xliff version="1.2"><source>물</source></xliff>', "XLIFF"),
        ('# Korean, by Kim\n#: a.c:1\nmsgid "water, please"\nmsgstr "물, 주세요"\n', "gettext"),
        ("1\r\n00:00:01,000 --> 00:00:02,000\r\n물, water\r\n".encode("cp949"), "subtitles"),
        ("WEBVTT\n\n00:01.000 --> 00:02.000\n물\n".encode("utf-16"), "subtitles"),
        ("<SAMI>\n<BODY><SYNC Start=1><P Class=KRCC>물", "subtitles"),
        ("[Script Info]\nDialogue: 0,Default,물", "subtitles"),
        ("version https://git-lfs.github.com/spec/v1\nsize 9\n", "Git LFS pointer"),
        (arrow(pa.ipc.new_file), "Arrow"),
        (arrow(pa.ipc.new_stream), "Arrow"),
    ],
    ids=range(9),
)
def test_a_format_without_a_reader_is_named(write, content, kind):
    write("b.en", content)
    for path in (write("a", content), write("b.ko", content)):
        with pytest.raises(KmrError, match=f"this is .*{kind}"):
            read_pairs(path)


def test_no_rows(write, tmp_path):
    texts = ["", "\n\n", "ko,en\n", "한국어\tEnglish", "Title\nsource\ttarget\n", "id,text", "[]"]
    texts += ["<tmx><body/></tmx>"]
    sources = [write(f"{n}.txt", text) for n, text in enumerate(texts)]
    sources += [write("a.jsonl", ""), write("a.json", '{"data": []}'), tmp_path / "a.parquet"]
    pd.DataFrame(columns=["ko", "en"]).to_parquet(sources[-1])
    book = openpyxl.Workbook()
    for name in ("empty.xlsx", "header.xlsx"):
        book.save(tmp_path / name)
        book.active.append(["ko", "en"])
        sources.append(tmp_path / name)
    for source in [*sources, pd.DataFrame(columns=["ko", "en"])]:
        with pytest.raises(KmrError, match="there are no rows"):
            read_pairs(source)


def test_komorans_names_are_one_morpheme(write):
    korean = "푸른 도서관/NNP 에/JKB 가/VV 아/EF"
    write("a.en", "Go to Blue Library")
    for path in (
        write("a.ko", korean),
        write("b.tsv", f"Go to Blue Library\t{korean}"),
        write("c.csv", f"Go to Blue Library,{korean.replace('P 에', 'P+에')}"),
    ):
        [pair], _ = read_pairs(path)
        assert str(pair.tagged) == "푸른_도서관|NNP 에|JKB 가|VV 아|EF"
        assert pair.english == "Go to Blue Library"
