"""Orders and links for other toolkits, and the page that shows their use."""

import gzip
import os
import re
import runpy
import shlex
import sys
from pathlib import Path

import pandas as pd
import pytest

import kmr
from kmr._support.processes import BATCH
from kmr.testbed.models.front_end import FrontEnd
from kmr.testbed.related.moon_lee import parse_unit
from kmr.testbed.related.moon_lee.reorderer import UnitReorderer

ROOT = Path(__file__).parents[2]
STORED = ROOT / "tests/stored/format-1"
SCHOOL = "학교|NNG 에|JKB"
LINES = [
    "나|NP 는|JX 학교|NNG 에|JKB 가|VV ㄴ다|EF .|SF",
    "",
    "시계|NNG 를|JKO 주|VV 었|EP 어요|EF",
    "물|NNG 을|JKO 마시|VV 자|EF ㅋㅋ|SW 😊|SW",
]
MOVE_LINKS = "reorder", "text", "--tagged", "--links", "links", "--links-out"


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def lines_of(name):
    return Path(name).read_text("utf-8").splitlines()


@pytest.mark.parametrize(
    "options",
    [[], ["--rules", "starter"], ["--model", "tree"], ["--model", STORED / "induced"]],
    ids=["thesis", "starter", "tree", "induced"],
)
def test_the_order_and_the_links_describe_the_printed_text(kmr_command, write, options):
    write("text", "\n".join(LINES))
    # Each token is linked to its own position, so a moved link says where it came from.
    write("links", "\n".join(" ".join(f"{n}-{n}" for n in range(len(s.split()))) for s in LINES))
    text = kmr_command("reorder", "text", "--tagged", *options).out
    orders = kmr_command("reorder", "text", "--tagged", "--order", *options).out
    assert text.splitlines() != LINES
    assert kmr_command(*MOVE_LINKS, "new", *options).out == text
    assert kmr_command(*MOVE_LINKS, "new.gz", "--order", *options).out == orders
    assert gzip.decompress(Path("new.gz").read_bytes()) == Path("new").read_bytes()
    rows = zip(LINES, text.splitlines(), orders.splitlines(), lines_of("new"), strict=True)
    for old, new, order, links in rows:
        assert [old.split()[int(n)] for n in order.split()] == new.split()
        assert links.split() == [f"{now}-{was}" for now, was in enumerate(order.split())]


def test_the_order_of_raw_text_counts_its_morphemes(kmr_command):
    assert kmr_command("reorder", "--order", stdin="학교에\n\n시계를 줬어요").out == "1 0\n\n0 2\n"


def test_a_unit_takes_the_links_of_all_its_morphemes(kmr_command, write):
    FrontEnd(UnitReorderer([parse_unit("ㄹ(mT,1) 수(ND,2) 있(V,0)")])).save(Path("units"))
    write("text", "가|VV ㄹ|ETM 수|NNB 있|VV 다|EF .|SF")
    write("links", "0-1 2-0 3-0 5-2")
    printed = kmr_command(*MOVE_LINKS, "new", "--model", "units").out
    assert (printed, lines_of("new")) == ("가|VV ㄹ_수_있|VV 다|EF .|SF\n", ["0-1 1-0 3-2"])


@pytest.mark.parametrize(
    ("links", "line"),
    [("0-0\n2-0\n", 2), ("0-0\n0:1\n", 2), ("0-0\n", 2), ("", 1), ("0-0\n0-0\n\n", 3)],
    ids=["past the end", "no link", "too few", "empty", "too many"],
)
def test_links_that_do_not_fit_are_named_and_nothing_is_written(kmr_command, write, links, line):
    write("text", f"{SCHOOL}\n" * 2)
    write("links", links)
    write("old", "kept\n")
    for name in "old", "new":
        finished = kmr_command(*MOVE_LINKS, name)
        assert finished.status == 1
        assert f"links, line {line}:" in finished.err
        assert finished.out.count("\n") == line - 1
    assert (sorted(os.listdir()), lines_of("old")) == (["links", "old", "text"], ["kept"])


