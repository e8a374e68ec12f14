"""A teacher's folder as it really arrives, marked in one command."""

import gzip
import unicodedata
import zipfile

import openpyxl
import pandas as pd
import pytest

import kmr
from kmr.testbed.reorderers.precedence import starter_rules
from kmr.testbed.reorderers.rule_files import parse_reorderer
from kmr.testbed.studies.settings import Settings
from kmr.testbed.workbench.grading import NO_RULES, _bleu_points, grade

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


def test_a_zip_becomes_a_workbook_with_copies_and_the_rubric(kmr_command, small_corpus, tmp_path):
    commented = GOOD.replace("\n", "  # why\n")
    files = {
        "kim/my.rules": commented,
        "kim/report.pdf": "%PDF-1.7",
        "lee/my.rules": "1. auxiliary particle_ KEEP 8\nobject-particle _ -> swap 7\n"
        "_ final-ending keep 8\n_ final-mark keep 10",
        "park/my.rules": commented.replace("swap 7", "swap 5") + "JKO _ swap 3  # later",
        "=1+1\x07/my.rules": "\n".join(map(str, starter_rules())),
        "two-typos.rules": "JKP _ swap 7\nJX _ kep 8",
        "report.pdf": "%PDF-1.7",
    }
    with zipfile.ZipFile(tmp_path / "class.zip", "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    output = tmp_path / "marks.XLSX"
    done = kmr_command("grade", tmp_path / "class.zip", small_corpus, "--folds", 2, "-o", output)
    assert done.status == 0, done.err
    assert "folder for each student. Students: 5." in done.out
    assert "report.pdf: its name does not say whose" in done.out
    assert "lee/my.rules: the same rules as kim/my.rules" in done.out
    cells = [cell for row in openpyxl.load_workbook(output).active for cell in row]
    assert {cell.data_type for cell in cells} == {"s", "n"}

    table = pd.read_excel(output, index_col="file", engine="openpyxl")
    assert table.copy_of.dropna().to_dict() == {
        "=1+1\ufffd/my.rules": "starter",
        "kim/my.rules": "lee/my.rules",
        "lee/my.rules": "kim/my.rules",
    }
    assert table.other_files.dropna().to_dict() == {"kim/my.rules": "kim/report.pdf"}
    ((name, error),) = table.error.dropna().items()
    assert name == "two-typos.rules" and "line 1: " in error and "line 2: " in error
    points = table.filter(like="_points").T.dropna(how="all").to_dict("list")
    by_bleu = _bleu_points(*table.loc["kim/my.rules", ["gain_low", "gain_high"]])
    assert points["kim/my.rules"] == [10, 10, by_bleu]
    assert points["lee/my.rules"] == [5, 10, by_bleu]  # for its comments, not for being a copy
    assert points["park/my.rules"][:2] == [10, 5]
    assert points["two-typos.rules"] == [0, 0, 0]


def test_a_gain_is_marked_by_its_interval():
    intervals = [(0.1, 2), (-1, 1), (0, 1), (-2, -0.1), (0, 0)]
    assert [_bleu_points(*each) for each in intervals] == [20, 10, 10, 0, 0]


@pytest.mark.parametrize("name", ["marks.xls", "marks.ods"])
def test_csv_is_not_written_under_a_workbook_s_name(kmr_command, tmp_path, name):
    done = kmr_command("grade", tmp_path, "phrasebook", "-o", tmp_path / name)
    assert done.status == 1 and ".csv or .xlsx" in done.err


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
