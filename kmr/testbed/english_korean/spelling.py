"""Morphemes to written Korean: words are spaced, and their parts are made to agree."""

import re
from collections.abc import Iterable
from itertools import pairwise

from kmr.analysis.allomorphs import lexical_form
from kmr.analysis.hangul import is_syllable
from kmr.sentence import ENDINGS, NOUNS, PARTICLES, VERBS, Morpheme, Sentence, plain_jamo
from kmr.testbed.english_korean._lists import LISTS, rewritten
from kmr.testbed.english_korean.conjugation import add_ending, add_particle, coda, with_coda

STEMS = VERBS | {"EP"}  # what cannot stand without an ending
HONORIFIC_VERBS = frozenset({"계시", "드시", "주무시", "잡수시"})  # 시 is part of the stem
_JAMO = re.compile("[\u1100-\u11ff\u3131-\u318e\ua960-\ua97f\ud7b0-\ud7ff\uffa0-\uffdc]")
_ENDING = re.compile("[ㄴㄹㅁㅂ]?[가-힣]*")
_CLIPPED = {Morpheme("ㄴ", "JX"), Morpheme("ㄹ", "JKO")}  # as in 난 and 날, for 나는 and 나를
# The copula 이 goes unwritten between a vowel and these.
_HIDES_COPULA = re.compile("야|다|지|라|란|니|냐|네|고|구|군|면|나|거든|든|잖|래|세|시|건")

_ATTACHED = ENDINGS | PARTICLES | {"XSN", "XSV", "XSA", "VCP", "SF", "SP", "SE"}
_ONE_WORD = re.compile(
    r"(못|그만)\|MAG 하\|V.|잘\|MAG 생기\|VV|우리\|NP 나라\|NNG|.*\|NNG (드리|당하)\|VV"
    r"|어\|EC (지|하)\|VX|.*\|NNB 간\|NNG|.*\|NR .*\|(NR|MM)|.*\|XPN .*"
    r"|.*\d\|SN (?![+-]?\d|[A-Z][a-z]|\S+[.@]\S).*"  # but not another number, a name or an address
    r"|[-~/·]\|\w+ .*|.* [-~/(]\|\w+"
)
_OPENING, _CLOSING, _QUOTES = frozenset("([{<‘“「『$#"), frozenset(")]}>’”」』%"), frozenset("'\"")


def spell(morphemes: Iterable[Morpheme]) -> str:
    """Write any sequence of morphemes as Korean text, with no letter outside a syllable.

    Either spelling of a particle or an ending will do, as the stem decides.

    >>> spell(Sentence.parse("나|NP 가|JKS 음악|NNG 를|JKO 듣|VV 었|EP 어요|EF .|SF"))
    '내가 음악을 들었어요.'
    """
    words: list[str] = []
    previous, joined, quoted = Morpheme("", "SF"), False, set[str]()
    sentence = rewritten(well_formed(morphemes), "regular_homonyms")
    aside = 0  # the word in which a round bracket was last opened
    for morpheme, following in pairwise([*sentence, previous]):
        form = morpheme.form
        joined |= form in _CLOSING or form in quoted or morpheme.tag in _ATTACHED
        if words and (joined or _ONE_WORD.fullmatch(f"{previous} {morpheme}")):
            words[-1] = _extended(words[-1], previous, morpheme, following)
        else:
            words.append(form)
        if form == "(":
            aside = len(words)
        elif form == ")" and aside:  # as one word, so that a particle agrees with what is before it
            words[aside - 1 :], aside = [" ".join(words[aside - 1 :])], 0
        quoted ^= {form} & _QUOTES
        previous, joined = morpheme, form in _OPENING or form in quoted
    return " ".join(words)


def well_formed(morphemes: Iterable[Morpheme]) -> Sentence:
    """Mend what a decoder emits, so that every ending has a stem and every stem an ending.

    >>> print(well_formed(Sentence.parse("ㄴ|ETM 책|NNG 습니다|EF 읽|VV .|SF")))
    책|NNG 이|VCP 습니다|EF 읽|VV 다|EF .|SF
    """
    mended: list[Morpheme] = []
    for morpheme in filter(None, map(_cleaned, morphemes)):
        form, tag = morpheme
        before = mended[-1] if mended else Morpheme("", "SF")
        if tag in ENDINGS and before.tag not in STEMS:
            if before == ("ㄹ", "ETM") and form.startswith(("까", "게", "께", "래")):
                morpheme = Morpheme(mended.pop().form + form, tag)  # the thesis splits ㄹ까 in two
            elif (before, form) == (("아", "IC"), "세"):  # how Kiwi misreads 아세요
                mended[-1] = Morpheme("알", "VV")
            elif before.tag == "XR":
                mended.append(Morpheme("하", "XSA"))
            elif before.tag in NOUNS or before.form in (")", "%"):
                mended.append(Morpheme("이", "VCP"))
            elif (before.form, form) != ("어야", "겠"):
                continue
        elif before.tag in STEMS and (tag in ("VCP", "XSV", "XSA") or form == before.form == "하"):
            continue  # a suffix that makes a verb, on what is a verb already
        elif before.tag in STEMS and tag not in ENDINGS:
            mended.append(_missing_ending(morpheme))
        elif tag in PARTICLES and not _takes_particle(before, morpheme):
            continue
        mended.append(morpheme)
    if mended and mended[-1].tag in STEMS:
        mended.append(Morpheme("다", "EF"))
    return Sentence(mended)