@pytest.mark.parametrize("name", ["text", "links", "folder/../links", "rules", "folder", "-"])
def test_the_new_links_never_replace_an_input(kmr_command, write, name):
    contents = {"text": SCHOOL, "links": "0-1 1-0", "rules": "JKO _ swap 7", "folder/file": "kept"}
    for file, content in contents.items():
        write(file, content)
    finished = kmr_command(*MOVE_LINKS, name, "--rules", "rules")
    assert (finished.status, finished.out) == (1, "")
    assert {file: Path(file).read_text("utf-8") for file in contents} == contents


@pytest.mark.parametrize(
    "options",
    ["--links links", "--links-out new", "--order --explain", "--links - --links-out new"],
)
def test_options_that_cannot_work_are_refused(kmr_command, write, options):
    write("links", "0-0")
    finished = kmr_command("reorder", "--tagged", *options.split(), stdin=SCHOOL)
    assert (finished.status, finished.out, os.listdir()) == (1, "", ["links"])
    assert options.split()[0] in finished.err


def test_lines_are_printed_before_all_the_links_are_read(kmr_command, write, monkeypatch):
    size, printed, printed_by_the_last = 3 * BATCH, [], []

    def links(_):
        yield from (f"0-{n}" for n in range(size - 1))
        printed_by_the_last.extend(printed)
        yield ""

    monkeypatch.setattr("kmr.cli._positions.stream_lines", links)
    monkeypatch.setattr("kmr.cli.lines._print", printed.extend)
    monkeypatch.setattr("kmr._support.processes.thread_count", lambda: 1)
    write("text", f"{SCHOOL}\n" * size)
    kmr_command(*MOVE_LINKS, "new")
    assert len(printed_by_the_last) >= BATCH
    assert lines_of("new") == [*(f"1-{n}" for n in range(size - 1)), ""]


def test_the_pages_commands_go_from_raw_korean_to_scores(
    kmr_command, write, small_corpus, monkeypatch
):
    pairs = [line.split("\t") for line in lines_of(small_corpus)]
    test = pairs[::10]
    for part, rows in {"train": [p for p in pairs if p not in test], "test": test}.items():
        for column, side in enumerate(["ko", "en"]):
            write(f"{part}.{side}", "".join(f"{row[column]}\n" for row in rows))
    page = (ROOT / "docs/toolkits.md").read_text("utf-8")
    write("train.py", re.search(r"(?s)```python\n(.*?)```", page)[1])
    for line in "".join(re.findall(r"(?s)```sh\n(.*?)```", page)).splitlines():
        command, _, output = line.partition(" > ")
        program, *arguments = shlex.split(command)
        if program == "python":
            monkeypatch.setattr(sys, "argv", arguments)
            runpy.run_path(arguments[0])
            continue
        finished = kmr_command(*arguments)
        assert (program, finished.status) == ("kmr", 0), finished.err
        if output:
            write(output, finished.out)

    base, moved = pd.read_csv("scores.csv").itertuples()
    assert (base.system, moved.system) == ("base.en", "moved.en")
    assert min(base.chrf, moved.chrf) > 10 and lines_of("base.en") != lines_of("moved.en")
    assert moved.gain == pytest.approx(moved.bleu - base.bleu, abs=1e-3)
    assert len(lines_of("test.order")) == len(test)
    before = linked_words("aligned/corpus.ko", "aligned/aligned.grow-diag-final-and")
    after = linked_words("moved.ko", "moved.links")
    assert after < before and len(after) > len(before) / 2  # some morphemes are deleted


def linked_words(korean, links):
    rows = enumerate(zip(lines_of(korean), kmr.read_pharaoh(links), strict=True))
    return {(n, line.split()[ko], en) for n, (line, its) in rows for ko, en in its}
