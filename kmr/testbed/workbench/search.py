"""Finding sentences without knowing Korean."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache

from kmr.analysis.allomorphs import lexical_form
from kmr.sentence import Morpheme, Sentence, plain_jamo
from kmr.testbed.corpus import Pair
from kmr.testbed.reorderers.precedence.words import NAME_OF_TAG
from kmr.testbed.words.glosses import gloss
from kmr.testbed.words.romanize import romanize


class Index:
    """Each sentence under its English words, and its morphemes' forms, sounds, glosses and tags.

    >>> index = Index([Pair("학교에", "To class.")], [Sentence.parse("학교|NNG 에|JKB")])
    >>> [index.find(query) for query in ("Class", "school jkb", "hakgyo", "학교에", "school JKO")]
    [[0], [0], [0], [0], []]
    """

    def __init__(self, pairs: Sequence[Pair], korean: Iterable[Sentence]) -> None:
        self._count = len(pairs)
        self._having: dict[str, list[int]] = defaultdict(list)
        keys = cache(_keys)
        for number, (pair, sentence) in enumerate(zip(pairs, korean, strict=True)):
            for key in _words(f"{pair.english} {pair.korean}").union(*map(keys, sentence)):
                self._having[key].append(number)

    def find(self, query: str) -> list[int]:
        """The numbers of the sentences that have every word of the query."""
        found = set(range(self._count))
        for typed in plain_jamo(query).lower().split():
            for word in [typed] if typed in self._having else _words(typed) or [typed]:
                found.intersection_update(self._having.get(word, ()))
        return sorted(found)


def _keys(morpheme: Morpheme) -> set[str]:
    tag, meaning = morpheme.tag.lower(), gloss(morpheme)
    forms = {morpheme.form.lower(), lexical_form(morpheme).lower()}
    names = forms | set(map(romanize, forms)) | _words(meaning.removeprefix("[guess:"))
    return {tag, NAME_OF_TAG.get(morpheme.tag, tag), *names, *(f"{name}|{tag}" for name in names)}


def _words(text: str) -> set[str]:
    return set(re.findall(r"\w+(?:['|]\w+)*", text.lower().replace("’", "'")))
