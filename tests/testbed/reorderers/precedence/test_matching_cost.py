import pytest

from kmr.sentence import Sentence
from kmr.testbed.reorderers.precedence.rule import Condition
from kmr.testbed.reorderers.rule_files import parse_reorderer, rule_warnings


@pytest.mark.parametrize("rule", ["{}|NNG _ swap 3", "!{} _ keep 4", "_ [{} verb] swap 5"])
def test_a_word_is_tried_only_against_the_rules_that_name_it(monkeypatch, rule):
    tried, holds = [], Condition.holds
    monkeypatch.setattr(Condition, "holds", lambda *both: tried.append(1) or holds(*both))
    words = [chr(0xB000 + n) for n in range(100)]
    reorderer = parse_reorderer("\n".join(map(rule.format, words)))
    rule_warnings(reorderer, [Sentence.parse(f"{word}|NNG 을|JKO 보|VV") for word in words])
    assert 0 < len(tried) < 5 * len(words)
