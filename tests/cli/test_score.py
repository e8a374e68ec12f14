import json
import random
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from sacrebleu.metrics import BLEU, CHRF

import kmr

WORDS = [*(f"Word{n}" for n in range(30)), "it's", "3.5", "(so)"]


@pytest.fixture
def texts(write, tmp_path, monkeypatch):
    """Two references and two outputs, each of which garbles the same 60 sentences."""
    chance = random.Random(1)
    sentences = [chance.choices(WORDS, k=chance.randint(6, 12)) for _ in range(60)]

    def garbled(words, share):
        kept = [word for word in words if chance.random() > share / 2]
        return " ".join(
            chance.choice(WORDS).lower() if chance.random() < share else w for w in kept
        )

    shares = {"test.en0": 0.1, "test.en1": 0.1, "base": 0.4, "mine": 0.1}
    found = {name: [f"{garbled(s, share)}." for s in sentences] for name, share in shares.items()}
    for name, lines in found.items():
        write(name, "\n".join(lines) + "\n")
    monkeypatch.chdir(tmp_path)
    return found


@pytest.fixture
def scored(kmr_command, texts):
    def scored(*arguments, **more):
        finished = kmr_command("score", *arguments, "-o", "table.csv", **more)
        assert finished.status == 0, finished.err
        return pd.read_csv("table.csv")

    return scored


@pytest.mark.parametrize("references", [["test.en0"], ["test.en0", "test.en1"]])
def test_bleu_and_chrf_are_those_of_sacrebleus_command(scored, references):
    options = ["-i", "mine", "-m", "bleu", "chrf", "-lc", "--chrf-lowercase", "-w", "4"]
    printed = subprocess.check_output([sys.executable, "-m", "sacrebleu", *references, *options])
    bleu, chrf = json.loads(printed)
    row = scored(references[0], "base", "mine", *(f"-r{name}" for name in references[1:])).iloc[1]
    assert (row.bleu, row.chrf) == pytest.approx((bleu["score"], chrf["score"]), abs=1e-4)
    assert (row.bleu_signature, row.chrf_signature) == (bleu["signature"], chrf["signature"])


@pytest.mark.parametrize("name", ["test", "test.en"])
def test_a_prefix_means_every_reference_of_the_corpus(scored, name):
    both = scored("test.en0", "base", "--reference", "test.en1").bleu[0]
    assert scored(name, "base").bleu[0] == both > scored("test.en0", "base").bleu[0]


def test_a_blank_line_is_a_reference_that_the_sentence_lacks(scored, texts, write):
    one, two = texts["test.en0"], texts["test.en1"]
    one[:20], two[40:], texts["mine"][:5] = [None] * 20, [None] * 20, ["Word1"] * 5
    for name, lines in texts.items():
        write(name, "".join(f"{line or ''}\r\n" for line in lines))
    row = scored("test", "mine").iloc[0]
    for ours, metric in (row.bleu, BLEU), (row.chrf, CHRF):
        theirs = metric(lowercase=True).corpus_score(texts["mine"], [one, two])
        assert ours == pytest.approx(theirs.score, abs=1e-4)


def test_each_file_has_a_row_with_a_runs_columns_and_its_gain_over_the_first(scored, texts):
    table = scored("test.en0", "base", "./mine", "base", "-", stdin="\n".join(texts["mine"]))
    assert list(table.system[:3]) == ["base", "./mine", "base"]
    run = pd.read_csv(Path(__file__).parents[1] / "stored/format-1/results.csv")
    assert {*run} <= {*table}
    outputs = {name: texts[name] for name in ("base", "mine")}
    expected = kmr.Scorer(texts["test.en0"]).compare(outputs).select_dtypes("number").round(4)
    pd.testing.assert_frame_equal(table[expected.columns][:2], expected)
    assert table.gain_low[1] > 0 and table.p_value[1] < 0.05
    assert (table.gain[2], table.p_value[2], table.gain[3]) == (0, 1, table.gain[1])


def test_the_table_is_printed(kmr_command, scored):
    row = scored("test", "base", "mine").iloc[1]
    header, _, mine, *_ = kmr_command("score", "test", "base", "mine").out.splitlines()
    printed = dict(zip(header.split(), mine.split(), strict=True))
    assert printed["system"] == "mine"
    for column in "bleu", "chrf", "ci_low", "ci_high", "gain", "p_value":
        assert float(printed[column]) == pytest.approx(row[column], abs=0.006)


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        ("test base short", ["short", "2 lines", "60"]),
        ("test base -r short", ["short", "2 lines", "60"]),
        ("empty empty", ["empty"]),
        ("absent base", ["absent", "no such file"]),
        ("no/where base", ["where", "no such file"]),
        ("test absent", ["absent", "no such file"]),
        (". base", ["cannot be read"]),
        ("test base --tokenizer mine", ["13a"]),
        ("test base -o mine", ["mine", ".csv"]),
        ("test base copy.csv -o ./copy.csv", ["copy.csv", "left alone"]),
    ],
)
def test_bad_input_gets_an_error_and_no_score(kmr_command, texts, write, arguments, named):
    write("short", "One.\nTwo.\n")
    write("empty", "")
    write("copy.csv", "\n".join(texts["mine"]))
    before = {path: path.read_bytes() for path in Path().iterdir()}
    finished = kmr_command("score", *arguments.split())
    assert (finished.status, finished.out) == (1, "")
    assert all(word in finished.err for word in named), finished.err
    assert {path: path.read_bytes() for path in Path().iterdir()} == before
