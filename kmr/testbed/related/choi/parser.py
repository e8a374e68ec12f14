"""The analysis half of FromTo/EK. Its trees give a Korean order, so it is also a reorderer."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from kmr._support.files import write_lines
from kmr._support.text import read_lines
from kmr.errors import KmrError, _placed
from kmr.reorder.reordering import Move, Reordering
from kmr.sentence import Sentence
from kmr.testbed.caching.fingerprints import digest
from kmr.testbed.related.choi.chart import Chart, Tree, Word
from kmr.testbed.related.choi.compounds import units, with_units
from kmr.testbed.related.choi.grammar import Grammar, written_grammar
from kmr.testbed.related.choi.segmentation import PARSER_LEVELS, segment, shorten
from kmr.testbed.related.choi.softening import soften, word_by_word

MODULES = ("compounds", "competition", "segmentation", "softening", "collocations")
ROOT = "Sentence"
LONGEST_PIECE = 35  # parsing is cubic, so a longer piece is cut wherever it must be
_RUN_ON_PIECE = 10  # what a run of over twice LONGEST_PIECE is cut to, as no grammar parses it
_SWITCHED_OFF = "# switched off:"


@dataclass(frozen=True)
class Parser:
    """Parses tagged English. `without` names the `MODULES` that are switched off.

    >>> from kmr.testbed.english_korean.english import tag
    >>> " ".join(word.form for word in Parser().reorder(tag("I did not read the book.")).result)
    'i book read not did .'
    """

    grammar: Grammar = field(default_factory=written_grammar)
    without: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for name in set(self.without) - set(MODULES):
            raise KmrError(f"there is no module {name!r}; choose from {', '.join(MODULES)}")

    @property
    def fingerprint(self) -> str:
        """All that decides a parse, but for the code. The pipeline's cache goes by it."""
        return digest(self._lines())

    def parse(self, line: Sentence) -> list[Tree]:
        """A tree for each piece of the line. Where parsing fails, its root is a virtual tag."""
        fallback = word_by_word if "softening" in self.without else soften
        return [chart.whole(ROOT) or fallback(chart) for chart in self.charts(line)]

    def reorder(self, sentence: Sentence) -> Reordering:
        """The words in Korean order, less those, such as articles, that the rules delete."""
        trees = self.parse(sentence)
        moves = {move.position: move for tree in trees for move in _moves(tree)}
        order = tuple(position for tree in trees for position in tree.order())
        return Reordering(sentence, order, tuple(sorted(moves.values())))

    def charts(self, line: Sentence) -> Iterator[Chart]:
        """A chart for each piece of the line. Positions count from the start of the line."""
        start = 0
        for piece in self.pieces(line):
            words = [Word.at(piece, at) for at in range(len(piece))]
            words = words if "compounds" in self.without else with_units(piece)
            placed = [w._replace(positions=tuple(start + at for at in w.positions)) for w in words]
            yield Chart(self.grammar, placed)
            start += len(piece)

    def pieces(self, line: Sentence) -> list[Sentence]:
        """The line's sentences, with the long ones cut up."""
        pieces = [Sentence(line[span.start : span.stop]) for span in line.spans()]
        if "segmentation" not in self.without:
            pieces = [part for piece in pieces for part in segment(piece, PARSER_LEVELS)]
        limits = (LONGEST_PIECE if len(p) <= 2 * LONGEST_PIECE else _RUN_ON_PIECE for p in pieces)
        return [part for parts in map(shorten, pieces, limits) for part in parts]

    def save(self, path: str | Path) -> None:
        """Write a grammar file, which can be read and edited."""
        write_lines(Path(path), self._lines())

    @classmethod
    def load(cls, path: str | Path) -> "Parser":
        lines = list(read_lines(path))
        parser = cls(Grammar(lines, path))
        for number, line in enumerate(lines, 1):
            if line.startswith(_SWITCHED_OFF):
                with _placed(path, number):
                    parser = replace(parser, without=tuple(line[len(_SWITCHED_OFF) :].split()))
        return parser

    def _lines(self) -> list[str]:
        version, *rules = self.grammar.lines()
        dictionary = f"# made with the compound units {digest(units())[:12]}"
        return [version, " ".join([_SWITCHED_OFF, *self.without]), dictionary, *rules]


def _moves(tree: Tree) -> Iterator[Move]:
    """The rules that delete a word, or put it behind a later one. The smallest comes last."""
    for node in tree.nodes():
        if not node.rule:
            continue
        named = node.rule.order
        for number, part in enumerate(node.parts):
            if number not in named or max(named[: named.index(number)], default=0) > number:
                movement = "SWAP" if number in named else "DEL"
                yield from (Move(at, movement, node.rule.text) for at in part.order())
