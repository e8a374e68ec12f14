"""Corpora as other tools leave them: numbered, factored, printed, or in their own folders."""

import csv
import io
import json
import shutil
import zipfile
from pathlib import Path

import pandas as pd
import pytest

from kmr.errors import KmrError
from kmr.testbed.corpus import ReadOptions, load_corpus, locate, read_pairs
from kmr.testbed.corpus.archive import read_archive

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning:kmr.testbed.corpus.load")
PAIRS = [("물 좀 주세요.", "Water, please."), ("비가 와요.", "It rains."), ("네.", "Yes.")]
TAGGED = "나|NP 는|JX 학교|NNG 에|JKB 가|VV ㄴ다|EF .|SF"
MORPHEMES = [tuple(token.split("|")) for token in TAGGED.split()]


def texts(pairs):
    return [pair[:2] for pair in pairs]


def said(report):
    return "\n".join(report.warnings)


@pytest.mark.parametrize(
    ("korean", "english"),
    [("{0}\t", "{0}\t"), ("{1:6}\t", "{0}\t"), ("s{1}\t", "s{1}\t"), ("", "{0}\t")],
)
def test_line_numbers_are_dropped(write, korean, english):
    rows = [
        (korean.format(n, n + 1) + ko, english.format(n, n + 1) + en)
        for n, (ko, en) in enumerate(PAIRS)
    ]
    write("a.en", "\n".join(en for _, en in rows))
    sides = write("a.ko", "\n".join(ko for ko, _ in rows))
    for path in (
        sides,
        write("b.txt", "\n".join(f"{n}\t{k} ||| {e}" for n, (k, e) in enumerate(PAIRS))),
    ):
        pairs, report = read_pairs(path)
        assert texts(pairs) == PAIRS and "line numbers" in said(report)


def test_line_numbers_that_disagree_are_refused(write):
    write("a.en", "1\twater\n3\tsky\n")
    with pytest.raises(KmrError, match=r"line 2: this sentence has the number 2, but in .* 3"):
        read_pairs(write("a.ko", "1\t물\n2\t불\n"))


@pytest.mark.parametrize("korean", ["{0}|{0}|{1}", "{0}|{1}|{0}", "{0}|{0}|{1}|x"])
@pytest.mark.parametrize("english", ["{0}|{0}|{1}", "{0}/{1}", "{0}_{1}", "{0}|{1}"])
def test_factors_and_english_tags_are_taken_off(write, korean, english):
    words = [("I", "PRP"), ("go", "VBP"), ("24/7", "CD"), (",", ","), ("my", "PRP$"), (".", ".")]
    ko = " ".join(korean.format(*morpheme) for morpheme in MORPHEMES)
    en = " ".join(english.format(*word) for word in words)
    write("a.en", en)
    for path in write("a.ko", ko), write("b.tsv", f"{ko}\t{en}"):
        (pair,), _ = read_pairs(path)
        assert (str(pair.tagged), pair.english) == (TAGGED, "I go 24/7 , my .")


def test_bars_and_slashes_in_plain_english_stay(write):
    rows = [("날씨 | 서울", "weather | Seoul"), ("교류/직류", "AC/DC"), ("예|아니요", "yes|no")]
    assert texts(read_pairs(write("a.tsv", "\n".join(map("\t".join, rows))))[0]) == rows


@pytest.mark.parametrize(
    "line",
    [
        str(MORPHEMES),
        str([MORPHEMES[:2], MORPHEMES[2:]]),
        str(list(map("/".join, MORPHEMES))),
        json.dumps(MORPHEMES),
        "["
        + ", ".join(f"Token(form={f!r}, tag={t!r}, start=0, len=1)" for f, t in MORPHEMES)
        + "]",
        " ".join(f"{form}|{form}|{tag}" for form, tag in MORPHEMES),
    ],
    ids=range(6),
)
def test_printed_and_factored_lines_are_read_as_tagged(kmr_command, write, line):
    assert kmr_command("tag", stdin=f"{line}\n").out == f"{TAGGED}\n"
    write("a.en", "I go to school.")
    assert str(read_pairs(write("a.ko", line))[0][0].tagged) == TAGGED


