"""No pair, shard or file is left out without a word, and a folder is read as its archive is."""

import csv
import gzip
import io
import json
import shutil
import tarfile
import tracemalloc

import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import kmr
from kmr._support import limits
from kmr.errors import KmrError
from kmr.testbed.corpus import ReadOptions, load_corpus, load_training, read_pairs

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning:kmr.testbed.corpus")
TRAIN, TUNE, TEST, MORE = slice(0, 120), slice(120, 130), slice(130, 140), slice(140, 150)
POOLS = []  # a pool must outlive every buffer that it gave out


def parquet(table, **options):
    pq.write_table(pa.table(table), content := io.BytesIO(), **options)
    return content.getvalue()


def saved(name, pairs):
    """The pairs in the format that `name` implies, or the side that it names."""
    korean, english = map(list, zip(*pairs, strict=True))
    if name.endswith(".parquet"):
        return parquet({"ko": korean, "en": english})
    if name.endswith(".json"):
        return json.dumps({"data": [{"ko": ko, "en": en} for ko, en in pairs]}).encode()
    side = korean if ".ko" in name or "kor_" in name else None
    side = english if ".en" in name or "eng_" in name else side
    return "\n".join(side or map("\t".join, pairs)).encode()


@pytest.fixture
def both_ways(pairs300, tmp_path):
    """Save files, given as slices of `pairs300` or as bytes, in a folder, a zip and a tar."""

    def save(files):
        for name, content in files.items():
            path = tmp_path / "corpus" / name
            path.parent.mkdir(parents=True, exist_ok=True)
            is_slice = isinstance(content, slice)
            path.write_bytes(saved(name, pairs300[content]) if is_slice else content)
        zipped = shutil.make_archive(tmp_path / "a", "zip", tmp_path / "corpus")
        return (
            tmp_path / "corpus",
            zipped,
            shutil.make_archive(tmp_path / "a", "tar", tmp_path, "corpus"),
        )

    return save


def texts(pairs):
    return [pair[:2] for pair in pairs]


def said(report):
    return "\n".join(report.warnings)


def named(pattern, parts=(TRAIN, TUNE, TEST), names=("train", "dev", "test")):
    return {pattern.format(name): part for name, part in zip(names, parts, strict=True)}


@pytest.mark.parametrize(
    "files",
    [
        named("data/{}-00000-of-00001.parquet") | {"README.md": "한국어".encode()},
        named("default/{}/0000.parquet", names=("train", "validation", "test")),
        named("{}/a.ko", names=("1.Training", "2.Validation", "3.Test"))
        | named("{}/a.en", names=("1.Training", "2.Validation", "3.Test")),
        named("kor_Hang.{}") | named("eng_Latn.{}") | {"fra_Latn.dev": b"Oui"},
        named("test/{}.tsv") | {"notes.txt": b"Made in May", "logo.png": b"\x89PNG\0"},
        named("{}.tsv") | {"run/.kmr-written.json": b"{}", "run/base/test.dl0.ko": TEST},
        {"Training/x/a.json": slice(0, 50), "Training/y/b.tsv": slice(50, 120)}
        | {"dev.tsv": TUNE, "devtest.tsv": TEST},
    ],
    ids=range(7),
)
def test_parts_are_found_at_any_depth_by_file_or_folder(both_ways, pairs300, files):
    for source in both_ways(files):
        corpus = load_corpus(source)
        found = [texts(part) for part in (corpus.train, corpus.tune, corpus.test)]
        assert found == [pairs300[part] for part in (TRAIN, TUNE, TEST)]
        assert "passed over" not in said(corpus.report)


@pytest.mark.parametrize(
    "files",
    [
        {"README.md": b"# A", "data/train-00000-of-00001-0a1b.parquet": slice(0, 140)},
        {"train.tsv": slice(0, 140)},
        {"train/0000.parquet": slice(0, 70), "train/0001.parquet": slice(70, 140)},
        {"Training/a.json": slice(0, 70), "Training/b.json": slice(70, 140)},
        named("{0}/kor_Hang.{0}", (slice(0, 70), slice(70, 140)), ("dev", "devtest"))
        | named("{0}/eng_Latn.{0}", (slice(0, 70), slice(70, 140)), ("dev", "devtest"))
        | {"metadata_dev.tsv": b"URL\tdomain", "metadata_devtest.tsv": b"URL\tdomain"},
    ],
    ids=range(5),
)
def test_a_folder_with_nothing_held_out_or_no_train_is_one_corpus(both_ways, pairs300, files):
    for source in both_ways(files):
        assert texts(read_pairs(source)[0]) == pairs300[:140]
        assert len(load_corpus(source).test) >= 5


