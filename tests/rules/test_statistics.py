from kmr.reorder.by_rules import RuleReorderer
from kmr.reorder.statistics import coverage, rule_effects, unmatched
from kmr.rules.notation import parse_rules, thesis_rules
from kmr.rules.retention import LinkedPair
from kmr.rules.statistics import movement_summary, retention, verdicts
from kmr.sentence import Sentence
from kmr.testbed.reports import quoted

SENTENCE = Sentence.parse("나|NP 는|JX 학교|NNG 에|JKB 가|VV 면|EC")
LINKS = [(0, 1), (2, 4), (3, 3), (4, 2), (5, 0)]  # if I go to school
REORDERER = RuleReorderer(parse_rules("에 → E()%SPN\n면 → E()%DEL"))


def test_coverage_and_what_is_unmatched():
    found = coverage([REORDERER.reorder(SENTENCE)])
    assert (found["matched"], found["functional"], found["percent_of_all"]) == (2, 3, 100 / 3)
    assert unmatched([REORDERER.reorder(SENTENCE)]).values.tolist() == [["는", "JX", 1]]


def test_each_rules_own_effect():
    effects = rule_effects(REORDERER, [SENTENCE], [LINKS]).set_index("movement")
    assert effects.crossings_removed.to_dict() == {"SPN": 1, "DEL": 0}
    assert effects.words_lost.to_dict() == {"SPN": 0, "DEL": 1}


def test_an_endings_link_to_the_full_stop_is_not_held_against_its_rule():
    sentence = Sentence.parse("가|VV 자|EF .|SF")
    reorderer = RuleReorderer(parse_rules("자 → E()%SCI"))
    effects = rule_effects(reorderer, [sentence], [[(0, 0), (1, 1), (2, 1)]])
    assert effects[["wins", "worse", "crossings_removed"]].values.tolist() == [[1, 0, 0]]


def test_retention_counts_an_unlinked_morpheme_as_used_but_not_as_translated():
    links = [(3, 4), (5, 0)]
    pair = LinkedPair(SENTENCE, ["if", "I", "go", "to", "school"], links, links, links)
    table = retention(verdicts([pair])).set_index("tag")
    assert table.used.to_dict() == {"EC": 1, "JKB": 0, "JX": 1, "total": 2}
    assert table.translated.to_dict() == {"EC": 1, "JKB": 0, "JX": 0, "total": 1}
    assert (table.percent["total"], table.percent_translated["total"]) == (200 / 3, 100 / 3)


def test_table_14_is_recomputed_from_appendix_a():
    summary = movement_summary(thesis_rules()).set_index("movement")
    assert (summary.tags["SPN"], summary.tags["NCI"]) == ("JKB, JKC, JX", "EC, JX")
    assert summary.morphemes["SPV"] == "ㄴ지, ㄹ지, 러, 려는, 만, 은데, 지"


def test_the_quoted_tables_add_up_to_their_printed_totals():
    for name in ("table-02-corpus", "table-06-retention"):
        counts = quoted(name).select_dtypes("int")
        assert counts.iloc[:-1].sum().equals(counts.iloc[-1])
