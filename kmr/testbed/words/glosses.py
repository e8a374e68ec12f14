"""Gloss morphemes in English, for a reader who knows no Korean. The glosses are model-written."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import cache

from kmr._support.resources import _read_tsv
from kmr.analysis.allomorphs import names
from kmr.sentence import PUNCTUATION, Links, Morpheme, Sentence
from kmr.testbed.words.romanize import romanize

CREDIT = "Glosses are model-written."
TAG_NAMES = {row["tag"]: row["name"] for row in _read_tsv("language/tags.tsv")}
_guesses: dict[Morpheme, str] = {}


@cache
def glossary() -> dict[Morpheme, str]:
    """Read the entries of `data/glosses.tsv`."""
    return {Morpheme(row["form"], row["tag"]): row["gloss"] for row in _read_tsv("glosses.tsv")}


def gloss(morpheme: Morpheme) -> str:
    """Return a morpheme's English word, or its job in (round brackets).

    [Square brackets] mean that the glossary has no entry. They hold a guess from `use_guesses`, or
    else the part of speech. An entry for the same form under another tag is never used: the noun
    이 is a tooth, but the pronoun 이 is not.

    >>> from kmr.sentence import Sentence
    >>> [gloss(m) for m in Sentence.parse("학교|NNG 를|JKO 도롱뇽|NNG 강릉|NNP .|SF")]
    ['school', '(object)', '[noun]', 'Gangneung', '']
    """
    if morpheme.tag in PUNCTUATION:
        return ""
    for form in names(morpheme):
        if meaning := glossary().get(Morpheme(form, morpheme.tag)):
            return meaning
    if morpheme.tag in ("SL", "SN"):
        return morpheme.form
    if morpheme in _guesses:
        return f"[guess: {_guesses[morpheme]}]"
    if morpheme.tag == "NNP":
        return romanize(morpheme.form).capitalize()
    return f"[{TAG_NAMES.get(morpheme.tag, 'word')}]"


def guesses(
    korean: Iterable[Sentence], english: Iterable[Sequence[str]], links: Iterable[Links]
) -> dict[Morpheme, str]:
    """Guess each morpheme's English word: the linked word with the highest Dice coefficient.

    That measure passes over words such as "the", which are linked to a little of everything.

    >>> korean = [Sentence.parse("도롱뇽|NNG"), Sentence.parse("물|NNG")]
    >>> english = [["the", "salamander"], ["the", "water"]]
    >>> guesses(korean, english, [[(0, 0), (0, 1)]] * 2)[Morpheme("도롱뇽", "NNG")]
    'salamander'
    """
    together = Counter(
        (sentence[ko], words[en])
        for sentence, words, its_links in zip(korean, english, links, strict=True)
        for ko, en in its_links
        if words[en][:1].isalpha()
    )
    totals: Counter[Morpheme | str] = Counter()
    for (morpheme, word), count in together.items():
        totals[morpheme] += count
        totals[word] += count
    ranked = sorted(together, key=lambda pair: together[pair] / (totals[pair[0]] + totals[pair[1]]))
    return dict(ranked)


def use_guesses(guessed: Mapping[Morpheme, str]) -> None:
    """Let `gloss` fall back on these, in place of any earlier ones, for the rest of the program."""
    _guesses.clear()
    _guesses.update(guessed)


def glossed(morpheme: Morpheme) -> str:
    """Write a morpheme with its sound and its gloss, for a table cell, an axis or prose.

    >>> glossed(Morpheme("학교", "NNG")), glossed(Morpheme("를", "JKO"))
    ('학교 hakgyo “school”', '를 reul (object)')
    """
    meaning, sound = gloss(morpheme), romanize(morpheme.form)
    if meaning and meaning[0] not in "([":
        meaning = f"“{meaning}”"
    return " ".join(dict.fromkeys(filter(None, [morpheme.form, sound, meaning])))
