import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kmr.align.alignment import Alignment
from kmr.display import diagram, grid, growth, interlinear, reading, side_by_side
from kmr.display.font import HANGUL
from kmr.display.glosses import CREDIT
from kmr.display.palette import BLUE, MOVEMENTS, VERMILION
from kmr.errors import KmrError
from kmr.reorder.by_rules import RuleReorderer
from kmr.reorder.reordering import Reordering
from kmr.rules.notation import parse_rule, thesis_rules
from kmr.rules.rule import Movement
from kmr.sentence import Morpheme, Sentence
from kmr.testbed.reorderers.tree.spans import SpanTree

README_PICTURE = Path(__file__).parents[2] / "docs/images/ho-chi-minh.svg"
SCHOOL = Sentence.parse("나|NP 는|JX 학교|NNG 에|JKB 가|VV")
HOSTILE = "<script>alert(1)</script>&\"'"


def shapes(svg, name):
    return ElementTree.fromstring(svg).findall(f".//{{*}}{name}")


def words(svg):
    """What a reader sees: the text, and the Hangul that was drawn as outlines."""
    outlined = [group.get("aria-label") for group in shapes(svg, "g") if group.get("aria-label")]
    return [text.text for text in shapes(svg, "text")] + outlined


def drawables(sentence):
    order = tuple(reversed(range(len(sentence))))
    english = [morpheme.form for morpheme in sentence]
    return [
        sentence,
        Reordering(sentence, order),
        Alignment(sentence.tokens(), english, list(enumerate(order))),
        SpanTree.of(sentence, order),
    ]


@pytest.mark.parametrize("value", [*drawables(SCHOOL), parse_rule("학교|NNG → E()%UNM")], ids=type)
def test_each_value_draws_itself_glossed_and_without_needing_a_font(value):
    bundle = value._repr_mimebundle_()
    svg = bundle["image/svg+xml"]
    for expected in ("학교", "hakgyo", "school", "NNG", CREDIT):
        assert expected in " ".join(words(svg))
    assert "학교" in bundle["text/plain"]
    assert not any(HANGUL.search(text.text) for text in shapes(svg, "text"))
    school = next(group for group in shapes(svg, "g") if "학교" in group.get("aria-label", ""))
    assert len(school.find("{*}path").get("d")) > 100
    assert "href" not in svg, "a sanitiser would strip it"


@pytest.mark.parametrize("form", [HOSTILE, f"학{HOSTILE}"])
def test_markup_in_a_sentence_stays_text(form):
    for value in drawables(Sentence([Morpheme(form, "SW")])):
        svg = value._repr_mimebundle_()["image/svg+xml"]
        assert form in words(svg)
        assert not shapes(svg, "script")
    assert HOSTILE in words(interlinear(SCHOOL, title=HOSTILE).svg())


@settings(max_examples=40)
@given(
    st.lists(st.builds(Morpheme, st.text(min_size=1), st.sampled_from(["NNG", "JX"])), max_size=4)
)
def test_any_sentence_gives_well_formed_svg(morphemes):
    for value in drawables(Sentence(morphemes)):
        assert words(value._repr_mimebundle_()["image/svg+xml"])


def test_arrows_take_their_movements_colour_and_deletions_are_struck_out():
    svg = diagram(RuleReorderer().reorder(SCHOOL)).svg()
    thick = [
        path.get("stroke") for path in shapes(svg, "path") if path.get("stroke-width") == "2.2"
    ]
    assert thick == [MOVEMENTS["SPN"]]
    assert (words(svg).count("는"), words(svg).count("에")) == (1, 2)
    assert sum(bool(box.get("stroke-dasharray")) for box in shapes(svg, "rect")) == 1
    assert "DEL: deleted" in words(svg)
    assert len({MOVEMENTS[movement] for movement in Movement}) == 7


