"""Reduce the many ways to end a sentence to the marks that rules and models know.

A message may stop at its verb, or with 😊, ~, ㅋㅋ or 。 where a book would have a full stop.
"""

import re
import unicodedata
from itertools import groupby, pairwise

from kmr.analysis.allomorphs import lexical_form
from kmr.analysis.sentence_type import QUESTION_ENDINGS
from kmr.sentence import FUNCTIONAL, Morpheme, Sentence

EMOJI = "[\u231a-\u23ff\u2600-\u27bf\u2b00-\u2bff\U0001f000-\U0001faff\u200d\ufe0f]"
FACE = r"\^[_.-]?\^+;*|[:;]-?[()DP]+(?![A-Za-z0-9가-힣])|>_?<|T[_.]T|-_-;*"
TONE = "[~～〜∼]|[ㅋㅎㅠㅜ]+(?:[_.][ㅠㅜ]+)?|ㄷㄷ+"  # a drawl, laughter, tears or a shiver
_PICTURE = re.compile(f"{EMOJI}|{FACE}")
_EMOTICON = re.compile(f"(?:{EMOJI}|{FACE}|{TONE})++")
_SUBORDINATING = ("면", "면서", "지만", "도록", "다가", "거나", "며", "므로", "러")
_SYMBOLS = frozenset({"SW", "SO", "SE", "NA", "IC"})  # what taggers make of emoticons
_MARKS_AND_SYMBOLS = _SYMBOLS | {"SF"}


def with_final_marks(sentence: Sentence) -> tuple[Sentence, list[range] | None]:
    """End each sentence of a line with a plain mark, and tag its last ending as final (EF).

    Also gives the positions in `sentence` that each morpheme stands for, or None if that is just
    its own. A mark stands for the emoticons beside it too, and for nothing if it was lacking.

    >>> with_final_marks(Sentence.parse("가|VV 자|EC ㅋㅋ|SW 😊|SW"))
    (Sentence.parse('가|VV 자|EF .|SF'), [range(0, 1), range(1, 2), range(2, 4)])
    """
    if not sentence or not (_can_end(sentence[-1]) or _has_odd(sentence)):
        return sentence, None
    morphemes: list[Morpheme] = []
    origins: list[range] = []

    def close(tail: range) -> None:
        form, tag = morphemes[-1]
        if tag == "EC":
            morphemes[-1] = Morpheme(form, "EF")
        asks = tag in ("EC", "EF") and form in QUESTION_ENDINGS
        marks = [_plain(sentence[n].form) for n in tail if sentence[n].tag in ("SF", "SE")]
        morphemes.extend(Morpheme(mark, "SF") for mark in marks or ["?" if asks else "."])
        origins.extend([*[range(0)] * (len(marks) - 1), tail])

    stop = 0
    for is_tail, group in groupby(sentence, lambda each: each.tag == "SF" or _is_odd(each)):
        start, stop = stop, stop + len(run := list(group))
        if is_tail and any(map(_is_odd, run)) and _ends_a_sentence(sentence, start, stop):
            close(range(start, stop))
        else:
            morphemes += run
            origins += [range(n, n + 1) for n in range(start, stop)]
    if _can_end(morphemes[-1]):
        close(range(0))
    return Sentence(morphemes), origins


def is_picture(morpheme: Morpheme) -> bool:
    """Is this an emoji, or a face such as ^^, which needs no translating?"""
    return _is_odd(morpheme) and bool(_PICTURE.search(morpheme.form))


def apart_from_pictures(sentence: Sentence) -> list[Sentence]:
    """Cut a line around the emoji that follow a final mark, so that they are translated apart.

    >>> apart_from_pictures(Sentence.parse("네|IC .|SF 😊|SW 왜|MAG"))
    [Sentence.parse('네|IC .|SF'), Sentence.parse('😊|SW'), Sentence.parse('왜|MAG')]
    """
    cuts = {0, len(sentence)}
    for span in sentence.spans():
        if span.start and is_picture(sentence[span.start]):
            cuts |= {span.start, next((n for n in span if not is_picture(sentence[n])), span.stop)}
    return [Sentence(sentence[start:stop]) for start, stop in pairwise(sorted(cuts))] or [sentence]


def _can_end(last: Morpheme) -> bool:
    """Can a sentence end here? One that stops at 면 ("if") is a clause, as in Table 9."""
    return last.tag == "EF" or (
        last.tag == "EC" and not lexical_form(last).endswith(_SUBORDINATING)
    )


def _has_odd(sentence: Sentence) -> bool:
    for each in sentence:  # noqa: SIM110 - every sentence comes here, and a call is slow
        if each.tag in _MARKS_AND_SYMBOLS and _is_odd(each):
            return True
    return False


def _is_odd(morpheme: Morpheme) -> bool:
    """Could this end a sentence, though it is not a plain mark?"""
    form, tag = morpheme
    if tag in _SYMBOLS:
        return tag == "SE" or bool(_EMOTICON.fullmatch(form))
    return tag == "SF" and not form.isascii()


def _ends_a_sentence(sentence: Sentence, start: int, stop: int) -> bool:
    """Do these symbols end a sentence? The ~ of 3~5시 does not, nor an emoji inside a clause."""
    if start == 0:
        return False
    if stop == len(sentence) or any(each.tag == "SF" for each in sentence[start:stop]):
        return True
    return sentence[start - 1].tag == "EF" and sentence[stop].tag not in {*FUNCTIONAL, "SS"}


def _plain(mark: str) -> str:
    return unicodedata.normalize("NFKC", mark).replace("。", ".")
