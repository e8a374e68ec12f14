"""Give out what a reordering does to positions: each line's order, and its links."""

from collections.abc import Iterable, Iterator
from itertools import zip_longest

from kmr._support.text import name_of, stream_lines
from kmr.align.pharaoh import format_links, parse_links
from kmr.errors import KmrError, _placed
from kmr.reorder.reordering import Reorderer, Reordering, reorder_with
from kmr.sentence import Links, Sentence

Linked = tuple[Sentence, Links]


def with_links(sentences: Iterable[Sentence], file: str, links_file: str) -> Iterator[Linked]:
    """Pair each sentence of `file` with its line of a Pharaoh file, which must fit it."""
    lines = stream_lines(links_file)
    for number, (sentence, line) in enumerate(zip_longest(sentences, lines), 1):
        with _placed(name_of(links_file), number):
            links = _fitting_links(line, sentence, name_of(file))
        yield sentence, links


def _fitting_links(line: str | None, sentence: Sentence | None, name: str) -> Links:
    if line is None:
        raise KmrError(f"this line is missing: {name} has more sentences than there are lines here")
    if sentence is None:
        raise KmrError(f"this line is one too many: {name} has no more sentences")
    links = parse_links(line)
    for source, target in links:
        if source >= len(sentence):
            raise KmrError(
                f"the link {source}-{target} is past the end of its sentence in {name}, which has "
                f"{len(sentence)} tokens; links count from 0, with that sentence's position first"
            )
    return links


def lines_and_links(
    reorderer: Reorderer, as_order: bool, batch: Iterable[Linked]
) -> list[tuple[str, str]]:
    """Reorder each sentence, and write it or its order, and the links that moved with it."""
    written = []
    for sentence, links in batch:
        found = reorder_with(reorderer, sentence)
        line = _order_line(found) if as_order else str(found)
        written.append((line, format_links(found.carry(links))))
    return written


def order_lines(reorderer: Reorderer, sentences: Iterable[Sentence]) -> list[str]:
    """Write each sentence's old positions in their new order."""
    return [_order_line(reorder_with(reorderer, sentence)) for sentence in sentences]


def _order_line(reordering: Reordering) -> str:
    return " ".join(map(str, reordering.order))
