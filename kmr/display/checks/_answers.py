"""For writing checks: read an answer in whatever form it came, and say why it is not right yet."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from kmr.errors import KmrError
from kmr.reorder.by_rules import RuleReorderer
from kmr.rules.rule import Rule
from kmr.sentence import Sentence
from kmr.testbed.reorderers.precedence import PrecedenceReorderer
from kmr.testbed.reorderers.rule_files import AnyRuleReorderer, parse_reorderer, rule_usage


def expect(condition: object, hint: str) -> None:
    """End the check with this hint, unless the condition holds."""
    if not condition:
        raise KmrError(hint)


def as_words(answer: Any) -> list[str]:
    """The words of a text, or of a collection, in lower case and without quotes or commas.

    >>> as_words(" PI, 'ce' "), as_words(("PI", ["CE"]))
    (['pi', 'ce'], ['pi', 'ce'])
    """
    if isinstance(answer, Iterable) and not isinstance(answer, str | Mapping):
        return [word for item in answer for word in as_words(item)]
    return re.findall(r"""[^\s,;"'`()\[\]{}]+""", str(answer).casefold())


def as_number(answer: Any) -> float:
    """One number, which may be written as text, or be the only item of a collection.

    >>> as_number("1,200"), as_number(" 75 % "), as_number([3])
    (1200.0, 0.75, 3.0)
    """
    text = (
        re.sub(r"(?<=\d),(?=\d{3}\b)|\s+(?=%)", "", answer) if isinstance(answer, str) else answer
    )
    try:
        (word,) = as_words(text)
        number = float(word.removesuffix("%")) / (100 if word.endswith("%") else 1)
    except ValueError:
        raise KmrError("Give one number.") from None
    return number


def as_positions(answer: Any) -> list[int]:
    """Whole numbers from 0, in order, from any collection or from text.

    >>> as_positions((0, 2)), as_positions("0, 2"), as_positions([(0, 2)])
    ([0, 2], [0, 2], [0, 2])
    """
    words = as_words(answer)
    expect(all(map(str.isdecimal, words)), "Give whole numbers, counted from 0.")
    return list(map(int, words))


def as_links(answer: Any) -> set[tuple[int, int]]:
    """Pairs of positions, from pairs or from Pharaoh's notation.

    >>> as_links("0-0 2-1") == as_links([[2, 1], (0, 0)]) == as_links({0: 0, 2: 1})
    True
    """
    words = as_words(answer.items() if isinstance(answer, Mapping) else answer)
    ends = as_positions([re.split(r"(?<=\d)-", word) for word in words])
    expect(len(ends) % 2 == 0, "Give each link as a pair of numbers, the Korean position first.")
    return set(zip(ends[::2], ends[1::2], strict=True))


def as_reorderer(answer: Any) -> AnyRuleReorderer:
    """Rules of either notation, from text, lines, one rule, several rules or a reorderer.

    >>> as_reorderer(["JKO _ swap 7"]), len(as_reorderer("에|JKB -> E()%SPN").rules)
    (<PrecedenceReorderer of 1 rule>, 1)
    """
    if isinstance(answer, RuleReorderer | PrecedenceReorderer):
        return answer
    several = isinstance(answer, Iterable) and not isinstance(answer, str)
    items = list(answer) if several else [answer]
    if all(isinstance(item, Rule) for item in items):
        return RuleReorderer(items)
    return parse_reorderer("\n".join(map(str, items)))


def expect_to_fire(
    theirs: Iterable[object], reorderer: AnyRuleReorderer, sentences: Iterable[Sentence]
) -> None:
    """Say why, if none of the student's rules decides anything. They are among the reorderer's."""
    wanted = list(theirs)
    usage = [use for use in rule_usage(reorderer, sentences) if use.rule in wanted]
    expect(usage, "Write a rule.")
    if not any(use.decides for use in usage):
        rival = next((use.overridden_by for use in usage if use.fits), None)
        expect(
            rival, "Your rule never fired: it fits nowhere. Check its spelling, tag and context."
        )
        raise KmrError(f"Your rule fits, but is overridden. It is outranked by this one: {rival}")
