from dataclasses import replace

import pytest

from kmr.display import Workbench
from kmr.testbed.studies.study import Study
from kmr.testbed.workbench import START, order_score

MARKUP = '"><script>alert(1)</script>'


@pytest.fixture
def bench(monkeypatch):
    """The phrasebook's links, under English and a name that are full of markup."""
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
