"""Repair wrong parses and restore lost final punctuation, as in the thesis's Table 1."""

from kmr.analysis.final_marks import is_picture, with_final_marks
from kmr.analysis.hangul import compose, decompose, is_syllable
from kmr.sentence import Morpheme, Sentence

_ENDINGS_THAT_LOST_B = frozenset({"니다", "니까", "시다", "시오"})
_FINAL_MARKS = frozenset(".?!")


def clean_up(sentence: Sentence) -> Sentence:
    """Repair the parse of a tagged sentence, and restore its final mark."""
    return restore_final_mark(repair_parse(sentence))


def repair_parse(sentence: Sentence) -> Sentence:
    """Give an ending back its ㅂ, and call a sentence's last ending final (EF).

    >>> print(repair_parse(Sentence.parse("합|VV 니다|EF .|SF 있|VV 니|EC ?|SF")))
    하|VV ㅂ니다|EF .|SF 있|VV 니|EF ?|SF
    """
    morphemes = list(sentence)
    for position in [n for n, each in enumerate(sentence) if n and each.tag in ("SF", "EF")]:
        before, (form, tag) = morphemes[position - 1], morphemes[position]
        if tag == "SF" and before.tag == "EC":
            morphemes[position - 1] = Morpheme(before.form, "EF")
        elif tag == "EF" and form in _ENDINGS_THAT_LOST_B and is_syllable(before.form[-1]):
            onset, vowel, coda = decompose(before.form[-1])
            if coda == "ㅂ" and before.form != "습":
                stem = before.form[:-1] + compose(onset, vowel)
                morphemes[position - 1] = Morpheme(stem, before.tag)
                morphemes[position] = Morpheme("ㅂ" + form, tag)
    return sentence if tuple(morphemes) == sentence else Sentence(morphemes)


def restore_final_mark(sentence: Sentence) -> Sentence:
    """End each sentence with a mark, as `with_final_marks` does. The English is not consulted.

    An emoji stays, behind the mark. ~ and ㅋㅋ, which say nothing in English, give way to it.

    >>> print(restore_final_mark(Sentence.parse("겨울|NNG 이|JKS 오|VV 았|EP 어|EC")))
    겨울|NNG 이|JKS 오|VV 았|EP 어|EF .|SF
    >>> print(restore_final_mark(Sentence.parse("가|VV 자|EF ~|SO 😊|SW")))
    가|VV 자|EF .|SF 😊|SW
    """
    marked, origins = with_final_marks(sentence)
    if origins is None:
        return marked
    morphemes = []
    for morpheme, origin in zip(marked, origins, strict=True):
        morphemes.append(morpheme)
        if morpheme.tag == "SF":
            morphemes += [sentence[n] for n in origin if is_picture(sentence[n])]
    return Sentence(morphemes)


def match_final_mark(korean: Sentence, english: list[str]) -> list[str]:
    """Add the Korean's final mark to a training pair's English, if the English lacks one.

    >>> match_final_mark(Sentence.parse("왜|MAG ?|SF"), ["Why"])
    ['Why', '?']
    """
    if korean and english and korean[-1].form in _FINAL_MARKS and english[-1][-1].isascii():
        return [*english, korean[-1].form] if english[-1][-1].isalnum() else english
    return english
