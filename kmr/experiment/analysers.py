"""The ways to split Korean into tokens, by the names that systems and stored models use."""

from collections.abc import Callable, Iterable, Iterator
from pkgutil import resolve_name

from kmr.analysis.cleanup import restore_final_mark
from kmr.analysis.korean import tag_lines
from kmr.errors import KmrError
from kmr.sentence import Sentence

Analyser = Callable[[Iterable[str]], Iterator[Sentence]]

MORPHEMES = "morphemes"
# Named, not imported, so that a related paper's method costs nothing until it is used.
ANALYSERS = {
    MORPHEMES: "kmr.experiment.analysers:morphemes",
    "words": "kmr.related.li_wong_chao:words",
    "coarse": "kmr.related.li_wong_chao:coarse_morphemes",
    "suffixes": "kmr.related.kim.tokenizer:analyse",
}


def morphemes(lines: Iterable[str]) -> Iterator[Sentence]:
    """Kiwi's morphemes, after the thesis's cleanup."""
    return map(restore_final_mark, tag_lines(lines))


def analyser(name: str) -> Analyser:
    if name not in ANALYSERS:
        raise KmrError(f"there is no analysis {name!r}; choose from {', '.join(ANALYSERS)}")
    return resolve_name(ANALYSERS[name])
