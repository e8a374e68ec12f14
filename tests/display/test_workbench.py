from dataclasses import replace

import pytest

from kmr import KmrError
from kmr.display import Origin, Workbench
from kmr.testbed.studies.study import Study
from kmr.testbed.workbench import START, order_score

MARKUP = '"><script>alert(1)</script>'


@pytest.fixture
def bench(monkeypatch, tmp_path):
    """The phrasebook's links, under English and a name that are full of markup."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(order_score, "MORPHEMES", 1500)
    study = Study.of("phrasebook")
    _ = study.links
    study.train.pairs[:] = [
        each._replace(english=each.english + MARKUP) for each in study.train.pairs
    ]
    study.corpus = replace(study.corpus, name=MARKUP)
    return Workbench(START, study)


def html(widget):
    own = widget.value if type(widget).__name__ == "HTML" else ""
    return own + "".join(map(html, getattr(widget, "children", ())))


def test_the_controls_and_the_code_follow_each_other(bench):
    box = bench.widget.children[0].children[0]
    box.value += "\nobject-particle _ swap 7"
    assert bench.rules.endswith("swap 7") and f"{bench.score:.1f}" in html(bench.widget)
    bench.undo()
    assert box.value == START
    box.value = "에|JKB -> E()%SPN"
    assert "such as %SPN" in html(bench.widget)


def test_a_mistake_is_explained_and_stays_in_the_box(bench):
    box = bench.widget.children[0].children[0]
    box.value = mistaken = f"{START}\nobject-partcle _ swap 7"
    assert "line 3" in html(bench.widget) and "did you mean object-particle" in html(bench.widget)
    assert (box.value, bench.rules) == (mistaken, START)
    bench.widget.children[1].children[2].click()
    assert bench.history().empty


def test_the_hint_button_gives_a_clue_and_never_the_rule(bench):
    top = bench.constructions(1, hints=True).iloc[0]
    bench.widget.children[3].children[0].children[0].children[1].click()
    assert bench.clue(top.construction) in html(bench.widget)
    assert top.hint not in html(bench.widget)


def test_the_controls_use_the_course_s_words(bench):
    bench.add("JKO _ swap 7\nparticle _ keep 8\nJKV _ SE keep 3")
    for shown in html(bench.widget), bench.report().rich:
        assert "overridden always" in shown and "fits nowhere" in shown


def test_markup_stays_text(bench):
    tabs = bench.widget.children[3]
    bench.add("JKO _ swap 7\n=<script>|SL _ keep 3")
    tabs.selected_index = 2
    for shown in (html(bench.widget), bench.report().rich, bench.picture().svg()):
        assert "&lt;script&gt;" in shown and "<script" not in shown


def test_a_saved_notebook_gets_a_picture_of_the_ranking(bench):
    bundle = bench._repr_mimebundle_()
    assert "application/vnd.jupyter.widget-view+json" in bundle
    assert bench.constructions().construction[0] in bundle["image/svg+xml"]


def shown(rules, study):
    """A workbench as the end of a cell shows it, and its box."""
    bench = Workbench(rules, study)
    bench._repr_mimebundle_()
    return bench, bench.widget.children[0].children[0]


def test_running_the_cell_again_brings_the_rules_back(bench):
    _, box = shown(START, bench.study)
    box.value = mine = f"{START}\nJKO _ swap 7"
    assert Workbench(START, bench.study).rules == START  # code that shows no controls
    again, box = shown(START, bench.study)
    _, undo, _, save, _, start_again = again.widget.children[1].children
    undo.click()
    assert again.rules == box.value == mine
    start_again.click()
    assert again.rules == START
    undo.click()
    save.click()
    box.value = mistaken = f"{mine}\nJX _ kep 8"
    for start in START, "my.rules":
        assert shown(start, bench.study)[1].value == mistaken


def test_rules_are_applied_even_where_they_cannot_be_kept(bench, tmp_path):
    (tmp_path / ".kmr-drafts").write_text("a file in the folder's place")
    bench, box = shown(START, bench.study)
    box.value += "\nJKO _ swap 7"
    assert bench.rules.endswith("swap 7") and 'role="alert"' in html(bench.widget)


def test_a_mistake_has_its_line_as_typed(bench, tmp_path):
    text = f"\n\n{START}\nJX _ kep 8\nJX _ keep"
    (tmp_path / "typo.rules").write_text(text)
    for read in bench.edit, Workbench, lambda _: Workbench("typo.rules"):
        with pytest.raises(KmrError, match=r"(?s)line 5: .*line 6: "):
            read(text)


@pytest.mark.parametrize("text", ["I go to school.", "😀", "!!!???"])
def test_what_is_not_korean_is_not_drawn(bench, text):
    tabs = bench.widget.children[3]
    tabs.selected_index = 2
    *_, own, picture = tabs.children[2].children
    assert "<img" in picture.value
    own.value = text
    assert "no Korean" in picture.value and "<img" not in picture.value


def test_a_caption_names_the_study_s_corpus(bench):
    assert MARKUP in str(Origin.of(bench.study))
    assert Origin.of(Study.of("phrasebook")) == Origin.PHRASEBOOK
