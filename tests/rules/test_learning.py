import pytest
from hypothesis import given
from hypothesis import strategies as st

from kmr.align.order import crossings, order_scores
from kmr.align.pharaoh import parse_links
from kmr.experiment.study import Study
from kmr.reorder.by_rules import RuleReorderer
from kmr.rules.effects import crossings_removed
from kmr.rules.gain import rules_by_gain
from kmr.rules.induction import induce_rules
from kmr.rules.retention import LinkedPair, Verdict, suggestions
from kmr.sentence import Sentence


def linked(korean, english, korean_chose, english_chose=None):
    one, other = (
        parse_links(korean_chose),
        parse_links(korean_chose if english_chose is None else english_chose),
    )
    return LinkedPair(Sentence.parse(korean), english.split(), one, other, sorted({*one, *other}))


@pytest.mark.parametrize(
    ("korean_chose", "english_chose", "verdict", "english"),
    [
        ("1-1", "1-1", Verdict.AGREED, "to"),
        ("1-1", "", Verdict.ONE_SIDED, "to"),
        ("", "1-1", Verdict.ONE_SIDED, "to"),
        ("", "", Verdict.UNLINKED, "NULL"),
        ("1-2", "1-2", Verdict.IMPLAUSIBLE, "school"),
        ("1-3", "1-3", Verdict.IMPLAUSIBLE, ","),
        ("1-1", "1-4", Verdict.DISAGREED, "to"),
    ],
)
def test_the_plausibility_filter_and_direction_agreement(
    korean_chose, english_chose, verdict, english
):
    (found,) = suggestions(
        linked("학교|NNG 에|JKB", "go to school , and", korean_chose, english_chose)
    )
    assert (found.verdict, found.english) == (verdict, english)


def test_induction_merges_filters_and_labels():
    at = linked("자|VV 고|EC 집|NNG 에|JKB", "sleep and at home", "0-0 1-1 2-3 3-2")
    silent = linked("전|NNG 에|JKB", "before", "0-0")
    rare = linked("길|NNG 에|JKB", "on roads", "0-1 1-0")
    rules = induce_rules([at] * 10 + [silent] * 5 + [rare] * 4)
    found = {(r.form, r.english): (r.movement, r.count) for r in rules}
    assert found == {
        ("고", "and"): ("UNM", 10),
        ("에", "at"): ("SPN", 10),
        ("에", "NULL"): ("DEL", 5),  # exactly half of the commonest stays; "on" does not
    }
    assert "MM1(전)" in str(rules[-1])


def test_a_context_keeps_only_what_its_occurrences_share():
    pairs = [linked(f"{noun}|NNG 으로|JKB", "by x", "0-1 1-0") for noun in "차배말"]
    (rule,) = induce_rules(pairs)
    edges = "MM2(NULL),PM2(NULL),PM1(NNG),MP1(NULL),PP1(NULL),MP2(NULL),PP2(NULL)"
    assert str(rule) == f"로 → E({edges},ST(S),SP(NULL))%SPN"


@given(st.permutations(range(7)), st.integers(0, 6), st.integers(0, 2), st.integers(0, 7))
def test_crossings_removed_equals_a_recount(targets, first, extra, place):
    last = min(first + extra, 6)
    unit = targets[first : last + 1]
    if first <= place <= last:
        place = first
    moved = (
        [t for t in targets[:place] if t not in unit]
        + unit
        + [t for t in targets[place:] if t not in unit]
    )
    expected = crossings(enumerate(targets)) - crossings(enumerate(moved))
    assert crossings_removed(targets, first, last, place) == expected


def learn(pairs):
    return rules_by_gain([pair.korean for pair in pairs], [pair.links for pair in pairs])


def test_gain_finds_a_rule_its_exception_and_a_unit():
    to = linked("새|MM 집|NNG 에|JKB", "to new houses", "0-1 1-2 2-0")
    ago = linked("하루|NNG 전|NNG 에|JKB", "days long ago", "0-0 1-1 2-2")
    want = linked(
        "나|NP 는|JX 밥|NNG 먹|VV 고|EC 싶|VX", "I want to rice eat", "0-0 2-3 3-4 4-2 5-1"
    )
    rules = learn([to] * 200 + [ago] * 60 + [want] * 60)
    reorderer = RuleReorderer(rules)
    assert "에 → E()%SPN" in map(str, rules)
    assert str(reorderer.reorder(ago.korean)) == str(ago.korean)
    assert str(reorderer.reorder(want.korean)) == "나|NP 고|EC 싶|VX 밥|NNG 먹|VV"


def test_gain_rejects_a_rule_that_the_held_out_half_does_not_support():
    helps = linked("새|MM 집|NNG 에|JKB", "to new houses", "0-1 1-2 2-0")
    hurts = linked("새|MM 집|NNG 에|JKB", "new houses in", "0-0 1-1 2-2")
    assert list(map(str, learn([helps, helps] * 50))) == ["에 → E()%SPN"]
    assert learn([helps, hurts] * 50) == ()


def test_gain_improves_the_order_of_unseen_sentences():
    study = Study.of("phrasebook")
    korean, links = study.train.korean, study.links
    reorderer = RuleReorderer(rules_by_gain(korean[200:], links[200:]))
    after = [reorderer.reorder(s).carry(each) for s, each in zip(korean[:200], links, strict=False)]
    assert order_scores(after).kendall_tau > order_scores(links[:200]).kendall_tau + 0.02
