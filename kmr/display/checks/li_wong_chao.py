"""The checks of the notebook on Li, Wong and Chao (2013)."""

from kmr.display.checks._answers import as_links, expect
from kmr.errors import KmrError
from kmr.testbed.translators.smt import train_phrase_table

_KOREAN, _ENGLISH = ["Seoul", "to", "go"], ["go", "to", "Seoul"]
_LINKS = {(at, _ENGLISH.index(word)) for at, word in enumerate(_KOREAN)}


def _within_the_pair(answer: object) -> set[tuple[int, int]]:
    links = as_links(answer)
    expect(all(max(link) < len(_KOREAN) for link in links), "The positions are 0, 1 and 2.")
    return links


def restore_the_order(answer: object) -> None:
    links = _within_the_pair(answer)
    if wrong := links - _LINKS:
        ko, en = min(wrong)
        raise KmrError(f"In the old order, {ko}-{en} links '{_KOREAN[ko]}' to '{_ENGLISH[en]}'.")
    expect(links == _LINKS, "Give all three links.")


def costly_link(answer: object) -> None:
    extra = _within_the_pair(answer)
    expect(len(extra) == 1, "Give just one link.")
    left = len(train_phrase_table([_KOREAN], [_ENGLISH], [sorted(_LINKS | extra)]))
    expect(left == 2, f"That leaves {left}. Which link would the most phrases have to cut?")
