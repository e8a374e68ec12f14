"""English to Korean through the one pipeline, from the command line."""

import json
import re
import shutil
import subprocess
import sys

import pandas as pd
import pytest
from sacrebleu import CHRF

import kmr
from kmr.errors import KmrError
from kmr.testbed.english_korean.direction import TurnedStudy
from kmr.testbed.english_korean.style import STYLES
from kmr.testbed.models.model import Model
from kmr.testbed.reports.written_style import ending_in_a_verb, styles_of
from kmr.testbed.studies.settings import Settings
from kmr.testbed.studies.study import Study

SYSTEMS = ["base", "fromto", "fromto-hybrid"]
EN_KO = Settings(direction="en-ko", distortions=(0,))
AWKWARD = ["", "the", "?", "😊", "Wi-Fi|NNP | ㅋㅋ <b>", "don't " * 150, "I go. " * 60, "x" * 3000]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("en-ko")
    kmr.run("phrasebook", settings=EN_KO, output=path)
    return path


@pytest.fixture(scope="module")
def held_out():
    return Study.of("phrasebook").corpus.test


def test_a_run_scores_the_korean_that_it_writes(folder, held_out):
    results = pd.read_csv(folder / "results.csv", index_col="system")
    assert list(results.index) == SYSTEMS and "tok:char" in results.bleu_signature["base"]
    for system in SYSTEMS:
        lines = (folder / system / "test.dl0.ko").read_text("utf-8").splitlines()
        score = CHRF(lowercase=True).corpus_score(lines, [[pair.korean for pair in held_out]])
        assert results.chrf[system] == pytest.approx(score.score, abs=0.01)
    assert results.chrf_gain_low["fromto-hybrid"] > 0


@pytest.mark.parametrize("system", SYSTEMS)
def test_a_stored_model_knows_its_direction(folder, held_out, kmr_command, system):
    english = "".join(f"{pair.english}\n" for pair in held_out)
    done = kmr_command("translate", "--model", folder / system, "--distortion", 0, stdin=english)
    assert done.out == (folder / system / "test.dl0.ko").read_text("utf-8")
    assert "warning" not in done.err


@pytest.mark.parametrize("system", ["base", "fromto"])
def test_nineteen_sentences_in_twenty_are_in_the_style_asked_for(folder, held_out, system):
    model = Model.load(folder / system)
    for style in STYLES:
        judged = ending_in_a_verb(model.translate([p.english for p in held_out], 0, style))
        assert len(judged) > len(held_out) / 2
        assert sum(style in styles_of(text) for text in judged) >= 0.95 * len(judged)


def test_the_style_option(folder, kmr_command):
    model = "--model", folder / "fromto"
    said = [kmr_command("translate", *model, "--style", s, stdin="I go.").out for s in STYLES]
    assert said == ["나는 간다.\n", "나는 가.\n", "저는 가요.\n", "저는 갑니다.\n"]
    assert "choose from plain" in kmr_command("translate", *model, "--style", "royal").err
    assert "reads raw English" in kmr_command("translate", *model, "--tagged", stdin="a").err
    assert "not phrase-based" in kmr_command("export", model[1], "-o", folder / "moses").err


@pytest.mark.parametrize("system", SYSTEMS)
def test_every_input_gets_an_output(folder, system):
    lines = Model.load(folder / system).translate(AWKWARD, 0)
    assert list(map(bool, lines)) == list(map(bool, AWKWARD))
    assert not re.search("[\u1100-\u11ff\u3131-\u318e]|\\|[A-Z]", "".join(lines))


def test_the_hybrids_order_is_shown_by_kmr_reorder(folder, kmr_command):
    done = kmr_command("reorder", "--model", folder / "fromto-hybrid", stdin="I read a book.")
    assert re.sub(r"\|\w+", "", done.out) == "i book read .\n"


def test_held_out_english_takes_no_final_mark_from_its_reference(small_corpus):
    study = Study.of(small_corpus)
    study.corpus.test[0] = study.corpus.test[0]._replace(korean="왜 가요?", english="Why go")
    assert study.test.english[0][-1] == "?"
    assert [word.form for word in TurnedStudy(study).test.korean[0]] == ["why", "go"]


def test_folds_and_tuning(small_corpus, tmp_path):
    settings = Settings(direction="en-ko", distortions=(0,), aligner="fast_align")
    results = kmr.run(small_corpus, ["base", "fromto"], settings, folds=2, output=tmp_path)
    texts = {name: (tmp_path / name).read_text("utf-8") for name in ("folds.en", "folds.ko")}
    assert texts["folds.en"][:9].isascii() and not texts["folds.ko"][:9].isascii()
    assert (tmp_path / "fromto/folds.dl0.ko").exists() and "gain_fold_2" in results

    settings = Settings(direction="en-ko", distortions=(0,), aligner="fast_align", tune=True)
    kmr.run(small_corpus, ["base", "fromto"], settings, output=tmp_path / "tuned")
    assert [path.parent.name for path in tmp_path.glob("tuned/*/weights.dl0.json")] == ["base"]


@pytest.mark.parametrize("system", ["precedence", "best"])
def test_a_learned_order_is_stored_and_puts_the_verb_last(small_corpus, tmp_path, system):
    quick = Study.of(small_corpus, Settings(direction="en-ko", aligner="fast_align"))
    study = quick if system == "best" else Study.of("phrasebook", EN_KO)  # best aligns again
    model, lines = kmr.train(study, system), ["I don't like this room.", "Where's $5, #2?"]
    model.save(tmp_path)
    loaded = Model.load(tmp_path)
    assert loaded.translate(lines) == model.translate(lines)
    orders = loaded.front_end.alternatives(next(loaded.front_end.analyse(lines)))
    words = [word.form for word in orders[-1][0].result]
    assert words.index("room") < words.index("like")


def test_each_direction_has_its_own_systems():
    with pytest.raises(KmrError, match=r"no system 'thesis' for en-ko.*fromto"):
        kmr.run("phrasebook", ["thesis"], EN_KO)
    with pytest.raises(KmrError, match="no system 'fromto' for ko-en"):
        kmr.run("phrasebook", ["fromto"])


@pytest.mark.parametrize(
    ("file", "content"),
    [
        ("domains.json", {"format": 2}),
        ("domains.json", {"format": 1, "tree": [["a", 0, 0]], "styles": {}, "terms": {}}),
        ("dictionary.json", {"format": 1, "words": 3}),
    ],
)
def test_a_damaged_model_names_its_file(folder, tmp_path, file, content):
    copy = shutil.copytree(folder / "fromto", tmp_path / "copy")
    (copy / file).write_text(json.dumps(content), "utf-8")
    with pytest.raises(KmrError, match=file):
        Model.load(copy)


def test_korean_to_english_loads_none_of_this(tmp_path):
    program = """if True:
        import sys, kmr
        kmr.run("phrasebook", ["base"], kmr.Settings(distortions=(0,)), output=sys.argv[1])
        model = kmr.Model.load(sys.argv[1] + "/base")
        model.translate_tagged([kmr.Sentence.parse("가|VV")])
        print([name for name in sys.modules if "english_korean" in name or "choi" in name])
        model.translate_tagged([kmr.Sentence.parse("가|VV")], style="plain")
    """
    command = [sys.executable, "-c", program, tmp_path]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace")
    assert done.stdout.strip() == "[]" and "this model writes English" in done.stderr
