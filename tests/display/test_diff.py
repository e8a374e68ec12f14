"""`kmr diff` and `display.Diff`: their figures against sacrebleu's, and the page."""

import json
import re
import shutil
from dataclasses import replace
from html import unescape

import pandas as pd
import pytest
import sacrebleu

import kmr
from kmr.display import Diff
from kmr.errors import KmrError

HOSTILE = "<script>alert(1)</script> {{ 7 * 7 }} $x$ &amp;"


class Backwards:
    def reorder(self, sentence):
        return kmr.Reordering(sentence, range(len(sentence))[::-1])


def diagonal(korean, english):
    pairs = zip(korean, english, strict=True)
    return [[(n, n * len(en) // len(ko)) for n in range(len(ko))] for ko, en in pairs]


SYSTEMS = {
    "base": kmr.System(aligner=diagonal),
    "mine": kmr.System(reorderer=lambda study: Backwards(), aligner=diagonal),
}


def frame(references, source="korean", **outputs):
    where = {"corpus": "c", "seed": 1, "part": "test", "distortion": 6}
    texts = {"line": range(1, len(references) + 1), source: "가 나", "reference": references}
    return pd.concat(
        pd.DataFrame(where | texts | {"system": name, "translation": lines})
        for name, lines in outputs.items()
    )


def text_of(diff):
    return " ".join(unescape(re.sub("<[^>]*>", "", diff._repr_html_())).split())


def agrees_with_results(diff, folder, query="seed == 1"):
    recorded = pd.read_csv(folder / "results.csv").query(query)
    columns = ["bleu", "chrf", "ribes", "gain_low"]
    pd.testing.assert_frame_equal(
        diff.scores[columns], recorded[columns].reset_index(drop=True), atol=1e-3
    )


@pytest.fixture(scope="module")
def plain_run(small_corpus, tmp_path_factory):
    folder = tmp_path_factory.mktemp("run")
    kmr.run(small_corpus, SYSTEMS, output=folder)
    return folder


def test_the_command_writes_a_page_that_needs_nothing_else(kmr_command, plain_run, tmp_path):
    page = tmp_path / "page.html"
    for _ in range(2):  # its own page may be replaced
        assert not kmr_command("diff", plain_run, "base", "mine", "-o", page).status
    html = page.read_text("utf-8")
    assert "untuned and at distortion limit 6" in html and "mine read" in html
    assert not re.search(r"<script|<link|src=|href=|url\((?!data:font)", html)
    assert "@font-face" in html  # or a machine with no Korean font shows boxes
    before = (plain_run / "results.csv").read_bytes()
    refused = kmr_command("diff", plain_run, "base", "mine", "-o", plain_run / "results.csv")
    assert "left alone" in refused.err and (plain_run / "results.csv").read_bytes() == before


@pytest.mark.parametrize(("asked", "limit"), [(None, 6), (0, 0)])
def test_a_folder_scores_as_the_run_did(plain_run, asked, limit):
    diff = Diff(plain_run, "base", "mine", distortion=asked)
    agrees_with_results(diff, plain_run, f"distortion == {limit}")
    assert diff.lengths.query("system == 'base'").sentences.sum() == len(diff.sentences)


def test_fair_folds_are_compared_at_their_own_limits(small_corpus, tmp_path):
    fair = kmr.Settings.of_protocol("fair", distortions=(0, 7))
    results = kmr.run(small_corpus, SYSTEMS, fair, folds=2, output=tmp_path)
    diff = Diff(tmp_path, "base", "mine")
    agrees_with_results(diff, tmp_path)
    assert "{} for base and {} for mine".format(*results.distortion) in text_of(diff)
    with pytest.raises(KmrError, match="its own limit"):
        Diff(tmp_path, "base", "mine", distortion=0)


def test_one_of_several_corpora_and_seeds_is_chosen(small_corpus, tmp_path):
    one = kmr.load_corpus(small_corpus)
    other = replace(one, test=one.tune, tune=one.test, name="other")
    kmr.run([one, other], SYSTEMS, kmr.Settings(distortions=(0,)), seeds=[1, 2], output=tmp_path)
    with pytest.raises(KmrError, match=r"choose one of small\.tsv, other"):
        Diff(tmp_path, "base", "mine")
    (tmp_path / "other/base/test.dl0.en").unlink()  # the first seed's
    diff = Diff(tmp_path, "base", "mine", corpus="other", seed=2)
    agrees_with_results(diff, tmp_path, "corpus == 'other' and seed == 2")


def test_a_released_folder_takes_its_sentences_from_the_corpus(plain_run, small_corpus, tmp_path):
    old = shutil.copytree(plain_run, tmp_path / "old", ignore=shutil.ignore_patterns("held-out"))
    record = json.loads((old / "run.json").read_bytes())
    record["settings"].pop("choose_limit", None)
    (old / "run.json").write_text(json.dumps(record), "utf-8")
    with pytest.raises(KmrError, match="--corpus"):
        Diff(old, "base", "mine")
    with pytest.raises(KmrError, match="not scored on the test pairs of phrasebook"):
        Diff(old, "base", "mine", corpus="phrasebook")
    diff = Diff(old, "base", "mine", corpus=small_corpus)
    agrees_with_results(diff, old, "distortion == 6")
    assert "did not record the order" in text_of(diff)
    (old / "mine/test.dl6.en").write_text("one line\n", "utf-8")
    with pytest.raises(KmrError, match=r"dl6\.en: is not what"):
        Diff(old, "base", "mine", corpus=small_corpus)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["base", "best"], "no system best; choose from base, mine"),
        (["base", "base"], "two different systems"),
        (["base", "mine", "--distortion", 20], "no distortion 20; choose from 0, 6"),
        (["base", "mine", "--seed", 2], "no seed 2"),
    ],
)
def test_a_wrong_choice_lists_the_right_ones(kmr_command, plain_run, tmp_path, arguments, message):
    assert message in kmr_command("diff", plain_run, *arguments, "-o", tmp_path / "p.html").err
    assert "finished run" in kmr_command("diff", tmp_path, *arguments, "-o", tmp_path / "p").err
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    "name",
    ["mine/test.dl6.en", "held-out/test.en", "held-out/test.mine.order", "results.csv"],
)
@pytest.mark.parametrize("removed", [False, True])
def test_a_file_that_the_run_did_not_write_is_refused(plain_run, tmp_path, name, removed):
    path = shutil.copytree(plain_run, tmp_path / "run") / name
    first, *rest = path.read_bytes().splitlines(keepends=True)
    path.write_bytes(b"".join([first, *reversed(rest)]))  # as many lines, and as well formed
    if removed:
        path.unlink()
    with pytest.raises(KmrError, match=re.escape(path.name)):
        Diff(tmp_path / "run", "base", "mine")


