"""Read and write rule files: plain text in the thesis's notation, which a student can edit.

    # kmr rules, format 1
    POS Tag: JKB
    에 → E()%SPN                       # count=3007 english=to
    에 → E(MM1(전),PM1(NNG))%DEL

`docs/rules.md` describes the format in full.
"""

import re
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache
from pathlib import Path

from kmr._support.files import write_lines
from kmr._support.resources import DATA
from kmr._support.text import clean_text
from kmr.analysis.sentence_type import PERSONS, SENTENCE_TYPES
from kmr.errors import KmrError
from kmr.rules._reading import read_each, rule_lines
from kmr.rules.rule import ANY_TAG, FEATURES, NULL, Feature, Movement, Rule
from kmr.sentence import Morpheme, parse_morpheme, plain_jamo, sejong_tag

FORMAT = 1
_FORMAT_LINE = re.compile(r"#\s*kmr rules, format (\d{1,6})")
_HEADING = re.compile(r"POS ?Tag ?: ?(\S+)", re.IGNORECASE)
_ARROW = re.compile(r"→|->|=>|–>|⟶|➔|\uf0e0")  # the last is what Word makes of -->
_ACTION = re.compile(r" ?E ?\((.*?)\) ?% ?(\w+) ?(?:#(.*))?", re.IGNORECASE)
_FEATURE = re.compile(r" ?(\w+) ?\( ?(\S+?) ?\) ?(?:,|$)")
_EVIDENCE = re.compile(r"count=(\d{1,15})\b|english=(\S+)|gain=(-?\d{1,15}(?:\.\d+)?)\b")
_EXAMPLE = "a rule looks like 에 → E(PM1(NNG))%SPN"
_TABLE_HEADER = ["tag", "morpheme", "context", "movement"]
_LONGEST_RULE = 2_000


@cache
def thesis_rules() -> tuple[Rule, ...]:
    """Return the 268 rules of the thesis's Appendix A."""
    return read_rules(DATA / "thesis" / "appendix-a.rules")


def read_rules(path: str | Path) -> tuple[Rule, ...]:
    """Read a file of rules in the notation of the thesis's section 4.2.

    Args:
        path: The file, in any common encoding. The name `thesis` stands for Appendix A.
    """
    return thesis_rules() if path == "thesis" else _parse_lines(rule_lines(path), path)


def parse_rules(text: str) -> tuple[Rule, ...]:
    """Read rules in the notation of the thesis's section 4.2; `docs/rules.md` describes it.

    Args:
        text: One rule a line, with any comments and `POS Tag:` headings.

    Raises:
        KmrError: For a line that is no rule. It gives the line's number and the cause.

    >>> (rule,) = parse_rules("에|JKB -> E(PM1(NNG))%SPN")
    >>> rule.tag, rule.movement.description
    ('JKB', "before its noun and the noun's modifiers")
    """
    return _parse_lines(text.splitlines(), None)


def _parse_lines(lines: list[str], path: str | Path | None) -> tuple[Rule, ...]:
    is_table = bool(lines) and lines[0].split() == _TABLE_HEADER
    rules, tag = [], ANY_TAG

    def read(text: str, number: int) -> None:
        nonlocal tag
        if (version := _FORMAT_LINE.match(text)) and int(version[1]) > FORMAT:
            raise KmrError(f"rule format {version[1]} needs a newer release of kmr")
        if not text or text.startswith("#") or (is_table and number == 1):
            return
        if heading := _HEADING.fullmatch(text.split("#")[0].strip()):
            tag = ANY_TAG if heading[1].upper() == "ANY" else sejong_tag(heading[1].upper())
        else:
            rule = _parse_row(lines[number - 1]) if is_table else parse_rule(text, tag)
            rules.append(replace(rule, line=number))

    read_each(lines, path, read)
    return tuple(rules)


def _parse_row(line: str) -> Rule:
    cells = [cell.strip().strip('"') for cell in line.rstrip().split("\t")]
    if len(cells) != len(_TABLE_HEADER):
        raise KmrError(f"expected four columns: {', '.join(_TABLE_HEADER)}")
    tag, form, context, movement = cells
    return parse_rule(f"{form} → E({context})%{movement}", sejong_tag(tag))


