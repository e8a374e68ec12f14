"""Sentence style (Choi et al. 1998, section 2): the final ending, and the pronouns to match."""

import re
from collections.abc import Iterable, Sequence

from kmr.errors import KmrError
from kmr.sentence import ENDINGS, PARTICLES, PUNCTUATION, VERBS, Morpheme, Sentence
from kmr.testbed.english_korean.spelling import HONORIFIC_VERBS, STEMS, well_formed

STATEMENT, QUESTION, COMMAND, PROPOSAL = MOODS = ("statement", "question", "command", "proposal")
FINAL_ENDINGS = {
    "plain": ("다", "니", "어라", "자"),
    "casual": ("어", "어", "어", "자"),
    "polite": ("어요", "어요", "어요", "어요"),
    "formal": ("습니다", "습니까", "ㅂ시오", "ㅂ시다"),
}
STYLES = tuple(FINAL_ENDINGS)

_HONORIFIC, _WILL = Morpheme("시", "EP"), Morpheme("겠", "EP")
_COMMANDS = frozenset({"어라", "거라", "라", "ㅂ시오", "십시오", "세요", "렴"})
_INTENTIONS = frozenset({"ㄹ게", "ㄹ께", "ㄹ래", "ㄹ까"})
# These add a shade of meaning, and are casual or, with 요, polite.
_SHADES = _INTENTIONS | {"지", "네", "군", "는군", "ㄴ데", "는데", "거든", "잖아", "대", "ㄴ대"}
_HUMBLE = {"나|NP": "저", "내|NP": "제", "너|NP": "당신", "네|NP": "당신", "니|NP": "당신"}
_HUMBLE |= {"너희|NP": "여러분", "응|IC": "네", "아니|IC": "아니요", "그래|IC": "그래요"}
_FAMILIAR = {"저|NP": "나", "제|NP": "내", "저희|NP": "우리", "네|IC": "응", "예|IC": "응"}
_FAMILIAR |= {"아니요|IC": "아니", "아뇨|IC": "아니", "아니오|IC": "아니"}
_WORDS = {
    "plain": _FAMILIAR,
    "casual": _FAMILIAR | {"당신|NP": "너"},
    "polite": _HUMBLE,
    "formal": _HUMBLE,
}
_STYLE_OF_ENDING = {
    "formal": re.compile("습니다|습니까|ㅂ시오|십시오|ㅂ시다"),
    "polite": re.compile(".*요"),
    "plain": re.compile(".*다|어라|거라|는가|느냐"),
    "casual": re.compile(".*"),
}


def check_style(style: str) -> None:
    if style not in STYLES:
        raise KmrError(f"there is no style {style!r}; choose from {', '.join(STYLES)}")


def style_of(sentence: Sentence) -> str | None:
    """The style of a line's last sentence, or None if it has no final ending.

    >>> style_of(Sentence.parse("가|VV ㅂ니다|EF .|SF"))
    'formal'
    """
    words = [morpheme for morpheme in well_formed(sentence) if morpheme.tag not in PUNCTUATION]
    if not words or (words[-1].tag != "EF" and words[-1].form != "요"):
        return None
    return next(name for name, ends in _STYLE_OF_ENDING.items() if ends.fullmatch(words[-1].form))


def restyle(morphemes: Iterable[Morpheme], style: str, moods: Sequence[str] = ()) -> Sentence:
    """Put a line in one of the `STYLES`. Speech that is quoted within it keeps its own.

    가요 can be a statement, a command or a proposal, so `moods` may give one of the `MOODS` for
    each sentence of the line. It is ignored if the line has another number of sentences.

    >>> going = Sentence.parse("나|NP 는|JX 가|VV ㄴ다|EF .|SF")
    >>> print(restyle(going, "formal"))
    저|NP 는|JX 가|VV 습니다|EF .|SF
    """
    check_style(style)
    line = well_formed(morphemes)
    spans, quoted = list(line.spans()), _quoted(line)
    if len(moods) != len(spans):
        moods = [STATEMENT] * len(spans)
    result: list[Morpheme] = []
    for span, mood in zip(spans, moods, strict=True):
        at = span.start
        while at < span.stop:
            morpheme, end = line[at], _end_of_endings(line, at)
            if at in quoted:
                result.append(morpheme)
            elif morpheme.tag in STEMS and _is_final(line, at, end):
                following = "".join(each.form for each in line[end : end + 2])
                asks = "?" in following
                result = _ended([*result, morpheme], line[at + 1 : end], style, asks, mood)
                at = end - 1
            elif morpheme != ("요", "JX") or style in ("polite", "formal"):
                result.append(morpheme._replace(form=_WORDS[style].get(str(morpheme), morpheme[0])))
            at += 1
    return Sentence(result)


