"""Correct the analyses that Kiwi is known to get wrong."""

import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from kmr.sentence import ENDINGS, PARTICLES, PUNCTUATION, VERBS, Morpheme, Sentence, sejong_tag

Tokenize = Callable[[str], Sequence[Any]]

_HONORIFIC_WORD = re.compile(r"[가-힣]{1,10}세요(?![가-힣])")
_CONTEXT = 40  # characters before such a word that are read again with it
# Stems whose ㄹ the honorific has swallowed, and which are no stems without it.
_WITH_ITS_L = {
    Morpheme("아", "IC"): Morpheme("알", "VV"),
    Morpheme("도", "VV"): Morpheme("돌", "VV"),
}
# An interjection stands alone. After these morphemes, the same word is a predicate.
_PREDICATES = {
    (before, word): Sentence.parse(predicate)
    for befores, words, predicate in [
        ("이|JKS 가|JKS 이|JKC 가|JKC", "아냐|IC 아니야|IC", "아니|VCN 야|EF"),
        ("지|EC 고|EC", "그래|IC", "그러|VV 어|EF"),
    ]
    for before in Sentence.parse(befores)
    for word in Sentence.parse(words)
}
# 싶 is never a main verb, and rules know a negation by its tag, even in 걱정 마 ("don't worry").
_ALWAYS_AUXILIARY = ("싶", "않", "아니하", "못하", "말")


class Token(NamedTuple):
    """What we use of one of Kiwi's tokens."""

    form: str
    tag: str
    start: int
    end: int


def with_honorific_verbs(text: str, tokens: Sequence[Any], tokenize: Tokenize) -> Sequence[Any]:
    """Read again each word in 세요 in which Kiwi found no verb with that ending.

    세요 is short for 시 + 어요. Kiwi knows it only as an ending, so where 시 belongs to the stem
    (계시, 드시, 주무시) it makes up a noun or an adjective. It does know the regular spelling 셔요.
    So the word is respelt, and the second reading is taken if it finds a verb.
    """
    for word in _HONORIFIC_WORD.finditer(text) if "세요" in text else ():
        first = [token for token in tokens if word.start() <= token.start < word.end()]
        if len(first) > 1 and first[-1].form.endswith("세요") and _is_verb(first[-2]):
            continue
        verb = _verb_before_ending(text, word, tokenize)
        if verb and not _is_adjective_of_subject(verb, word, tokens):
            kept = [token for token in tokens if token.start < verb.start]
            if not kept or kept[-1].end <= verb.start:  # 요리사세요 is not 요리 + 사세요
                ending = Token("세요", "EF", verb.end, word.end())
                tokens = [*kept, verb, ending, *(t for t in tokens if t.start >= word.end())]
    return tokens


def _verb_before_ending(text: str, word: re.Match[str], tokenize: Tokenize) -> Token | None:
    """Return the verb that Kiwi finds when the word's 세요 is respelt as 셔요."""
    start, stop = max(0, word.start() - _CONTEXT), word.end() - len("세요")
    *before, last = (
        token
        for token in tokenize(f"{text[start:stop]}셔요{text[word.end() : word.end() + 1]}")
        if start + token.start < word.end()
    )
    if before and (before[-1].form, before[-1].tag) == ("시", "EP"):
        before.pop()
    if not (before and last.form == "어요" and _is_verb(before[-1])):
        return None
    verb = Token(before[-1].form, before[-1].tag, start + before[-1].start, stop)
    return verb if word.start() <= verb.start < stop else None


def _is_adjective_of_subject(verb: Token, word: re.Match[str], tokens: Sequence[Any]) -> bool:
    """In 기가 드세요 ("is headstrong") the adjective is right, and the verb only a guess."""
    tags = [token.tag for token in tokens if token.start < word.end()]
    return tags[-3:] == ["JKS", "VA", "EF"] and not verb.form.endswith("시")


def _is_verb(token: Any) -> bool:
    return sejong_tag(token.tag) in VERBS - {"VCP"}


def with_possible_tags(morphemes: Sequence[Morpheme]) -> list[Morpheme]:
    """Replace each tag that the neighbouring morphemes rule out.

    >>> print(Sentence(with_possible_tags(Sentence.parse("손|NNG 을|JKO 들|VX 어요|EF"))))
    손|NNG 을|JKO 들|VV 어요|EF
    """
    mended: list[Morpheme] = []
    for morpheme in morphemes:
        before = mended[-1] if mended else None
        if before in _WITH_ITS_L and morpheme in (("세", "EP"), ("시", "EP")):
            mended[-1] = _WITH_ITS_L[before]
        elif morpheme.tag == "VX" and not _may_be_auxiliary(morpheme, mended[-6:]):
            morpheme = Morpheme(morpheme.form, "VV")
        elif morpheme.tag == "IC" and before and (before, morpheme) in _PREDICATES:
            if before.tag == "JKS":  # what 아니 denies is its complement
                mended[-1] = Morpheme(before.form, "JKC")
            mended += _PREDICATES[before, morpheme]
            continue
        mended.append(morpheme)
    return mended


def _may_be_auxiliary(verb: Morpheme, before: list[Morpheme]) -> bool:
    """An auxiliary follows a main verb's ending, with one word between at most: 올 듯 싶다."""
    tags = [tag for _, tag in before if tag not in PARTICLES and tag not in PUNCTUATION]
    follows_verb = any(tag in ENDINGS or tag == "MAJ" for tag in tags[-2:])  # 그리고 나서
    return follows_verb or verb.form in _ALWAYS_AUXILIARY