def conllu(text, *rows):
    lines = [
        f"{n}\t{form}\t{lemma}\tX\t{tags}\t_\t0\t{relation}\t_\t_"
        for n, (form, lemma, tags, relation) in enumerate(map(str.split, rows), 1)
    ]
    return "\n".join([f"# text = {text}" * bool(text), "# text_en = Words.", *lines, ""])


@pytest.mark.parametrize("row", ["싶다 싶 VX+EF aux", "갔다 _ VV+EP+EF root"])
def test_a_lemma_with_too_few_parts_is_reported(write, row):
    path = write("a.conllu", conllu("", "집에 집+에 NNG+JKB obl", row))
    pairs, report = read_pairs(path)
    assert len(pairs[0].tagged) == 3 and "stays one token" in said(report)


@pytest.mark.parametrize(
    "rows",
    [
        ["학교 학교+에 NNG+JKB root", "에 _ _ goeswith"],
        ["학 학교+에 NNG+JKB root", "교 _ _ goeswith", "에 _ _ goeswith"],
        ["학교 학교 NNG root", "에 에 JKB goeswith"],
    ],
)
def test_a_word_in_pieces_is_read_once(write, rows):
    pairs, report = read_pairs(write("a.conllu", conllu("", *rows)))
    assert (str(pairs[0].tagged), report.warnings) == ("학교|NNG 에|JKB", [])


@pytest.mark.parametrize(("text", "tags"), [("학교에 간다", "NN+CM"), ("", "_")])
def test_text_with_other_tags_is_tagged_afresh(kmr_command, write, text, tags):
    path = write("a.conllu", conllu(text, f"학교에 학교 {tags} obl", "간다 _ VV root"))
    pairs, report = read_pairs(path)
    assert pairs[0][:3] == ("학교에 간다", "Words.", None) and "tagged afresh" in said(report)
    _, out, err = kmr_command("tag", path)
    assert out.startswith("학교|NNG 에|JKB 가|VV ㄴ다|") and "tagged afresh" in err


@pytest.fixture
def folder_of(pairs300, tmp_path):
    """Save ten more pairs under each name. Gives the folder, its zip, and each name's pairs."""

    def save(names):
        held = {name: pairs300[10 * n : 10 * n + 10] for n, name in enumerate(names)}
        for name, pairs in held.items():
            path = tmp_path / "corpus" / name
            path.parent.mkdir(parents=True, exist_ok=True)
            if path.suffix == ".ko":
                path.write_text("\n".join(ko for ko, _ in pairs), "utf-8")
                path.with_suffix(".en").write_text("\n".join(en for _, en in pairs), "utf-8")
            else:
                path.write_text("\n".join(map("\t".join, pairs)), "utf-8")
        (tmp_path / "corpus/config.json").write_text('{"name": "mine"}')
        folder = tmp_path / "corpus"
        return folder, shutil.make_archive(tmp_path / "a", "zip", folder), held

    return save


@pytest.mark.parametrize(
    "layout",
    [
        "train/dev_tools.tsv train/driving_test.tsv train/license.ko | dev/a.tsv | test/a.tsv",
        "train/a.tsv train/dev_tools.tsv train/driving_test.tsv | | test/training_dogs.tsv",
        "train/a.tsv train/readme.txt train/train.tsv train/x/test/a.ko | dev.tsv | test.tsv",
        "train/dev_tools.tsv train/driving_test.tsv train/license.ko | |",
        "train/train.tsv | train/dev.tsv | test/test.tsv",
        "train/a.train.ko | train/a.dev.ko | train/a.test.ko",
        "train_0.csv train_1.csv | validation.csv | evaluation.csv",
        "data/train-news.tsv data/train-talks.tsv | | data/test1.tsv data/test2.tsv",
        "train_0/a.tsv train_1/a.tsv | dev/a.tsv | evaluation/a.tsv",
        "pairs_1.ko pairs_2.ko | |",
        "pairs.tsv | |",
    ],
)
def test_each_file_goes_to_its_part(folder_of, layout):
    parts = [names.split() for names in layout.split("|")]
    *sources, held = folder_of([name for names in parts for name in names])
    for source in sources:
        pairs, report = read_pairs(source)
        assert texts(pairs) == [pair for each in held.values() for pair in each]
        sizes = [10 * len(names) for names in parts] if parts[2] else []
        assert list(report.parts.values()) == sizes and "passed over" not in said(report)
        assert ("their folder names" in said(report)) == ("dev_tools" in layout)


