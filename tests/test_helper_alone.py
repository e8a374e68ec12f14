"""The thesis's method needs nothing of the testbed."""

import subprocess
import sys
from pathlib import Path

ORACLES = Path(__file__).with_name("oracles")
PROGRAM = """
import sys
import kmr
from kmr.rules.retention import LinkedPair

pairs = []
for one, other in zip(kmr.read_a3(sys.argv[1]), kmr.read_a3(sys.argv[2])):
    korean = kmr.Sentence.parse(" ".join(one.korean))
    links = kmr.symmetrize(one.links, other.links)
    pairs.append(LinkedPair(korean, one.english, one.links, other.links, links))
rules = kmr.induce_rules(pairs, min_count=2)
sentence = kmr.Sentence.parse("학교|NNG 에|JKB 가|VV")
print(kmr.RuleReorderer(rules).reorder(sentence).order)
print([name for name in sys.modules if "testbed" in name])
"""


def test_giza_files_give_rules_that_reorder_with_no_testbed_loaded():
    files = ORACLES / "ko-en.A3.final.gz", ORACLES / "en-ko.A3.final.gz"
    printed = subprocess.check_output([sys.executable, "-c", PROGRAM, *files], text=True)
    assert printed.splitlines() == ["(1, 0, 2)", "[]"]
