"""The adapter for real Moses. Most of these tests need a compiled copy under MOSES_HOME."""

import gzip
import os
import shutil
import tempfile

import pytest

from kmr._support.moses_home import TRAIN_MODEL
from kmr.align.pharaoh import read_pharaoh
from kmr.errors import KmrError
from kmr.testbed.aligners.aligner import align
from kmr.testbed.translators.smt import (
    Translator,
    read_moses,
    train_language_model,
    train_phrase_table,
    write_moses,
)
from kmr.testbed.translators.smt.moses_text import unescape
from kmr.testbed.translators.smt.moses_toolkit import decode_with_moses, train_with_moses

pytestmark = pytest.mark.skipif(os.name == "nt", reason="Moses does not run on Windows")
needs_moses = pytest.mark.skipif(
    not os.environ.get("MOSES_HOME"), reason="needs a compiled Moses under MOSES_HOME"
)

KOREAN = [["날씨|NNG", "||SW", "서울|NNP"], ["연구|NNG", "[|SS", "<s>|SL"], ["네|IC"], []]
ENGLISH = [["weather", "|||", "seoul"], ["r&d's", "[1]", "<s>"], ["yes"], ["no"]]
LINKS = [[(0, 0), (1, 1), (2, 2)], [(0, 0), (1, 1), (2, 2)], [], []]


def read_tokens(path):
    return [unescape(line).split() for line in path.read_text("utf-8").splitlines()]


@pytest.fixture(scope="module")
def reference(shared):
    return shared / "moses-reference"


@pytest.fixture(scope="module")
def corpus(reference):
    links = read_pharaoh(reference / "symmetrized/grow-diag-final-and.gz")
    return read_tokens(reference / "train.ko"), read_tokens(reference / "train.en"), links


@pytest.fixture
def mock_home(tmp_path, monkeypatch):
    """A MOSES_HOME whose decoder is the given shell script."""

    def install(script):
        (tmp_path / "bin").mkdir()
        (tmp_path / "bin/moses").write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / "bin/moses").chmod(0o755)
        (tmp_path / "moses.ini").touch()
        monkeypatch.setenv("MOSES_HOME", str(tmp_path))
        return tmp_path / "moses.ini"

    return install


def test_an_unset_home_is_explained(monkeypatch, tmp_path):
    monkeypatch.delenv("MOSES_HOME", raising=False)
    with pytest.raises(KmrError, match="set MOSES_HOME"):
        train_with_moses(KOREAN, ENGLISH, LINKS, tmp_path)


def test_an_incomplete_home_is_explained(mock_home, tmp_path):
    mock_home("")
    with pytest.raises(KmrError, match=r"lacks .*bin/lmplz"):
        train_with_moses(KOREAN, ENGLISH, LINKS, tmp_path)
    with pytest.raises(KmrError, match=r"lacks .*tools/GIZA\+\+"):
        align(KOREAN, ENGLISH, "giza")


@pytest.mark.parametrize(
    ("script", "message"),
    [("echo no table >&2; exit 3", "status 3:\n  no table"), ("echo", "1 translations for 4")],
)
def test_a_failing_decoder_is_reported(mock_home, script, message):
    with pytest.raises(KmrError, match=message):
        decode_with_moses(mock_home(script), KOREAN, 6)


def test_an_empty_table_is_not_taken_for_a_model(mock_home, tmp_path):
    mock_home("")
    names = "lmplz", "extract", "score", "consolidate", "lexical-reordering-score"
    for name in TRAIN_MODEL, *(f"bin/{name}" for name in names):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text("#!/bin/sh\n: | gzip > model/phrase-table.gz\n", "utf-8")
        (tmp_path / name).chmod(0o755)
    with pytest.raises(KmrError, match=r"without writing phrase-table\.gz"):
        train_with_moses(KOREAN, ENGLISH, LINKS, tmp_path / "model")


