"""Define morphemes, sentences and the classes of Sejong tags.

A tagged token is written `form|TAG`, with compatibility jamo (`ㄹ|ETM`), as in the thesis.
"""

import re
import unicodedata
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from kmr._support.drawable import Drawable
from kmr.errors import KmrError

ENDINGS = frozenset({"EC", "EF", "EP", "ETM", "ETN"})
PARTICLES = frozenset({"JC", "JX", "JKB", "JKG", "JKS", "JKO", "JKC", "JKV", "JKQ"})
FUNCTIONAL = ENDINGS | PARTICLES  # the 14 tags of the thesis's Table 3
NOUNS = frozenset({"NNG", "NNP", "NNB", "NP", "NR", "SL", "SH", "SN", "XPN", "XSN", "NF"})
VERBS = frozenset({"VV", "VA", "VX", "VCP", "VCN", "XSV", "XSA", "NV"})
PUNCTUATION = frozenset({"SF", "SP", "SS", "SE", "SO", "SW"})
TAGS = FUNCTIONAL | NOUNS | VERBS | PUNCTUATION | {"MM", "MAG", "MAJ", "IC", "XR", "NA"}

# The Sejong tag for each extra tag of Kiwi, MeCab-ko, Khaiii and the National Institute of Korean
# Language, whose NAP marks a name that was made anonymous. Komoran has no extra tags.
_SEJONG_TAG = {
    "SSO": "SS", "SSC": "SS", "SC": "SP", "SY": "SW", "SB": "SW", "NNBC": "NNB", "XSM": "XSA",
    "MMD": "MM", "MMN": "MM", "MMA": "MM", "UN": "NA", "UNKNOWN": "NA", "UNA": "NA",
    "Z_CODA": "NA", "Z_SIOT": "NA", "W_URL": "SL", "W_EMAIL": "SL", "W_HASHTAG": "SL",
    "W_MENTION": "SL", "W_SERIAL": "SN", "W_EMOJI": "SW",
    "SWK": "SW", "ZN": "NF", "ZV": "NV", "ZZ": "NA", "NAP": "NNP",
}  # fmt: skip

_COMPATIBILITY_JAMO = {
    code: unicodedata.lookup("HANGUL LETTER " + unicodedata.name(chr(code)).split()[-1])
    for code in [*range(0x1100, 0x1113), *range(0x1161, 0x1176), *range(0x11A8, 0x11C3)]
}
_TOKEN = re.compile(r"(.+)[|/]([A-Z][A-Z_]*(?:-[IR])?(?:\+[A-Z]+)*)", re.DOTALL)


def plain_jamo(form: str) -> str:
    """Compose Hangul syllables, and write any leftover letters as a keyboard types them.

    >>> plain_jamo("\\u11af까")
    'ㄹ까'
    """
    return unicodedata.normalize("NFC", form).translate(_COMPATIBILITY_JAMO)


def sejong_tag(tag: str) -> str:
    """Convert another tagger's tag to a Sejong tag. A fused tag counts as its first part.

    >>> sejong_tag("VV-I"), sejong_tag("SSO"), sejong_tag("VV+EP")
    ('VV', 'SS', 'VV')
    """
    head = tag.split("+")[0].removesuffix("-I").removesuffix("-R")
    head = _SEJONG_TAG.get(head, head)
    if head not in TAGS:
        raise KmrError(f"{tag} is not a Sejong tag; those are {', '.join(sorted(TAGS))}")
    return head


class Morpheme(NamedTuple):
    """The smallest unit of meaning, and its part of speech."""

    form: str
    tag: str

    def __str__(self) -> str:
        return f"{self.form}|{self.tag}"

    @property
    def functional(self) -> bool:
        """Is this a particle or an ending?"""
        return self.tag in FUNCTIONAL


@lru_cache(maxsize=1 << 18)
def parse_morpheme(token: str) -> Morpheme:
    """Read `form|TAG` or `form/TAG`, split at the last separator.

    The cache makes equal morphemes one object, which keeps a large corpus small in memory.

    >>> parse_morpheme("1/2/SN"), parse_morpheme("||SW")
    (Morpheme(form='1/2', tag='SN'), Morpheme(form='|', tag='SW'))
    """
    match = _TOKEN.fullmatch(token)
    if not match:
        raise KmrError(f"{token[:40]!r} is not a tagged token such as 학교|NNG or 학교/NNG")
    return Morpheme(plain_jamo(match[1]), sejong_tag(match[2]))


class Sentence(tuple[Morpheme, ...], Drawable):
    """The morphemes of one line of text. A line can hold several sentences: see `spans`."""

    __slots__ = ()

    @classmethod
    def parse(cls, text: str) -> "Sentence":
        """Read tagged text.

        >>> Sentence.parse("학교/NNG 에/JKB")
        Sentence.parse('학교|NNG 에|JKB')
        """
        return cls(map(parse_morpheme, text.split()))

    def __str__(self) -> str:
        return " ".join(self.tokens())

    def __repr__(self) -> str:
        return f"Sentence.parse({str(self)!r})"

    def tokens(self) -> list[str]:
        """Return each morpheme as a `form|TAG` string."""
        return list(map(_token, self))

    def spans(self) -> Iterator[range]:
        """Yield the positions of each sentence in the line. One ends after a run of . ? or !

        >>> list(Sentence.parse("네|IC .|SF 좋|VA 어요|EF ?|SF !|SF").spans())
        [range(0, 2), range(2, 6)]
        """
        start = 0
        for position in range(1, len(self)):
            if self[position - 1].tag == "SF" and self[position].tag != "SF":
                yield range(start, position)
                start = position
        if self:
            yield range(start, len(self))


_token = lru_cache(maxsize=1 << 18)(Morpheme.__str__)

Link = tuple[int, int]  # (Korean position, English position), both from 0
Links = list[Link]
