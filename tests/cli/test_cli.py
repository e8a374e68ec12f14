import gzip
import json
import os
import subprocess
import sys
from importlib.metadata import version

import pandas as pd
import pytest
import sacrebleu

import kmr
from kmr.testbed.corpus import load_corpus

RAW = "우리는 곧 호찌민에 도착할 것입니다."
TAGGED = (
    "우리|NP 는|JX 곧|MAG 호찌민|NNP 에|JKB 도착|NNG 하|XSV ㄹ|ETM 것|NNB 이|VCP ㅂ니다|EF .|SF"
)
REORDERED = "우리|NP ㄹ|ETM 곧|MAG 에|JKB 호찌민|NNP 도착|NNG 하|XSV 것|NNB 이|VCP .|SF"
SYSTEMS = ["base", "thesis", "induced", "gain", "thesis-PI"]


@pytest.fixture(scope="module")
def finished_run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("run")
    kmr.run("phrasebook", SYSTEMS, output=folder)
    return folder


def test_tag_and_reorder_give_one_line_for_each_line(kmr_command):
    assert kmr_command("tag", stdin=f"{RAW}\n\n{RAW}").out == f"{TAGGED}\n\n{TAGGED}\n"
    assert kmr_command("reorder", "-", stdin=f"\n{RAW}\n").out == f"\n{REORDERED}\n"
    assert kmr_command("reorder", "--tagged", stdin=f"{TAGGED}\n\n").out == f"{REORDERED}\n\n"


def test_explain_accounts_for_every_morpheme(kmr_command):
    (line,) = kmr_command("reorder", "--tagged", "--explain", stdin=TAGGED).out.splitlines()
    result, *accounts = line.split("\t")
    assert result == REORDERED
    assert [account.split()[0] for account in accounts] == TAGGED.split()
    assert (
        "7>1: ㄹ → E(MP1(것),PP1(NNB),MP2(이),PP2(VCP))%SCD (outranks ㄹ → E()%DEL)" in accounts[7]
    )


def test_reorder_with_own_rules_and_only_some_types(kmr_command, tmp_path):
    (tmp_path / "my.rules").write_text("에 -> E()%SCI\n는 -> E()%DEL\n", "utf-8")
    options = "--tagged", "--rules", tmp_path / "my.rules", "--only", "CI"
    assert kmr_command("reorder", *options, stdin=TAGGED).out.startswith("에|JKB 우리|NP 는|JX 곧")


def test_an_empty_rule_file_gets_a_warning(kmr_command, tmp_path):
    (tmp_path / "my.rules").touch()
    found = kmr_command("reorder", "--tagged", "--rules", tmp_path / "my.rules", stdin=TAGGED)
    assert found.out == TAGGED + "\n"
    assert "holds no rule" in found.err


def test_a_run_writes_what_its_table_reports(finished_run):
    results = pd.read_csv(finished_run / "results.csv")
    expected = ["system", "distortion", "bleu", "chrf", "ci_low", "ci_high", "p_value"]
    assert list(results.columns[:7]) == expected
    assert len(results) == 2 * len(SYSTEMS)
    references = [pair.english for pair in load_corpus("phrasebook").test]
    for row in results.itertuples():
        output = (finished_run / row.system / f"test.dl{row.distortion}.en").read_text("utf-8")
        bleu = sacrebleu.corpus_bleu(output.splitlines(), [references], lowercase=True).score
        assert row.bleu == pytest.approx(bleu, abs=1e-3)
        assert 5 < row.ci_low < row.bleu < row.ci_high
    record = json.loads((finished_run / "run.json").read_text("utf-8"))
    assert record["seeds"] == [1]
    assert "kiwipiepy" in record["versions"]
    assert "thesis/test.dl6.en" in record["sha256"]


@pytest.mark.parametrize("system", ["induced", "thesis-PI"])
def test_a_stored_model_repeats_the_run(kmr_command, finished_run, system):
    korean = "".join(f"{pair.korean}\n" for pair in load_corpus("phrasebook").test)
    found = kmr_command(
        "translate", "--model", finished_run / system, "--distortion", 0, stdin=korean
    )
    assert found.out == (finished_run / system / "test.dl0.en").read_text("utf-8")


def test_reorder_with_the_reorderer_of_a_run(kmr_command, finished_run):
    assert (
        kmr_command("reorder", "--model", finished_run / "thesis", stdin=RAW).out
        == REORDERED + "\n"
    )
    assert kmr_command("reorder", "--model", finished_run / "base", stdin=RAW).out == TAGGED + "\n"