def _takes_particle(before: Morpheme, particle: Morpheme) -> bool:
    if before.tag == "SF" or before == particle:
        return False
    closes_phrase = before.tag in ("JKS", "JKO", "JKG") or str(before) in ("는|JX", "도|JX")
    return not closes_phrase or particle.form == "요" or particle.tag == "JKQ"


def _cleaned(morpheme: Morpheme) -> Morpheme | None:
    form, tag = plain_jamo(morpheme.form), morpheme.tag
    if morpheme in _CLIPPED:
        return morpheme
    form = form and lexical_form(Morpheme(form, tag))
    if not (tag in ENDINGS and _ENDING.fullmatch(form)):
        form = _JAMO.sub("", form)
        tag = "NA" if tag in STEMS | ENDINGS and not is_syllable(form[-1:]) else tag
    if tag == "EP" and not is_syllable(form[-1:]):
        return None
    return Morpheme(form, tag) if form else None


def _missing_ending(following: Morpheme) -> Morpheme:
    if following.tag in PARTICLES:
        return Morpheme("다", "EF") if following.form == "요" else Morpheme("기", "ETN")
    return Morpheme("다", "EF") if following.tag == "SF" else Morpheme("고", "EC")


def _extended(word: str, previous: Morpheme, morpheme: Morpheme, following: Morpheme) -> str:
    if morpheme.tag in PARTICLES:
        return _with_particle(word, previous, morpheme)
    if morpheme.tag not in ENDINGS:
        return word + morpheme.form
    # Written Korean keeps apart the vowels that speech runs together: 되었다, but 됐어.
    bookish = morpheme.form == "었" and following == ("다", "EF")
    if (bookish and word[-1] in "되보주두") or (word[-1] == "되" and morpheme == ("어", "EC")):
        return word + {"었": "았" if word[-1] == "보" else "었", "어": "어"}[morpheme.form]
    return _with_ending(word, previous, morpheme)


def _with_particle(word: str, previous: Morpheme, particle: Morpheme) -> str:
    if particle in _CLIPPED:
        if is_syllable(word[-1]) and not coda(word):
            return with_coda(word, particle.form)
        particle = Morpheme(lexical_form(particle), particle.tag)
    short = LISTS["contractions"].get(f"{previous.form} {particle.form}")
    if short and previous.tag in ("NP", "NNB"):
        return word.removesuffix(previous.form) + short
    if particle.form == "요" and previous.tag not in NOUNS:
        return word + "요"
    return add_particle(word, particle)


def _with_ending(word: str, stem: Morpheme, ending: Morpheme) -> str:
    form, noun = ending.form, word[:-1]
    if stem.tag == "VCP" and noun and not coda(noun):
        if form in ("에요", "예요", "어요"):
            return noun + "예요"
        if noun.endswith(("거", "뭐", "누구")) and form.startswith(("ㄴ", "ㄹ", "습니")):
            return add_ending(noun, stem, ending)  # 겁니다, 뭔가
        if noun == "터" and form[0] not in "어었":
            return add_ending("테", stem, ending)  # 텐데
        if _HIDES_COPULA.match(form):
            word = noun
    if stem.tag in ("VCP", "VCN") and form in ("예요", "어요"):
        return word + "에요"
    if form == "어요" and (stem == ("시", "EP") or stem.form in HONORIFIC_VERBS):
        return word[:-1] + "세요"
    if ending == ("세", "EP") and stem.form in HONORIFIC_VERBS:
        return word[:-1] + "세"
    if stem == ("말", "VX") and ending in (("어", "EF"), ("어라", "EF")):
        return word[:-1] + "마" + form[1:]
    if form == "지요":
        return word + "죠"
    return add_ending(word, stem, ending) if is_syllable(word[-1]) else word + form
