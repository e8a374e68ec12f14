from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from kmr.align.order import crossings, order_scores
from kmr.align.pharaoh import parse_links
from kmr.reorder.by_rules import RuleReorderer
from kmr.rules.effects import crossings_removed, has_own_word, jumps_removed, try_movements
from kmr.rules.induction import feature_sets, induce_rules
from kmr.rules.retention import LinkedPair, Verdict, stray_links, suggestions
from kmr.sentence import Sentence
from kmr.testbed.reorderers.gain import rules_by_gain
from kmr.testbed.studies.study import Study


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


GO = "가|VV 자|EF .|SF"


@pytest.mark.parametrize(
    ("korean", "links", "stray"),
    [
        (GO, "0-0 1-1 2-1", "1-1"),
        (GO, "0-1 2-1", ""),  # a content morpheme's link is left alone
        (GO, "0-0 1-1", ""),  # no Korean mark has the full stop, so the ending may mean it
        ("가|VV 니|EF ?|SF", "0-1 1-0 1-2 2-0 2-2", "1-2"),  # do go ?
        ("가|VV 고|EC ,|SP", "0-0 1-1 2-1", ""),
        (f"{GO} {GO}", "0-0 1-1 2-1 3-2 4-3 5-3", "1-1 4-3"),
    ],
)
def test_a_stray_link_joins_an_ending_to_the_word_of_a_final_mark(korean, links, stray):
    assert stray_links(Sentence.parse(korean), parse_links(links)) == parse_links(stray)


def test_a_stray_link_is_null_by_default_and_implausible_as_printed():
    pair = linked(GO, "go .", "0-0 1-1 2-1", "0-0 2-1")
    assert [found.verdict for found in suggestions(pair)] == [Verdict.UNLINKED]
    assert [found.verdict for found in suggestions(pair, as_printed=True)] == [Verdict.IMPLAUSIBLE]
    assert [(rule.form, rule.movement) for rule in induce_rules([pair] * 3)] == [("자", "DEL")]
    assert induce_rules([pair] * 3, as_printed=True) == ()
    assert [found.english for found in feature_sets([pair])] == ["NULL"]


def test_a_word_that_a_stray_link_kept_out_of_the_symmetrisation_is_used():
    korean_chose, english_chose = parse_links("0-2 1-3 2-3"), parse_links("0-2 1-0 2-3")
    english = ["shall", "we", "go", "."]
    pair = LinkedPair(Sentence.parse(GO), english, korean_chose, english_chose, korean_chose)
    assert list(suggestions(pair)) == [(1, Verdict.ONE_SIDED, "shall", 0)]
    # Without a stray link, the symmetrisation has the last word.
    (found,) = suggestions(pair._replace(links=parse_links("0-2 2-3")))
    assert found.verdict == Verdict.UNLINKED


def test_feature_sets_stay_within_each_sentence_of_a_line():
    pair = linked("네|IC .|SF 집|NNG 으로|JKB", "yes . to homes", "0-0 1-1 2-3 3-2")
    (found,) = feature_sets([pair])
    assert (str(found.morpheme), found.english, found.movement) == ("로|JKB", "to", "SPN")
    assert " ".join(map(str, found.features[:4])) == "MM2(NULL) PM2(NULL) MM1(집) PM1(NNG)"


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


@pytest.mark.parametrize(("cars", "in_context"), [(9, True), (8, False)])
def test_a_feature_joins_a_context_when_over_four_fifths_have_it(cars, in_context):
    nouns = "차" * cars + "배" * (10 - cars)
    (rule,) = induce_rules(linked(f"{noun}|NNG 로|JKB", "by x", "0-1 1-0") for noun in nouns)
    assert ("MM1(차)" in str(rule)) is in_context


def test_translations_that_give_one_rule_share_it_and_rare_ones_give_none():
    by, with_ = (linked("차|NNG 로|JKB", f"{word} x", "0-1 1-0") for word in ("by", "with"))
    (rule,) = induce_rules([by] * 3 + [with_] * 4)
    assert (rule.english, rule.count) == ("with/by", 7)
    assert induce_rules([by] * 2) == ()


def test_induction_takes_the_movement_that_removes_most_crossings_and_then_the_shortest():
    korean = "나|NP 는|JX 집|NNG 에|JKB"
    far = linked(korean, "at I home", "0-1 2-2 3-0")
    near = linked(korean, "x at home", "2-2 3-1")
    for pair, movement in (far, "SCI"), (near, "SPN"):
        assert induce_rules([pair] * 3)[0].movement == movement
    assert try_movements(far.korean, [1, None, 2, 0], 3)["SCI"] == (2, 3)


def test_a_word_that_a_content_morpheme_shares_is_not_a_particles_own():
    sentence = Sentence.parse("집|NNG 에|JKB 는|JX 만|JX")
    assert has_own_word(sentence, [(0, 1), (1, 0), (2, 1)]) == [False, True, False, False]


def breaks(ranks):
    linked_ranks = [rank for rank in ranks if rank is not None]
    ends = [-1, *linked_ranks, max(linked_ranks, default=-1) + 1]
    return sum(after - before not in (0, 1) for before, after in pairwise(ends))


@given(st.permutations([0, 1, 1, 2, 3, None, None]), st.sets(st.integers(0, 7), min_size=3))
def test_jumps_removed_equals_a_recount(ranks, cuts):
    start, middle, stop = sorted(cuts)[:3]
    swapped = ranks[:start] + ranks[middle:stop] + ranks[start:middle] + ranks[stop:]
    expected = breaks(ranks) - breaks(swapped)
    assert jumps_removed(ranks, middle, stop - 1, start) == expected
    assert jumps_removed(ranks, start, middle - 1, stop) == expected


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


