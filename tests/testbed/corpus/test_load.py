import hashlib
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import pooch
import pytest

from kmr.errors import KmrError
from kmr.testbed.corpus import load_corpus, read_pairs
from kmr.testbed.corpus.manifest import fetch_file, manifest


def tsv(pairs):
    return "".join(f"{korean}\t{english}\n" for korean, english in pairs)


@pytest.fixture
def public(shared, monkeypatch):
    """The public corpora, with downloading out of reach."""
    monkeypatch.setenv("KMR_DATA", str(shared))
    monkeypatch.delattr(pooch, "retrieve")
    return shared


def test_everyday_equals_the_benchmark(public):
    corpus = load_corpus("everyday")
    for part in ("train", "tune", "test"):
        for side, suffix in enumerate(("ko", "en")):
            built = "".join(f"{pair[side]}\n" for pair in getattr(corpus, part))
            same = built.encode() == (public / f"benchmark/everyday/{part}.{suffix}").read_bytes()
            assert same, f"{part}.{suffix}"


@pytest.mark.parametrize(
    ("name", "records"), [("news", 3000), ("ntrex", 1997), ("ntrex-zh", 1997), ("bible", 31_093)]
)
def test_the_other_named_corpora(public, name, records):
    pairs, report = read_pairs(name)
    assert report.records == records
    assert len(pairs) > 0.99 * records
    assert str(public) not in str(report)


def test_every_file_of_the_manifest_has_its_checksum(public):
    for name in manifest()["files"]:
        assert fetch_file(name) == public / "corpora" / name


def test_the_phrasebook_is_the_default_and_loses_nothing():
    corpus = load_corpus()
    assert (corpus.name, corpus.report.dropped) == ("phrasebook", [])
    assert len(corpus.train) + len(corpus.tune) + len(corpus.test) == corpus.report.records >= 1500


def test_twins_stay_together_and_the_files_order_does_not_matter(pairs300, write):
    twins = [(f"{ko}!!", f"Twin {n}") for n, (ko, _) in enumerate(pairs300)]
    cousins = [(f"사촌 {n}", f"twin {n}.") for n in range(300)]
    rows = pairs300 + twins + cousins + pairs300[:1]
    corpus, again = (load_corpus(write("a.tsv", tsv(order))) for order in (rows, rows[::-1]))
    for part in ("train", "tune", "test"):
        pairs = getattr(corpus, part)
        assert [pair[:2] for pair in pairs] == [pair[:2] for pair in getattr(again, part)]
        assert all(rows[pair.record] == pair[:2] for pair in pairs)
        records = {pair.record for pair in pairs}
        assert all((record + 300) % 900 in records for record in records)
    assert [each[1:] for each in corpus.report.dropped] == [(901, "repeats an earlier pair")]


def test_300_pairs_run_and_30_get_a_message(pairs300, write):
    assert len(load_corpus(write("a.tsv", tsv(pairs300))).train) > 250
    small = write("b.tsv", tsv(pairs300[:30]))
    with pytest.raises(KmrError, match="too small to learn from"):
        load_corpus(small)
    assert len(read_pairs(small)[0]) == 30


def test_a_folder_keeps_its_split_in_any_formats(pairs300, write):
    train, tune, test = pairs300[:250] + pairs300[:1], pairs300[250:270], pairs300[248:250]
    test += pairs300[270:]
    write("own/train.ko", "\n".join(korean for korean, _ in train))
    write("own/train.en", "\n".join(english for _, english in train))
    write("own/train.links", "0-0")
    write("own/._test.tsv", "\0")
    folder = write("own/corpus.dev.txt", "\n".join(map(" ||| ".join, tune))).parent
    with pytest.raises(KmrError, match="no test file"):
        load_corpus(folder)
    write("own/Test.tsv", tsv(test))
    corpus = load_corpus(folder)
    parts = corpus.train, corpus.tune, corpus.test
    assert [[pair[:2] for pair in part] for part in parts] == [train, tune, test]
    (warning,) = corpus.report.warnings
    assert warning.startswith("2 of 32 test pairs have a sentence that is also in train")
    assert read_pairs(folder)[0] == corpus.train + corpus.tune + corpus.test
    write("own/test.csv", "물,water")
    with pytest.raises(KmrError, match=r"could be Test\.tsv or test\.csv"):
        load_corpus(folder)


def test_names_and_paths(write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(KmrError, match="the named corpora are phrasebook, everyday"):
        load_corpus("evryday")
    write("phrasebook.ko", "물")
    write("phrasebook.en", "water")
    write("phrasebook/results.csv", "")
    assert "say ./phrasebook" in read_pairs("phrasebook")[1].warnings[0]
    assert len(read_pairs("./phrasebook")[0]) == 1


@pytest.fixture
def served(write, tmp_path, monkeypatch):
    """A manifest of one file, on a server that this test starts."""
    path = write("site/a.tsv", "물\twater\n")
    server = HTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=path.parent))
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    entry = {
        "url": f"http://127.0.0.1:{server.server_port}/a.tsv",
        "sha256": hashlib.sha256(path.read_bytes()).hexdigest(),
    }
    monkeypatch.setitem(manifest(), "files", {"own/a.tsv": entry})
    monkeypatch.setenv("KMR_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.delenv("KMR_DATA", raising=False)
    yield path
    server.shutdown()
    server.server_close()


def test_a_download_is_kept_and_fetched_again_if_damaged(served):
    content = served.read_bytes()
    fetch_file("own/a.tsv").write_bytes(b"cut")
    assert fetch_file("own/a.tsv").read_bytes() == content
    served.unlink()
    assert fetch_file("own/a.tsv").read_bytes() == content


def test_a_download_with_another_checksum_is_not_kept(served, tmp_path):
    served.write_bytes(b"something else")
    with pytest.raises(KmrError, match="sha256 is not the manifest's"):
        fetch_file("own/a.tsv")
    assert not [path for path in (tmp_path / "cache").rglob("*") if path.is_file()]


def test_without_a_download_the_message_says_where_to_put_the_file(served, tmp_path, monkeypatch):
    moved = served.rename(tmp_path / "a.tsv")
    with pytest.raises(KmrError, match=r"put it at DIR/corpora/own/a\.tsv and set KMR_DATA=DIR"):
        fetch_file("own/a.tsv")
    place = tmp_path / "corpora/own/a.tsv"
    place.parent.mkdir(parents=True)
    moved.rename(place)
    monkeypatch.setenv("KMR_DATA", str(tmp_path))
    assert fetch_file("own/a.tsv") == place
    place.write_bytes(b"edited")
    with pytest.raises(KmrError, match="sha256 is not the manifest's"):
        fetch_file("own/a.tsv")


def test_the_bible_is_read_from_kmr_data_only(monkeypatch):
    monkeypatch.delenv("KMR_DATA", raising=False)
    monkeypatch.delattr(pooch, "retrieve")
    with pytest.raises(KmrError, match=r"has no download: .* KMR_DATA only"):
        load_corpus("bible")
