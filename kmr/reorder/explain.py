"""Explain a reordering: for each morpheme, which rules matched, which won, and where it went."""

from collections.abc import Iterable
from typing import NamedTuple

from kmr.reorder.reordering import Reorderer, Reordering
from kmr.sentence import Morpheme, Sentence


class Account(NamedTuple):
    position: int
    morpheme: Morpheme
    movement: str  # empty when no rule or model had anything to say
    new_position: int | None  # None when deleted
    reason: str
    outranked: tuple[str, ...]  # the rules that matched and lost


def explain(reordering: Reordering) -> list[Account]:
    """Return an account of each morpheme of the original sentence."""
    new_position = {old: new for new, old in enumerate(reordering.order)}
    moves = {move.position: move for move in reordering.moves}
    accounts = []
    for position, morpheme in enumerate(reordering.sentence):
        move = moves.get(position)
        default = "no rule matches" if morpheme.functional else "content morpheme"
        movement, reason = (str(move.movement), move.reason) if move else ("", default)
        outranked = move.matched[1:] if move else ()
        accounts.append(
            Account(position, morpheme, movement, new_position.get(position), reason, outranked)
        )
    return accounts


def explanation(reordering: Reordering) -> str:
    """Write the accounts as one line of tab-separated fields, with positions counted from 0.

    >>> from kmr.reorder.by_rules import RuleReorderer
    >>> from kmr.sentence import Sentence
    >>> explanation(RuleReorderer().reorder(Sentence.parse("전|NNG 에|JKB"))).split("\\t")[1]
    '에|JKB 1>deleted: 에 → E(MM1(전),PM1(NNG))%DEL (outranks 에 → E()%SPN)'
    """
    fields = []
    for position, morpheme, _, new_position, reason, outranked in explain(reordering):
        place = "deleted" if new_position is None else new_position
        losers = f" (outranks {'; '.join(outranked)})" if outranked else ""
        fields.append(f"{morpheme} {position}>{place}: {reason}{losers}")
    return "\t".join(fields)


def reordered_lines(
    reorderer: Reorderer, separator: str | None, sentences: Iterable[Sentence]
) -> list[str]:
    """Write each sentence in its new order, and its explanation too if there is a `separator`."""
    return [
        f"{each}\t{explanation(each)}".replace("\t", separator)
        if separator and each.sentence
        else str(each)
        for each in map(reorderer.reorder, sentences)
    ]