@pytest.mark.parametrize(
    "names",
    [
        ["train.tsv", "test.tsv", "evaluation.tsv"],
        ["train.tsv", "test.tsv", "license.ko"],
        ["train/train.ko", "test.tsv", "train/train.tok.ko"],
    ],
)
def test_a_file_that_is_left_is_named(folder_of, names):
    folder, _, held = folder_of(names)
    pairs, report = read_pairs(folder)
    assert texts(pairs) == held[names[0]] + held[names[1]]
    assert names[2] in said(report).partition("passed over")[2]


@pytest.mark.parametrize(
    ("name", "text", "count"),
    [
        ("license.txt", "ko\ten\n물\twater", 11),
        ("copying.conllu", conllu("", "물 물 NNG root"), 11),
        ("README.txt", "이 자료에 대하여\n\n물\twater", 10),
    ],
    ids=range(3),
)
def test_content_tells_data_from_a_note_about_it(folder_of, name, text, count):
    folder, *_ = folder_of(["train/a.tsv"])
    (folder / "train" / name).write_text(text, "utf-8")
    assert len(read_pairs(folder)[0]) == count


def test_two_forms_of_one_set_are_not_joined(folder_of):
    with pytest.raises(KmrError, match="keep one"):
        read_pairs(folder_of(["train.bpe.ko", "train.tok.ko", "test.ko"])[0])


def test_work_grows_in_proportion_to_the_files(write, monkeypatch):
    looked_at, prefix_of = [], locate.prefix_of
    monkeypatch.setattr(locate, "prefix_of", lambda *it: looked_at.append(1) or prefix_of(*it))
    counts = []
    for size in 10, 40:
        for n in range(size):
            write(f"{size}/a.{n:03}.en", "water")
            folder = write(f"{size}/a.{n:03}.ko", "물").parent
        looked_at.clear()
        assert len(read_pairs(folder)[0]) == size
        counts.append(len(looked_at))
    assert 0 < counts[1] <= 4.5 * counts[0]


def save_table(path, rows):
    frame = pd.DataFrame(rows)
    path.parent.mkdir(exist_ok=True)
    if path.suffix == ".parquet":
        frame.to_parquet(path)
    elif path.suffix in (".csv", ".tsv"):
        is_csv = path.suffix == ".csv"
        frame.to_csv(path, index=False, header=is_csv, sep="," if is_csv else "\t")
    else:
        frame.to_json(path, orient="records", lines=path.suffix == ".jsonl")


@pytest.mark.parametrize(
    ("name", "codes"),
    [
        ("{}.jsonl", ("kor_Hang", "eng_Latn", "fra_Latn")),
        ("{}.parquet", ("ko-KR", "en-US", "fr-FR")),
        ("news.{}.json", ("ko", "en", "fr")),
        ("news_{}.csv", ("ko", "en", "fr")),
        ("{}.tsv", ("korean", "english", "fr")),
    ],
)
def test_a_table_for_each_language_is_joined_by_id(pairs300, tmp_path, name, codes):
    pairs = pairs300[:20]
    for side, code in enumerate(codes):
        rows = [
            {"id": n, "text": (*pair, "Oui.")[side], "topic": f"On {'abc'[n % 3] * n} and more"}
            for n, pair in enumerate(pairs)
        ]
        save_table(tmp_path / "dev" / name.format(code), rows[:0:-1] if side else rows)
    for source in tmp_path, tmp_path / "dev" / name.format(codes[0]):
        found, report = read_pairs(source)
        assert texts(found) == pairs[1:]
        assert [each.reason for each in report.dropped] == ["no English text"]