def test_windows_is_pointed_to_wsl(monkeypatch, tmp_path):
    monkeypatch.setattr("sys.platform", "win32")
    with pytest.raises(KmrError, match="WSL"):
        train_with_moses(KOREAN, ENGLISH, LINKS, tmp_path)


@needs_moses
def test_odd_tokens_and_paths_survive_and_the_model_can_move(tmp_path, monkeypatch):
    odd = tmp_path / "내 모델's $x; (1)"
    odd.mkdir()
    monkeypatch.setenv("TMPDIR", str(odd))
    monkeypatch.setattr(tempfile, "tempdir", None)
    train_with_moses(KOREAN, ENGLISH, LINKS, odd / "model")
    shutil.move(odd / "model", odd / "moved model")
    ini, sentences = odd / "moved model/moses.ini", [KOREAN[0], [], KOREAN[1], ["새|NNG"]]
    expected = [ENGLISH[0], [], ENGLISH[1], ["새|NNG"]]
    assert decode_with_moses(ini, sentences, 0, stack=10) == expected
    assert [list(best.tokens) for best in read_moses(ini).translate(sentences, 0)] == expected


@needs_moses
def test_a_link_past_the_end_is_refused_before_moses_skips_it(tmp_path):
    with pytest.raises(KmrError, match="pair 3 has a link past the end"):
        train_with_moses(KOREAN, ENGLISH, [[], [], [(0, 1)], []], tmp_path)


@needs_moses
def test_training_and_decoding_repeat_the_reference_run(reference, corpus, tmp_path):
    def table(folder):
        text = gzip.decompress((folder / "phrase-table.gz").read_bytes()).decode()
        return {unescape(line) for line in text.splitlines()}

    ini = train_with_moses(*corpus, tmp_path)
    assert table(tmp_path) == table(reference)
    sentences = read_tokens(reference / "test.ko")[:40]
    for distortion in 0, 6:
        best = (reference / f"test.dl{distortion}.1best").read_text("utf-8").splitlines()[:40]
        expected = [unescape(line.split(" ||| ")[1]).split() for line in best]
        assert decode_with_moses(ini, sentences, distortion) == expected


@needs_moses
def test_moses_loads_our_model_and_translates_as_we_do(reference, corpus, tmp_path):
    def with_bars(sentences):
        return [["|".join(token.rsplit("/", 1)) for token in tokens] for tokens in sentences]

    korean, english, links = corpus
    translator = Translator(
        train_phrase_table(with_bars(korean), english, links), train_language_model(english)
    )
    ini = write_moses(translator, tmp_path)
    sentences = with_bars(read_tokens(reference / "test.ko"))[:60]
    for distortion in 0, 6:
        ours = translator.translate(sentences, distortion, stack=200)
        theirs = decode_with_moses(ini, sentences, distortion)
        same = sum(list(a.tokens) == b for a, b in zip(ours, theirs, strict=True))
        assert same >= 0.95 * len(sentences)  # ties and pruning may fall differently


@needs_moses
def test_the_monotonicity_orientation_is_moses_s(reference, corpus, tmp_path):
    ini = train_with_moses(*corpus, tmp_path, "monotonicity")
    theirs, table = read_moses(ini), train_phrase_table(*corpus, orientation="monotonicity")
    assert len(table) == len(theirs.table)
    for source in set(table.source_phrases.phrases(table.sources[::20], table.source_words)):
        expected = {pair.target: pytest.approx(pair[6:], 1e-4) for pair in table.lookup(source)}
        assert {pair.target: pair[6:] for pair in theirs.table.lookup(source)} == expected
    sentences = read_tokens(reference / "test.ko")[:60]
    for distortion in 0, 6:
        ours = theirs.translate(sentences, distortion, stack=200)
        real = decode_with_moses(ini, sentences, distortion)
        assert sum(a.tokens == b for a, b in zip(ours, real, strict=True)) >= 0.95 * len(sentences)
