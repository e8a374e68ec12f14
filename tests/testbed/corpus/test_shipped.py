"""The same 300 pairs as WMT, IWSLT, OPUS, AI Hub and Hugging Face ship theirs."""

import bz2
import gzip
import io
import json
import lzma
import random
import re
import tarfile
import zipfile
from contextlib import suppress
from xml.sax.saxutils import escape

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import sacrebleu
from hypothesis import given, settings
from hypothesis import strategies as st

from kmr.errors import KmrError
from kmr.testbed.corpus import Pair, ReadOptions, limits, load_corpus, load_training, read_pairs
from kmr.testbed.scoring.evaluate import Scorer


def lines(texts):
    return "".join(f"{text}\n" for text in texts)


def tsv(pairs):
    return lines(map("\t".join, pairs))


def as_bytes(content):
    return content.encode() if isinstance(content, str) else content


def zipped(files, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(content := io.BytesIO(), "w", method) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return content.getvalue()


def tarred(files, compression=""):
    with tarfile.open(fileobj=(content := io.BytesIO()), mode=f"w:{compression}") as archive:
        for name, text in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(as_bytes(text))
            archive.addfile(member, io.BytesIO(as_bytes(text)))
    return content.getvalue()


def parquet(records):
    pq.write_table(pa.Table.from_pylist(records), content := io.BytesIO())
    return content.getvalue()


def documents(items):
    return enumerate(items[start : start + 7] for start in range(0, len(items), 7))


def segs(texts):
    return lines(f'<seg id="{n}"> {escape(text)} </seg>' for n, text in enumerate(texts, 1))


def talk(number, title):
    return (
        f'<doc docid="{number}" genre="lectures">\n<url>http://example.com/{number}</url>\n'
        f"<keywords>talks, R&D</keywords>\n<talkid>{number}</talkid>\n<title>{title}</title>\n"
    )


def talks(texts, title, credit=""):
    return "".join(f"{talk(n, title)}{lines(doc)}{credit}</doc>\n" for n, doc in documents(texts))


def mteval(role, texts, title):
    body = "".join(f"{talk(n, title)}{segs(doc)}</doc>\n" for n, doc in documents(texts))
    start = f'<?xml version="1.0"?>\n<mteval>\n<{role} setid="a" srclang="korean">\n'
    return f"{start}{body}</{role}>\n</mteval>\n"


def sgml(role, *versions):
    body = "".join(
        f'<DOC sysid="ref{version}" docid="news.{n}">\n<p>\n{segs(doc)}</p>\n</DOC>\n'
        for version, texts in enumerate(versions)
        for n, doc in documents(texts)
    )
    return f'<{role} setid="a" srclang="any" trglang="en">\n{body}</{role}>\n'


def wmt(rows, languages=("ko", "en")):
    body = ""
    for n, doc in documents(rows):
        source, *references = (f"<p>{segs(side)}</p>" for side in zip(*doc, strict=True))
        body += f'<doc id="d{n}"><src lang="{languages[0]}">{source}</src>'
        body += f'<hyp lang="{languages[1]}" system="x"><p>{segs(["No."] * len(doc))}</p></hyp>'
        body += "".join(f'<ref lang="{languages[1]}">{text}</ref>' for text in references)
        body += "</doc>\n"
    return f'<?xml version="1.0"?>\n<dataset id="a"><collection>\n{body}</collection></dataset>'


def ai_hub(number, korean, english):
    names = [{"tag": "PERSON", "value": f"민호{number}", "position": "[1, 3]"}] * 2
    return (
        {"sn": f"KT{number}", "domain": "여행", "ko_original": f"어 {korean}", "ko": korean}
        | {"mt": f"Uh {english}", "en": english, "source_language": "ko", "source": "SBS"}
        | {"word_count_ko": 4, "ner": {"text": f"<P>민호</P> {korean}", "tags": names}}
    )


def pieces(text, joint, start=""):
    return " ".join(start + re.sub(r"(..)(?=.)", rf"\1{joint}", word) for word in text.split())


def forms(pairs):
    """The path to give, and the files to write."""
    ko, en = map(list, zip(*pairs, strict=True))
    flat = [{"ko": korean, "en": english} for korean, english in pairs]
    hub = [{"id": str(n), "translation": pair} for n, pair in enumerate(flat)]
    opus = {
        "README": "Corpus Name: A",
        "LICENSE": "Free",
        "info.txt": "Hi",
        "A.en-ko.ids": "en/1\tko/1\t1\t1\n",
    }
    opus |= {"A.en-ko.en": lines(en), "A.en-ko.ko": lines(ko), "A.en-ko.xml": "<cesAlign/>"}
    nested = [{"id": n, "title": f"제목 {n}", "sentences": doc} for n, doc in documents(flat)]
    roles = [{"source": {"text": k}, "target": {"text": e}} for k, e in pairs]
    jsons = {
        "hub": {"data": [ai_hub(n, *pair) for n, pair in enumerate(pairs)]},
        "documents": {"info": {"version": 1}, "data": nested},
        "keyed": {f"doc{n}": {"parts": [{"s": doc}]} for n, doc in documents(flat)},
        "ids": {f"s{n}": pair for n, pair in enumerate(flat)},
        "topics": {f"topic {n}": doc for n, doc in documents(pairs)},
        "roles": [{"source": "web", "items": doc} for _, doc in documents(roles)],
        "lists": [{"ko": [k for k, _ in d], "en": [e for _, e in d]} for _, d in documents(pairs)],
        "many": [{"translations": {"language": ["ko", "en"], "translation": p}} for p in pairs],
        "chat": [
            {"messages": [{"role": "user", "content": k}, {"role": "assistant", "content": e}]}
            for k, e in pairs
        ],
        "mapping": dict(pairs),
        "titled": [{"title": {"ko": "제목", "en": "Title"}, "s": d} for _, d in documents(flat)],
    }
    single = {f"{name}.json": json.dumps(value) for name, value in jsons.items()} | {
        "documents.jsonl": lines(map(json.dumps, nested)),
        "hub.parquet": parquet(hub),
        "hub.csv": pd.DataFrame(hub).to_csv(),
        "documents.parquet": parquet(nested),
        "a.tsv.bz2": bz2.compress(tsv(pairs).encode()),
        "a.tsv.xz": lzma.compress(tsv(pairs).encode()),
        "opus.txt.zip": zipped(opus),
        "anki.zip": zipped({"_about.txt": "About", "kor.txt": tsv(p[::-1] for p in pairs)}),
        "mac.zip": zipped({"a/": "", "a/b.csv": tsv(pairs), "__MACOSX/a/._b.csv": "\0"}),
        "dev.tar.gz": tarred({"./a.dev.ko": lines(ko), "./a.dev.en": lines(en)}, "gz"),
        "a.tar.bz2": tarred({"a/b.tsv.gz": gzip.compress(tsv(pairs).encode())}, "bz2"),
        "a.tar": tarred({"a.parquet": parquet(hub)}),
        "wmt.ko-en.xml": wmt(pairs),
        "wmt.en-ko.xml": wmt([pair[::-1] for pair in pairs], ("en", "ko")),
        "bpe.tsv": tsv([pieces(side, "@@ ") for side in pair] for pair in pairs),
        "sentencepiece.tsv": tsv([pieces(side, " ", "▁") for side in pair] for pair in pairs),
        "wordpiece.tsv": tsv((korean, pieces(english, " ##")) for korean, english in pairs),
    }
    half = len(hub) // 2
    return {name: {name: content} for name, content in single.items()} | {
        "xz": {"xz.ko.xz": lzma.compress(lines(ko).encode()), "xz.en": lines(en)},
        "wrapped": {"wrapped.ko": lines(ko), "wrapped.en": segs(en)},
        "train.tags.ko-en": {
            "train.tags.ko-en.ko": talks(ko, "여행", '<translator href="x">Kim</translator>\n'),
            "train.tags.ko-en.en": talks(en, "How to\ntravel"),
        },
        "dev2010.ko-en.ko.xml": {
            "dev2010.ko-en.ko.xml": mteval("srcset", ko, "여행"),
            "dev2010.ko-en.en.xml": mteval("refset", en, "Travel"),
        },
        "news-koen": {
            "news-koen-src.ko.sgm": sgml("srcset", ko),
            "news-koen-ref.en.sgm": sgml("refset", en),
        },
        "mixed": {"mixed.ko.sgm": sgml("srcset", ko), "mixed.en": lines(en)},
        "two.zip/b": {
            "two.zip": zipped({"a.tsv": "물\twater", "b.ko": lines(ko), "b.en": lines(en)})
        },
        "shards": {
            "shards/train-00000-of-00002.parquet": parquet(hub[:half]),
            "shards/train-00001-of-00002.parquet": parquet(hub[half:]),
        },
    }


def test_every_form_gives_the_same_pairs_and_score(pairs300, write, tmp_path):
    expected = [Pair(*pair, None, number) for number, pair in enumerate(pairs300)]
    sources = {}
    for given_as, files in forms(pairs300).items():
        sources[given_as] = tmp_path / given_as
        for name, content in files.items():
            write(name, content)
    sources["frame"] = pd.read_parquet(tmp_path / "hub.parquet")
    sources["nested frame"] = pd.read_parquet(tmp_path / "documents.parquet")
    sources["table"] = pq.read_table(tmp_path / "hub.parquet")
    plain = load_corpus(write("plain.tsv", tsv(pairs300)))
    output = [pair.english.partition(" ")[2] for pair in plain.test]
    score = sacrebleu.corpus_bleu(output, [[pair.english for pair in plain.test]], lowercase=True)
    for name, source in sources.items():
        pairs, report = read_pairs(source)
        assert (pairs, report.dropped) == (expected, []), name
        corpus = load_corpus(source)
        scorer = Scorer([pair.english for pair in corpus.test], corpus.more_references(corpus.test))
        assert scorer.bleu(output) == pytest.approx(score.score), name


@pytest.mark.parametrize(
    ("name", "notice"),
    [
        ("bpe.tsv", r"BPE subword marks \(@@\) were undone"),
        ("sentencepiece.tsv", "SentencePiece subword marks"),
        ("wrapped", "<seg> tags were undone: lines 1, 2"),
        ("train.tags.ko-en", r"passed over 14 lines of markup and metadata in \S+\.ko$"),
        ("hub.json", r"column 5 \(mt\) is in English too, but 6 \(en\) was read"),
        ("documents.json", "passed over 2 Korean texts under the key title"),
        ("shards", "read with 1 more files as one corpus"),
    ],
)
def test_what_is_changed_or_left_out_is_said(pairs300, write, tmp_path, name, notice):
    for file, content in forms(pairs300[:10])[name].items():
        write(file, content)
    assert any(re.search(notice, each) for each in read_pairs(tmp_path / name)[1].warnings)


def test_marks_in_a_sentence_or_two_are_text(pairs300, write):
    pairs = [*pairs300, ("기호 ▁ 하나", "Type a@@ or ##b in <seg>")]
    assert [pair[:2] for pair in read_pairs(write("a.tsv", tsv(pairs)))[0]] == pairs


def test_several_references_in_every_form(pairs300, write, tmp_path):
    rows = [(ko, en, f"Well, {en}" * (n != 3)) for n, (ko, en) in enumerate(pairs300[:20])]
    ko, first, second = map(list, zip(*rows, strict=True))
    folders = [
        {"test.tsv": tsv([("source", "ref1", "ref2"), *rows])},
        {"test.tsv": tsv(row[::-1] for row in [("ko", "English A", "English B"), *rows])},
        {"test.jsonl": lines(json.dumps({"ko": k, "references": more}) for k, *more in rows)},
        {"test.ko": lines(ko), "test.en0": lines(first), "test.en1": lines(second)},
        {"test.ko": lines(ko), "test.en": lines(first), "test.en.2": segs(second)},
        {"test.ko.txt": lines(ko), "test.ref1.txt": lines(first), "test.ref2.txt": lines(second)},
        {"test-src.ko.sgm": sgml("srcset", ko), "test-ref.en.sgm": sgml("refset", first, second)},
        {"wmttest2023.ko-en.xml": wmt(rows)},
    ]
    for number, files in enumerate(folders):
        files |= {"train.tsv": tsv(pairs300[30:140]), "dev.tsv": tsv(pairs300[20:30])}
        corpus = load_corpus(write(f"{number}.zip", zipped(files)))
        assert [pair.english for pair in corpus.test] == first, files.keys()
        assert corpus.more_references(corpus.test) == [[text or None for text in second]]
        assert corpus.more_references(corpus.tune) == []
    asked = write("a.tsv", tsv([("ko", "Kim", "Lee"), *rows]))
    corpus = load_training(asked, ReadOptions(english_column="lee, kim"))
    (stream,) = corpus.more_references(corpus.train)
    assert set(stream) == {*first[:3], *first[4:], None}


def test_an_iwslt_download_keeps_its_split(pairs300, write):
    ko, en = map(list, zip(*pairs300, strict=True))
    files = {"README": "", "train.ko": "혼자"}
    files |= {
        "train.tags.en-ko.ko": talks(ko[:270], "가"),
        "train.tags.en-ko.en": talks(en[:270], "A"),
    }
    for name, start in {"dev2010": 270, "tst2010": 280, "tst2011": 290}.items():
        files[f"IWSLT17.TED.{name}.en-ko.en.xml"] = mteval("srcset", en[start : start + 10], "A")
        files[f"IWSLT17.TED.{name}.en-ko.ko.xml"] = mteval("refset", ko[start : start + 10], "가")
    path = write("en-ko.tgz", tarred({f"en-ko/{name}": text for name, text in files.items()}, "gz"))
    pairs, report = read_pairs(path)
    assert [pair[:2] for pair in pairs] == pairs300
    assert report.parts == {"train": 270, "tune": 10, "test": 20}


def test_segments_are_paired_by_id_and_keep_their_characters(write):
    korean = write("a.ko.sgm", sgml("srcset", ["물", "해", "불"]).replace("불", "<불> &#48520;"))
    english = sgml("refset", ["water", "sun", "R&D"]).replace("&amp;", "&")
    write("a.en.sgm", re.sub('<seg id="2">.*', "", english))
    pairs, report = read_pairs(korean)
    assert [pair[:2] for pair in pairs] == [("물", "water"), ("<불> 불", "R&D")]
    assert [each[1:] for each in report.dropped] == [(5, "no English text")]
    write("a.en.sgm", sgml("refset", ["water", "R&D"]))
    with pytest.raises(KmrError, match=r"document news\.0 has 3 segments in .* and 2 in"):
        read_pairs(korean)
    write("a.en.sgm", english[: english.index("</DOC>")])
    with pytest.raises(KmrError, match="line 1: this <refset> is never closed"):
        read_pairs(korean)


def test_an_archive_obeys_the_limits_and_writes_nothing(write, tmp_path, monkeypatch):
    for pack in (zipped, tarred):
        path = write("in/a", pack({"../out.ko": "물", "/out.en": "water"}))
        assert read_pairs(path)[0] == [Pair("물", "water")]
        assert sorted(tmp_path.rglob("*")) == [path.parent, path]
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 50_000)
    ko, en = "물\n" * 8000, "water\n" * 5000
    for content in [
        zipped({"a.ko": ko, "a.en": en}),
        zipped({"a.ko.gz": gzip.compress(ko.encode()), "a.en.xz": lzma.compress(en.encode())}),
        tarred({"a.ko": ko, "a.en": en}, "xz"),
        bz2.compress((ko + en).encode()),
        parquet([{"ko": "물" * 100, "en": "water"}] * 1000),
    ]:
        with pytest.raises(KmrError, match="over the limit of 50,000 bytes"):
            read_pairs(write("big", content))
    monkeypatch.setattr(limits, "MAX_ARCHIVE_FILES", 1)
    with pytest.raises(KmrError, match="over the limit of 1 files"):
        read_pairs(write("many", zipped({"a.ko": "물", "a.en": "water"})))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (zipped({"a.tsv": "물\twater", "b.tsv": "불\tfire"}), r"\(a.tsv, b.tsv\); choose one"),
        (zipped({"README": "Nothing"}), "no corpus file in this archive"),
        (zipped({"a.ko": "물"}), r"a\.en: no such file"),
        (zipped({"a.zip": zipped({"a.tsv": "물\twater"})}), "a zip archive .* unpack it"),
        (zipped({"a.tsv": "물\twater"}, zipfile.ZIP_BZIP2), "unusual compression"),
        (zipped({"word/document.xml": "<a/>"}), "a Word document"),
        (zipped({"a.tsv": "물\twater"})[:-30], "damaged or cut short"),
        (tarred({"a.tsv": "물\twater", "b.tsv": "불\tfire"})[:1024], "damaged or cut short"),
        (lzma.compress(b"a" * 99)[:-9], "this xz file is damaged"),
        (parquet([{"ko": "물", "en": "water"}])[:-9], "this Parquet file is damaged"),
        (sgml("srcset", ["물"]), "test set has no English text"),
    ],
    ids=range(11),
)
def test_what_cannot_be_read_says_why(write, content, message):
    with pytest.raises(KmrError, match=message):
        read_pairs(write("a", content))