@pytest.mark.parametrize(
    "files",
    [
        {"train.tsv": TRAIN, "test.tsv": TEST},
        {"Training/a.json": TRAIN, "Validation/a.json": TEST},
        {"data/train-0-of-1.parquet": TRAIN, "data/validation-0-of-1.parquet": TEST},
    ],
    ids=range(3),
)
def test_a_missing_tuning_set_is_taken_from_the_training_pairs(both_ways, pairs300, files):
    for source in both_ways(files):
        corpus = load_corpus(source)
        assert texts(corpus.test) == pairs300[TEST]
        assert sorted(texts(corpus.train + corpus.tune)) == sorted(pairs300[TRAIN])
        assert corpus.report.parts["tune"] == len(corpus.tune) >= 5
        assert "no tuning set" in said(corpus.report)
        assert load_training(source).train == corpus.train  # so no rule is learned from tune


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("more.tsv", MORE),
        ("old/train.tsv", MORE),
        ("train2.tsv", MORE),
        ("extra.en", MORE),
        ("pairs", MORE),
        ("more.json", MORE),
        ("film.srt", "1\n00:00:01,0 --> 00:00:02,0\n안녕".encode("cp949")),
        ("licence-terms.tsv", MORE),
        ("more.7z", b"7z\xbc\xaf"),
    ],
    ids=range(9),
)
def test_a_file_that_could_hold_pairs_is_named_if_passed_over(both_ways, name, content):
    for source in both_ways(named("{}.tsv") | {name: content}):
        with pytest.warns(UserWarning, match=f"could hold pairs: (corpus/)?{name}$"):
            pairs, report = read_pairs(source)
        assert len(pairs) == 140 and name in said(report)


def test_a_command_says_it_once(both_ways, kmr_command):
    finished = kmr_command("inspect", both_ways(named("{}.tsv") | {"more.tsv": MORE})[0])
    assert (finished.out + finished.err).count("more.tsv") == 1


def test_a_link_in_an_archive_is_named_and_one_in_a_folder_is_followed(both_ways, tmp_path):
    folder, *_ = both_ways(named("{}.tsv"))
    (folder / "more.tsv").symlink_to("test.tsv")
    (folder / "again").symlink_to(folder)
    with tarfile.open(tmp_path / "links.tar", "w") as archive:
        archive.add(folder, ".")
    for source in folder, tmp_path / "links.tar":
        assert "could hold pairs: more.tsv" in said(read_pairs(source)[1])


@pytest.mark.parametrize(
    ("pattern", "there", "missing"),
    [
        ("train-0000{}-of-00003.parquet", "02", "train-00001-of-00003.parquet"),
        ("data/train-0000{}-of-00003-a1f.parquet", "01", "train-00002-of-00003.parquet"),
        ("pairs_{}_of_3.tsv", "23", "pairs_1_of_3.tsv"),
        ("train/000{}.parquet", "02", "0001.parquet"),
        ("part-0000{}.tsv", "03", "part-00001.tsv, part-00002.tsv"),
    ],
)
def test_a_missing_shard_is_named(both_ways, pattern, there, missing):
    for source in both_ways(named(pattern, (TUNE, TEST), there)):
        pairs, report = read_pairs(source)
        assert len(pairs) == 20 and f"with them: {missing}\n" in said(report) + "\n"


