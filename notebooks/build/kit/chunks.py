"""Cutting a sentence into blocks that move as one, and moving the training pairs."""

from collections.abc import Callable, Sequence

from kmr import KmrError

from .phrasebook import Links, Pair, Tokens, glossed

Block = list[int]
Reorder = Callable[[list[str]], Sequence[int]]

_PUNCTUATION = ("SF", "SP")
_STARTS_A_CHUNK = ("VV", "VA", "VCP", "VCN", "MAG", *_PUNCTUATION)  # verbs, adjectives, adverbs
_ENDS_A_CHUNK = ("MAG", "MAJ", "IC", *_PUNCTUATION)  # adverbs and exclamations


def _tag(token: str) -> str:
    return token.rpartition("|")[2]


def _is_tail(token: str) -> bool:
    """Is this a particle, an ending or an auxiliary verb?"""
    return _tag(token).startswith(("J", "E", "VX"))


def chunks(korean: Tokens) -> list[Block]:
    """Cut a sentence into chunks: content morphemes, with the particles or endings behind them.

    >>> chunks("서울|NNP 역|NNG 에|JKB 가|VV 어요|EF .|SF".split())  # Seoul station to go
    [[0, 1, 2], [3, 4], [5]]
    """
    found: list[Block] = []
    for at, token in enumerate(korean):
        after_an_end = at > 0 and (
            _is_tail(korean[at - 1]) or _tag(korean[at - 1]) in _ENDS_A_CHUNK
        )
        if not found or _tag(token) in _STARTS_A_CHUNK or (after_an_end and not _is_tail(token)):
            found.append([])
        found[-1].append(at)
    return found


def halves(korean: Tokens, chunk: Block) -> list[Block]:
    """Cut a chunk into its content and its tail of particles or endings, if it has both.

    >>> halves("서울|NNP 역|NNG 에|JKB".split(), [0, 1, 2])
    [[0, 1], [2]]
    """
    content = [at for at in chunk if not _is_tail(korean[at])]
    return [half for half in (content, chunk[len(content) :]) if half]


def place(block: Block, links: Links) -> float | None:
    """Return the mean English position that a block is linked to, or None if it has no link.

    >>> place([0, 1], [(0, 3), (1, 2), (2, 0)]), place([3], [(0, 3)])
    (2.5, None)
    """
    reached = [j for i, j in links if i in block]
    return sum(reached) / len(reached) if reached else None


def order_of(korean: list[str], reorder: Reorder) -> list[int]:
    """Ask a reorderer for an order, and refuse one that loses or repeats a token."""
    order = list(reorder(list(korean)))
    if sorted(order) != list(range(len(korean))):
        raise KmrError(
            f"a reorderer must give each position from 0 to {len(korean) - 1} once, "
            f"but it gave {order} for: {glossed(korean)}"
        )
    return order


def reordered(
    pairs: list[Pair], links: list[Links], reorder: Reorder
) -> tuple[list[Pair], list[Links]]:
    """Reorder the Korean of each pair, and carry its links along.

    >>> reordered([(["mul", "masi"], ["drink"])], [[(1, 0)]], lambda korean: [1, 0])
    ([(['masi', 'mul'], ['drink'])], [[(0, 0)]])
    """
    new_pairs, new_links = [], []
    for (korean, english), its_links in zip(pairs, links, strict=True):
        order = order_of(korean, reorder)
        new_pairs.append(([korean[at] for at in order], english))
        new_links.append([(order.index(i), j) for i, j in its_links])
    return new_pairs, new_links
