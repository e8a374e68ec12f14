"""Finds an English word's lemma and possible tags, from TextBlob's lexicon of one tag a word."""

import re
from functools import cache, lru_cache

from kmr.testbed.english_korean._lists import LISTS, listed

_IRREGULAR_VERBS = [row.split() for row in LISTS["english"]["irregular_verbs"].split(",")]
_VERB_OF = {form: verb for verb, *forms in _IRREGULAR_VERBS for form in forms}
_SINGULAR, _POSITIVE = LISTS["english"]["singular"], LISTS["english"]["positive"]
_UNCHANGING = listed("english", "unchanging_verbs")
_CLOSED = {word: tags for tags, words in LISTS["english"]["tags"].items() for word in words.split()}


@cache
def _lexicon() -> dict[str, str]:
    from textblob.en import lexicon

    return dict(lexicon.items())


def listed_tag(word: str) -> str:
    """The commonest tag of a word, spelt just so; empty if it is not listed."""
    return _lexicon().get(word, "").split("|")[0]


@lru_cache(maxsize=1 << 16)
def possible_tags(word: str) -> tuple[str, ...]:
    """The Penn tags of a lower-case word, the likeliest first. Any noun with an -ed form is a verb.

    >>> possible_tags("love"), possible_tags("walked"), possible_tags("table-cloth")
    (('NN', 'VB'), ('VBD', 'VBN'), ('NN',))
    """
    if word in _CLOSED:
        return tuple(_CLOSED[word].split())
    if word.isdecimal():  # the lexicon reads 2 as "to", and 4 as "for"
        return ("CD",)
    tags = [listed_tag(word) or _guessed(word)]
    if tags[0].startswith(("NN", "VB", "JJ")):
        if _is_verb(word):
            tags += ["VB", "NN"] if tags[0].startswith("VB") else ["VB"]
        if word in _UNCHANGING or word in _VERB_OF or (word.endswith("ed") and _verb_stem(word)):
            if word.endswith("ing"):
                tags.append("VBG")
            elif tags[0] != "VBZ":
                tags += ["VBD", "VBN"]
        elif word.endswith("ing") and _verb_stem(word):
            tags += ["VBG", "NN"]
        elif word.endswith("s") and _verb_stem(word):
            tags += ["VBZ", "NNS"]
        if word in ("come", "become", "run"):
            tags.append("VBN")
    return tuple(dict.fromkeys(tags))


@lru_cache(maxsize=1 << 16)
def lemma(word: str, tag: str) -> str:
    """The dictionary form of a word with this Penn tag.

    >>> lemma("wore", "VBD"), lemma("shoes", "NNS"), lemma("stopping", "VBG"), lemma("'s", "VBZ")
    ('wear', 'shoe', 'stop', 'be')
    """
    word = word.lower()
    if tag.startswith("VB"):
        return "be" if word == "'s" else _VERB_OF.get(word) or _verb_stem(word) or word
    if tag == "NNS":
        nouns = (stem for stem in _stems(word) if listed_tag(stem).startswith(("NN", "VB")))
        return _SINGULAR.get(word) or next(nouns, word)
    if tag in ("JJR", "JJS"):
        adjectives = (stem for stem in _stems(word) if listed_tag(stem) in ("JJ", "RB"))
        return _POSITIVE.get(word) or next(adjectives, word)
    return word


def _stems(word: str) -> list[str]:
    """What a word might be a regular form of, the likeliest first."""
    if word.endswith("s"):
        shorter = [re.sub("ies$", "y", word), word[:-1], word.removesuffix("es")]
        return [] if word.endswith("ss") else [stem for stem in shorter if stem != word]
    if not (match := re.fullmatch("(..+)(?:ed|ing|er|est)", word)):
        return []
    stem = match[1]
    lost_e = re.search("([^aeiou][aeiou][^aeiouwxy]|th|ast|[aeiou]s)$", stem)  # hoped, but turned
    plain = [stem + "e", stem] if lost_e else [stem, stem + "e"]
    return [*plain, re.sub(r"(.)\1$", r"\1", stem), re.sub("i$", "y", stem)]


def _verb_stem(word: str) -> str:
    stems = [] if word.endswith(("er", "est")) or listed_tag(word) == "VB" else _stems(word)
    return next(filter(_is_verb, stems), "")


def _is_verb(word: str) -> bool:
    if listed_tag(word) in ("VB", "VBP") or word in _UNCHANGING or word in _VERB_OF.values():
        return True
    stems = [word.removesuffix("e"), word + word[-1:], re.sub("y$", "i", word)]
    inflects = any(listed_tag(stem + "ed") in ("VBD", "VBN") for stem in stems)
    return inflects and listed_tag(word) in ("NN", "JJ", "IN", "RB")


def _guessed(word: str) -> str:
    if word.lstrip("+-")[:1].isdigit():
        return "CD"
    endings = {"ing": "VBG", "ed": "VBN", "ly": "RB", "ous": "JJ", "ful": "JJ", "s": "NNS"}
    return next((tag for ending, tag in endings.items() if word.endswith(ending)), "NN")
