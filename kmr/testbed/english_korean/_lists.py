"""Reads the word lists of English to Korean, and applies its rules. The file explains both."""

import re
from collections.abc import Iterable
from functools import cache

from kmr._support.resources import _read_toml
from kmr.sentence import Morpheme

LISTS = _read_toml("related/english-korean.toml")
_REPEATS = {"": "", "?": "?", "*": "{0,4}", "+": "{1,4}"}


def listed(table: str, name: str) -> tuple[str, ...]:
    return tuple(LISTS[table][name].split())


def rewritten(morphemes: Iterable[Morpheme], group: str) -> list[Morpheme]:
    """Apply one group of rules, from left to right.

    >>> rewritten([Morpheme("안", "MAG"), Morpheme("알", "VV")], "negation")
    [Morpheme(form='모르', tag='VV')]
    """
    text, at, tokens = "".join(f"{each} " for each in morphemes), 0, []
    while at < len(text):
        match, result = next((m, new) for old, new in _rules(group) if (m := old.match(text, at)))
        tokens += " ".join(
            match[int(part)] if part.isdecimal() else part for part in result
        ).split()
        at = match.end()
    return [Morpheme(*token.rpartition("|")[::2]) for token in tokens]


@cache
def _rules(group: str) -> list[tuple[re.Pattern[str], list[str]]]:
    """Each rule's pattern and result. The last rule copies whatever no other fits."""
    rules = [line.split("=>") for line in LISTS["rules"][group].splitlines() if "=>" in line]
    found = [(re.compile("".join(map(_regex, old.split()))), new.split()) for old, new in rules]
    return [*found, (re.compile("([^ ]* )"), ["1"])]


def _regex(part: str) -> str:
    name = part.rstrip("?*+")
    halves = [listed("classes", h[1:]) if h[0] == "@" else h.split("/") for h in name.split("|")]
    token = r"\|".join(f"(?:{'|'.join(choices)})" for choices in halves).replace("_", r"\S+")
    return "$" if part == "$" else f"((?:{token} ){_REPEATS[part[len(name) :]]})"
