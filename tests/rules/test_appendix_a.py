"""Every rule of Appendix A wins somewhere on our tagger's output, or the table says why not."""

import csv

import pytest

from kmr._support.resources import DATA
from kmr.analysis.korean import tag_lines
from kmr.reorder.by_rules import RuleReorderer
from kmr.sentence import Sentence

THESIS = RuleReorderer()
TABLE = (DATA / "thesis/appendix-a-examples.tsv").read_text("utf-8").splitlines()
ROWS = list(csv.DictReader(TABLE, delimiter="\t", quoting=csv.QUOTE_NONE))
EXCUSED = [row for row in ROWS if row["why_not"]]


def test_the_table_has_every_rule():
    assert [(row["tag"], row["rule"]) for row in ROWS] == [(r.tag, str(r)) for r in THESIS.rules]


def test_from_raw_text_a_rule_fires_unless_the_table_says_why_not():
    silent = []
    for row, sentence in zip(ROWS, tag_lines(row["korean"] for row in ROWS), strict=True):
        won = [(sentence[m.position].tag, m.reason) for m in THESIS.reorder(sentence).moves]
        if (row["tag"], row["rule"]) not in won:
            silent.append(row)
    assert silent == EXCUSED


@pytest.mark.parametrize("row", EXCUSED, ids=lambda row: str(ROWS.index(row)))
def test_the_other_rules_win_on_the_analysis_that_they_were_written_for(row):
    winners = [rules[0] for _, _, rules in THESIS.winners(Sentence.parse(row["fires_on"]))]
    assert (row["tag"], row["rule"]) in [(rule.tag, str(rule)) for rule in winners]


def test_the_docs_give_these_counts(request):
    page = " ".join((request.config.rootpath / "docs/rules.md").read_text("utf-8").split())
    assert f"{len(ROWS) - len(EXCUSED)} rules win on their sentence" in page
    assert f"The other {len(EXCUSED)} need" in page