def test_the_real_files(shared, monkeypatch):
    monkeypatch.setenv("KMR_DATA", str(shared))
    news = [read_pairs(path)[0] for path in sorted((shared / "corpora/news").glob("*.tar.gz"))]
    assert [pair[:2] for part in news for pair in part] == [p[:2] for p in read_pairs("news")[0]]
    talks, _ = read_pairs(shared / "inputs/train.tags.ko-en")
    assert len(talks) == 40
    assert read_pairs(shared / "inputs/documents.json")[0] == talks


FIVE = [("물 주세요.", "Water, please."), ("불이야!", "Fire!"), ("해가 떴다.", "The sun is up.")]
FIVE += [("달이 밝다.", "The moon is bright."), ("별을 봐.", "Look at the stars.")]
SMALL = forms(FIVE)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("forms")


def save(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_bytes(as_bytes(content))


@settings(max_examples=250)
@given(
    name=st.sampled_from(sorted(SMALL)),
    place=st.integers(0, 999),
    length=st.sampled_from([0, 1, 2, 9, 10**6]),
    new=st.binary(max_size=2) | st.sampled_from([b"<", b"<![x", b"</seg>", b"[", b'"', b"null"]),
)
def test_a_damaged_file_gives_pairs_or_our_error(folder, name, place, length, new):
    file, content = next(iter(SMALL[name].items()))
    content = as_bytes(content)
    start = place * len(content) // 1000
    save(folder, SMALL[name] | {file: content[:start] + new + content[start + length :]})
    with suppress(KmrError):
        pairs, report = read_pairs(folder / name)
        assert len(pairs) == report.kept > 0


@pytest.mark.parametrize("seed", range(6))
def test_kept_and_dropped_add_up_to_what_the_file_holds(folder, pairs300, seed):
    chance = random.Random(seed)
    pairs = chance.sample(pairs300, 12)
    for at in chance.sample(range(12), 3):
        pairs[at] = pairs[at][0], chance.choice(["", "물", "..."])
    kept = [pair for pair in pairs if pair in pairs300]
    for name, files in forms(pairs).items():
        save(folder, files)
        found, report = read_pairs(folder / name)
        assert ([pair[:2] for pair in found], len(report.dropped)) == (kept, 12 - len(kept)), name


KEYS = st.sampled_from(["ko", "en", "data", "0", "language", "translation", "물"])
VALUES = st.recursive(
    st.sampled_from(["물", "불이 났다", "water", "A fire", "", None, 1, True]),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(KEYS, inner, max_size=3),
    max_leaves=12,
)


@settings(max_examples=100)
@given(VALUES)
def test_any_json_gives_pairs_or_our_error(folder, value):
    save(folder, {"any.json": json.dumps(value)})
    with suppress(KmrError):
        pairs, report = read_pairs(folder / "any.json")
        assert len(pairs) == report.kept > 0
