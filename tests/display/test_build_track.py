"""How a student's code reaches the last build notebook, and how the kit scores it."""

import importlib
import math
import runpy
import shutil
import subprocess
import sys
from itertools import pairwise
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell
from nltk.translate import AlignedSent, IBMModel1
from nltk.translate.phrase_based import phrase_extraction

import kmr
from kmr.display.notebooks.export import export_course
from kmr.display.notebooks.saved import read_notebook

FOLDER = Path(__file__).parents[2] / "notebooks" / "build"
PLUGIN = runpy.run_path(str(FOLDER.parent / "conftest.py"))
ALIGNER = "build-1-aligner.ipynb"


@pytest.fixture(scope="module")
def kit():
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(FOLDER)
        yield importlib.import_module("kit")


@pytest.fixture
def copy(tmp_path):
    for path in FOLDER.glob("*.ipynb"):
        shutil.copy(path, tmp_path)
    return tmp_path


def code_cells(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def append(path, *sources):
    notebook = nbformat.read(path, 4)
    notebook.cells += map(new_code_cell, sources)
    nbformat.write(notebook, path)


def solve(path):
    """Put each solution in its starter's place, as a student would."""
    notebook, solutions = read_notebook(path), iter(PLUGIN["attempts"](FOLDER / path.name))
    cells = code_cells(notebook)
    for starter, check in pairwise(cells):
        if PLUGIN["CHECK"].search(check.source):
            source = next(solutions)[0].source
            starter.source = source[source.index("def ") :]
    nbformat.write(notebook, path)


def test_a_students_copy_translates_with_the_students_own_parts(kmr_command, tmp_path):
    assert kmr_command("lab", tmp_path, "--no-open").status == 0
    folder = tmp_path / "notebooks" / "build"
    assert not list(tmp_path.rglob("build_*.py"))  # the checks hold answers, and stay behind
    for path in folder.glob("build-[1-5]-*.ipynb"):
        solve(path)
    assert kmr_command("lab", tmp_path, "--no-open").status == 0  # and keeps their work

    cells = [cell.source for cell in code_cells(read_notebook(folder / "build-6-translator.ipynb"))]
    build = next(cell for cell in cells if cell.startswith("def build"))
    script = f"""
import kit
mine = kit.my_parts()
print(mine.origins)
{build[: build.index("translators =")]}
translate = build(mine)
for reordering in False, True:
    market = "나|NP 는|JX 시장|NNG 에서|JKB 빵|NNG 를|JKO 사|VV 었|EP 다|EF .|SF".split()
    print(kit.english_of(translate(market, reordering, 0)))
"""
    command = [sys.executable, "-X", "utf8", "-c", script]
    done = subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8")
    assert done.stdout.count(".ipynb | both pass") == 5, done.stdout + done.stderr
    without, reordered = done.stdout.splitlines()[-2:]
    assert without.index("market") < without.index("bread")
    assert reordered.index("bread") < reordered.index("market")


def test_the_html_copy_has_the_track(tmp_path):
    shutil.copytree(FOLDER, tmp_path / "notebooks" / "build")
    index = export_course(tmp_path / "notebooks", tmp_path / "out").read_text("utf-8")
    assert "build/README.html" in index and "build/build-6-translator.html" in index


def test_the_plain_solution_has_each_part_as_its_notebook_gives_it(kit):
    for part, lesson in kit.parts.LESSONS.items():
        cells = code_cells(read_notebook(FOLDER / f"{lesson.notebook}.ipynb"))
        given = next(cell.source for cell in cells if f"def {part}(" in cell.source)
        assert given in (kit.parts.SOLUTIONS / f"{lesson.notebook}.md").read_text("utf-8")


def test_a_part_brings_what_it_uses_and_nothing_else(kit, copy):
    append(
        copy / ALIGNER,
        "from math import *\nimport operator as op\nSHIFT = {}\n%time x = 1",
        "SHIFT['by'] = 1\nseen = []\nfor n in 2, 3:\n    seen.append(n)",
        "links = 1 / 0\nop.add(1, None)",
        "this is scrap (",
        "%%time\ndef helper(n):\n    return op.add(n, SHIFT['by']) + floor(sum(seen))",
        "def align(pairs):\n    links = helper(pairs)\n    return links\n\nalign(None)",
    )
    before = {path: path.read_bytes() for path in copy.iterdir()}
    assert kit.my_parts(folder=copy).align(10) == 16
    assert {path: path.read_bytes() for path in copy.iterdir()} == before


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        ("def align(pairs)\n    pass", r"code cell \d+, line 1 is not Python"),
        ("N = 1 / 0\ndef align(pairs):\n    return N", "ZeroDivisionError"),
        ("align = None", "no cell defines the function align"),
    ],
)
def test_a_broken_notebook_is_named_and_can_be_borrowed_around(kit, copy, cell, message):
    append(copy / ALIGNER, cell)
    with pytest.raises(kmr.KmrError, match=rf'{ALIGNER}: .*{message}.*borrow=\["align"\]'):
        kit.my_parts(folder=copy)
    origins = repr(kit.my_parts(["align"], copy).origins)
    assert "align | the solutions | both pass" in origins and "not yet: extend, search" in origins


def test_a_missing_notebook_and_an_unknown_part_are_named(kit, copy):
    (copy / ALIGNER).write_text("[]")
    with pytest.raises(kmr.KmrError, match=f"{ALIGNER}: is not a Jupyter notebook"):
        kit.my_parts(folder=copy)
    (copy / ALIGNER).unlink()
    with pytest.raises(kmr.KmrError, match=f"{ALIGNER}: cannot be read"):
        kit.my_parts(folder=copy)
    with pytest.raises(kmr.KmrError, match="no part 'decoder'"):
        kit.my_parts("decoder")


