"""Precedence rule files: one rule a line, in which `_` is the gap and `#` starts a comment.

    # kmr precedence rules, format 1
    _ adverbial-particle   swap 3    # school to -> to school
    JKO _                  swap 7    # book (object) read -> read book (object)
    JKS _                  swap 7 if next verb is 있

`docs/precedence.md` describes the format in full.
"""

import re
from collections.abc import Collection, Iterable
from dataclasses import replace
from functools import cache
from pathlib import Path

from kmr._support.files import write_lines
from kmr._support.resources import DATA
from kmr.errors import KmrError
from kmr.rules._reading import read_each, rule_lines
from kmr.rules.notation import _with_checksum
from kmr.sentence import TAGS
from kmr.testbed.reorderers.precedence.names import KIND_OF_NAME, _read_words, read_word
from kmr.testbed.reorderers.precedence.rule import (
    DROP,
    ORDINALS,
    QUESTION,
    STRONGEST,
    Condition,
    Place,
    PrecedenceRule,
)
from kmr.testbed.reorderers.precedence.words import ANY, KINDS, NONE, Word

FORMAT = 1
FORMAT_LINE = re.compile(r"#\s*kmr precedence rules,? format (\d{1,6})", re.IGNORECASE)
_EXAMPLE = "a rule looks like: object-particle _ swap 7"
_LONGEST_RULE = 2_000
_TYPED_OTHERWISE = dict(zip("＿＃｜“”‘’", "_#|\"\"''", strict=True))
_SPACED_NAME = re.compile(
    "|".join(
        f"(?<![a-z-]){name.replace('-', '[ _–-]')}(?![a-z-])"
        for name in sorted(KIND_OF_NAME, key=len, reverse=True)
        if "-" in name
    ),
    re.IGNORECASE,
)
_TOKEN = re.compile(r'#.*|_+|!?\[|]|(?:\\\S|"[^"]+"|[^\s\[\]_#])+')
_ACTION = re.compile(r"(keep|swap|drop|delete)[:=]?([-+]?[\d.]*)[,;]?", re.IGNORECASE)
_ARROW = re.compile(r"(?<![\\|])(?:-->|->|=>|–>|→|⟶|➔|\uf0e0|:)(?= ?(?:keep|swap|drop|del))", re.I)
_EVIDENCE = re.compile(r"(?:count=(\d{1,15})\b ?)?(?:gain=(-?\d{1,15}(?:\.\d+)?)\b ?)?(.*)")
_NTH, _AMONG = "(?:(?P<nth>second|third) )?", r"(?P<among>[^ !\[][^ ]*)"
_EXISTS = re.compile(f"(?P<no>no )?{_NTH}{_AMONG} (?P<way>follows|precedes)", re.IGNORECASE)
_IS = re.compile(f"{_NTH}(?P<way>next|previous) {_AMONG} is (?P<no>not )?[^ ]+", re.IGNORECASE)
_OWN_TAGS = re.compile(r"tags ?:(.*)", re.IGNORECASE)


@cache
def starter_rules() -> tuple[PrecedenceRule, ...]:
    """The model-written starter set, data/precedence/starter.rules."""
    return read_precedence(DATA / "precedence" / "starter.rules")


def read_precedence(path: str | Path) -> tuple[PrecedenceRule, ...]:
    """Read a rule file. The name `starter` stands for the starter set."""
    return starter_rules() if path == "starter" else parse_lines(rule_lines(path), path)


def parse_precedence(text: str) -> tuple[PrecedenceRule, ...]:
    """Read rules from the text of a rule file. Each rule knows its `line`.

    >>> parse_precedence("Object Particle_ -> SWAP 7 if no verb precedes")
    (<PrecedenceRule JKO _ swap 7 if no verb precedes>,)
    """
    return parse_lines(text.splitlines(), None)


