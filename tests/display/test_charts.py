from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from bs4 import BeautifulSoup

from kmr import display
from kmr.display import Origin, charts, checking, say, setup, table
from kmr.display.font import HANGUL
from kmr.errors import KmrError

RESULTS = pd.DataFrame(
    {
        "system": ["thesis", "base"] * 2,
        "distortion": [0, 0, 6, 6],
        "bleu": [21.25, 20.0, 22.5, 22.0],
        "ci_low": [20.0, 19.0, 21.0, 21.0],
        "ci_high": [22.0, 21.0, 23.0, 23.0],
        "gain": [1.25, np.nan, -0.5, np.nan],
        "gain_low": [0.5, np.nan, -1.0, np.nan],
        "gain_high": [2.0, np.nan, 0.25, np.nan],
    }
)
OURS = Origin.BENCHMARK


def shown(chart):
    setup()
    return chart._repr_mimebundle_(None, None)


def texts(chart):
    return [
        t.text for t in ElementTree.fromstring(shown(chart)["image/svg+xml"]).iterfind(".//{*}text")
    ]


@pytest.mark.parametrize(
    ("make", "expected"),
    [
        (lambda: charts.bleu_chart(RESULTS, OURS), "21.25"),
        (lambda: charts.gain_chart(RESULTS, OURS), "-0.50"),
        (lambda: charts.bars(RESULTS, OURS, "T", "system", "bleu", "distortion"), "22.5"),
        (lambda: charts.line(RESULTS, OURS, "T", "distortion", "bleu", "system"), "thesis"),
        (lambda: charts.scatter(RESULTS, OURS, "T", "bleu", "ci_low", "system"), "base"),
        (lambda: charts.histogram([1.5, 2.25], OURS, "T", "length"), "length"),
    ],
)
def test_each_chart_shows_its_values_and_its_source(make, expected):
    assert {expected, str(OURS)} <= set(texts(make()))


def test_rows_keep_the_order_of_the_frame():
    labels = texts(charts.bleu_chart(RESULTS, OURS))
    assert labels.index("thesis") < labels.index("base")


def test_values_stand_in_a_column_with_their_intervals():
    svg = ElementTree.fromstring(shown(charts.gain_chart(RESULTS, OURS))["image/svg+xml"])
    across = {t.text: t.get("transform").partition(",")[0] for t in svg.iterfind(".//{*}text")}
    assert across["+1.25"] == across["-0.50"]
    assert across["+0.50 to +2.00"] == across["-1.00 to +0.25"] != across["+1.25"]


def test_rows_with_limits_of_their_own_name_them_and_need_no_legend():
    fair = RESULTS.assign(system=["thesis", "base", "tree", "best"])
    written = texts(charts.gain_chart(fair, OURS))
    assert {"+0.50 to +2.00, limit 0", "-1.00 to +0.25, limit 6"} <= set(written)
    assert "distortion limit" not in written
    assert "limit 6" in texts(charts.gain_chart(fair, OURS, width=260))


def test_a_relative_gain_is_a_share_of_the_baseline():
    rows = RESULTS.assign(bleu=RESULTS.gain + 5)
    assert {"+25.0", "-10.0"} <= set(texts(charts.gain_chart(rows, OURS, relative=True)))


def test_shared_axes_have_the_same_ticks_and_name_the_rows_once():
    small = charts.gain_chart(RESULTS, OURS)
    large = charts.gain_chart(RESULTS.assign(gain_high=RESULTS.gain_high * 50), OURS)
    together = texts(charts.beside(small, large, shared=True))
    assert (together.count("100"), together.count("thesis")) == (2, 1)
    apart = texts(charts.beside(small, large))
    assert (apart.count("100"), apart.count("thesis")) == (1, 2)