def test_saved_tells_the_running_code_from_the_file(kit, copy, tmp_path, capsys):
    cells = [cell.source for cell in code_cells(read_notebook(copy / ALIGNER))]
    running = tmp_path / "running.py"
    running.write_text("\n".join(cell for cell in cells if cell.startswith("def ")), "utf-8")
    align = runpy.run_path(str(running))["align"]
    align.__globals__.update(runpy.run_path(str(running)))
    kit.saved(align, copy)
    assert capsys.readouterr().out.startswith("Saved.")
    append(copy / ALIGNER, "def best_links(korean, english, t):\n    return []")
    kit.saved(align, copy)
    assert f"Not saved: {ALIGNER} has another version of best_links." in capsys.readouterr().out


@pytest.mark.parametrize(
    ("on_disk", "live", "said"),
    [
        ("N = 5", "N = 5", "Saved."),
        ("N = 5", "N = 9", "Not saved"),
        ("", "N = 5", "Not saved"),
        ("N = lambda: 1", "N = lambda: 2", "Not saved"),
        ("N = {}", "N = {'cached': 1}", "Saved."),
    ],
)
def test_saved_notices_a_constant(kit, tmp_path, capsys, on_disk, live, said):
    function = "def align(pairs):\n    return N"
    cells = [new_code_cell(on_disk), new_code_cell(function)]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), tmp_path / ALIGNER)
    (tmp_path / "running.py").write_text(f"{live}\n{function}", "utf-8")
    names = runpy.run_path(str(tmp_path / "running.py"))
    names["align"].__globals__.update(names)
    kit.saved(names["align"], tmp_path)
    assert capsys.readouterr().out.startswith(said)


def test_model_1_and_phrase_extraction_agree_with_nltk(kit):
    # NLTK counts a word that stands twice in a sentence only once.
    pairs = [(ko, en) for ko, en in kit.pairs()[:60] if len({*en}) == len(en)]
    theirs = IBMModel1([AlignedSent(en, ko) for ko, en in pairs], 3).translation_table
    t = kit.parts.solution("align")["model1"]([([None, *ko], en) for ko, en in pairs], 3)
    assert t == pytest.approx({(ko, en): theirs[en][ko] for ko, en in t})

    extract = kit.parts.solution("phrase_table")["extract"]
    for (ko, en), links in list(zip(kit.pairs(), kit.links(), strict=True))[:30]:
        found = [tuple(map(" ".join, pair)) for pair in extract(ko, en, links, 99)]
        boxes = phrase_extraction(" ".join(ko), " ".join(en), links)
        assert sorted(found) == sorted(box[2:] for box in boxes)


@pytest.mark.parametrize(
    ("part", "measure", "arguments", "better"),
    [
        ("align", "measure_aligner", [], {"F": 1}),
        ("phrase_table", "measure_phrase_table", ["tune"], {"BLEU": 1}),
        ("language_model", "measure_language_model", ["tune"], {"perplexity": -1}),
        ("decode", "measure_decoder", ["tune"], {"model score": 1, "work": -1}),
        ("learn_reordering", "measure_reorderer", ["tune"], {"BLEU": 1}),
    ],
)
def test_going_further_beats_the_plain_solution(kit, part, measure, arguments, better):
    plain, further = (
        getattr(kit.scores, measure)(kit.parts.solution(part, further)[part], *arguments)
        for further in (False, True)
    )
    assert all(sign * further[name] > sign * plain[name] for name, sign in better.items())


def test_the_solutions_show_what_the_prose_promises(kit):
    ours, pairs, links = kit.our_parts(), kit.pairs(), kit.links()
    row = ours.phrase_table(pairs, links)["에서|JKB",]
    assert {("at",), ("in",), ("from",)} <= {*sorted(row, key=row.get)[-5:]}

    lm = ours.language_model([english for _, english in pairs])
    texts = ["i water drink .", "water drink i .", "i drink water ."]
    assert max(texts, key=lambda text: kit.scores.log_probability(lm, text.split())) == texts[-1]
    assert {en[en.index("minh") - 1] for _, en in pairs if "minh" in en} == {"chi"}

    lunch = kmr.Sentence.parse(
        "나|NP 는|JX 식당|NNG 에서|JKB 점심|NNG 를|JKO 먹|VV 었|EP 다|EF .|SF"
    )
    at = ours.learn_reordering(pairs, links)(lunch.tokens()).index
    assert at(6) < at(4) and at(3) < at(2)
    names = kit.parts.solution("learn_reordering")
    assert ("JKO", "EF") in names["learn_rules"](names["examples_in"](pairs, links), 350)


def test_no_score_can_be_won_by_breaking_its_rules(kit):
    with pytest.raises(kmr.KmrError, match="add up to"):
        kit.score_language_model(lambda _: lambda word, history: math.log(0.5))
    with pytest.raises(kmr.KmrError, match="each position once"):
        kit.score_decoder(lambda length, options, lm, reach: options[:1])
    with pytest.raises(kmr.KmrError, match="each position from 0"):
        kit.score_reorderer(lambda pairs, links: lambda korean: [0])
    with pytest.raises(kmr.KmrError, match="for each of the"):
        kit.score_aligner(lambda pairs: [])
    with pytest.raises(kmr.KmrError, match="no part 'dev'"):
        kit.score_phrase_table(lambda pairs, links: {}, "dev")
