"""Sentence style (Choi et al. 1998, section 2): the final ending, and the pronouns to match."""

import re
from collections.abc import Iterable, Sequence

from kmr.errors import KmrError
from kmr.sentence import ENDINGS, PARTICLES, PUNCTUATION, VERBS, Morpheme, Sentence
from kmr.testbed.english_korean._lists import LISTS, listed, rewritten
from kmr.testbed.english_korean.spelling import HONORIFIC_VERBS, STEMS, well_formed

STATEMENT, QUESTION, COMMAND, PROPOSAL = MOODS = ("statement", "question", "command", "proposal")
FINAL_ENDINGS = {
    "plain": ("다", "니", "어라", "자"),
    "casual": ("어", "어", "어", "자"),
    "polite": ("어요", "어요", "어요", "어요"),
    "formal": ("습니다", "습니까", "ㅂ시오", "ㅂ시다"),
}
STYLES = tuple(FINAL_ENDINGS)

# Besides `MOODS`: "Shall we?"; a line with no English; one whose English has several moods.
_SUGGESTION, _UNKNOWN, _MIXED = "suggestion", "unknown", "mixed"

_HONORIFIC, _WILL = Morpheme("시", "EP"), Morpheme("겠", "EP")
_MOOD_OF_ENDING = {ending: mood for mood in MOODS for ending in listed("style", mood)}
_INTENTIONS, _SHADES = listed("style", "intentions"), listed("style", "shades")
_PAUSES = PUNCTUATION - {"SF"}
_REACH = 30  # the morphemes before an ending that can bear on it
_HUMBLE, _FAMILIAR = LISTS["style"]["humble"], LISTS["style"]["familiar"]
_WORDS = {"plain": _FAMILIAR, "casual": _FAMILIAR | {"당신|NP": "너"}}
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
    each sentence of the line. Otherwise the ending says which it is. An ending that says more than
    its mood, such as ㄹ까 ("shall we?") or 대 ("they say"), stays, and only gains or loses 요.

    >>> going = Sentence.parse("나|NP 는|JX 가|VV ㄴ다|EF .|SF")
    >>> print(restyle(going, "formal"))
    저|NP 는|JX 가|VV 습니다|EF .|SF
    """
    check_style(style)
    line = well_formed(morphemes)
    spans, quoted = list(line.spans()), _quoted(line)
    if len(moods) != len(spans):
        moods = [_MIXED if len(set(moods)) > 1 else next(iter(moods), _UNKNOWN)] * len(spans)
    pronouns, result = _WORDS.get(style, _HUMBLE), list[Morpheme]()
    for span, mood in zip(spans, moods, strict=True):
        at, start = span.start, len(result)
        last_stem = max((n for n in span if line[n].tag in STEMS), default=0)
        while at < span.stop:
            morpheme, end = line[at], _end_of_endings(line, at)
            if at in quoted:
                result.append(morpheme)
            elif morpheme.tag in STEMS and _is_final(line, at, end):
                its_mood = mood if at == last_stem or mood == STATEMENT else _UNKNOWN
                if any("?" in each.form for each in line[end : end + 2] if each.tag == "SF"):
                    its_mood = mood if mood == _SUGGESTION else QUESTION
                start = max(start, len(result) - _REACH)
                words = [*result[start:], morpheme]
                result[start:] = _ended(words, line[at + 1 : end], style, its_mood)
                at = end - 1
            elif morpheme != ("요", "JX") or style in ("polite", "formal"):
                result.append(morpheme._replace(form=pronouns.get(str(morpheme), morpheme.form)))
            at += 1
    return Sentence(result)


def describes(predicate: Sequence[Morpheme]) -> bool:
    """Does the last verb of these morphemes conjugate as an adjective? 좋다, but 간다."""
    verbs = [at for at in range(len(predicate))[-_REACH:] if predicate[at].tag in VERBS]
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
    following = next((m for m in line[end : end + _REACH] if m.tag not in _PAUSES), None)
    if following is None or following.tag == "SF":
        return True
    goes_on = following.tag in PARTICLES | {"EP", "VX"}
    return not goes_on and any(m.tag == "EF" or m.form == "요" for m in line[stem + 1 : end])


def _ended(words: list[Morpheme], old: Sequence[Morpheme], style: str, mood: str) -> list[Morpheme]:
    """`words`, which stop at a stem, with the final ending of a style in place of `old`."""
    ending = "".join(morpheme.form for morpheme in old)
    if words[-1] == ("세", "EP"):  # the thesis splits 세요 in two
        words[-1], ending = _HONORIFIC, "세요"
        if len(words) > 1 and words[-2].form in HONORIFIC_VERBS:
            words.pop()
    respectful = style in ("polite", "formal")
    stem = words[:-1] if words[-1] == _HONORIFIC and len(words) > 1 else words
    if [morpheme.form for morpheme in stem[-2:]] == ["안녕", "하"]:  # a greeting asks after you
        if not respectful:
            return stem[:-1]
        return [*stem, _HONORIFIC, Morpheme(FINAL_ENDINGS[style][MOODS.index(QUESTION)], "EF")]

    if mood in (COMMAND, PROPOSAL, _SUGGESTION) and not describes(stem):
        while len(stem) > 1 and stem[-1].tag == "EP":  # an order has no tense
            words = stem = stem[:-1]
    bare = ending.removesuffix("요") if old and old[0].tag == "EF" else ""
    bare = "ㄹ까" if mood == _SUGGESTION else "어" if ending == "세요" else bare
    mood = _mood(stem, ending, mood)
    if mood in (STATEMENT, QUESTION) and bare not in ("ㄹ까", "ㄹ래"):  # 가지 말까? proposes
        words, stem = rewritten(words, "no_order"), rewritten(stem, "no_order")
    of_myself = stem[0] in (("나", "NP"), ("저", "NP"))  # nobody honours themselves
    if mood == STATEMENT and (of_myself or (ending == "세요" and not respectful)):
        words = rewritten(stem, "ordinary")
    elif mood == COMMAND:
        words = rewritten(rewritten(stem, "order"), "honorific" if respectful else "ordinary")
        words += [_HONORIFIC] if respectful and words[-1].form not in HONORIFIC_VERBS else []
    elif mood == PROPOSAL:
        words = rewritten(stem, "order")
    elif mood == QUESTION and not respectful:
        words = stem
    if mood == _MIXED or _stays(bare, style, mood):
        polite = LISTS["style"]["polite_endings"].get(bare, bare) + "요"
        return [*words, Morpheme(polite if respectful else bare, "EF")]
    if mood in (STATEMENT, QUESTION) and bare in _INTENTIONS and words[-1] != _WILL:
        words = [*words, _WILL]
    new = FINAL_ENDINGS[style][MOODS.index(mood)]
    tensed = words[-1].tag == "EP" and words[-1] != _HONORIFIC
    if new == "다" and not tensed and not describes(words):
        new = "ㄴ다"
    elif new == "어" and words[-1].tag in ("VCP", "VCN"):
        new = "야"
    return [*words, Morpheme(new, "EF")]


def _stays(ending: str, style: str, mood: str) -> bool:
    """Does this final ending say something that the style's own ending would not?"""
    if mood in (COMMAND, PROPOSAL):
        return False
    if ending in _INTENTIONS or ending in _SHADES:
        return style in ("casual", "polite") or (mood == QUESTION and ending in ("지", "잖아"))
    return ending not in ("", "어") and ending not in _MOOD_OF_ENDING


def _mood(stem: list[Morpheme], ending: str, given: str) -> str:
    """The mood to write, or `_MIXED` if nothing tells. Only an action can be ordered."""
    shown = _MOOD_OF_ENDING.get(ending) or _MOOD_OF_ENDING.get(ending.removesuffix("요"))
    if given in (QUESTION, _SUGGESTION) or (given in (_UNKNOWN, _MIXED) and shown == QUESTION):
        return QUESTION
    if stem[-1].tag == "EP" or (describes(stem) and stem[-1].form != "있"):
        return STATEMENT
    if given in MOODS:
        return given
    if stem != rewritten(stem, "no_order") and shown != PROPOSAL:  # 가지 마
        return COMMAND
    if ending == "세요" and any(word.tag == "JKS" for word in stem[-3:]):
        return _MIXED  # 어머니가 가세요 may only honour the mother
    if shown in (COMMAND, PROPOSAL):
        return shown
    return _MIXED if given == _MIXED and ending in ("어", "어요") else STATEMENT
