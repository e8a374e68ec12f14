"""The two repairs of the thesis's Table 1: wrong parses, and lost final punctuation."""

from kmr.analysis.hangul import compose, decompose, is_syllable
from kmr.analysis.sentence_type import QUESTION_ENDINGS
from kmr.sentence import Morpheme, Sentence

_ENDINGS_THAT_LOST_B = frozenset({"니다", "니까", "시다", "시오"})
_FINAL_MARKS = frozenset(".?!")


def clean_up(sentence: Sentence) -> Sentence:
    """Both repairs, for text that another tool has tagged."""
    return restore_final_mark(repair_parse(sentence))


def repair_parse(sentence: Sentence) -> Sentence:
    """Give an ending back its ㅂ, and call a sentence's last ending final (EF).

    >>> print(repair_parse(Sentence.parse("합|VV 니다|EF .|SF 있|VV 니|EC ?|SF")))
    하|VV ㅂ니다|EF .|SF 있|VV 니|EF ?|SF
    """
    morphemes = list(sentence)
    for position in range(1, len(morphemes)):
        before, (form, tag) = morphemes[position - 1], morphemes[position]
        if tag == "SF" and before.tag == "EC":
            morphemes[position - 1] = Morpheme(before.form, "EF")
        elif tag == "EF" and form in _ENDINGS_THAT_LOST_B and is_syllable(before.form[-1]):
            onset, vowel, coda = decompose(before.form[-1])
            if coda == "ㅂ" and before.form != "습":
                stem = before.form[:-1] + compose(onset, vowel)
                morphemes[position - 1] = Morpheme(stem, before.tag)
                morphemes[position] = Morpheme("ㅂ" + form, tag)
    return Sentence(morphemes)


def restore_final_mark(sentence: Sentence) -> Sentence:
    """End a sentence that stops at a verb ending. The English is not consulted.

    >>> print(restore_final_mark(Sentence.parse("겨울|NNG 이|JKS 오|VV 았|EP 어|EC")))
    겨울|NNG 이|JKS 오|VV 았|EP 어|EF .|SF
    """
    if not sentence or sentence[-1].tag not in ("EC", "EF"):
        return sentence
    form = sentence[-1].form
    mark = "?" if form in QUESTION_ENDINGS else "."
    return Sentence((*sentence[:-1], Morpheme(form, "EF"), Morpheme(mark, "SF")))


def match_final_mark(korean: Sentence, english: list[str]) -> list[str]:
    """Give a training pair's English the final mark that only its Korean has.

    >>> match_final_mark(Sentence.parse("왜|MAG ?|SF"), ["Why"])
    ['Why', '?']
    """
    if korean and english and korean[-1].form in _FINAL_MARKS and english[-1][-1].isascii():
        return [*english, korean[-1].form] if english[-1][-1].isalnum() else english
    return english
