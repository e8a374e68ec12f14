"""Who handed in what, in the layouts of three course sites and of a teacher's own folder."""

import io
import zipfile

import pytest

from kmr import KmrError
from kmr.testbed.workbench import _handed_in
from kmr.testbed.workbench._handed_in import handed_in

RULES, PDF = b"JKO _ swap 7\n", b"%PDF-1.7\n" + b"x" * 600_000
WHEN = "attempt_2026-03-02-10-15-00"


def zipped(files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()


WORD = zipped({"word/document.xml": RULES})


def found(tmp_path, content):
    (tmp_path / "class.zip").write_bytes(content)
    return handed_in(tmp_path / "class.zip")


# In each, Kim has rules and a report, Lee has the same in a zip, and Park used Word.
LEE = zipped({"hw/my.txt": RULES, "hw/essay.docx": WORD, "__MACOSX/hw/._my.txt": b"\0"})
LAYOUTS = {
    "Moodle": {
        "kim_11_assignsubmission_file_/my.rules": RULES,
        "kim_11_assignsubmission_onlinetext_/onlinetext.html": b"<p>Here you are</p>",
        "lee_12_assignsubmission_file/work.zip": LEE,
        "park_13_assignsubmission_file_my.docx": WORD,
        "park_13_assignsubmission_file_essay.pdf": PDF,
    },
    "Canvas": {
        "kim_101_9001_my.rules": RULES,
        "kim_101_9002_essay-1.pdf": PDF,
        "lee_LATE_102_9003_work.zip": LEE,
        "park_103_9004_my.docx": WORD,
        "park_103_9005_essay.pdf": PDF,
    },
    "Blackboard": {
        f"Home_work 2_kim_{WHEN}.txt": b"Name: Kim (kim)\nAssignment: Home_work 2",
        f"Home_work 2_kim_{WHEN}_my.rules": RULES,
        f"Home_work 2_kim_{WHEN}_essay.pdf": PDF,
        f"Home_work 2_lee_{WHEN}_work.zip": LEE,
        f"Home_work 2_park_{WHEN}_my.docx": WORD,
        f"Home_work 2_park_{WHEN}_essay.pdf": PDF,
    },
    "a folder, zipped": {
        "class/kim.rules": RULES,
        "class/Kim_report.pdf": PDF,
        "class/lee.zip": LEE,
        "class\\park\\my.docx": WORD,
        "class/park/essay.pdf": PDF,
        "class/.DS_Store": b"\0",
    },
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_student_has_one_file_to_mark_and_a_report_beside_it(layout, tmp_path):
    kim, lee, park = rows = found(tmp_path, zipped(LAYOUTS[layout]))
    assert [(student, len(others)) for student, _, others in rows] == [
        ("kim", 1),
        ("lee", 1),
        ("park", 1),
    ]
    assert kim[1].lines == lee[1].lines == ("JKO _ swap 7",)
    assert "a Word document" in park[1].error


def test_namesakes_are_kept_apart(tmp_path):
    files = {"kim_1_assignsubmission_file_/a.rules": RULES, "kim_2_assignsubmission_file_/a": PDF}
    assert [file.is_pdf for _, file, _ in found(tmp_path, zipped(files))] == [False, True]


@pytest.mark.parametrize("encoding", ["cp949", "utf-8"])
def test_korean_names_are_read_though_the_zip_does_not_say_how(encoding, tmp_path):
    name = "김민수/규칙.txt".encode(encoding)
    stand_in = "x" * len(name)
    ((student, file, _),) = found(
        tmp_path, zipped({stand_in: RULES}).replace(stand_in.encode(), name)
    )
    assert (student, file.name) == ("김민수", "김민수/규칙.txt")


def test_one_student_s_bad_zip_costs_the_others_nothing(tmp_path, monkeypatch):
    monkeypatch.setattr(_handed_in, "_MOST_BYTES", 1 << 20)
    locked = bytearray(zipped({"my.rules": RULES}))
    locked[locked.index(b"PK\x01\x02") + 8] |= 1
    deep = RULES
    for _ in range(30):
        deep = zipped({"in.zip": deep})
    bad = {
        "cannot be read": LEE[:60],
        "empty": zipped({}),
        "password": bytes(locked),
        "too large": zipped({"my.rules": bytes(1 << 21)}),
        "too much else": deep,
    }
    files = {f"{cause}.zip": content for cause, content in bad.items()} | {"kim.rules": RULES}
    rows = {student: file for student, file, _ in found(tmp_path, zipped(files))}
    assert rows.pop("kim").lines and rows.keys() == bad.keys()
    assert all(cause in file.error for cause, file in rows.items())
    assert [path.name for path in tmp_path.iterdir()] == ["class.zip"]


def test_a_download_that_was_cut_short_is_refused(tmp_path):
    with pytest.raises(KmrError, match="whole zip"):
        found(tmp_path, zipped(LAYOUTS["Canvas"])[:-30])
