"""`--transcribe`: numbers go round the translator, and what it cannot translate is romanised.

It works on the tokens before and after, so it serves every translator alike.
"""

from collections.abc import Sequence

from kmr.analysis.numbers import korean_numbers
from kmr.analysis.romanize import romanize
from kmr.sentence import FUNCTIONAL, Morpheme, Sentence

LARGEST_TRANSLATED = 12  # months and hours have words of their own: 5월 is May
# Tagging leaves no full-width digit, so no translator knows one, and each copies it as unknown.
_WIDE = str.maketrans("0123456789", "０１２３４５６７８９")
_NARROW = {wide: plain for plain, wide in _WIDE.items()}


def with_numbers_sealed(sentence: Sentence) -> Sentence:
    """Each larger number as one morpheme, in English form, that a translator can only copy.

    >>> print(with_numbers_sealed(Sentence.parse("30|SN 만|NR 엔|NNB")))
    ３００,０００|SN 엔|NNB
    """
    morphemes = list(sentence)
    for span, value in reversed(list(korean_numbers(sentence))):
        written = sentence[span.start].form
        if written.replace(",", "").lstrip("0") != str(value):
            # No comma below 10,000, as it may be a year.
            written = format(value.normalize(), ",f" if value >= 10_000 else "f")
        if value > LARGEST_TRANSLATED:
            over = [word for word in sentence[span.start : span.stop] if word.form == "여"]
            morphemes[span.start : span.stop] = [Morpheme(written.translate(_WIDE), "SN"), *over]
    return Sentence(morphemes)


def transcribed(output: Sequence[str], source: Sequence[str]) -> list[str]:
    """The output with its copied tokens in Latin letters. A copied particle or ending is dropped.

    >>> transcribed(["칠|NR", "to", "제주|NNP", "요|JX"], ["제주|NNP", "에|JKB", "칠|NR", "요|JX"])
    ['7', 'to', 'Jeju']
    """
    copied, words = set(source), []
    for token in output:
        form, _, tag = token.rpartition("|")
        if token not in copied:
            words.append(token)
        elif tag == "NR" and (numbers := list(korean_numbers(Sentence([Morpheme(form, tag)])))):
            words.append(str(numbers[0][1]))
        elif tag not in FUNCTIONAL and (latin := romanize(form).translate(_NARROW)):
            words.append(latin.capitalize() if tag == "NNP" and latin != form else latin)
    return words
