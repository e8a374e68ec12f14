"""Alignments that the user already has, in place of our aligner."""

import html
import re
import warnings
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

from kmr.align.a3 import GIZA_MAX_LENGTH, Record, _are_a3, read_both
from kmr.align.alignment import Directions, check_links
from kmr.align.pharaoh import _korean_chose_first, read_pharaoh
from kmr.errors import KmrError
from kmr.sentence import Links, plain_jamo

_TAG = re.compile(r"(?<=.)[|/][A-Z][A-Z_+-]*$")
_LEAST_AGREEMENT = 0.5  # of the tokens: spelling conventions differ less, other sentences more
_LEAST_REACH = 0.6  # of the tokens stand before the last link; about 0.45 if it counts words
_ENOUGH_PAIRS = 10  # to judge by


def read_supplied(
    paths: Sequence[str | Path],
    records: Sequence[int],
    korean: Sequence[Sequence[str]],
    english: Sequence[Sequence[str]],
    total: int | None = None,
) -> Directions:
    """Read the links of our pairs from one or two Pharaoh files, or the A3 files ko-en and en-ko.

    Our pairs are a shuffled selection of the user's: pair `i` is record `records[i]` of the files,
    counting from 0. `total`, if known, is how many pairs the user's corpus has in all.
    """
    if not len(records) == len(korean) == len(english):
        raise KmrError("every sentence pair needs one record number")
    if len(paths) not in (1, 2):
        raise KmrError(f"give one file of links or two, not {len(paths)} files")
    if len(paths) == 1 or not _are_a3(*paths):
        files = [read_pharaoh(path) for path in paths]
        for lines, path in zip(files, paths, strict=True):
            _check_count(len(lines), records, total, path)
            for number, ko, en in zip(records, korean, english, strict=True):
                try:
                    check_links(lines[number], len(ko), len(en))
                except KmrError as error:
                    raise error.at(path, number + 1) from None
        one, other = files * 2 if len(files) == 1 else _korean_chose_first(files, paths)
        either = [one[number] + other[number] for number in records]
        for side, sentences in enumerate((korean, english)):
            _warn_of_other_tokens(either, sentences, side, paths[0])
        return Directions.of((one[n] for n in records), (other[n] for n in records))

    both = read_both(*paths)
    _check_count(len(both), records, total, paths[0])
    _check_tokens([both[number][0] for number in records], korean, english)
    return Directions.of((both[n][0].links for n in records), (both[n][1].links for n in records))


def _warn_of_other_tokens(
    corpus: list[Links], sentences: Sequence[Sequence[str]], side: int, path: str | Path
) -> None:
    """Links that count larger units than one side's tokens stop short of its sentences' ends."""
    pairs = zip(corpus, sentences, strict=True)
    reach = [(max(link[side] for link in links) + 1, tokens) for links, tokens in pairs if links]
    share = sum(last for last, _ in reach) / max(1, sum(len(tokens) for _, tokens in reach))
    stops = [last == len(tokens) for last, tokens in reach if _bare(tokens[-1]) in (".", "?", "!")]
    misses_stops = len(stops) >= _ENOUGH_PAIRS and 20 * sum(stops) < len(stops)
    if misses_stops or (len(reach) >= _ENOUGH_PAIRS and share < _LEAST_REACH):
        units = ("Korean morphemes", "English tokens")[side]
        warnings.warn(
            f"{path}: the links seem to count words, not the corpus's {units}: they stop"
            f" {share:.0%} of the way through the sentences. Align the corpus's own tokens",
            stacklevel=1,
        )


def _check_count(found: int, records: Sequence[int], total: int | None, path: str | Path) -> None:
    if total is not None and found != total:
        raise KmrError(f"has the links of {found} sentence pairs, but the corpus has {total}", path)
    if missing := [number for number in records if not 0 <= number < found]:
        raise KmrError(
            f"ends after {found} sentence pairs, but the corpus has a pair {min(missing) + 1}",
            path,
            found or None,
        )


def _check_tokens(
    records: list[Record], korean: Sequence[Sequence[str]], english: Sequence[Sequence[str]]
) -> None:
    """Links are positions, so lengths must match, up to GIZA++'s cut. Spelling may vary."""
    same = compared = 0
    worst: tuple[int, Record] | None = None
    for record, ko, en in zip(records, korean, english, strict=True):
        for side, theirs, ours, offset in (
            ("Korean", record.first, ko, 1),
            ("English", record.second, en, 2),
        ):
            if len(theirs) not in (len(ours), min(len(ours), GIZA_MAX_LENGTH)):
                raise KmrError(
                    f"has {len(theirs)} {side} tokens where the corpus has {len(ours)}: "
                    f"{' '.join(ours)[:200]}; give the corpus tokenised as it was for the aligner",
                    record.file,
                    record.line + offset,
                )
        tokens = [*zip(record.first, ko, strict=False), *zip(record.second, en, strict=False)]
        differing = sum(_bare(theirs) != _bare(ours) for theirs, ours in tokens)
        same, compared = same + len(tokens) - differing, compared + len(tokens)
        if worst is None or differing > worst[0]:
            worst = differing, record
    if worst and same < _LEAST_AGREEMENT * compared:
        raise KmrError(
            f"has other sentences than the corpus: only {same} of {compared} tokens agree",
            worst[1].file,
            worst[1].line,
        )


@lru_cache(maxsize=1 << 18)
def _bare(token: str) -> str:
    """A token without what tools write differently: escapes, tag, case and kind of jamo.

    >>> _bare("학교&#124;NNG"), _bare("학교/NNG"), _bare("It&apos;s")
    ('학교', '학교', "it's")
    """
    return plain_jamo(_TAG.sub("", html.unescape(token[:200]))).casefold()
