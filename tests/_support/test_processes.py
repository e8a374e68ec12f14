"""Helper processes: the same results as a plain loop, whatever becomes of a helper."""

import os
import subprocess
import sys
import time
from functools import partial
from itertools import count, islice

import psutil
import pytest

import kmr
from kmr import KmrError, processes
from kmr._support.processes import map_in_processes, stream_batches, using_helpers
from kmr._support.resources import DATA

PID = (
    "__import__('os').getpid()"  # the items are expressions, since a helper cannot import this file
)


@pytest.fixture
def replies(monkeypatch):
    """Helpers start at once, and each item is awaited, so that helpers really do it."""
    found, submit = [], processes._Helper.submit

    def submit_and_wait(helper, item):
        found.append(submit(helper, item))
        found[-1].exception(timeout=120)
        return found[-1]

    monkeypatch.setenv("KMR_THREADS", "2")
    monkeypatch.setattr(processes, "WORTH_A_HELPER", 0)
    monkeypatch.setattr(processes._Helper, "submit", submit_and_wait)
    before = set(psutil.Process().children())
    with using_helpers():
        yield found
    assert set(psutil.Process().children()) <= before


def test_a_helper_works_and_what_it_prints_does_no_harm(replies):
    first, *others = map_in_processes(eval, [f"print('noise', flush=True) or {PID}"] * 4)
    assert first == os.getpid()
    assert len(others) == 3
    assert os.getpid() not in others


def test_helpers_are_off_unless_asked_for(monkeypatch):
    monkeypatch.setenv("KMR_THREADS", "2")
    monkeypatch.setattr(processes, "WORTH_A_HELPER", 0)
    monkeypatch.setattr(processes, "_Helper", None)
    assert list(map_in_processes(abs, range(-3, 0))) == [3, 2, 1]


def test_the_work_of_a_helper_that_dies_is_done_here(replies):
    dies_elsewhere = f"{PID} == {os.getpid()} or __import__('os')._exit(1)"
    assert list(map_in_processes(eval, ["1", "2", dies_elsewhere, "4"])) == [1, 2, True, 4]
    assert [bool(reply.exception()) for reply in replies] == [False, True, True]


@pytest.mark.parametrize("size", [20, 500])
def test_a_helper_that_hangs_is_not_waited_for(monkeypatch, size):
    monkeypatch.setenv("KMR_THREADS", "4")
    monkeypatch.setattr(processes, "WORTH_A_HELPER", 0)
    hangs_elsewhere = f"{PID} == {os.getpid()} or __import__('time').sleep(3600)"
    items = [f"({hangs_elsewhere}) and {n}{' ' * 50_000}" for n in range(size)]  # fills the pipes
    with using_helpers():
        assert list(map_in_processes(eval, items)) == list(range(size))


def test_a_helper_that_cannot_start_is_done_without(replies, monkeypatch):
    monkeypatch.setattr(sys, "executable", "/no/such/python")
    assert list(map_in_processes(abs, range(-3, 0))) == [3, 2, 1]


def test_a_path_object_may_be_on_the_import_path(replies, monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "path", [*sys.path, tmp_path])
    assert list(map_in_processes(eval, [PID] * 2))[1] != os.getpid()


def test_an_error_comes_in_its_turn(replies):
    results = map_in_processes(int, ["1", "2", "three", "4"])
    assert list(islice(results, 2)) == [1, 2]
    with pytest.raises(ValueError, match="three"):
        next(results)


def test_a_stream_is_read_as_it_is_needed(replies):
    stream = count()
    results = map_in_processes(partial(pow, 2), stream)
    assert list(islice(results, 5)) == [1, 2, 4, 8, 16]
    results.close()
    assert next(stream) < 100


def test_what_comes_before_a_bad_line_is_kept(replies):
    def lines():
        yield from range(7)
        raise KmrError("bad line")

    found = []
    with pytest.raises(KmrError, match="bad line"):
        found.extend(map_in_processes(sum, stream_batches(lines(), 2)))
    assert found == [1, 5, 9, 6]


def test_a_helper_ends_when_we_are_killed():
    script = (
        "import itertools, time; from kmr._support.processes import *\n"
        "with using_helpers(): list(map_in_processes(time.sleep, itertools.repeat(0.01)))"
    )
    with subprocess.Popen(
        [sys.executable, "-c", script], env=os.environ | {"KMR_THREADS": "2"}
    ) as parent:
        try:
            helpers = wait_for(psutil.Process(parent.pid).children)
        finally:
            parent.kill()
    assert helpers
    assert wait_for(lambda: not any(map(is_working, helpers)))


def is_working(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def wait_for(condition):
    for _ in range(1200):
        if found := condition():
            return found
        time.sleep(0.05)
    return None


def test_a_run_writes_the_same_bytes_with_helpers(replies, tmp_path, monkeypatch):
    monkeypatch.setattr("kmr.rules.batches._BATCH", 500)
    corpus = kmr.load_corpus("phrasebook")
    corpus.test.extend(corpus.train[:500])  # more than one batch
    work = set()
    start = processes._Helper.__init__
    monkeypatch.setattr(
        processes._Helper,
        "__init__",
        lambda self, f, stack: work.add(getattr(f, "func", f).__name__) or start(self, f, stack),
    )

    def run(name, threads):
        monkeypatch.setenv("KMR_THREADS", threads)
        monkeypatch.setenv("KMR_CACHE", str(tmp_path / f"{name}-cache"))
        kmr.run(corpus, "induced,gain", kmr.Settings(distortions=(0,)), output=tmp_path / name)
        return [(tmp_path / name / file).read_bytes() for file in ("run.json", "results.csv")]

    assert run("alone", "1") == run("helped", "2")  # run.json has every file's checksum
    assert not any(reply.exception() for reply in replies)
    stages = {"_symmetrize_batch", "_merge_pairs", "_try_batch", "_reorder_batch"}
    assert work == stages | {"_orders_of_batch", "_count"}


@pytest.mark.parametrize("options", [["--explain"], ["--model", "tree"]])
def test_reordering_a_file_gives_the_same_lines_with_helpers(
    replies, kmr_command, monkeypatch, options
):
    rows = (DATA / "phrasebook/tagged.tsv").read_text("utf-8").splitlines()[:1100]
    text = "".join(row.split("\t")[1] + "\n" for row in rows) + "no tag\n"
    helped = kmr_command("reorder", "--tagged", *options, stdin=text)
    assert [reply.exception() for reply in replies] == [None, None]
    monkeypatch.setenv("KMR_THREADS", "1")
    assert helped == kmr_command("reorder", "--tagged", *options, stdin=text)
    assert (helped.out.count("\n"), "line 1101" in helped.err) == (1100, True)
