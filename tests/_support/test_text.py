import gzip
import io
import subprocess
import sys
import unicodedata
from types import SimpleNamespace

import pytest

from kmr._support import limits
from kmr._support.text import clean_text, read_lines, stream_lines
from kmr.errors import KmrError
from kmr.testbed.corpus.tagged import stream_tagged


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        (
            "비가\u2028온다\n눈이\u0085온다\n해가\r뜬다\r\n",
            ["비가\u2028온다", "눈이\u0085온다", "해가\r뜬다"],
        ),
        ("물\r\r불\r", ["물", "", "불"]),
        ("물\r불\r흙\r쇠\r해\n", ["물", "불", "흙", "쇠", "해"]),
        ("물\r\r\n불", ["물", "불"]),
        ("\n 물 \n\n", ["", " 물 ", ""]),
        ("", []),
        ("\ufeff", []),
        ("물\r" * 50_000, ["물"] * 50_000),
        ("물물\r\n" * 50_000, ["물물"] * 50_000),
    ],
    ids=range(9),
)
def test_only_a_line_end_ends_a_line(write, text, lines):
    path = write("a", text)
    assert read_lines(path) == list(stream_lines(path)) == lines


@pytest.mark.parametrize("text", ["똠양꿍을 먹었다", "똠양꿍을 먹었다\n", "책\n", "학교에"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp949"]
)
def test_the_encoding_is_detected(write, text, encoding):
    assert read_lines(write("a", text.encode(encoding))) == [text.strip()]


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be"])
def test_english_in_unmarked_utf16(write, encoding):
    assert read_lines(write("a", "water\nfire".encode(encoding))) == ["water", "fire"]


def test_the_first_hangul_may_come_late(write):
    path = write("a", ("water\n" * 30_000 + "물 주세요\n").encode("cp949"))
    assert read_lines(path)[-1] == "물 주세요"


@pytest.mark.parametrize("line", ["I don’t know", "a café nearby", "“Yes”", "’Tis"])
def test_a_western_code_page_is_not_taken_for_korean(write, line):
    path = write("a", f"water\n{line}\n".encode("cp1252"))
    with pytest.raises(KmrError, match=r"line 2: .*--encoding"):
        read_lines(path)
    assert read_lines(path, "cp1252") == ["water", line]


def test_a_named_encoding(write):
    assert read_lines(write("a", "똠양꿍".encode("cp949")), "EUC-KR") == ["똠양꿍"]
    assert read_lines(write("b", "똠양꿍"), "cp1252") == ["똠양꿍"]
    with pytest.raises(KmrError, match="unknown encoding 'zlib'"):
        read_lines(write("c", "물"), "zlib")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("물 주세요\n".encode() * 20_000 + b"\xff\n", "line 20001: byte 0xFF"),
        ("물 주세요\n불".encode()[:-1], "line 2: byte 0xEB"),
        ("물\n불\0", "line 2: a NUL"),
        (gzip.compress(b"water\n" * 99)[:-9], "damaged or cut short"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\0\0", "Office file"),
    ],
    ids=range(5),
)
def test_damage_is_named(write, content, message):
    with pytest.raises(KmrError, match=message):
        read_lines(write("a", content))


def test_a_missing_file_and_a_folder(tmp_path):
    with pytest.raises(KmrError, match="gone: no such file"):
        read_lines(tmp_path / "gone")
    with pytest.raises(KmrError, match="cannot be read"):
        read_lines(tmp_path)


def test_standard_input_may_be_gzipped_cp949(monkeypatch):
    content = gzip.compress("물 주세요\n\n".encode("cp949"))
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(content)))
    assert read_lines("-") == ["물 주세요", ""]


def test_streaming_reads_only_a_little_ahead(monkeypatch):
    source = io.BytesIO("물 주세요\n".encode() * 500_000)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(source))
    assert next(stream_lines("-")) == "물 주세요"
    assert source.tell() < 200_000


def test_an_endless_line_is_refused(write):
    path = write("a.gz", gzip.compress(b"ok\n" + b"a" * 2 * limits.MAX_LINE_CHARACTERS))
    with pytest.raises(KmrError, match="line 2: over the limit of 1,000,000 characters"):
        list(stream_lines(path))


@pytest.mark.parametrize("limit", ["MAX_FILE_BYTES", "MAX_LINES"])
def test_size_limits_hold_for_whole_files_but_not_streams(write, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 1000)
    path = write("a.gz", gzip.compress(b"\n" * 2000))
    with pytest.raises(KmrError, match="over the limit of 1,000"):
        read_lines(path)
    assert len(list(stream_lines(path))) == 2000


@pytest.mark.parametrize(
    ("text", "clean"),
    [
        ("ten \u00a0 won  only", "ten won only"),
        ("십\u200b 원", "십 원"),
        ("\ufeff십 \u200b \u3164원\x1a", "십 원"),
        ("비가\u2028온다\x85네", "비가 온다 네"),
        ("\x1b[32m물\x1b[0m", "물"),
        (unicodedata.normalize("NFD", "물을"), "물을"),
        ("가|VV ㄹ|ETM ㎡", "가|VV ㄹ|ETM ㎡"),  # NFKC would change both ㄹ and ㎡
    ],
)
def test_the_one_spacing_rule(text, clean):
    assert clean_text(text) == clean


def test_reading_needs_no_heavy_library_and_no_particular_locale(write):
    path = write("a.csv", "똠양꿍을 먹었다,I ate tom yum\n")
    script = (
        "import sys; from kmr.testbed.corpus import read_pairs;"
        "print(ascii(read_pairs(sys.argv[1])[0][0][0]),"
        " {'pandas', 'numpy', 'openpyxl', 'pooch'} & set(sys.modules))"
    )
    locale = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    output = subprocess.check_output([sys.executable, "-c", script, path], env=locale, text=True)
    assert output == f"{'똠양꿍을 먹었다'!a} set()\n"


@pytest.mark.parametrize(
    ("stream", "typed"), [(stream_lines, ["ok", "물", "불"]), (stream_tagged, ["물|NNG", "불|NNG"])]
)
def test_a_typed_line_is_given_before_the_next_is_asked_for(stream, typed, monkeypatch):
    keyboard = io.BytesIO("".join(f"{line}\n" for line in typed).encode())
    monkeypatch.setattr("sys.stdin", SimpleNamespace(buffer=keyboard, isatty=lambda: True))
    seen = [
        (str(line), keyboard.getvalue()[: keyboard.tell()].count(b"\n")) for line in stream("-")
    ]
    assert seen == [(line, number) for number, line in enumerate(typed, 1)]


def test_an_emoji_keeps_its_joiners_and_nothing_else_does():
    for emoji in ("👨\u200d👩\u200d👧", "❤\ufe0f", "❤\ufe0f\u200d🔥"):
        assert clean_text(f"가\ufe0f\u200d{emoji}\u200d 나\u200d다") == f"가{emoji} 나다"
