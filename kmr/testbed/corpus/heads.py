"""What the head of a column says about it."""

import re

from kmr.testbed.corpus.languages import Language, is_known_language

IDENTIFIER = re.compile(r"(?=\S*[\d_])\S*|\w+://\S+|[\d\W]+(T[\d\W]+Z?| ?[AP]M)")
EXACT = 3  # the claim of a head that is the language's name and no more
_REFERENCES = frozenset({"ref", "refs", "reference", "references", "gold", "human", "참조"})
ROLES = _REFERENCES | frozenset(
    {"source", "src", "target", "tgt", "trg", "original", "translation", "sentence", "sent", "text"}
    | {"sentences", "원문", "번역", "번역문", "문장"}
)
REGIONS = frozenset({"us", "gb", "uk", "tw"})
_MACHINES = frozenset(
    {"mt", "nmt", "smt", "machine", "hyp", "hypothesis", "pred", "prediction", "system"}
    | {"google", "papago", "deepl", "gpt", "기계", "기계번역"}
)
_NUMBER = re.compile(r"[-_.: #]*\d{1,2}$|[-_.: ][A-Ha-h]$|(?<=[a-z])[A-H]$")


def head_words(head: str) -> list[str]:
    """
    >>> head_words("koText_2")
    ['ko', 'text']
    """
    return re.findall(r"[^\W\d_]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", head).lower())


def is_plain_head(head: str) -> bool:
    """Does this head say no more than a language or a role, as `ko` and `source.text` do?"""
    words = head_words(head)
    return bool(words) and all(word in ROLES or is_known_language(word) for word in words)


def is_machines(head: str) -> bool:
    """Does this head say that a machine wrote the column?"""
    return not _MACHINES.isdisjoint(head_words(head))


def claim(head: str, language: Language) -> int:
    """How surely a column under this head holds the sentences in `language`.

    >>> from kmr.testbed.corpus.languages import KOREAN
    >>> [claim(head, KOREAN) for head in ("translation.ko", "ko_original", "source", "a", "ko_mt")]
    [3, 2, 1, 0, -1]
    """
    if is_machines(head):
        return -1
    if head.rpartition(".")[2].strip().lower() in (language.code, *language.aliases):
        return EXACT
    words = head_words(head)
    return 2 if any(map(language.is_called, words)) else int(not ROLES.isdisjoint(words))


def reference_family(head: str, language: Language) -> str | None:
    """What the heads of several references have in common.

    `translation1` and `translation2` may be two systems' output, so they are no family.

    >>> from kmr.testbed.corpus.languages import KOREAN
    >>> [reference_family(head, KOREAN) for head in ("ref1", "refB", "ko.2", "translation1")]
    ['ref', 'ref', 'ko', None]
    """
    stem = _NUMBER.sub("", head)
    words = head_words(stem)
    named = any(word in _REFERENCES or language.is_called(word) for word in words)
    return stem if named and not is_machines(head) else None