def test_tables_without_ids_must_be_equally_long(tmp_path):
    save_table(tmp_path / "ko.jsonl", [{"text": ko} for ko, _ in PAIRS])
    save_table(tmp_path / "en.jsonl", [{"text": en} for _, en in PAIRS])
    assert texts(read_pairs(tmp_path)[0]) == PAIRS
    save_table(tmp_path / "en.jsonl", [{"text": en} for _, en in PAIRS[1:]])
    with pytest.raises(KmrError, match=r"has 3 rows and .* has 2"):
        read_pairs(tmp_path)


def chat(write, pairs, every, heads=("from", "source", "reference")):
    rows = [["ko", *p] if n % every else ["en", *p[::-1]] for n, p in enumerate(pairs)]
    csv.writer(text := io.StringIO()).writerows([heads, *(row[: len(heads)] for row in rows)])
    return write("chat.csv", text.getvalue())


@pytest.mark.parametrize("every", [2, 3, 9])
def test_korean_in_many_latin_letters_runs_either_way(pairs300, write, every):
    latin = [("Bluetooth Low Energy 돼요?", "Does Bluetooth Low Energy work?")] * 3
    quoting = [("Google Translate 앱", 'Say "안녕하세요"')] * 3
    pairs = pairs300[:30] + latin + quoting
    assert texts(read_pairs(chat(write, pairs, every))[0]) == pairs


@pytest.mark.parametrize("korean_rows", [2, 20, 38])
def test_a_table_of_sources_alone_has_no_translations(pairs300, write, korean_rows):
    rows = [f"ko\t{ko}" if n < korean_rows else f"en\t{en}" for n, (ko, en) in enumerate(pairs300)]
    with pytest.raises(KmrError, match="no translations"):
        read_pairs(write("a.tsv", "\n".join(["language\tsource", *rows[:40]])))


@pytest.mark.parametrize(
    ("name", "encoding"),
    [(name, "cp437") for name in ("Müller", "Núñez", "Größe", "José", "Ärger", "Piñón")]
    + [(name, "cp949") for name in ("김철수", "똠양꿍", "kim김a", "金")]
    + [("Müller 김", "utf-8")],
)
def test_names_in_a_zip_that_does_not_give_their_encoding(write, name, encoding):
    stored = f"{name}.tsv".encode(encoding)
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        archive.writestr("@" * len(stored), "")
    path = write("a.zip", content.getvalue().replace(b"@" * len(stored), stored))
    assert list(read_archive(path)) == [Path(path, f"{name}.tsv")]


def test_the_samples(shared, kmr_command):
    inputs = shared / "inputs"
    flores = texts(read_pairs(inputs / "flores_plus")[0])
    assert len(flores) == 140 and len(load_corpus(inputs / "flores_plus").test) >= 5
    assert texts(read_pairs(inputs / "numbered-lines/raw")[0]) == flores[:40]
    factored = read_pairs(inputs / "factored/f")[0]
    assert factored[0][1:3] == read_pairs(inputs / "numbered-lines/corpus")[0][0][1:3]
    assert kmr_command("tag", inputs / "printed-lists.txt").out == f"{TAGGED}\n"
    for options in ReadOptions(), ReadOptions(korean_column="source"):
        assert len(read_pairs(inputs / "two-way-chat/chat.csv", options)[0]) == 43
    with pytest.raises(KmrError, match="no translations"):
        read_pairs(inputs / "two-way-chat/no-reference.csv")
    assert "stays one token" in said(read_pairs(inputs / "conllu/aux.conllu")[1])
    assert (
        read_pairs(inputs / "conllu/goeswith.conllu")[0][0].korean == "방 을 깨끗하 게 치우 었 다 ."
    )
    assert read_pairs(inputs / "conllu/pud.conllu")[0][0].korean == "학생은 도서관에서 책을 읽었다."