def test_shards_in_a_part_alone_and_of_two_sets(both_ways):
    files = {"train.tsv": TRAIN, "dev-0-of-1.tsv": TUNE, "test-1-of-2.tsv": TEST}
    folder, *_ = both_ways(files)
    assert "with them: test-0-of-2.tsv" in said(read_pairs(folder)[1])
    assert "one shard of 2" in said(read_pairs(folder / "test-1-of-2.tsv")[1])
    assert read_pairs(folder / "dev-0-of-1.tsv")[1].warnings == []
    (folder / "test-0-of-3.tsv").write_text("물\twater", "utf-8")
    with pytest.raises(KmrError, match=r"could be test-0-of-3\.tsv or test-1-of-2\.tsv"):
        read_pairs(folder)


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"a.tsv": TRAIN, "b/c.tsv": TEST}, "several files .*c.tsv"),
        ({"corpus.tsv": TRAIN, "test.tsv": TEST}, "no train file, but .* as in .*corpus.tsv"),
        ({"a/train/0.tsv": TRAIN, "b/train/0.tsv": TEST}, "the train part could be"),
        ({"train/data.arrow": b"ARROW1\0", "train/state.json": b"{}"}, "an Arrow"),
    ],
    ids=range(4),
)
def test_a_folder_and_its_archive_are_refused_alike(both_ways, files, message):
    for source in both_ways(files):
        with pytest.raises(KmrError, match=message):
            read_pairs(source)


@pytest.mark.parametrize(
    ("heads", "forward", "back", "every"),
    [
        (["from", "to", "source", "target"], ["ko", "en"], ["en", "ko"], 2),
        (["lang", "text", "translation"], ["Korean"], ["English"], 40),
        (["direction", "src", "tgt"], ["ko2en"], ["en2ko"], 3),
        (
            ["src_lang", "tgt_lang", "ko", "en"],
            ["kor_Hang", "eng_Latn"],
            ["eng_Latn", "kor_Hang"],
            2,
        ),
        (["source", "target"], [], [], 2),
        (["구분", "원문", "번역문"], ["한영"], ["영한"], 4),
        ([], ["ko", "en"], ["en", "ko"], 2),
    ],
    ids=range(7),
)
def test_rows_that_run_the_other_way_are_turned(pairs300, write, heads, forward, back, every):
    pairs = pairs300[:40]
    rows = [
        [*forward, *pair] if n % every else [*back, *pair[::-1]] for n, pair in enumerate(pairs)
    ]
    csv.writer(text := io.StringIO()).writerows([heads, *rows])
    sources = [write("a.csv", text.getvalue())]
    if heads:
        frame = pd.DataFrame(rows, columns=heads)
        sources += [frame, write("a.jsonl", frame.to_json(orient="records", lines=True))]
    for source in sources:
        found, report = read_pairs(source)
        assert (texts(found), report.dropped) == (pairs, [])
        assert "run the other way" in said(report)


def test_a_row_of_another_language_is_not_taken_for_english(write):
    rows = "from,to,source,target\nko,en,물,water\nen,ko,fire,불\nko,fr,해,soleil\nｋｏ,EN,달,moon"
    for options in ReadOptions(), ReadOptions(korean_column="target", english_column="source"):
        pairs, report = read_pairs(write("a.csv", rows), options)
        assert texts(pairs) == [("물", "water"), ("불", "fire"), ("달", "moon")]
        assert [each[1:] for each in report.dropped] == [(4, "the row names another language")]


def test_the_sample_in_both_directions(shared):
    found = read_pairs(shared / "inputs/both-directions.csv")[0]
    assert len(found) == 40 and all(pair.english.isascii() for pair in found)


def korean_references(pairs):
    first, english = map(list, zip(*pairs, strict=True))
    second = [f"음, {korean}" for korean in first]
    one, two, en = ("\n".join(lines).encode() for lines in (first, second, english))
    rows = list(zip(english, first, second, strict=True))
    segs = [
        "".join(f'<seg id="{n}">{t}</seg>\n' for n, t in enumerate(s))
        for s in (english, first, second)
    ]
    refs = "".join(f'<ref lang="ko">{text}</ref>' for text in segs[1:])
    document = f'<src lang="en">{segs[0]}</src>{refs}'
    return second, [
        {"test.en": en, "test.ko0": one, "test.ko1": two},
        {"test.en": en, "test.ko": one, "test.ko.2": two},
        {"test.en.txt": en, "test.ref1.ko.txt": one, "test.ref2.ko.txt": two},
        {"test.tsv": "\n".join(map("\t".join, [("source", "ref1", "ref2"), *rows])).encode()},
        {"test.json": json.dumps([{"en": e, "references": k} for e, *k in rows]).encode()},
        {"test.xml": f'<dataset><doc id="a">{document}</doc></dataset>'.encode()},
    ]


