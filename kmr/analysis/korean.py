"""Split Korean into morphemes with Kiwi, and rewrite them in the thesis's conventions.

Without the rewriting, whole groups of the thesis's rules would never fire.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, lru_cache
from itertools import tee
from typing import Any

from kmr._support.encoding import HANGUL
from kmr._support.resources import _read_toml
from kmr._support.threads import thread_count
from kmr.analysis._misreadings import with_honorific_verbs, with_possible_tags
from kmr.analysis.cleanup import repair_parse
from kmr.analysis.hangul import decompose, is_syllable
from kmr.analysis.masking import Masked
from kmr.analysis.morphemes import looks_tagged, parse_line
from kmr.errors import KmrError
from kmr.sentence import ENDINGS, VERBS, Morpheme, Sentence, parse_morpheme

# What Kiwi keeps whole or tags otherwise, and what the rules of Appendix A expect.
_THESIS_CONVENTIONS = _read_toml("language/taggers.toml")["thesis_conventions"]
_POLITE = Morpheme("요", "JX")
_BRIGHT = {"어": "아", "었": "았"}
_SHOWS_HARMONY = dict.fromkeys("ㅏㅑㅘ", True) | dict.fromkeys("ㅓㅕㅝ", False)


def tag(text: str) -> Sentence:
    """Split one line of Korean into tagged morphemes."""
    line = Masked.of(text)
    return _in_thesis_conventions(line, _kiwi().tokenize(line.text))


def tag_lines(lines: Iterable[str]) -> Iterator[Sentence]:
    """Tag many lines, on every core, holding only a few in memory at a time."""
    ours, kiwis = tee(map(Masked.of, lines))
    return map(_in_thesis_conventions, ours, _kiwi().tokenize(line.text for line in kiwis))


def morphemes_of(text: str) -> Sentence:
    """Return the morphemes of a line: read them if it is tagged already, or else tag it.

    >>> morphemes_of("학교/NNG 에/JKB") == morphemes_of("학교에")
    True
    """
    return parse_line(text) if is_tagged(text) else tag(text)


def is_tagged(line: str, script: re.Pattern[str] = HANGUL) -> bool:
    """Is this line tagged Korean? With tags that we do not know, it takes three words to tell.

    >>> is_tagged("물|NNG"), is_tagged("서울/Seoul"), is_tagged("물/Noun 이/Josa 좋다/Adjective")
    (True, False, True)
    """
    if not (("|" in line or "/" in line or "[" in line) and looks_tagged(line, script)):
        return False
    try:
        return bool(parse_line(line))
    except KmrError:
        return len(line.split()) >= 3


@cache
def _kiwi() -> Any:
    from kiwipiepy import Kiwi

    # The multi-word dictionary would put spaces inside morphemes, and is slow to load.
    return Kiwi(num_workers=thread_count(), load_multi_dict=False)


def _in_thesis_conventions(line: Masked, tokens: Sequence[Any]) -> Sentence:
    morphemes: list[Morpheme] = []
    for token in with_honorific_verbs(line.text, tokens, _kiwi().tokenize):
        found = line.unmask(token.start, token.end, token.tag) if line.hidden else None
        for morpheme in _convert(*found or (token.form, token.tag)):
            if morpheme.tag in ENDINGS and morpheme.form[0] in _BRIGHT and morphemes:
                spelt = line.text[token.start : token.start + 1]
                morpheme = harmonise(morphemes[-1], morpheme, spelt)
            morphemes.append(morpheme)
    if _POLITE in morphemes:
        _join_polite_endings(morphemes)
    return repair_parse(Sentence(with_possible_tags(morphemes)))


def _join_polite_endings(morphemes: list[Morpheme]) -> None:
    """Join a sentence's last ending and 요, which Kiwi sometimes splits: ㄴ가|EF 요|JX."""
    for at in reversed(range(1, len(morphemes))):
        ending, polite, *after = morphemes[at - 1 : at + 2]
        last = not after or after[0].tag in ("SF", "SE", "SO", "SW")
        if polite == _POLITE and ending.tag in ("EF", "EC") and last:
            morphemes[at - 1 : at + 1] = _convert(ending.form + polite.form, "EF")


@lru_cache(maxsize=1 << 16)
def _convert(form: str, kiwi_tag: str) -> list[Morpheme]:
    tokens = [str(parse_morpheme(f"{part}|{kiwi_tag}")) for part in form.split()]
    return [m for token in tokens for m in Sentence.parse(_THESIS_CONVENTIONS.get(token, token))]


def harmonise(stem: Morpheme, ending: Morpheme, spelt: str = "") -> Morpheme:
    """Spell an ending with 아 where the text does, as in the thesis. Kiwi always writes 어.

    `spelt` is the syllable of the text in which the ending begins, which settles every irregular
    verb. Where it shows neither vowel (했, 파래), 아 follows a stem's last vowel ㅏ, ㅑ or ㅗ.

    >>> past = Morpheme("었", "EP")
    >>> print(harmonise(Morpheme("오", "VV"), past), harmonise(Morpheme("모르", "VV"), past, "랐"))
    았|EP 았|EP
    """
    vowel = _vowel(spelt)
    if vowel not in _SHOWS_HARMONY or stem.form.endswith("하"):  # 하여 is 해 written out
        bright = _vowel(stem.form[-1]) in ("ㅏ", "ㅑ", "ㅗ")
    else:
        bright = _SHOWS_HARMONY[vowel]
    if bright and stem.tag in VERBS:
        return parse_morpheme(f"{_BRIGHT[ending.form[0]]}{ending.form[1:]}|{ending.tag}")
    return ending


def _vowel(character: str) -> str:
    return decompose(character)[1] if is_syllable(character) else ""
