import pytest

from kmr.display.playground import Playground, edited
from kmr.rules.notation import parse_rules, thesis_rules
from kmr.testbed.studies.study import Study


def test_an_edit_replaces_only_the_rule_with_its_morpheme_and_context():
    edits = parse_rules("가|JKS → E()%UNM\n에 → E(PM1(NNG),MM1(전))%SPN\n에 → E(ST(Q))%DEL")
    rules = edited(thesis_rules(), edits)
    gone = {(rule.tag, str(rule)) for rule in set(thesis_rules()) - set(rules)}
    assert gone == {("JKS", "가 → E()%DEL"), ("JKB", "에 → E(MM1(전),PM1(NNG))%DEL")}
    assert set(edits) <= set(rules)


@pytest.fixture(scope="module")
def playground():
    return Playground(Study.of("phrasebook"))


def test_the_controls_change_the_order_and_mistakes_are_explained(playground):
    assert str(playground.outcome().reordering).startswith("면|EC 비|NNG")
    playground.switches["CI"].value = False
    assert str(playground.outcome().reordering).startswith("비|NNG")
    assert "CI is switched off" in playground.view.value

    playground.sentence.value = "<script>학교</script> & 집에"
    assert "&lt;" in playground.view.value and "<script" not in playground.view.value
    playground.rules.value = "\n에 → E(<b>(x))%SPN"
    assert "Your rules, line 2" in playground.view.value and "<b>" not in playground.view.value
    playground.sentence.value = " "
    assert "type a Korean sentence" in playground.view.value