def test_a_result_may_fuse_and_insert_tokens():
    @dataclass(frozen=True)
    class Rewritten(Reordering):
        @property
        def result(self):
            return Sentence.parse("the|SL 나|NP 는|JX 학교에|NNG 가|VV")

    svg = diagram(Rewritten(SCHOOL, (0, 1, 2, 3, 4))).svg()
    ends = [path.get("d").split()[-2] for path in shapes(svg, "path") if "C" in path.get("d")]
    assert (len(ends), len(set(ends))) == (5, 4)
    assert words(svg).count("new") == 1


def test_a_grid_marks_the_right_cells():
    alignment = Alignment(["학교|NNG", "에|JKB"], ["to", "school"], [(0, 1), (1, 0)])
    svg = grid(alignment, highlight=[(1, 0)]).svg()
    (square,) = (box for box in shapes(svg, "rect") if box.get("fill") == BLUE)
    (disc,) = (disc for disc in shapes(svg, "circle") if disc.get("fill") == VERMILION)
    assert float(disc.get("cx")) < float(square.get("x"))
    assert float(disc.get("cy")) > float(square.get("y")) + float(square.get("height"))
    with pytest.raises(KmrError, match="past the end"):
        grid(alignment, highlight=[(2, 0)])


def test_growth_has_a_grid_for_each_step():
    figure = growth(
        ["집|NNG", "에|JKB"], ["to", "the", "house"], [(0, 1), (1, 0)], [(0, 1), (0, 2)]
    )
    assert {"1. intersect", "2. grow", "3. diag"} <= set(words(figure.svg()))


def test_long_rows_wrap():
    one = interlinear(SCHOOL)
    assert side_by_side(*[one] * 9).width <= 860 >= interlinear(SCHOOL * 20).width


@pytest.mark.parametrize("how", ["by rules", "reversed", "shuffled in places"])
def test_a_diagram_of_59_morphemes_fits_the_page_and_numbers_show_the_order(how):
    sentence = Sentence((SCHOOL * 12)[:59])
    reordering = {
        "by rules": RuleReorderer().reorder(sentence),
        "reversed": Reordering(sentence, tuple(range(58, -1, -1))),
        "shuffled in places": Reordering(sentence, (1, 0, *range(40, 1, -1), *range(41, 59))),
    }[how]
    figure = diagram(reordering)
    assert figure.width <= 1.15 * 860
    numbers = [int(word) for word in words(figure.svg()) if word.isdigit()]
    second_sightings = [n for at, n in enumerate(numbers) if n in numbers[:at]]
    assert set(numbers) == set(range(59))
    assert tuple(second_sightings) == reordering.order


def test_a_reading_mentions_every_condition():
    rule = parse_rule("에|JKB → E(MM2(NULL),MM1(집),PM1(NNG),PP1(VA),ST(Q),SP(1))%SCI")
    assert reading(rule) == (
        "For 에 e “to / at”: if nothing comes two places before it and 집 jip “house” comes just "
        "before it and an adjective comes just after it and the sentence is a question and the "
        "subject is I or we, move it to the front of its clause."
    )
    assert all(reading(rule).startswith(f"For {rule.form}") for rule in thesis_rules())


def test_drawing_a_sentence_loads_no_heavy_library():
    code = (
        "import sys; from kmr.sentence import Sentence; Sentence.parse('a|SL')._repr_mimebundle_();"
        "print({'altair', 'kiwipiepy', 'matplotlib', 'numba', 'pandas'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_the_readme_picture_is_current(examples):
    example = examples[0]
    reordering = RuleReorderer().reorder(Sentence.parse(example["tagged"]))
    svg = diagram(reordering, example["english"], example["korean"]).svg() + "\n"
    if os.environ.get("KMR_REDRAW"):
        README_PICTURE.write_text(svg, "utf-8")
    assert README_PICTURE.read_text("utf-8") == svg, "run this test with KMR_REDRAW=1 to redraw it"
