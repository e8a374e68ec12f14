"""Split Japanese into morphemes with Janome, and tag them as the thesis tags Korean.

Korean has an ending wherever a verb modifies a noun or gives an order, and the movements rely on
that. Japanese inflects the verb there, so its last kana is split off as the ending.
"""

import re
import unicodedata
from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from typing import Any

from kmr._support.extras import require_janome
from kmr._support.resources import _read_toml
from kmr._support.text import clean_text
from kmr.analysis._language import JAPANESE
from kmr.analysis.sentence_type import sentence_type
from kmr.sentence import NOUNS, PUNCTUATION, VERBS, Morpheme, Sentence

_TABLE = _read_toml("language/japanese.toml")
_PLAIN_MARKS = str.maketrans("。、", ".,")
# Another tool's spaces would mislead the tagger. Only those between Latin words mean anything.
_SPACE = re.compile(r"(?<![A-Za-z]) | (?![A-Za-z])")
# Janome would take a number apart at its point, and join neighbouring marks into one word.
_NUMBER_OR_MARK = re.compile(r"\d+(?:[.,:]\d+)*|[^\w\s]")
_FULL_STOP = Morpheme(".", "SF")


def tag(text: str) -> Sentence:
    """Split one line of Japanese, with or without spaces, into tagged morphemes."""
    plain = _SPACE.sub("", unicodedata.normalize("NFKC", clean_text(text)))
    words = [word for token in _tokens(plain) for word in _words(token)]
    morphemes: list[Morpheme] = []
    for (word, inflection), (following, _) in pairwise([*words, (_FULL_STOP, "")]):
        if word.tag == "XSV" and not (morphemes and morphemes[-1].tag == "NNG"):
            word = word._replace(tag="VV")
        morphemes += _with_ending(word, inflection, following)
    line = Sentence(morphemes)
    return Sentence(
        each for span in line.spans() for each in _closed(morphemes[span.start : span.stop])
    )


@cache
def _janome() -> Any:
    require_janome()
    from janome.tokenizer import Tokenizer

    return Tokenizer()


def _tokens(text: str) -> Iterator[Any]:
    """Yield Janome's tokens, but a run of digits, Latin letters and marks as one string."""
    run = ""
    for token in _janome().tokenize(text):
        if token.surface.isascii() or not any(map(str.isalpha, token.surface)):
            run += token.surface
        else:
            yield from [run, token] if run else [token]
            run = ""
    yield run


def _words(token: Any) -> Iterator[tuple[Morpheme, str]]:
    """Yield a token's morphemes with their Sejong tags, each with the name of its inflection."""
    if isinstance(token, str):
        for form in _NUMBER_OR_MARK.sub(r" \g<0> ", token).translate(_PLAIN_MARKS).split():
            tag = "SN" if form[0].isdigit() else "SL" if form[0].isalpha() else "SW"
            yield Morpheme(form, _TABLE["marks"].get(form, tag)), ""
        return
    levels, tags = token.part_of_speech.split(","), _TABLE["parts_of_speech"]
    keys = (",".join(levels[:depth]) for depth in (3, 2, 1))
    tag = next((tags[key] for key in keys if key in tags), "NA")
    word = "た" if token.infl_type == "特殊・タ" else token.base_form  # the past だ is no copula
    by_word = _TABLE["words"].get(f"{word}|{tag}", tag)
    tag = _TABLE["forms"].get(f"{token.surface}|{tag}", by_word)
    yield Morpheme(token.surface, tag), token.infl_form


def _with_ending(word: Morpheme, inflection: str, following: Morpheme) -> list[Morpheme]:
    """Give a word that modifies a noun, or that gives an order, the ending that says so."""
    if inflection == "基本形" and following.tag in NOUNS - {"XSN"}:  # the dictionary form
        ending = "ETM"
    elif inflection.startswith("命令") and following.tag in ("SF", "EF"):  # the imperative
        ending = "EF"
    else:
        return [word]
    if word.tag in VERBS and len(word.form) > 1:
        return [Morpheme(word.form[:-1], word.tag), Morpheme(word.form[-1], ending)]
    return [Morpheme(word.form, ending)] if word.tag == "EP" else [word]


def _closed(morphemes: list[Morpheme]) -> list[Morpheme]:
    """Leave one sentence only its own final ending, and end it with ? if that ending asks."""
    end = len(morphemes)
    while end and morphemes[end - 1].tag in PUNCTUATION | {"EF"}:
        end -= 1
    final = next((at for at in range(end, len(morphemes)) if morphemes[at].tag == "EF"), None)
    if final is not None and morphemes[final].form == "う":
        if morphemes[final + 1 : final + 2] == [Morpheme("か", "EF")]:  # "shall we?"
            final += 1
        elif final and morphemes[final - 1].tag == "VCP":  # だろう and でしょう only guess
            final = None
    for at, (form, tag) in enumerate(morphemes):
        if tag == "EF" and at != final:
            morphemes[at] = Morpheme(form, "EP" if form in ("う", "ください", "下さい") else "JX")
    if morphemes[-1].tag != "SF" or morphemes[-1] == _FULL_STOP:
        unmarked = morphemes[:-1] if morphemes[-1] == _FULL_STOP else morphemes
        if sentence_type(Sentence(unmarked), JAPANESE) == "Q":
            return [*unmarked, Morpheme("?", "SF")]
    return morphemes
