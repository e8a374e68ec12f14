"""Reading one word of a rule: a class, a tag, Hangul, a gloss or a romanisation.

Glosses and romanisations are looked up in data/precedence/names.tsv, a copy of the glossary that
is frozen with the file format. So the glossary can grow without changing what a stored rule means.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable
from difflib import get_close_matches
from functools import cache

from kmr._support.resources import _read_tsv
from kmr.analysis.allomorphs import lexical_form
from kmr.errors import KmrError
from kmr.sentence import NOUNS, TAGS, Morpheme, Sentence, sejong_tag
from kmr.testbed.reorderers.precedence.words import (
    AS_SPELT,
    KINDS,
    NAME_OF_TAG,
    Word,
    could_be_a_name,
)
from kmr.testbed.words.glosses import glossary, glossed
from kmr.testbed.words.romanize import romanize

KIND_OF_NAME = (
    {kind: kind for kind in KINDS}
    | {name: tag for tag, name in NAME_OF_TAG.items()}
    | dict.fromkeys(["start", "end", "edge", "^", "$"], "none")
    | {"*": "any", "morpheme": "any"}
)
_FORM_AND_TAG = re.compile(r'("[^"]+"|(?:\\.|[^\\])+?)[|/]((?:\\.|[^\\|/])+)')
_MOST_CANDIDATES = 12


def read_word(token: str, own_tags: Collection[str] = ()) -> Word:
    """Read a word that has one meaning. `own_tags` are another language's, as the file declares.

    >>> [str(read_word(each)) for each in ("Object-Particle", "jko", "topic", "e", "will|ETM")]
    ['JKO', 'JKO', '는|JX', '에|JKB', 'ㄹ|ETM']
    """
    word, *others = words = _read_words(token, own_tags)
    if others:
        raise _ambiguous(token, [Morpheme(*each) for each in words])
    return word


def _read_words(token: str, own_tags: Collection[str]) -> list[Word]:
    """Read a word. With its tag, a name stands for every particle or ending that goes by it."""
    if kind := _kind(_unescaped(token), own_tags, escaped=token.startswith("\\")):
        return [Word("", kind)]
    spelling, kind = token, "any"
    if parts := _FORM_AND_TAG.fullmatch(token):
        spelling, tag = parts[1], _unescaped(parts[2])
        kind = _kind(tag, own_tags) or sejong_tag(tag.upper())
    if spelling.startswith("=") and len(spelling) > 1:
        return [Word(_unescaped(spelling[1:]), kind)]
    form = _unescaped(re.sub(r'^"(.+)"$', r"\1", spelling))
    if could_be_a_name(form) and kind in {*TAGS, *KINDS} - AS_SPELT:
        return _look_up(form, kind)
    return [Word(re.sub("^-(?=[ㄱ-ㅣ가-힣])", "", form), kind)]  # grammars write an ending as -면


def gap_contexts(sentence: Sentence, position: int) -> list[str]:
    """Ways to name the gap after a morpheme, each of which is a rule but for its action.

    >>> gap_contexts(Sentence.parse("책|NNG 을|JKO 읽|VV"), 1)[:4]
    ['object-particle _', '를|JKO _', '_ action-verb', '_ 읽|VV']
    """
    left, right = (
        [NAME_OF_TAG.get(each.tag, each.tag), str(Word(lexical_form(each), each.tag))]
        for each in sentence[position : position + 2]
    )
    one_side = [f"{name} _" for name in left] + [f"_ {name}" for name in right]
    return one_side + [f"{before} _ {after}" for before in left for after in right]


def _kind(name: str, own_tags: Collection[str], escaped: bool = False) -> str | None:
    if name in own_tags:
        return name
    if escaped:
        return None
    return name.upper() if name.upper() in TAGS else KIND_OF_NAME.get(name.lower())


def _unescaped(text: str) -> str:
    return re.sub(r"\\(.)", r"\1", text)


def _look_up(name: str, kind: str) -> list[Word]:
    def among(index: dict[str, list[Morpheme]]) -> list[Morpheme]:
        return [each for each in index.get(_plain(name), []) if Word("", kind).fits(each)]

    found = among(frozen_names())
    # Rules are mostly about grammar: `topic` is the particle, though a noun means that too.
    grammar = [each for each in found if each.functional]
    if len(grammar) == 1 and all(each.tag in NOUNS for each in found if each not in grammar):
        found = grammar
    if len(found) == 1 or (grammar and kind in TAGS):
        return [Word(*each) for each in found]
    if found:
        raise _ambiguous(name, found)
    if newer := among(_index((m, romanize(m.form), gloss) for m, gloss in glossary().items())):
        raise KmrError(f"{name!r} is not a name that rule files know; write {_listed(newer)}")
    if others := frozen_names().get(_plain(name)):
        raise KmrError(f"no {kind} is called {name!r}, but there is {_listed(others)}")
    close = get_close_matches(name.upper(), sorted(TAGS), 3) if name.isupper() else []
    close = close or get_close_matches(name.lower(), [*KIND_OF_NAME, *frozen_names()], 3, 0.75)
    hint = f"; did you mean {' or '.join(close)}?" if close else ""
    raise KmrError(f"{name[:40]!r} is not a tag, a word class, a gloss or a romanisation{hint}")


def _ambiguous(name: str, found: list[Morpheme]) -> KmrError:
    return KmrError(f"{name!r} could be several morphemes; write one of {_listed(found)}")


def _listed(morphemes: list[Morpheme]) -> str:
    shown = [
        f"{Word(*each)} ({glossed(each).removeprefix(each.form).strip()}, {NAME_OF_TAG[each.tag]})"
        for each in morphemes[:_MOST_CANDIDATES]
    ]
    return ", ".join(shown + ["…"] * (len(morphemes) > _MOST_CANDIDATES))


@cache
def frozen_names() -> dict[str, list[Morpheme]]:
    """Each gloss and romanisation of format 1, and the morphemes that go by it."""
    rows = (row.values() for row in _read_tsv("precedence/names.tsv"))
    return _index((Morpheme(form, tag), sound, meaning) for form, tag, sound, meaning in rows)


def _index(entries: Iterable[tuple[Morpheme, str, str]]) -> dict[str, list[Morpheme]]:
    index: dict[str, list[Morpheme]] = defaultdict(list)
    for morpheme, sound, meaning in entries:
        one_spelling = Morpheme(lexical_form(morpheme), morpheme.tag)
        for name in map(_plain, [sound, meaning, *meaning.split("/")]):
            if one_spelling not in index[name]:
                index[name].append(one_spelling)
    return dict(index)


def _plain(name: str) -> str:
    """
    >>> _plain("(Formal question)"), _plain("want-to"), _plain("-ing")
    ('formal question', 'want to', 'ing')
    """
    return " ".join(re.sub(r"[-()]", " ", name.lower().replace("’", "'")).split())
