"""A student's rules as they were typed: reading them, and saving them beside other work."""

import os
import textwrap
from collections.abc import Collection
from itertools import chain, count
from pathlib import Path

from kmr._support.files import write_lines
from kmr._support.resources import DATA
from kmr.errors import KmrError
from kmr.reorder.by_rules import RuleReorderer
from kmr.rules._reading import rule_lines
from kmr.rules.notation import format_rules, parse_rules
from kmr.testbed.reorderers.precedence.notation import format_precedence
from kmr.testbed.reorderers.precedence.reorderer import PrecedenceReorderer
from kmr.testbed.reorderers.rule_files import AnyRuleReorderer, is_precedence

_SHIPPED = {"thesis": "thesis/appendix-a.rules", "starter": "precedence/starter.rules"}


def file_named(rules: str | Path) -> Path | None:
    """The file that `rules` names, or None if it is the text of some rules."""
    if isinstance(rules, Path):
        return rules
    if rules in _SHIPPED:
        return DATA / _SHIPPED[rules]
    is_name = "\n" not in rules and "#" not in rules and rules.endswith(".rules")
    return Path(rules) if is_name or os.path.isfile(rules) else None


def text_of(path: Path) -> str:
    return "\n".join(rule_lines(path)).strip("\n")


def _tidy(text: str) -> str:
    """Drop the indentation and the blank edges of a string in triple quotes."""
    return textwrap.dedent(text).rstrip().lstrip("\n")


def _read(text: str, name: str | Path, precedence_if_unsure: bool) -> AnyRuleReorderer:
    """Parse the tidied text. A mistake has its line in the text as it was typed."""
    try:
        return parse(_tidy(text), precedence_if_unsure)
    except KmrError as error:
        mistake = error
    in_triple_quotes = text.startswith("\n    ")  # whose first line is the one after the quotes
    try:
        parse(textwrap.dedent(text[1:] if in_triple_quotes else text), precedence_if_unsure)
    except KmrError as error:
        mistake = error
    raise mistake.at(name, mistake.line)


def parse(text: str, precedence_if_unsure: bool) -> AnyRuleReorderer:
    """In either notation. An empty or misspelt text is taken to be in the one used so far."""
    lines = text.splitlines()
    if is_precedence([*lines, "_"] if precedence_if_unsure else lines):
        return PrecedenceReorderer(text)
    return RuleReorderer(parse_rules(text))


def with_format_line(text: str, reorderer: AnyRuleReorderer) -> str:
    """Headed by its notation and version, so that later releases read it as this one does."""
    header = format_rules([]) if isinstance(reorderer, RuleReorderer) else format_precedence([])
    return text if text.startswith("# kmr ") else f"{header}\n{text}"


def save_beside_other_work(text: str, path: Path, ours: Collection[str]) -> Path:
    """Write to `path`, or to NAME-2, NAME-3 and so on if it holds a text that is not `ours`."""
    if not path.name or path.is_dir():
        raise KmrError("is a folder; give a file name, such as my.rules", path)
    names = chain([path], (path.with_stem(f"{path.stem}-{number}") for number in count(2)))
    free = next(name for name in names if _holds_nothing_else(name, {text, *ours}))
    write_lines(free, [text])
    return free


def _holds_nothing_else(path: Path, ours: Collection[str]) -> bool:
    try:
        return not os.path.lexists(path) or text_of(path) in ours
    except KmrError:
        return False
