"""Who handed in what, in the layouts of four course sites and of a teacher's own folder."""

import io
import zipfile
from random import Random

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
    return [work[:3] for work in handed_in(tmp_path / "class.zip")[1]]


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


PEOPLE = [
    "kim", "kim_m", "lee_m", "m", "Kim Min-su", "kim min su", "김민수", "O'Neil", "Md Rahman",
    "rahman", "2026001", "2026002", "s_01", "s_02", "team_1", "team_2", "late", "j.kim", "j.lee",
    "Ana - Maria",
]  # fmt: skip
RULE_FILES = [
    "my.rules", ".rules", "rules_2026_03_02.rules", "hw_1_2_final.rules", "1_2_3.rules", "규칙.txt",
    "index.rules", f"old_kim_{WHEN}_my.rules", "kim_1_assignsubmission_file_a.rules",
]  # fmt: skip
REPORTS = ["report.pdf", "2026_03_02_report.pdf", "essay.docx", "README.txt"]
# How each layout names a file, from its student's name and number, the upload's and its own name.
NAMING = {
    "Moodle": lambda who, n, upload, file: f"{who}_{n}_assignsubmission_file_/{file}",
    "Moodle, blind": lambda who, n, upload, file: f"Participant_{n}_assignsubmission_file_{file}",
    "Canvas": lambda who, n, upload, file: f"{who}_{'LATE_' * (n % 2)}{n}_{upload}_{file}",
    "Canvas, anonymous": lambda who, n, upload, file: (
        f"{'LATE_' * (n % 2)}anon_A{n}z_{upload}_{file}"
    ),
    "Blackboard": lambda who, n, upload, file: f"HW_1_{who}_{WHEN[:-2]}{upload % 60:02}_{file}",
    "Brightspace": lambda who, n, upload, file: (
        f"{n}-5500 - {who} - Sep 24, 2026 9{upload % 60:02} PM/{file}"
    ),
    "Brightspace, flat": lambda who, n, upload, file: (
        f"{n}-5500 - {who} - 24 September, 2026 9{upload % 60:02} PM - {file}"
    ),
    "folder for each student": lambda who, n, upload, file: f"{who}/{file}",
}


@pytest.mark.parametrize("layout", NAMING)
def test_every_student_has_exactly_their_own_files(layout, tmp_path):
    for seed in range(60):
        random = Random(seed)
        people = random.sample(PEOPLE, random.randint(2, 7))
        if layout in ("Moodle", "Brightspace"):
            people.append(people[0])  # a namesake
        wrapper = random.choice(["", "class/", "2026/hw_1_2_all/"])
        files, wanted = dict.fromkeys(random.sample(["README.txt", "index.html"], 1), b"Hi"), []
        for number, who in enumerate(people, start=101):
            theirs = {random.choice(RULE_FILES): RULES, random.choice(REPORTS): b"%PDF-1.7"}
            wanted.append([])
            for file in random.sample(sorted(theirs), 2 if number == 101 else random.randint(1, 2)):
                wanted[-1].append(wrapper + NAMING[layout](who, number, 9000 + len(files), file))
                files[wanted[-1][-1]] = theirs[file]
        files[f"{wrapper}.DS_Store"] = files[f"__MACOSX/{wrapper}kim/._my.rules"] = b"\0"
        (tmp_path / "class.zip").write_bytes(zipped(files))
        said, rows = handed_in(tmp_path / "class.zip")
        assert layout.split(",")[0] in said, seed
        given = [sorted([row.file.name, *row.others]) for row in rows]
        assert sorted(given) == sorted(map(sorted, wanted)), seed
        assert len({row.student for row in rows} - {""}) == len(people), seed


@pytest.mark.parametrize(
    ("name", "layout", "students"),
    [
        ("folders", "folder", {"kim": 2, "lee": 2}),
        ("blackboard.zip", "Blackboard", {"kim_m": 1, "lee_m": 1}),
        ("with-readme.zip", "README.txt", {"han": 1, "kim": 1, "lee": 1, "park": 1}),
        ("brightspace.zip", "Brightspace", {"Hana Seo": 2, "Tom Reed": 2}),
    ],
)
def test_archives_that_teachers_brought(shared, name, layout, students):
    said, rows = handed_in(shared / "inputs/classes" / name)
    assert layout in said
    assert [(row.student, 1 + len(row.others)) for row in rows] == list(students.items())


@pytest.mark.parametrize(
    ("names", "students"),  # a ? marks a row with a doubt
    [
        ("c/kim.rules c/lee.rules syllabus.pdf", "kim lee ?"),
        ("c/kim.rules c/lee.pdf c/park.pdf", "kim lee park"),
        ("kim/my.rules kim/why.pdf lee.pdf", "kim lee"),
        ("kim/a.rules kim/b.rules lee/a.rules", "kim? kim? lee"),
        ("kim/a.rules lee/.hidden", "kim lee"),
        (".rules kim.rules report.pdf", ".rules? kim ?"),
        ("kim-2.rules kim-report.pdf", "kim-2 kim?"),
        ("hw_1_201_a.rules hw_1_202_a.rules", "hw-1-201-a hw-1-202-a"),
        ("kim_1_5_a.rules lee_2_6_a.rules park.rules", "kim lee park?"),
        ("a/kim_1_5_a.rules a/lee_2_6_a.rules b/han_3_7_a.rules b/ko_4_8_a.pdf", "kim lee han ko"),
        ("team_1_11_5_a.rules team_1_11_6_a.pdf team_2_12_7_a.rules", "team_1 team_2"),
        (f"HW_kim_{WHEN}_a.rules HW_lee_{WHEN}.txt", "kim lee"),
    ],
)
def test_nobody_is_lost_and_a_doubt_is_reported(names, students, tmp_path):
    files = {name: RULES if name.endswith(".rules") else b"%PDF-1.7" for name in names.split()}
    (tmp_path / "class.zip").write_bytes(zipped(files))
    _, rows = handed_in(tmp_path / "class.zip")
    shown = [row.student.replace(" ", "-") + "?" * bool(row.doubts) for row in rows]
    assert shown == students.split()
