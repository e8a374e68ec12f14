"""Fail softening (section 5.2): where no tree covers a sentence, a few smaller ones do."""

from collections.abc import Collection

from kmr.testbed.english_korean._lists import listed
from kmr.testbed.related.choi.chart import Chart, Tree

VIRTUAL = "Softened"  # the paper's virtual sentence tag
# The edges that can be translated alone, the preferred first. Any word will do as a last resort.
EDGES = listed("english", "edges")

Span = tuple[int, int]


def cover(spans: Collection[Span], length: int) -> list[Span]:
    """Scan from each end, always taking the longest edge. The smaller set wins; on a tie, the left.

    A single word is always an edge, so neither scan can fail.

    >>> cover({(0, 2), (1, 4)}, 4)  # from the left it takes three: 0-2, 2-3 and 3-4
    [(0, 1), (1, 4)]
    """
    mirrored = {(length - end, length - start) for start, end in spans}
    backwards = [(length - end, length - start) for start, end in _scan(mirrored, length)]
    return min(_scan(spans, length), backwards[::-1], key=len)


def soften(chart: Chart) -> Tree:
    """The edges that cover the chart's words, in English order, under one virtual tag."""
    edges = {span: tree for span in chart.best if (tree := _edge(chart, span))}
    return _joined(chart, cover(edges, len(chart.words)))


def word_by_word(chart: Chart) -> Tree:
    """What is left without fail softening: each word alone, in English order."""
    return _joined(chart, [(at, at + 1) for at in range(len(chart.words))])


def _joined(chart: Chart, spans: list[Span]) -> Tree:
    trees = [_edge(chart, span) or next(iter(chart.best[span].values())) for span in spans]
    return Tree(VIRTUAL, sum(tree.score for tree in trees), parts=tuple(trees))


def _scan(spans: Collection[Span], length: int) -> list[Span]:
    chosen, start = [], 0
    while start < length:
        end = max((end for first, end in spans if first == start), default=start + 1)
        chosen.append((start, end))
        start = end
    return chosen


def _edge(chart: Chart, span: Span) -> Tree | None:
    trees = [chart.best[span][category] for category in EDGES if category in chart.best[span]]
    return max(trees, key=lambda tree: tree.score, default=None)
