"""Give one name to the many spellings of a particle or an ending (the thesis's Table 8).

There are two levels. The *lexical* form undoes what the sound of the stem caused: vowel harmony,
and the vowel or consonant that depends on a coda. The *general* form also drops formality.
"""

from functools import lru_cache

from kmr.analysis.hangul import decompose, is_syllable
from kmr.sentence import ENDINGS, PARTICLES, VERBS, Morpheme, Sentence

_DARK = {"아": "어", "았": "었", "여": "어", "였": "었"}
_AFTER_A_CODA = {
    ("을", "JKO"): "를", ("ㄹ", "JKO"): "를", ("은", "JX"): "는", ("ㄴ", "JX"): "는",
    ("이", "JKS"): "가", ("이", "JKC"): "가", ("와", "JC"): "과", ("와", "JKB"): "과",
    ("아", "JKV"): "야", ("는다", "EF"): "ㄴ다", ("는다고", "EC"): "ㄴ다고",
    ("는다면", "EC"): "ㄴ다면", ("는다는", "ETM"): "ㄴ다는", ("이라서", "EC"): "라서",
}  # fmt: skip
_POLITE = {"ㅂ니다": "습니다", "읍니다": "습니다", "ㅂ니까": "습니까", "죠": "지요"}
_MAY_LOSE_A_VOWEL = frozenset(Morpheme(vowel + rest, "EC") for vowel in "아어" for rest in "야도서")
_AFTER_THE_COPULA = frozenset({"습니다", "에요", "예요", "어요", "야"})


def lexical_form(morpheme: Morpheme) -> str:
    """Return the one spelling that stands for all that the sound of a stem can cause.

    >>> [lexical_form(m) for m in Sentence.parse("았|EP 으면|EC 을까|EF 이랑|JC ㅂ니다|EF")]
    ['었', '면', 'ㄹ까', '랑', '습니다']
    """
    form, tag = morpheme
    if morpheme in _AFTER_A_CODA:
        return _AFTER_A_CODA[form, tag]
    if tag in PARTICLES and len(form) > 1 and form[0] in "으이":
        return form[1:]
    if tag not in ENDINGS:
        return form
    if form in _POLITE:
        return _POLITE[form]
    if form[0] in _DARK:
        return _DARK[form[0]] + form[1:]
    if is_syllable(form[0]):
        onset, vowel, coda = decompose(form[0])
        if (onset, vowel) == ("ㅇ", "ㅡ"):
            return coda + form[1:] or form
    return form


def general_form(morpheme: Morpheme, after_copula: bool = False) -> str:
    """Return the lexical form without its politeness.

    >>> general_form(Morpheme("아요", "EF")), general_form(Morpheme("에요", "EF"), True)
    ('어', '야')
    """
    form = lexical_form(morpheme)
    if morpheme.tag not in ("EF", "EC"):
        return form
    if after_copula and form in _AFTER_THE_COPULA:
        return "야"
    return form.removesuffix("요") or form


@lru_cache(maxsize=1 << 16)
def names(morpheme: Morpheme, after_copula: bool = False) -> tuple[str, ...]:
    """List the names by which a rule may call this morpheme, from its own to the most general.

    >>> names(Morpheme("ㅂ니다", "EF"), after_copula=True)
    ('ㅂ니다', '습니다', '야')
    """
    plain = morpheme.form.removesuffix("요") if morpheme.tag == "EF" else ""
    forms = (morpheme.form, plain, lexical_form(morpheme), general_form(morpheme, after_copula))
    return tuple(dict.fromkeys(filter(None, forms)))


def names_at(sentence: Sentence, position: int) -> tuple[str, ...]:
    """List the `names` of a morpheme in its sentence. The thesis splits 가야 as 가 + 야.

    >>> names_at(Sentence.parse("가|VV 아야|EC"), 1)
    ('아야', '야', '어야')
    """
    morpheme, before = sentence[position], sentence[position - 1]
    found = names(morpheme, position > 0 and before.tag == "VCP")
    if morpheme in _MAY_LOSE_A_VOWEL and position > 0 and _swallows(before, morpheme.form[0]):
        return (found[0], morpheme.form[1:], *found[1:])
    return found


def _swallows(stem: Morpheme, vowel: str) -> bool:
    last = stem.form[-1]
    is_verb = stem.tag in VERBS and is_syllable(last) and last != "하"
    return is_verb and decompose(last)[1:] == decompose(vowel)[1:]


def lexical_tokens(sentence: Sentence) -> list[str]:
    """Return the tokens that the aligner and the translator see, with 을 and 를 as one word.

    >>> lexical_tokens(Sentence.parse("책|NNG 을|JKO"))
    ['책|NNG', '를|JKO']
    """
    return list(map(lexical_token, sentence))


@lru_cache(maxsize=1 << 18)
def lexical_token(morpheme: Morpheme) -> str:
    return f"{lexical_form(morpheme)}|{morpheme.tag}"