def test_translate_keeps_empty_long_and_odd_lines(kmr_command, finished_run):
    lines = ["", "물 | 커피 <s> ||| &amp;", "저는 학교에 가고 " * 120 + "집에 갑니다.", " "]
    found = kmr_command(
        "translate", "--model", finished_run / "thesis", stdin="\n".join(lines) + "\n"
    )
    empty, odd, long, blank = found.out.split("\n")[:-1]
    assert empty == blank == ""
    assert "| " in odd
    assert "|SW" not in odd
    assert long.lower().count("school") > 100


def test_an_exported_model_translates_tokens(kmr_command, finished_run, tmp_path):
    assert kmr_command("export", finished_run / "base", "-o", tmp_path / "moses").status == 0
    found = kmr_command("translate", "--model", tmp_path / "moses/moses.ini", stdin="물|NNG\n\n")
    assert found.out.endswith("water\n\n")


def test_aligned_files_can_come_back_as_the_users_own(kmr_command, small_corpus, tmp_path):
    assert kmr_command("align", small_corpus, "--aligner", "hmm", "-o", tmp_path).status == 0
    both = tmp_path / "ko-en.A3.final", tmp_path / "en-ko.A3.final"
    pharaoh = tmp_path / "aligned.grow-diag-final-and"
    assert kmr_command("symmetrize", *both).out == pharaoh.read_text("utf-8")

    outputs = []
    for files in ([pharaoh], both):
        given = [part for file in files for part in ("--alignments", file)]
        found = kmr_command(
            "run", tmp_path / "corpus", "--systems", "thesis", *given, "-o", tmp_path / "run"
        )
        assert found.status == 0, found.err
        assert "Aligning" not in found.err
        outputs.append((tmp_path / "run/thesis/test.dl6.en").read_text("utf-8"))
    assert outputs[0] == outputs[1]
    untagged = kmr_command(
        "induce", small_corpus, "--alignments", pharaoh, "-o", tmp_path / "rules"
    )
    assert "must hold the tagged Korean" in untagged.err


def test_symmetrize_equals_symal(kmr_command, shared):
    files = (shared / f"moses-reference/{way}.A3.final.gz" for way in ("ko-en", "en-ko"))
    ours = kmr_command("symmetrize", *files, "--heuristic", "grow-diag").out.splitlines()
    theirs = gzip.decompress((shared / "moses-reference/symmetrized/grow-diag.gz").read_bytes())
    assert [set(s.split()) for s in ours] == [set(s.split()) for s in theirs.decode().splitlines()]


def test_induce_replaces_its_own_file_but_not_an_edited_one(kmr_command, tmp_path):
    path = tmp_path / "my.rules"
    for _ in range(2):
        assert kmr_command("induce", "phrasebook", "-o", path).status == 0
    assert any(rule.form == "에" and rule.count and rule.english for rule in kmr.read_rules(path))
    edited = path.read_text("utf-8").replace("%DEL", "%UNM", 1)
    path.write_text(edited, "utf-8")
    assert "left alone" in kmr_command("induce", "phrasebook", "-o", path).err
    assert path.read_text("utf-8") == edited


def test_inspect_reports_what_was_dropped(kmr_command, tmp_path):
    (tmp_path / "c.ko").write_text("물\n\n불\n", "cp949")
    (tmp_path / "c.en").write_text("water\nsky\nfire\n", "utf-8")
    report = kmr_command("inspect", tmp_path / "c").out
    assert "line 2" in report
    assert "cp949" in report.lower()
    assert "too small" in kmr_command("run", tmp_path / "c", "-o", tmp_path / "run").err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("tag missing.txt", "missing.txt"),
        ("reorder --tagged bad.txt", "bad.txt, line 2"),
        ("reorder --rules bad.txt", "bad.txt, line 1"),
        ("reorder --only XX", "PI, CI, CE, O"),
        ("reorder --model .", "not a model"),
        ("translate --model nowhere", "nowhere"),
        ("translate --model tree", "only reorders"),
        ("symmetrize bad.txt bad.txt", "bad.txt, line 1"),
        ("run uneven -o out", "uneven.ko"),
        ("run --systems bsae -o out", "choose from base"),
        ("run --systems custom -o out", "--rules"),
        ("run --distortion six -o out", "whole numbers"),
        ("run --aligner magic -o out", "eflomal"),
        ("run --protocol mine -o out", "choose from default, thesis"),
        ("run --folds 1 -o out", "folds"),
        ("induce phrasebook --max-rules 5 -o out", "only the method precedence"),
        ("run --protocol fair --no-tune -o out", "--no-tune"),
        ("run --epochs 12 -o out", "--epochs would have no effect"),
        ("run --workers 2 --scheduler nowhere -o out", "--workers would have no effect"),
        ("run --alignments bad.txt --aligner hmm -o out", "--aligner would have no effect"),
        ("run --alignments bad.txt --heuristic union -o out", "--heuristic would have no effect"),
        ("run phrasebook --korean-column 2 -o out", "--korean-column would have no effect"),
        ("run --direction en-ko --systems base,thesis,induced -o out", "no system 'thesis'"),
        ("run -o bad.txt", "must be a folder"),
    ],
)
def test_bad_input_gets_a_message_and_fails(kmr_command, tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "bad.txt").write_text("물|NNG\n불\n", "utf-8")
    (tmp_path / "uneven.ko").write_text("물\n불\n", "utf-8")
    (tmp_path / "uneven.en").write_text("water\nsky\nfire\n", "utf-8")
    found = kmr_command(*arguments.split())
    assert found.status == 1
    assert message in found.err


