"""Kim's tokenizer (chapter 3): no dictionary of stems, only lists of what may follow one.

Numbers are first parted from letters. Then each word passes through three layers, from its end
inwards, and each layer strips at most one suffix: the longest of its list that fits.
"""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from kmr._support.text import clean_text
from kmr.analysis.cleanup import restore_final_mark
from kmr.analysis.hangul import compose, decompose
from kmr.sentence import Morpheme, Sentence, plain_jamo
from kmr.testbed.related.kim import suffixes

STEM = "NA"  # a stem's part of speech is not known until it is tagged
_LONGEST_SUFFIX = 6  # syllables
_RUN = re.compile(
    r"""(?P<SN>\d+(?:[.,]\d+)*) | (?P<hangul>[가-힣]+) | (?P<SL>[^\W\d가-힣]+)
      | (?P<SF>[.?!]) | (?P<SP>[,:;/·]) | (?P<SS>["'‘’“”()\[\]]) | (?P<SW>\S)""",
    re.VERBOSE,
)


@dataclass(frozen=True)
class SuffixTokenizer:
    """Layers of suffixes, the words to leave whole, and what each suffix may follow.

    >>> print(PRINTED.split("부대들로부터의"))  # unit, plural, from, of
    부대|NA 들|XSN 로부터|JKB 의|JKG
    """

    layers: Sequence[Sequence[Morpheme]]
    exceptions: frozenset[str] = frozenset()
    only_after: Mapping[str, frozenset[str]] = field(default_factory=dict)

    def split(self, line: str) -> Sentence:
        """The tokens of a line of text."""
        words = plain_jamo(clean_text(line)).split()
        return Sentence(token for word in words for token in self._word(word))

    @cached_property
    def _by_form(self) -> list[dict[str, Morpheme]]:
        return [{suffix.form: suffix for suffix in layer} for layer in self.layers]

    def _word(self, word: str) -> Iterator[Morpheme]:
        attached = False
        for run in _RUN.finditer(word):
            if run.lastgroup == "hangul":
                yield from self._strip(run[0], attached)
            else:
                yield Morpheme(run[0], str(run.lastgroup))
            attached = attached or run[0][0].isalnum()

    def _strip(self, stem: str, attached: bool) -> list[Morpheme]:
        """Hangul that is `attached` to a number or a foreign word may be all suffix."""
        stripped: list[Morpheme] = []
        for layer in self._by_form:
            if stem in self.exceptions:
                break
            for rest, ending in _endings(stem):
                if ending in layer and (self._may_follow(rest[-1], ending) if rest else attached):
                    stem, stripped = rest, [layer[ending], *stripped]
                    break
        return [Morpheme(stem, STEM), *stripped] if stem else stripped

    def _may_follow(self, syllable: str, suffix: str) -> bool:
        return suffix not in self.only_after or syllable in self.only_after[suffix]


def _endings(word: str) -> Iterator[tuple[str, str]]:
    """Each way to part a word into a stem and an ending, which may begin inside a syllable.

    >>> list(_endings("간다"))
    [('', '간다'), ('가', 'ㄴ다'), ('간', '다')]
    """
    for at in range(max(0, len(word) - _LONGEST_SUFFIX), len(word)):
        yield word[:at], word[at:]
        onset, vowel, coda = decompose(word[at])
        if coda:
            yield word[:at] + compose(onset, vowel), coda + word[at + 1 :]


PRINTED = SuffixTokenizer(suffixes.TABLE_3_2, suffixes.PAPER_EXCEPTIONS)
EXTENDED = SuffixTokenizer(
    [(*his, *ours) for his, ours in zip(suffixes.TABLE_3_2, suffixes.ADDED, strict=True)],
    suffixes.EXCEPTIONS,
    suffixes.ONLY_AFTER,
)


def analyse(lines: Iterable[str]) -> Iterator[Sentence]:
    """The analysis behind the system `kim-suffixes`."""
    return (restore_final_mark(EXTENDED.split(line)) for line in lines)
