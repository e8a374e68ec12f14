"""A teacher's folder as it really arrives, marked in one command."""

import gzip
import unicodedata

import pandas as pd
import pytest

import kmr
from kmr.testbed.experiment.settings import Settings
from kmr.testbed.reorderers.rule_files import parse_reorderer
from kmr.testbed.workbench.grading import NO_RULES, grade

GOOD = "JKO _ swap 7\nJX _ keep 8\n_ EF keep 8\n_ SF keep 10\n"
SCORED = {
    "base.rules": GOOD.encode(),
    unicodedata.normalize("NFD", "김민수/내 규칙.txt"): GOOD.replace("\n", "\r\n").encode("utf-16"),
    "thesis": "에|JKB -> E()%SPN\n에|JKB -> E(MM1(뷁))%DEL\n".encode("cp949"),
    "empty.rules": b"",
    "little-left.rules": b"noun _ drop\nverb _ drop\nmarker _ drop\npunctuation _ drop",
}
BROKEN = {
    "=1+1.rules": (b"JKO _ swap 7\n=cmd() _ swap\n", "line 2: "),
    "photo.rules": (bytes(range(256)), "not "),
    "essay.pdf": (b"%PDF-1.7\n%\xe2\xe3\xcf\xd3", "PDF"),
    "huge.rules": (b"JKO _ swap 7\n" * 50_000, "too long"),
    "huge.gz": (gzip.compress(b"\n" * 600_000), "too long"),
}
CLUTTER = [".DS_Store", "__MACOSX/base.rules", ".ipynb_checkpoints/a.rules", "Thumbs.db"]


def test_a_class_gets_one_table(kmr_command, small_corpus, tmp_path):
    broken = {name: content for name, (content, _) in BROKEN.items()}
    for name, content in (SCORED | broken | dict.fromkeys(CLUTTER, b"\0")).items():
        (tmp_path / "in" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "in" / name).write_bytes(content)
    output = tmp_path / "marks.csv"
    done = kmr_command("grade", tmp_path / "in", small_corpus, "--folds", 2, "-o", output)
    assert done.status == 0, done.err
    assert output.read_text("utf-8").startswith("\ufefffile,")
    table = pd.read_csv(output, index_col="file").fillna({"warnings": "", "error": ""})
    assert len(table) == 1 + len(SCORED) + len(BROKEN)

    systems = {"base": "base", "mine": parse_reorderer(GOOD)}
    alone = kmr.run(small_corpus, systems, Settings(distortions=(6,)), folds=2).iloc[1]
    scores = ["bleu", "gain", "gain_low", "gain_high"]
    for name in ("base.rules", "김민수/내 규칙.txt"):
        row = table.loc[name]
        assert list(row[scores]) == pytest.approx(list(alone[scores]), abs=1e-4)
        assert (row.rules, row.warnings, row.error) == (4, "", "")
        assert row.order_score > table.order_score[NO_RULES]
    assert table.rules["thesis"] == 2
    assert table.warnings["thesis"].startswith("line 2: 에")
    assert table.gain["empty.rules"] == 0 and "no rule" in table.warnings["empty.rules"]
    assert table.gain["little-left.rules"] < 0
    assert table.order_score["little-left.rules"] < table.order_score[NO_RULES]

    for name, (_, cause) in BROKEN.items():
        row = table.loc["'" * name.startswith("=") + name]
        assert cause in row.error and row[scores].isna().all()
        assert f"{name}: error: " in done.out
    assert "--encoding" not in done.out


def test_the_teachers_file_is_left_alone(kmr_command, tmp_path):
    (tmp_path / "marks.csv").write_text("my marks")
    done = kmr_command("grade", tmp_path, "phrasebook", "-o", tmp_path / "marks.csv")
    assert done.status == 1 and "left alone" in done.err
    assert (tmp_path / "marks.csv").read_text() == "my marks"


def test_a_folder_without_work_is_refused(tmp_path):
    (tmp_path / ".DS_Store").write_bytes(b"\0")
    with pytest.raises(kmr.KmrError, match="holds no rule file"):
        grade(tmp_path, "phrasebook")
    with pytest.raises(kmr.KmrError, match="not a folder"):
        grade(tmp_path / ".DS_Store", "phrasebook")