def parse_rule(text: str, tag: str = ANY_TAG) -> Rule:
    """Read one rule. `tag` is the morpheme's tag unless the rule gives its own.

    >>> print(parse_rule("만|JX -> E( PM2(VV), PM1(ETN) ) % SPV"))
    만 → E(PM2(VV),PM1(ETN))%SPV
    """
    if len(text) > _LONGEST_RULE:
        raise KmrError(f"over {_LONGEST_RULE:,} characters long; {_EXAMPLE}")
    subject, *rest = _ARROW.split(clean_text(plain_jamo(text)), maxsplit=1)
    if not rest or not subject.strip():
        raise KmrError(f"expected a morpheme and an arrow (→ or ->); {_EXAMPLE}")
    action = _ACTION.fullmatch(rest[0])
    if not action:
        raise KmrError(f"expected E(features)%MOVEMENT after the arrow; {_EXAMPLE}")
    context, movement, comment = action.groups(default="")
    if movement.upper() not in Movement.__members__:
        raise KmrError(f"{movement} is not a movement; the movements are {', '.join(Movement)}")
    found = {match.lastindex: match[match.lastindex or 0] for match in _EVIDENCE.finditer(comment)}
    return Rule(
        _parse_unit(subject.split(), tag),
        tuple(dict.fromkeys(_parse_context(context.strip()))),
        Movement(movement.upper()),
        count=int(found[1]) if 1 in found else None,
        english=found.get(2),
        gain=float(found[3]) if 3 in found else None,
    )


def _parse_unit(tokens: list[str], tag: str) -> tuple[Morpheme, ...]:
    if len(tokens) == 1 and not re.search("[|/]", tokens[0]):
        return (Morpheme(tokens[0].removeprefix("-") or tokens[0], tag),)
    return tuple(map(parse_morpheme, tokens))


def _parse_context(text: str) -> Iterator[Feature]:
    position = 0
    while position < len(text):
        match = _FEATURE.match(text, position)
        if not match or re.search(r"\)\w+\(", match[2]):
            raise KmrError(f"cannot read {text[position:]!r} as features with commas between them")
        yield _checked_feature(match[1].upper(), match[2])
        position = match.end()


def _checked_feature(name: str, value: str) -> Feature:
    if name not in FEATURES:
        raise KmrError(f"{name} is not a feature; the features are {', '.join(FEATURES)}")
    if name.startswith("M"):
        return Feature(name, value)
    value = value.upper()
    if name.startswith("P"):
        return Feature(name, value if value == NULL else sejong_tag(value))
    valid = SENTENCE_TYPES if name == "ST" else PERSONS
    if value not in valid:
        raise KmrError(f"{name}({value}) is not valid; {name} takes {', '.join(valid)}")
    return Feature(name, value)


def format_rules(rules: Iterable[Rule]) -> str:
    """Return the text of a rule file, which `parse_rules` reads back as the same rules."""
    lines, tag = [f"# kmr rules, format {FORMAT}"], ANY_TAG
    for rule in rules:
        if rule.tag != tag:
            tag = rule.tag
            lines += ["", f"POS Tag: {tag or 'ANY'}"]
        evidence = {"count": rule.count, "english": rule.english, "gain": rule.gain}
        notes = " ".join(f"{key}={value}" for key, value in evidence.items() if value is not None)
        lines.append(f"{rule}  # {notes}" if notes else str(rule))
    return "\n".join(lines)


def write_rules(rules: Iterable[Rule], path: str | Path) -> None:
    """Write `rules` to the file `path`, in the notation that `read_rules` reads.

    Its last line lets `is_unedited` tell whether anyone has changed it.
    """
    write_lines(Path(path), [_with_checksum(format_rules(rules))])


def is_unedited(path: Path) -> bool:
    """Is this file empty, or exactly as `write_rules` left it? Then replacing it loses nothing."""
    if not path.is_file():
        return False
    text = path.read_text("utf-8", errors="replace").removesuffix("\n")
    return not text or text == _with_checksum(text.rpartition("\n\n")[0])


def _with_checksum(text: str) -> str:
    checksum = zlib.crc32(text.encode())
    return f"{text}\n\n# Edit freely. Checksum as written: {checksum:08x}"