@pytest.mark.parametrize("form", range(6))
def test_several_korean_references(both_ways, pairs300, form):
    second, forms = korean_references(pairs300[TEST])
    folder, zipped, _ = both_ways({"train.tsv": TRAIN, "dev.tsv": TUNE} | forms[form])
    for source in folder, zipped:
        corpus = load_corpus(source)
        assert texts(corpus.test) == pairs300[TEST]
        assert corpus.more_references(corpus.test, "korean") == [second]
        assert corpus.more_references(corpus.test) == []
        assert "passed over" not in said(corpus.report)
    if form == 0:
        for name in "test", "test.en", "test.ko0":
            alone = load_training(folder / name)
            assert sorted(*alone.more_references(alone.train, "korean")) == sorted(second)


@pytest.mark.parametrize("encoding", ["utf-8", "cp949", "utf-16"])
def test_text_stored_as_bytes(pairs300, write, encoding):
    rows = [{"ko": ko.encode(encoding), "en": en.encode(encoding)} for ko, en in pairs300[:20]]
    nested = [{"translation": row, "audio": b"RIFF\xff\xfe\0\xd8"} for row in rows]
    for records in rows, nested:
        path = write("a.parquet", parquet(pa.Table.from_pylist(records)))
        for source in path, pd.DataFrame(records):
            assert texts(read_pairs(source)[0]) == pairs300[:20]


def bombs():
    """Small files that unpack to 20 MB or more."""
    repeated = pa.DictionaryArray.from_arrays([0] * 200, ["물" * 50_000]).cast(pa.string())
    book = openpyxl.Workbook()
    for row in range(1, 300):
        book.active.cell(row, 999, "물")
    book.save(wide := io.BytesIO())
    delta = {"use_dictionary": False, "column_encoding": "DELTA_BYTE_ARRAY"}
    keys = [{"ko": "물", "en": "water", f"key{n % 900}": 1} for n in range(3000)]
    return {
        "repeated.parquet": parquet({"ko": repeated}),
        "struct.parquet": parquet({"a": pa.StructArray.from_arrays([repeated], ["ko"])}),
        "one-row.parquet": parquet({"a": pa.ListArray.from_arrays([0, 200], repeated)}),
        "delta.parquet": parquet({"ko": repeated}, **delta),
        "a.tsv.gz": gzip.compress(b"water\tfire\n" * 2_000_000, 1),
        "wide.xlsx": wide.getvalue(),
        "wide.tsv": ("물" + "\t" * 100_000 + "\n").encode() * 9,
        "keys.json": json.dumps(keys).encode(),
    }


def test_a_file_over_the_limit_is_refused_before_it_fills_the_memory(write, monkeypatch):
    paths = [write(f"{name}/{name}", content) for name, content in bombs().items()]
    paths.append(shutil.make_archive(paths[4].parent, "zip", paths[4].parent))
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 2_000_000)
    usual = pa.default_memory_pool()
    for path in paths:
        POOLS.append(pool := pa.proxy_memory_pool(usual))
        pa.set_memory_pool(pool)
        tracemalloc.start()
        try:
            with pytest.raises(KmrError, match="over the limit of 2,000,000 bytes"):
                read_pairs(path)
            assert tracemalloc.get_traced_memory()[1] + pool.max_memory() < 10_000_000, path
        finally:
            tracemalloc.stop()
            pa.set_memory_pool(usual)


def test_a_run_into_korean_is_scored_against_every_reference(both_ways, pairs300):
    second, forms = korean_references(pairs300[TEST])
    folder, *_ = both_ways({"train.tsv": TRAIN, "dev.tsv": TUNE} | forms[0])
    settings = kmr.Settings(aligner="fast_align", distortions=(0,), direction="en-ko")
    table = kmr.translations(folder, ["base"], settings)
    assert list(table.reference_2) == second
    (row,) = kmr.compare(table.assign(translation=second)).itertuples()
    assert round(row.chrf) == 100 and "nrefs:2" in row.chrf_signature