def test_morphemes_with_one_english_word_do_not_cross():
    assert crossings_removed([1, 1], 1, 1, 0) == 0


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


TO = linked("집|NNG 에|JKB", "to houses", "0-1 1-0")
IN = linked("집|NNG 에|JKB", "houses in", "0-0 1-1")


def test_a_gain_counts_crossings_and_breaks_between_neighbours():
    (rule,) = learn([TO] * 20)
    assert (rule.count, rule.gain) == (20, 20 * (1 + 3))  # one crossing, and all three joints


@pytest.mark.parametrize(("helped", "adopted"), [(30, False), (33, True)])
def test_the_held_out_gain_must_be_two_standard_errors(helped, adopted):
    # Of 50 held-out pairs, 30 against 20 is 1.4 standard errors, and 33 against 17 is 2.4.
    held_out = [TO] * helped + [IN] * (50 - helped)
    assert bool(learn([pair for other in held_out for pair in (TO, other)])) is adopted


def test_gain_needs_enough_cases_and_a_gain_that_grows_with_the_corpus():
    assert (len(learn([TO] * 5)), len(learn([TO] * 6))) == (0, 1)
    silent = linked("집|NNG 은|JX", "houses", "0-0")  # six deletions gain 1.5 on each half
    filler = linked("집|NNG " * 100, "houses", "")
    assert len(learn([silent] * 6 + [filler] * 3)) == 1  # the square root of 312, times 0.08: 1.4
    assert learn([silent] * 6 + [filler] * 4) == ()


@pytest.mark.parametrize(("spoken", "gain"), [(0, 100), (10, 50), (20, None)])
def test_a_lost_word_costs_as_much_as_four_silent_deletions_earn(spoken, gain):
    silent = linked("집|NNG 은|JX", "houses", "0-0")
    speaks = linked("집|NNG 은|JX", "houses too", "0-0 1-1")
    rules = learn([speaks] * 2 * spoken + [silent] * 2 * (100 - spoken))
    assert [(rule.movement, rule.gain) for rule in rules] == ([("DEL", gain)] if gain else [])


def test_a_stray_link_does_not_hold_a_unit_at_the_end_of_the_sentence():
    korean, links = "밥|NNG 먹|VV 고|EC 싶|VX 어|EF .|SF", "0-2 1-1 3-0 5-3"
    clean, stray = (linked(korean, "want eat rice .", links + more) for more in ("", " 4-3"))
    assert learn([stray] * 20) == learn([clean] * 20)
    korean, links = "가|VV ㄹ|ETM 까|EF ?|SF", "0-1 1-0 3-2"
    clean, stray = (linked(korean, "shall go ?", links + more) for more in ("", " 2-2"))
    assert learn([stray] * 20) == learn([clean] * 20)


def test_a_context_seen_only_in_the_held_out_half_is_never_proposed():
    to_school = linked("학교|NNG 에|JKB", "to school", "0-1 1-0")
    assert learn([IN, to_school] * 50) == ()
    assert learn([IN, IN, to_school, to_school] * 25) != ()


def test_a_context_grows_one_feature_at_a_time():
    def pair(noun, verb, moves):
        return linked(f"{noun}|NNG 에|JKB {verb}|VV", "a b c", "0-1 1-0" if moves else "0-0 1-1")

    # No single feature tells the two that move from the two that stay.
    kinds = [pair("집", "가", True), pair("집", "살", False)]
    kinds += [pair("길", "가", False), pair("길", "살", True)]
    rules = learn([kinds[0]] * 80 + [kinds[1]] * 30 + [kinds[2]] * 80 + [kinds[3]] * 30)
    assert max(len(rule.context) for rule in rules) == 2
    orders = [RuleReorderer(rules).reorder(each.korean).order for each in kinds]
    assert orders == [(1, 0, 2), (0, 1, 2), (0, 1, 2), (1, 0, 2)]


def test_a_unit_is_credited_once_and_only_if_it_beats_its_parts():
    korean = "네|IC ,|SP 밥|NNG 먹|VV ㄹ|ETM 수|NNB 있|VV 어|EF .|SF"
    can = linked(korean, "yes , can x x rice eat do .", "0-0 1-1 2-5 3-6 4-2 5-3 6-4 7-7 8-8")
    (rule,) = learn([can] * 20)
    assert (rule.form, rule.count, rule.gain) == ("ㄹ 수 있", 20, 20 * (6 + 3))
    # With 만 unlinked, the unit 에 만 is worth less than moving 에 and deleting 만.
    only = linked("네|IC ,|SP 집|NNG 에|JKB 만|JX", "yes , to houses", "0-0 1-1 2-3 3-2")
    assert {(rule.form, rule.gain) for rule in learn([only] * 20)} == {("에", 80), ("만", 10)}
    singles = rules_by_gain([can.korean] * 20, [can.links] * 20, longest_unit=1)
    assert {len(rule.unit) for rule in singles} == {1}


def test_gain_improves_the_order_of_unseen_sentences():
    study = Study.of("phrasebook")
    korean, links = study.train.korean, study.links
    reorderer = RuleReorderer(rules_by_gain(korean[200:], links[200:]))
    after = [reorderer.reorder(s).carry(each) for s, each in zip(korean[:200], links, strict=False)]
    assert order_scores(after).kendall_tau > order_scores(links[:200]).kendall_tau + 0.02
