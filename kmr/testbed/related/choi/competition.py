"""Competitive learning (section 4): of two rival subtrees, the better one's rules gain weight.

In the paper, linguists say which is better. Here the links do: the better tree is the one whose
order has more pairs of words standing as their translations do in the Korean.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import combinations

from kmr.align.order import target_positions
from kmr.sentence import Links, Sentence
from kmr.testbed.english_korean.lemmas import lemma
from kmr.testbed.related.choi.chart import Chart, Tree
from kmr.testbed.related.choi.grammar import Grammar
from kmr.testbed.related.choi.parser import ROOT, Parser

ALPHA = 1  # in hundredths: the paper's 0.01
MARGIN = 60  # two trees compete only if their scores are this close

Places = Sequence[float | None]  # where each English word's translation stands


def compete(parser: Parser, pairs: Iterable[tuple[Sentence, Links]]) -> Parser:
    """The parser with its weights learned, from English sentences and links (English first)."""
    parser = replace(parser, grammar=Grammar(parser.grammar.lines()))
    for sentence, links in pairs:
        sure = [(en, ko) for en, ko in links if _has_content(*sentence[en])]
        places = target_positions(len(sentence), sure)
        for chart in parser.charts(sentence):
            for first, second in rivals(chart):
                judge(parser.grammar, first, second, places)
    return parser


def rivals(chart: Chart) -> Iterator[tuple[Tree, Tree]]:
    """Each node of the best parse that has a runner-up of its category over the same words."""
    parse = chart.whole(ROOT)
    used = {id(node) for node in parse.nodes()} if parse else set()
    for span, runners_up in chart.rivals.items():
        for category, second in runners_up.items():
            first = chart.best[span][category]
            if id(first) in used and first.score - second.score <= MARGIN:
                yield first, second


def judge(grammar: Grammar, first: Tree, second: Tree, places: Places) -> None:
    """Add ALPHA to the better tree's rules and take it from the other's. A tie changes nothing."""
    lead = agreement(first, places) - agreement(second, places)
    if lead == 0:
        return
    for tree, change in (first, ALPHA), (second, -ALPHA):
        for node in tree.nodes():
            if node.rule:
                grammar.weights[node.rule.number] += change if lead > 0 else -change


def agreement(tree: Tree, places: Places) -> int:
    """The pairs of linked words that the tree puts in Korean order, less those that it does not."""
    linked = [place for at in tree.order() if (place := places[at]) is not None]
    return sum((one < other) - (one > other) for one, other in combinations(linked, 2))


def _has_content(form: str, tag: str) -> bool:
    """The links of a word such as "is" or "the" say little about where it belongs."""
    return tag.startswith(("NN", "VB", "JJ", "RB", "CD", "PRP", "W")) and lemma(form, tag) != "be"