def describes(predicate: Sequence[Morpheme]) -> bool:
    """Does the last verb of these morphemes conjugate as an adjective? 좋다, but 간다."""
    verbs = [at for at, morpheme in enumerate(predicate) if morpheme.tag in VERBS]
    if not verbs:
        return True
    form, tag = predicate[verbs[-1]]
    before = predicate[verbs[-1] - 1].form
    if tag == "VX" and (form in ("않", "못하", "아니하") or before in ("는", "기", "도")):
        return describes(predicate[: verbs[-1]])
    guess = tag == "VX" and form == "보" and before in ("나", "ㄴ가", "는가")
    return guess or tag in ("VA", "XSA", "VCP", "VCN") or form.endswith(("있", "없", "싶"))


def _quoted(line: Sentence) -> set[int]:
    """The positions between quotation marks, unless the line ends with the quotation."""
    marks = [at for at, (form, _) in enumerate(line) if form in ('"', "“", "”")]
    pairs = zip(marks[::2], marks[1::2], strict=False)
    last_word = max((at for at, m in enumerate(line) if m.tag not in PUNCTUATION), default=0)
    return {at for start, end in pairs if end < last_word for at in range(start, end)}


def _end_of_endings(line: Sentence, stem: int) -> int:
    end = stem + 1
    while end < len(line) and line[end].tag in ENDINGS - {"EP"} | {"JX"}:
        end += 1
    return end


def _is_final(line: Sentence, stem: int, end: int) -> bool:
    """Do the endings of this stem close a sentence, whatever their tags say?"""
    following = next((m for m in line[end:] if m.tag not in PUNCTUATION - {"SF"}), None)
    if following is None or following.tag == "SF":
        return True
    goes_on = following.tag in PARTICLES | {"EP", "VX"}
    return not goes_on and any(m.tag == "EF" or m.form == "요" for m in line[stem + 1 : end])


def _ended(
    words: list[Morpheme], old: Sequence[Morpheme], style: str, asks: bool, mood: str
) -> list[Morpheme]:
    """`words`, which stop at a stem, with the final ending of a style in place of `old`."""
    ending = "".join(morpheme.form for morpheme in old)
    if words[-1] == ("세", "EP"):  # the thesis splits 세요 in two
        words[-1], ending = _HONORIFIC, "세요"
        if len(words) > 1 and words[-2].form in HONORIFIC_VERBS:
            words.pop()
    respectful = style in ("polite", "formal")
    honours = words[-1] == _HONORIFIC
    stem = words[:-1] if honours and len(words) > 1 else words
    if [morpheme.form for morpheme in stem[-2:]] == ["안녕", "하"]:  # a greeting asks after you
        if not respectful:
            return stem[:-1]
        return [*stem, _HONORIFIC, Morpheme(FINAL_ENDINGS[style][MOODS.index(QUESTION)], "EF")]

    if mood in (COMMAND, PROPOSAL) and not asks and not describes(stem):
        while stem[-1].tag == "EP" and stem[-2].tag in STEMS:  # an order has no tense
            words = stem = stem[:-1]
    mood = QUESTION if asks else _mood(stem, ending, mood)
    if mood == COMMAND and respectful and stem[-1].form not in HONORIFIC_VERBS:
        words = [*stem, _HONORIFIC]
    elif mood == PROPOSAL or (mood != STATEMENT and not respectful):
        words = stem
    new, shade = FINAL_ENDINGS[style][MOODS.index(mood)], ending.removesuffix("요")
    if shade in _SHADES and mood in (STATEMENT, QUESTION):
        if style in ("casual", "polite"):
            new = shade + "요" * respectful
        elif shade in _INTENTIONS and words[-1] != _WILL:
            words = [*words, _WILL]
    tensed = words[-1].tag == "EP" and words[-1] != _HONORIFIC
    if new == "다" and not tensed and not describes(words):
        new = "ㄴ다"
    elif new == "어" and words[-1].tag in ("VCP", "VCN"):
        new = "야"
    return [*words, Morpheme(new, "EF")]


def _mood(stem: Sequence[Morpheme], ending: str, given: str) -> str:
    """The mood of a sentence that is no question. Only an action, with no tense, can be ordered."""
    if stem[-1].tag == "EP" or (describes(stem) and stem[-1].form != "있"):
        return STATEMENT
    if given in (COMMAND, PROPOSAL):
        return given
    if ending in ("자", "ㅂ시다"):
        return PROPOSAL
    return COMMAND if ending in _COMMANDS or stem[-1] == ("말", "VX") else STATEMENT
