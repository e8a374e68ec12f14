"""Rule files of either kind: the thesis's notation, or precedence rules."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from kmr._support.text import clean_text
from kmr.analysis.cleanup import clean_up
from kmr.reorder.by_rules import RuleReorderer
from kmr.rules._reading import rule_lines
from kmr.rules.notation import parse_rules
from kmr.rules.rule import Rule
from kmr.sentence import Sentence
from kmr.testbed.reorderers.precedence.notation import FORMAT_LINE, parse_lines
from kmr.testbed.reorderers.precedence.reorderer import PrecedenceReorderer
from kmr.testbed.reorderers.precedence.rule import PrecedenceRule

AnyRuleReorderer = RuleReorderer | PrecedenceReorderer
_THESIS = re.compile(r"E ?\(.*\) ?%|^POS ?Tag|^tag morpheme context movement$", re.IGNORECASE)
_PRECEDENCE = re.compile(r"[_＿]|\b(?:keep|swap|drop|delete)\d*\b", re.IGNORECASE)


def is_precedence(lines: Iterable[str]) -> bool:
    """Are these precedence rules? The first line that could only be of one kind decides.

    >>> is_precedence(["# mine", "JKO _ swap 7"]), is_precedence(["에 -> E()%SPN  # keep it"])
    (True, False)
    """
    for text in map(clean_text, lines):
        code = re.split("[#＃]", text)[0]
        if _THESIS.search(code):
            return False
        if FORMAT_LINE.match(text) or _PRECEDENCE.search(code):
            return True
    return False


def parse_reorderer(text: str) -> AnyRuleReorderer:
    """Make a reorderer from the text of a rule file, in either notation.

    >>> parse_reorderer("object-particle _ swap 7")
    <PrecedenceReorderer of 1 rule>
    """
    if is_precedence(text.splitlines()):
        return PrecedenceReorderer(text)
    return RuleReorderer(parse_rules(text))


def read_reorderer(path: str | Path) -> AnyRuleReorderer:
    """Read a rule file in either notation. `thesis` and `starter` name the shipped ones."""
    if path in ("thesis", "starter"):
        return RuleReorderer() if path == "thesis" else PrecedenceReorderer()
    return _of_lines(rule_lines(path), path)


def _of_lines(lines: list[str], path: str | Path | None) -> AnyRuleReorderer:
    if is_precedence(lines):
        return PrecedenceReorderer(parse_lines(lines, path))
    return RuleReorderer._of_lines(lines, path)


class Usage(NamedTuple):
    """How one rule fared on some sentences."""

    rule: Rule | PrecedenceRule
    line: int | None
    fits: int  # the gaps, or in the thesis's notation the morphemes, that it fits
    decides: int  # those of them at which no other rule overrides it
    overridden_by: Rule | PrecedenceRule | None  # the rule that does so most often


class RuleWarning(NamedTuple):
    """A rule that had no effect. It prints as a message."""

    line: int | None
    rule: Rule | PrecedenceRule
    cause: str

    def __str__(self) -> str:
        where = "" if self.line is None else f"line {self.line}: "
        return f"{where}{self.rule} {self.cause}"


def rule_usage(reorderer: AnyRuleReorderer, sentences: Iterable[Sentence]) -> list[Usage]:
    """Count how often each rule fits these sentences, and how often it decides."""
    rules: tuple[Rule | PrecedenceRule, ...] = reorderer.rules
    number = {id(rule): n for n, rule in enumerate(rules)}  # two lines may say the same
    contests = Counter(
        tuple([number[id(rule)] for rule in matched])
        for sentence in sentences
        for matched in _contests(reorderer, clean_up(sentence))
        if matched
    )
    winners: dict[int, Counter[int]] = defaultdict(Counter)  # where each rule fits, who decides
    for matched, times in contests.items():
        for n in set(matched):
            winners[n][matched[0]] += times
    usage = []
    for n, rule in enumerate(rules):
        fits, decides = winners[n].total(), winners[n].pop(n, 0)
        rival = next((rules[other] for other, _ in winners[n].most_common(1)), None)
        usage.append(Usage(rule, rule.line, fits, decides, rival))
    return usage


def rule_warnings(reorderer: AnyRuleReorderer, sentences: Iterable[Sentence]) -> list[RuleWarning]:
    """Warn of each rule that fits nowhere in these sentences, or is always overridden.

    >>> mine = parse_reorderer("JKO _ swap 7 \\n particle _ keep 8 \\n _ EP swap 3")
    >>> print(*rule_warnings(mine, [Sentence.parse("책|NNG 을|JKO 읽|VV")]), sep="\\n")
    line 1: JKO _ swap 7 is always overridden, most often by line 2: particle _ keep 8
    line 3: _ EP swap 3 never fires on these sentences
    """
    warnings = []
    for rule, line, fits, decides, rival in rule_usage(reorderer, sentences):
        if not fits:
            warnings.append(RuleWarning(line, rule, "never fires on these sentences"))
        elif not decides:
            where = f"line {rival.line}: " if rival and rival.line else ""
            cause = f"is always overridden, most often by {where}{rival}"
            warnings.append(RuleWarning(line, rule, cause))
    return warnings


def _contests(
    reorderer: AnyRuleReorderer, sentence: Sentence
) -> Iterator[Iterable[Rule | PrecedenceRule]]:
    """List the rules that fit each place in a sentence, the one that decides it first."""
    if isinstance(reorderer, PrecedenceReorderer):
        for gap in reorderer.gaps(sentence):
            yield from (gap.matched, gap.dropped_by)
        return
    for span in sentence.spans():
        for _, _, matched in reorderer.winners(Sentence(sentence[span.start : span.stop])):
            yield matched