def parse_lines(lines: Iterable[str], path: str | Path | None) -> tuple[PrecedenceRule, ...]:
    """Read the lines of a rule file; `path` is for the messages."""
    rules = []
    own_tags: list[str] = []

    def read(text: str, number: int) -> None:
        if (version := FORMAT_LINE.match(text)) and int(version[1]) > FORMAT:
            raise KmrError(f"precedence rule format {version[1]} needs a newer release of kmr")
        if declared := _OWN_TAGS.match(text):
            own_tags.extend(declared[1].split())
        elif text and text[0] not in "#＃":
            rules.append(replace(_parse_rule(text, own_tags), line=number))

    read_each(lines, path, read)
    return tuple(rules)


def _parse_rule(text: str, own_tags: Collection[str]) -> PrecedenceRule:
    if len(text) > _LONGEST_RULE:
        raise KmrError(f"over {_LONGEST_RULE:,} characters long; {_EXAMPLE}")
    tokens, comment = _tokens(text)
    actions = [(at, found) for at, each in enumerate(tokens) if (found := _ACTION.fullmatch(each))]
    if not actions:
        if re.search(r"E ?\(.*%|^POS ?Tag", text, re.IGNORECASE):
            raise KmrError("this line is in the thesis's notation; a file holds one kind of rule")
        raise KmrError(f"expected keep, swap or drop; {_EXAMPLE}")
    at, found = next((each for each in actions if "_" in tokens[: each[0]]), actions[0])
    action = found[1].lower().replace("delete", DROP)
    pattern, rest = tokens[:at], [*filter(None, [found[2]]), *tokens[at + 1 :]]
    strength = 0 if action == DROP else _strength(action, rest.pop(0) if rest else "")
    # The conditions may stand on either side of the action.
    if at := next((n for n, each in enumerate(pattern) if _opens_conditions(pattern, n)), 0):
        pattern, rest = pattern[:at], pattern[at:] + rest
    if action == DROP and "_" not in pattern:
        pattern.append("_")
    conditions = _neighbours(pattern, own_tags) + _ifs(rest, own_tags)
    if action == DROP and not any(each.place == Place(-1) for each in conditions):
        raise KmrError("drop removes the morpheme before the gap, so name one, as in: JKO _ drop")
    evidence = _EVIDENCE.match(comment)
    count, gain, comment = evidence.groups() if evidence else (None, None, comment)
    return PrecedenceRule(
        tuple(conditions),
        action,
        strength,
        count=int(count) if count else None,
        gain=float(gain) if gain else None,
        comment=comment,
    )


def _tokens(text: str) -> tuple[list[str], str]:
    """The rule's words, with a [choice of words] as one, and its comment."""
    typed = re.sub(r"\\.|.", lambda each: _TYPED_OTHERWISE.get(each[0], each[0]), text)
    end = next((each.start() for each in _TOKEN.finditer(typed) if each[0][0] == "#"), len(text))
    code = _SPACED_NAME.sub(lambda name: re.sub("[ _–]", "-", name[0]), typed[:end])
    tokens: list[str] = []
    depth = 0
    for token in _TOKEN.findall(_ARROW.sub(" ", code)):
        if depth:
            tokens[-1] += f"\n{token}"
        else:
            tokens.append("_" if token[0] == "_" else token)
        depth += (token in ("[", "![")) - (token == "]")
        if depth not in (0, 1):
            break
    if depth:
        raise KmrError("the square brackets do not match; a choice looks like [JKS JX]")
    return tokens, text[end + 1 :].strip()


def _strength(action: str, token: str) -> int:
    token = token.rstrip(",;")
    if not (token.isdecimal() and len(token) < 9 and int(token) <= STRONGEST):
        found = f", not {token[:20]!r}" if token else ""
        raise KmrError(f"{action} needs a strength, a whole number from 0 to {STRONGEST}{found}")
    return int(token)


def _opens_conditions(pattern: list[str], at: int) -> bool:
    """`if` is also the gloss of 면, so it takes the words of a condition after it to tell."""
    later = {token.lower() for token in pattern[at + 1 :]}
    return pattern[at].lower() == "if" and bool(later & {"is", "question", "follows", "precedes"})


