"""Korean text to morphemes: Kiwi's analysis, rewritten in the thesis's conventions.

Without the rewriting, whole groups of the thesis's rules would never fire.
"""

from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from typing import Any

from kmr.analysis.cleanup import repair_parse
from kmr.analysis.hangul import decompose, is_syllable
from kmr.corpus.text import clean_text
from kmr.sentence import ENDINGS, VERBS, Morpheme, Sentence, parse_morpheme
from kmr.threads import thread_count

# What Kiwi keeps whole or tags otherwise, and what the rules of Appendix A expect.
_THESIS_CONVENTIONS = {
    "있|VA": "있|VV",
    "세요|EF": "세|EP 요|EF",
    "으세요|EF": "으세|EP 요|EF",
    "ㄹ까요|EF": "ㄹ|ETM 까요|EF",
    "ㄹ게|EF": "ㄹ|ETM 게|EF",
    "ㄹ게요|EF": "ㄹ|ETM 게요|EF",
    "ㄹ께|EF": "ㄹ|ETM 께|EF",
    "ㄹ께요|EF": "ㄹ|ETM 께요|EF",
    "ㄹ래|EF": "ㄹ|ETM 래|EF",
    "ㄹ래요|EF": "ㄹ|ETM 래요|EF",
    "습니다만|EC": "습니다|EC 만|JX",
    "습니다만|EF": "습니다|EC 만|JX",
    "ㅂ니다만|EC": "ㅂ니다|EC 만|JX",
    "ㅂ니다만|EF": "ㅂ니다|EC 만|JX",
}
_BRIGHT = {"어": "아", "었": "았"}


def tag(text: str) -> Sentence:
    """Split one line of Korean into tagged morphemes."""
    return _in_thesis_conventions(_kiwi().tokenize(clean_text(text)))


def tag_lines(lines: Iterable[str]) -> Iterator[Sentence]:
    """Tag many lines, on every core, holding only a few in memory at a time."""
    return map(_in_thesis_conventions, _kiwi().tokenize(map(clean_text, lines)))


@cache
def _kiwi() -> Any:
    from kiwipiepy import Kiwi

    # The multi-word dictionary would put spaces inside morphemes, and is slow to load.
    return Kiwi(num_workers=thread_count(), load_multi_dict=False)


def _in_thesis_conventions(tokens: Iterable[Any]) -> Sentence:
    morphemes: list[Morpheme] = []
    for token in tokens:
        for morpheme in _convert(token.form, token.tag):
            if morpheme.tag in ENDINGS and morpheme.form[0] in _BRIGHT and morphemes:
                morpheme = harmonise(morphemes[-1], morpheme)
            morphemes.append(morpheme)
    return repair_parse(Sentence(morphemes))


@lru_cache(maxsize=1 << 16)
def _convert(form: str, kiwi_tag: str) -> list[Morpheme]:
    tokens = [str(parse_morpheme(f"{part}|{kiwi_tag}")) for part in form.split()]
    return [m for token in tokens for m in Sentence.parse(_THESIS_CONVENTIONS.get(token, token))]


def harmonise(stem: Morpheme, ending: Morpheme) -> Morpheme:
    """Kiwi always writes 어; the thesis writes 아 after a stem whose last vowel is ㅏ, ㅑ or ㅗ.

    >>> str(harmonise(Morpheme("오", "VV"), Morpheme("었", "EP")))
    '았|EP'
    """
    last = stem.form[-1]
    if stem.tag in VERBS and is_syllable(last) and decompose(last)[1] in "ㅏㅑㅗ":
        return parse_morpheme(f"{_BRIGHT[ending.form[0]]}{ending.form[1:]}|{ending.tag}")
    return ending