def test_a_system_keeps_its_colour_whatever_stands_beside_it():
    def colours(chart):
        svg = ElementTree.fromstring(shown(chart)["image/svg+xml"])
        return {path.get("fill") for path in svg.iterfind(".//{*}path")}

    (own,) = display.system_colours(["thesis"]).range
    rows = RESULTS.query("system == 'thesis'")
    for frame in rows, display.described(rows):
        assert own in colours(charts.line(frame, OURS, "T", "distortion", "bleu", "system"))
        assert own in colours(charts.gain_chart(frame.head(1).drop(columns="distortion"), OURS))
    assert own not in colours(charts.gain_chart(rows.head(1).assign(system="tree"), OURS))
    tree, at_two_limits = (
        charts.gain_chart(rows.assign(system=n), OURS) for n in ("tree", "thesis")
    )
    assert own in colours(at_two_limits) and "#0072B2" not in colours(at_two_limits)
    assert own in colours(charts.beside(tree, at_two_limits, shared=True))
    mixed = display.system_colours(["mine", "yours", "thesis", "base"]).range
    assert mixed[2] == own and len(set(mixed)) == 4


def test_hangul_labels_are_outlines_and_markup_is_text():
    frame = pd.DataFrame({"kind": ["조사", "어미", "<script>&"], "n [a.b]": [9, 5, 1]})
    chart = charts.bars(frame, Origin.THESIS, "Tags", "kind", "n [a.b]")
    assert 'aria-label="조사"' in shown(chart)["image/svg+xml"]
    assert not HANGUL.search("".join(texts(chart)))
    assert {"<script>&", "9"} <= set(texts(chart))


def test_the_digest_ignores_rounding_noise_and_nothing_larger():
    first, noisy, changed = (
        shown(charts.bleu_chart(RESULTS.assign(ci_low=RESULTS.ci_low + [step, 0, 0, 0]), OURS))  # noqa: RUF005
        for step in (0, 1e-13, 1e-4)
    )
    assert first == noisy
    assert first["text/plain"] != changed["text/plain"]


def test_a_histogram_is_counted_first():
    values = np.random.default_rng(0).integers(0, 100, 50_000)
    chart = charts.histogram(values, OURS, "Lengths", "length")
    assert chart.data["count"].tolist() == np.bincount(values // 4).tolist()
    assert len(shown(chart)["image/svg+xml"]) < 15_000


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: charts.bleu_chart(RESULTS, "ours"), "give a source"),
        (lambda: table(RESULTS, None, "T"), "give a source"),
        (lambda: charts.bars(RESULTS, OURS, "T", "system", "chrf"), "no column 'chrf'"),
        (lambda: charts.bars(RESULTS, OURS, "T", "system", "bleu"), "same system"),
        (lambda: charts.histogram([], OURS, "T", "length"), "at least one value"),
    ],
)
def test_mistakes_are_named(make, message):
    with pytest.raises(KmrError, match=message):
        make()


def test_a_table_is_complete_and_escaped():
    frame = pd.DataFrame({"<b>": ["<script>$1 & $2</script>"] * 500, "n": range(1000, 1500)})
    bundle = table(frame, Origin.PHRASEBOOK, "<i>")._repr_mimebundle_()
    page = BeautifulSoup(bundle["text/html"], "html.parser")
    assert not page.find_all(["script", "i"])
    assert [cell.text for cell in page.find_all("td")[-2:]] == [frame["<b>"][0], "1,499"]
    assert len(bundle["text/plain"].splitlines()) == 503


def test_quoted_and_computed_columns_are_marked_apart():
    frame = pd.DataFrame({"theirs": [0.5], "ours": [np.nan]}, index=pd.Index(["EC"], name="tag"))
    both = table(frame, {"theirs": Origin.THESIS, "ours": OURS}, "Kept", {"theirs": ".0%"})
    assert repr(both).splitlines()[1:] == [
        f"{Origin.THESIS}; {OURS}",
        "tag | theirs ○ | ours ■",
        "EC | 50% | ",
    ]


def test_indented_prose_is_not_a_code_block():
    assert say("\n    One\n    two\n")._repr_mimebundle_()["text/markdown"] == "One\ntwo"


def test_a_check_explains_an_answer_that_raises(capsys):
    with checking(None):
        len(None)
    assert capsys.readouterr().out.startswith("Not yet. Your answer led to a TypeError")


def test_the_earlier_name_of_origin_still_works():
    assert display.Source is Origin