@pytest.mark.parametrize("name", ["+new.tsv", "=1.tsv", "@home.tsv", "'+quoted.tsv"])
def test_a_corpus_keeps_a_name_that_the_table_protects(small_corpus, tmp_path, name):
    corpus = shutil.copy(small_corpus, tmp_path / name)
    kmr.run(corpus, SYSTEMS, kmr.Settings(distortions=(0,)), output=tmp_path / "run")
    diff = Diff(tmp_path / "run", "base", "mine", corpus=corpus)
    agrees_with_results(diff, tmp_path / "run")
    assert f"'{name}" not in text_of(diff) and name in text_of(diff)


@pytest.mark.parametrize("kind", ["folds", "several corpora", "rows"])
def test_the_wrong_corpus_is_refused(small_corpus, tmp_path, kind):
    right, quick = kmr.load_corpus(small_corpus), kmr.Settings(distortions=(0,))
    wrong, run = replace(right, test=right.test[1:]), tmp_path
    if kind == "rows":
        run, wrong = kmr.translations(right, SYSTEMS, quick), "phrasebook"
    elif kind == "folds":
        kmr.run(right, SYSTEMS, quick, folds=2, output=run)
    else:
        kmr.run([right, replace(right, name="other")], SYSTEMS, quick, output=run)
    assert len(Diff(run, "base", "mine", corpus=small_corpus).sentences) >= len(right.test)
    with pytest.raises(KmrError, match=r"not scored on|no corpus phrasebook"):
        Diff(run, "base", "mine", corpus=wrong)


def test_ngrams_add_up_to_bleus_matches_and_sentences_are_ranked():
    references = ["the cat sat on the mat", "we go to school", "it is late"]
    base = ["the the the cat mat", "we go to school", "it is late"]
    mine = ["the cat sat on the mat", "we school to go", "it is late"]
    diff = Diff(frame(references, base=base, mine=mine), "base", "mine")
    for column, output in ("before", base), ("after", mine):
        matches = sacrebleu.corpus_bleu(output, [references]).counts
        assert list(diff.ngrams.groupby("n")[column].sum()) == matches
    assert re.search("gained most.*Line 1.*lost most.*Line 2", text_of(diff))
    assert "Line 3" not in text_of(diff)
    assert re.search("Better in mine.*sat on.*Better in base.*to school", text_of(diff))


def test_korean_output_is_ranked_by_chrf():
    rows = frame(["학교에 간다"], "english", base=["간다"], mine=["학교에 간다"])
    diff = Diff(rows, "base", "mine")
    before = sacrebleu.sentence_chrf("간다", ["학교에 간다"]).score
    assert diff.sentences.gain[0] == pytest.approx(100 - before)


def test_users_text_stays_text(tmp_path):
    rows = frame([f"a b {HOSTILE}"], **{"base": [HOSTILE], HOSTILE: [f"a b {HOSTILE}"]})
    rows = rows.assign(corpus=HOSTILE, korean=HOSTILE, reordered=f"{HOSTILE} <b>|<script>")
    diff = Diff(rows, "base", HOSTILE)
    diff.save(tmp_path / "page.html")
    assert "<script" not in (tmp_path / "page.html").read_text("utf-8")
    assert "$x$" not in diff._repr_html_()  # which MathJax would set as a formula
    assert f"{HOSTILE} wrotea b {HOSTILE}" in text_of(diff)
