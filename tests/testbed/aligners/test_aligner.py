import os
import random
import subprocess
import sys
import time
from pathlib import Path

import pytest

from kmr.align.a3 import read_both
from kmr.align.alignment import Directions
from kmr.errors import KmrError
from kmr.testbed.aligners.aligner import align

THOT = ["eflomal", "eflomal-1", "fast_align", "hmm", "ibm4"]
# Each of these means something to Thot, GIZA++ or a shell.
WORDS = ["NULL", "UNKNOWN_WORD", "<UNUSED_WORD>", "UNK", "a b", "|||", "$", "#", "({", *"abcdefg"]
needs_giza = pytest.mark.skipif(not os.environ.get("MOSES_HOME"), reason="needs MOSES_HOME")


def cipher(pairs=150):
    """A corpus whose true links are known: the first word moves to the end."""
    chance = random.Random(0)
    english = [chance.sample(WORDS, chance.randint(2, 5)) for _ in range(pairs)]
    korean = [[WORDS[WORDS.index(word) - 1] for word in [*en[1:], en[0]]] for en in english]
    return korean, english, [[(k, (k + 1) % len(en)) for k in range(len(en))] for en in english]


@pytest.mark.parametrize("aligner", [*THOT, pytest.param("giza", marks=needs_giza)])
def test_finds_known_links_and_skips_what_it_cannot_take(aligner):
    korean, english, truth = cipher()
    directions = align([[], ["a"] * 1025, *korean], [["a"], ["b"], *english], aligner)
    assert directions[0] == directions[1] == ([], [])
    right = sum(ours == true for ours, true in zip(directions.links()[2:], truth, strict=True))
    assert right >= 0.75 * len(truth)  # whole pairs; links along the diagonal would get none


def test_each_side_chooses_at_most_once():
    korean, english, _ = cipher()
    directions = align(korean, [[*words, words[-1] + "2"] for words in english], "fast_align")
    for korean_chose, english_chose in directions:
        assert len({ko for ko, _ in korean_chose}) == len(korean_chose)
        assert len({en for _, en in english_chose}) == len(english_chose)
    assert any(len({ko for ko, _ in links}) < len(links) for _, links in directions)


@pytest.mark.parametrize("aligner", ["eflomal", "ibm4"])
def test_an_unguarded_script_on_one_core_finds_the_same_links(reference_corpus, tmp_path, aligner):
    korean, english = (side[:25] for side in reference_corpus)
    script = tmp_path / "script.py"
    script.write_text(
        "from kmr.testbed.aligners.aligner import align\n"
        f"align({korean!a}, {english!a}, {aligner!r}).save('links.npz')"
    )
    settings = {"PYTHONHASHSEED": "7", "KMR_THREADS": "1", "OMP_NUM_THREADS": "5"}
    subprocess.run([sys.executable, script], cwd=tmp_path, env=os.environ | settings, check=True)
    assert Directions.load(tmp_path / "links.npz") == align(korean, english, aligner)


def test_the_seed_matters_to_eflomal(reference_corpus):
    korean, english = (side[:5] for side in reference_corpus)
    assert align(korean, english, seed=1) != align(korean, english, seed=2)


@pytest.mark.skipif(sys.platform != "linux", reason="finds the workers through /proc")
def test_workers_die_with_their_parent():
    def alive(pid):
        try:
            return Path(f"/proc/{pid}/cmdline").read_bytes() != b""  # a zombie has none
        except OSError:
            return False

    minutes_of_work = "s = [[str(n) for n in range(900)]] * 50; align(s, s)"
    code = f"from kmr.testbed.aligners.aligner import align; {minutes_of_work}"
    environment = os.environ | {"KMR_THREADS": "2"}
    with subprocess.Popen([sys.executable, "-c", code], env=environment) as parent:
        workers = []
        while len(workers) < 2 and parent.poll() is None:
            time.sleep(0.1)
            workers = Path(f"/proc/{parent.pid}/task/{parent.pid}/children").read_text().split()
        parent.kill()
    assert len(workers) == 2
    for _ in range(300):
        if not any(map(alive, workers)):
            return
        time.sleep(0.1)
    pytest.fail("the workers outlived their parent")


def test_a_failing_worker_is_reported(tmp_path, monkeypatch):
    (tmp_path / "thot.py").write_text("raise MemoryError('no room')")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(KmrError, match="MemoryError: no room"):
        align([["물"]], [["water"]])


def test_bad_arguments_are_refused():
    with pytest.raises(KmrError, match="choose from eflomal"):
        align([], [], "ibm9")
    with pytest.raises(KmrError, match="1 Korean with 0 English"):
        align([["물"]], [])
    assert len(align([], [])) == 0


@needs_giza
def test_giza_agrees_with_its_reference_run(reference_corpus, reference_a3):
    directions = align(
        *([sentence[:100] for sentence in side] for side in reference_corpus), "giza"
    )
    expected = [(ko.links, en.links) for ko, en in read_both(*reference_a3)]
    for way in range(2):
        ours, theirs = (
            {(pair, link) for pair, both in enumerate(corpus) for link in both[way]}
            for corpus in (directions, expected)
        )
        assert len(ours & theirs) > 0.8 * len(theirs)
