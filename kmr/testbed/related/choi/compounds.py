"""Compound units in English (section 3), some with a gap: "I *prevent* him *from going* there."

Moon and Lee's recogniser finds the candidates. Then, as in the paper, a syntactic verifier looks
at what fills each gap. It is the chart parser, which must find a noun phrase there.
"""

from functools import cache
from itertools import pairwise

from kmr._support.resources import DATA
from kmr.analysis.english import penn_tags, tokenize
from kmr.sentence import Morpheme, Sentence
from kmr.testbed.english_korean.lemmas import lemma
from kmr.testbed.related.choi.chart import Chart, Word
from kmr.testbed.related.choi.grammar import written_grammar
from kmr.testbed.related.moon_lee.languages import ENGLISH
from kmr.testbed.related.moon_lee.recognition import Match, Recogniser
from kmr.testbed.related.moon_lee.units import ANY_FORM, Unit, UnitType, read_units

LONGEST_GAP = 12  # words


def tag_english(text: str) -> Sentence:
    """English words with Penn tags, in the form that the recogniser and the segmenter take."""
    words = tokenize(text)
    return Sentence(map(Morpheme, words, penn_tags(words)))


def find_compounds(sentence: Sentence) -> list[Match]:
    """The units of a small model-written dictionary that occur in a sentence.

    >>> [match.positions for match in find_compounds(tag_english("I prevent him from going."))]
    [(1, 3, 4)]
    """
    return [match for match in candidates(sentence) if verified(sentence, match)]


def candidates(sentence: Sentence) -> list[Match]:
    """The units whose words occur in order, whatever stands between them."""
    lemmas = (Morpheme(lemma(*w), w.tag) if w.tag.startswith("VB") else w for w in sentence)
    return _recogniser().recognise(Sentence(lemmas))


def gaps(sentence: Sentence, match: Match) -> list[Sentence]:
    """The stretches of other words inside a unit."""
    between = (sentence[left + 1 : right] for left, right in pairwise(match.positions))
    return [Sentence(words) for words in between if words]


def verified(sentence: Sentence, match: Match) -> bool:
    """Is every gap a noun phrase?"""
    fillers = ([Word.at(gap, at) for at in range(len(gap))] for gap in gaps(sentence, match))
    return all(
        len(words) <= LONGEST_GAP and Chart(written_grammar(), words).whole("NP")
        for words in fillers
    )


def with_units(sentence: Sentence) -> list[Word]:
    """The parser's words, in which each unit has become one word, where its first word stood.

    >>> [word.unit or word.form for word in with_units(tag_english("She took her hat off"))]
    ['She', 'take_off', 'her', 'hat']
    """
    words = {at: Word.at(sentence, at) for at in range(len(sentence))}
    for match in find_compounds(sentence):
        parts = zip(match.positions, match.unit.components, strict=True)
        positions = tuple(at for at, component in parts if component.form != ANY_FORM)
        members = [words.pop(at) for at in positions]
        unit = "_".join(lemma(*sentence[at]) for at in positions)
        first, last = members[0], members[-1]
        if match.unit.type == UnitType.SEMI_WORD:
            unit = "_".join(member.form.lower() for member in members)
            tags: tuple[str, ...] = ("IN",) if last.tags[0] in ("IN", "TO") else ("RB",)
        else:
            tags = tuple(t for t in first.tags if t.startswith("VB")) if _verbal(match) else ("NN",)
        words[positions[0]] = Word(first.form, tags, positions, unit)
    return [words[at] for at in sorted(words)]


def _verbal(match: Match) -> bool:
    return match.unit.components[0].pos == "V"


def units() -> tuple[Unit, ...]:
    """The model-written dictionary."""
    return _recogniser().units


@cache
def _recogniser() -> Recogniser:
    return Recogniser(read_units(DATA / "related" / "choi-units.tsv", ENGLISH), ENGLISH)