def _neighbours(pattern: list[str], own_tags: Collection[str]) -> list[Condition]:
    if pattern.count("_") != 1:
        raise KmrError(f"expected one _ to mark the gap, not {pattern.count('_')}; {_EXAMPLE}")
    gap = pattern.index("_")
    conditions = [
        _condition(Place(at - gap), token, own_tags)
        for at, token in enumerate(pattern)
        if at != gap
    ]
    return [each for each in conditions if each[1:] != ((ANY,), False)]


def _condition(place: Place, token: str, own_tags: Collection[str]) -> Condition:
    if token in ("...", "…"):
        raise KmrError("to look further than the next words, add a condition: if verb follows")
    negated = token[0] == "!" and token[1:2] not in ("", "|", "/")
    choice = token[negated:].split("\n")
    if len(choice) > 1:
        choice = [re.sub(r"(?<=[^\\|]),$", "", each) for each in choice[1:-1]]
    if not choice:
        raise KmrError("there is nothing between the square brackets")
    words = [word for each in choice for word in _read_words(each, own_tags)]
    return Condition(place, tuple(words), negated)


def _ifs(tokens: list[str], own_tags: Collection[str]) -> list[Condition]:
    if not tokens:
        return []
    if tokens[0].lower() != "if":
        raise KmrError(f"expected if, or # and a comment, but found {tokens[0][:20]!r}")
    clauses: list[list[str]] = [[]]
    for token in tokens[1:]:
        if token.lower() == "and" and clauses[-1] and clauses[-1][-1].lower() not in ("is", "not"):
            clauses.append([])
        elif token not in ("a", "an", "the"):
            clauses[-1].append(token)
    return [_parse_if(clause, own_tags) for clause in clauses]


def _parse_if(tokens: list[str], own_tags: Collection[str]) -> Condition:
    text = " ".join(token.replace(" ", "\n") for token in tokens)
    if text.lower() in ("question", "not question"):
        return QUESTION._replace(negated=text.lower() != "question")
    found = _EXISTS.fullmatch(text) or _IS.fullmatch(text)
    if not found:
        raise KmrError(
            f"cannot read the condition {' '.join(text.split())[:60]!r}; conditions look like: "
            "question, no verb follows, JKS precedes, next verb is not copula"
        )
    among = read_word(found["among"].replace("\n", " "), own_tags)
    if among in (ANY, NONE):
        raise KmrError("write the gap's own neighbours beside the _, as in: start pronoun _ verb")
    distance = ORDINALS.index((found["nth"] or "").lower()) + 1
    place = Place(distance if found["way"].lower() in ("next", "follows") else -distance, among)
    if found.re is _EXISTS:
        return Condition(place, (NONE,), not found["no"])
    condition = _condition(place, tokens[-1], own_tags)
    return condition._replace(negated=condition.negated != bool(found["no"]))


def format_precedence(rules: Iterable[PrecedenceRule]) -> str:
    """The text of a rule file, which `parse_precedence` reads back as the same rules."""
    rules = list(rules)
    words: set[Word] = {w for r in rules for c in r.conditions for w in (c.place.among, *c.words)}
    own_tags = sorted({word.kind for word in words} - {*TAGS, *KINDS})
    lines = [f"# kmr precedence rules, format {FORMAT}"]
    lines += [f"Tags: {' '.join(own_tags)}"] if own_tags else []
    for rule in rules:
        notes = [f"count={rule.count}"] if rule.count is not None else []
        notes += [f"gain={rule.gain:.6f}".rstrip("0").rstrip(".")] if rule.gain is not None else []
        note = " ".join([*notes, *rule.comment.split()])
        lines.append(f"{rule.notation:<40}  # {note}" if note else rule.notation)
    return "\n".join(lines)


def write_precedence(rules: Iterable[PrecedenceRule], path: str | Path) -> None:
    """Write a rule file. Its last line lets `is_unedited` tell whether anyone has changed it."""
    write_lines(Path(path), [_with_checksum(format_precedence(rules))])