@pytest.mark.parametrize("arguments", [["--help"], ["reorder", "--tagged"]])
def test_quick_commands_load_nothing_heavy_and_ignore_the_locale(arguments):
    found = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "kmr", *arguments],
        input=TAGGED.encode(),
        capture_output=True,
        check=True,
        env=os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"},
    )
    loaded = {line.rpartition("|")[2].strip() for line in found.stderr.decode().splitlines()}
    assert "kmr.cli" in loaded
    assert not loaded & {"kiwipiepy", "numba", "numpy", "pandas", "kmr.testbed.related"}
    assert arguments == ["--help"] or found.stdout.decode() == REORDERED + "\n"


def test_the_version(kmr_command):
    assert kmr_command("--version").out == f"kmr {version('kmr')}\n" == f"kmr {kmr.__version__}\n"


def test_the_cache_is_measured_and_cleared(kmr_command, small_corpus, tmp_path, monkeypatch):
    monkeypatch.setenv("KMR_CACHE", str(tmp_path))
    (tmp_path / "notes.txt").write_text("my work")
    kmr.train(kmr.Study.of(small_corpus, kmr.Settings(aligner="fast_align")))
    stored = sum(path.stat().st_size for path in tmp_path.glob("*/**/*") if path.is_file())
    *stages, total = kmr_command("cache").out.splitlines()
    assert "model" in [line.split()[0] for line in stages]
    assert stored > 1e5 and total.endswith(f" {stored / 1e6:.1f} MB")
    assert kmr_command("cache", "--clear").status == 0
    assert kmr_command("cache").out.split()[-5:] == ["total", "0", "entries", "0.0", "MB"]
    assert [path.name for path in tmp_path.iterdir()] == ["notes.txt"]


def test_precedence_rules_are_learned_run_and_stored(kmr_command, tmp_path):
    path = tmp_path / "my.rules"
    options = "--method", "precedence", "--max-rules", 15, "-o", path
    assert kmr_command("induce", "phrasebook", *options).status == 0
    assert len(kmr.read_reorderer(path).rules) == 15
    path.write_text(path.read_text("utf-8") + "_ 없는말|NNG swap 3\n", "utf-8")
    found = kmr_command("run", "--systems", "base", "--rules", path, "-o", tmp_path / "run")
    assert "my.rules, line" in found.err and "never fires" in found.err
    assert pd.read_csv(tmp_path / "run/results.csv").gain.max() > 2
    assert kmr.load_reorderer(tmp_path / "run/custom").rules == kmr.read_reorderer(path).rules


def test_rules_are_induced_from_a_corpus_too_small_to_split(kmr_command, small_corpus, tmp_path):
    rows = small_corpus.read_text("utf-8").splitlines(keepends=True)
    (tmp_path / "few.tsv").write_text("".join(rows[:80]), "utf-8")
    options = "--aligner", "fast_align", "-o", tmp_path / "my.rules"
    assert kmr_command("induce", tmp_path / "few.tsv", *options).status == 0
    assert kmr.read_rules(tmp_path / "my.rules")


def test_the_shipped_tree_puts_the_verb_before_its_object(kmr_command):
    found = kmr_command("reorder", "--model", "tree", stdin="나는 학교에서 책을 읽었다.\n\n")
    sentence, empty = found.out.splitlines()
    content = [m.form for m in kmr.Sentence.parse(sentence) if m.tag[0] in "NV"]
    assert (content, empty) == (["나", "읽", "책", "학교"], "")
