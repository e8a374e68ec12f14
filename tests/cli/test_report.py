"""`kmr report`, on a small corpus with a quick stand-in for the aligner."""

import nbformat
import pandas as pd
import pytest
from bs4 import BeautifulSoup

import kmr
from kmr._support import progress
from kmr.testbed.runs.output_folder import OutputFolder

TABLES = "corpus retention rules movements coverage ablations comparison examples".split()  # noqa: SIM905


def in_reverse(korean, english):
    """Link the last morpheme to the first word, and so on."""
    sizes = zip(map(len, korean), map(len, english), strict=True)
    return [[(ko - 1 - at, at) for at in range(min(ko, en))] for ko, en in sizes]


@pytest.fixture(autouse=True)
def quick(monkeypatch):
    monkeypatch.setattr("kmr.testbed.studies.study.align", lambda *sides: align(*sides[:2]))

    def align(korean, english):
        return kmr.align_corpus(korean, english, in_reverse)


@pytest.fixture(scope="module", autouse=True)
def own_cache(tmp_path_factory):
    """No other test may find the stand-in's links."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("KMR_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


def test_a_report_holds_what_the_functions_and_a_run_give(kmr_command, small_corpus, tmp_path):
    path, out = tmp_path / "my_50% & $x$.tsv", tmp_path / "out"
    path.write_bytes(small_corpus.read_text("utf-8").encode("utf-16"))
    (more := tmp_path / "more.en").write_text("Where is the station?\nI like rice.\n")
    flags = "--systems", "thesis", "--lm-text", more, "--workers", 1
    status, _, said = kmr_command("report", path, *flags, "-o", out)
    assert status == 0, said

    tables = {name: pd.read_csv(out / f"tables/{name}.csv") for name in TABLES}
    assert all(r"\toprule" in (out / f"tables/{name}.tex").read_text("utf-8") for name in TABLES)
    same = {"atol": 1e-4, "check_dtype": False}
    pd.testing.assert_frame_equal(
        tables["retention"], kmr.retention_table(kmr.Study.of(path)), **same
    )
    for name, systems, protocol in (
        ("ablations", "ablations", "default"),
        ("comparison", "base,thesis", "fair"),
    ):
        run = kmr.run(path, systems, kmr.Settings.of_protocol(protocol, lm_text=[more]))
        pd.testing.assert_frame_equal(
            tables[name].drop(columns="note"), run.drop(columns="note"), **same
        )
    for name in "retention", "ablations", "comparison", "example-PI":
        assert (out / f"figures/{name}.pdf").read_bytes().startswith(b"%PDF")

    notebook = nbformat.read(out / "report.ipynb", 4)
    (injected,) = (c for c in notebook.cells if "injected-parameters" in c.metadata.get("tags", []))
    exec(injected.source, values := {})
    assert (values["CORPUS"], values["LM_TEXT"]) == (str(path), [str(more)])
    page = BeautifulSoup((out / "report.html").read_text("utf-8"), "html.parser")
    prose = " ".join(each.text for each in page.find_all(["p", "li"]))
    assert path.name in prose and "phrasebook" not in page.text
    assert f"{run.gain[1]:+.2f} (95% interval {run.gain_low[1]:+.2f}" in prose
    assert "too few to tell" in prose


def test_a_changed_file_stops_the_report_before_any_work(kmr_command, tmp_path, monkeypatch):
    OutputFolder(tmp_path).write({"tables/rules.tex": b"ours"})
    (tmp_path / "tables/rules.tex").write_text("mine")
    monkeypatch.delattr(kmr.Study, "packed")
    status, _, said = kmr_command("report", "--workers", 1, "-o", tmp_path)
    assert status == 1 and "rules.tex" in said
    assert (tmp_path / "tables/rules.tex").read_text() == "mine"


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        (["tiny.tsv"], "tiny.tsv"),
        (["absent.tsv"], "absent.tsv"),
        (["--systems", "tre"], "tre"),
        (["--systems", "custom"], "--rules"),
        (["--protocol", "fair"], "--protocol"),
        (["--folds", "1"], "2 folds"),
        (["--folds", "2", "--alignments", "tiny.tsv"], "--alignments"),
        (["--lm-text", "absent.en"], "absent.en"),
        (["--sheet", "2"], "--sheet"),
    ],
)
def test_bad_input_is_refused_before_any_work(arguments, named, kmr_command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delattr(kmr.Study, "packed")
    (tmp_path / "tiny.tsv").write_text("물 주세요.\tWater, please.\n", "utf-8")
    status, _, said = kmr_command("report", *arguments, "-o", "out")
    assert status == 1 and named in said.splitlines()[-1]
    assert not (tmp_path / "out").exists()


def test_a_log_is_told_the_time_left(monkeypatch, capsys):
    now = [0.0]
    monkeypatch.setattr(progress.time, "perf_counter", lambda: now[0])
    with progress.showing_progress(), progress.progress("Training", 10) as advance:
        for now[0] in 1, 120, 121:
            advance(1)
    assert capsys.readouterr().err.splitlines()[:-1] == ["Training: 20% done, about 8 min left"]
