"""Generation, which every English-to-Korean system shares: terms, then style, then spelling.

Before the style is chosen, the translation gets back what it lost of the English: its addresses,
numbers, brackets and negation.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from kmr.sentence import PUNCTUATION, Morpheme, Sentence
from kmr.testbed.english_korean._counters import numerals, with_counters
from kmr.testbed.english_korean._literals import ADDRESS, LITERAL, paired, with_literals
from kmr.testbed.english_korean._negation import with_negation
from kmr.testbed.english_korean.domains import Domains
from kmr.testbed.english_korean.english import _korean_moods
from kmr.testbed.english_korean.lemmas import lemma
from kmr.testbed.english_korean.spelling import spell
from kmr.testbed.english_korean.style import restyle

DOMAINS = "domains.json"


def generate(
    korean: Iterable[Morpheme], english: Sentence, domains: Domains, style: str | None = None
) -> str:
    """Write the morphemes that translate a line of English, by default in its domain's style.

    If nothing is left of the line, as when it was just "the", the English stands.
    """
    domain = domains.recognise(english)
    morphemes = paired(domains.with_terms(korean, english, domain))
    for mend in with_literals, with_counters, with_negation:
        morphemes = mend(morphemes, english)
    if english and morphemes and english[-1].tag == morphemes[-1].tag == "SF":
        morphemes = Sentence([*morphemes[:-1], english[-1]])  # only a question ends in ?
    style = domains.styles[domain] if style is None else style
    text = spell(restyle(morphemes, style, _korean_moods(english)))
    return text or spell(Morpheme(word.form, "SL") for word in english)


def borrowed(word: Morpheme) -> list[Morpheme]:
    """Make an English word that has no translation fit to stand in Korean.

    >>> borrowed(Morpheme("skated", "VBD"))
    [Morpheme(form='skate', tag='SL'), Morpheme(form='하', tag='XSV')]
    """
    if word.tag.startswith("VB") and not LITERAL.fullmatch(word.form):
        return [Morpheme(lemma(*word), "SL"), Morpheme("하", "XSV")]
    if word.form in ("not", "n't", "never"):
        return [Morpheme("안", "MAG")]
    if word.tag in PUNCTUATION:
        return [word]
    number = word.form[0].isdigit() or LITERAL.fullmatch(word.form)
    tag = "SN" if number and not ADDRESS.fullmatch(word.form) else "SL"
    return numerals(word.form) or [Morpheme(word.form, tag)]


@dataclass(frozen=True)
class KoreanWriter:
    """`generate`, as the pipeline's `Writer`."""

    domains: Domains

    def write(
        self, output: Sequence[str], source: Sequence[str], sentence: Sentence, style: str | None
    ) -> str:
        return generate(_morphemes(output, set(source)), sentence, self.domains, style)

    def save(self, folder: Path) -> None:
        self.domains.save(folder / DOMAINS)


def _morphemes(tokens: Sequence[str], copied: set[str]) -> Iterator[Morpheme]:
    for token in tokens:
        form, _, tag = token.rpartition("|")
        yield from borrowed(Morpheme(form, tag)) if token in copied else [Morpheme(form, tag)]
