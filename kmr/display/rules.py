"""A rule in plain English, and as a card."""

from kmr.analysis.sentence_type import SENTENCE_TYPES
from kmr.display.figure import Canvas, Figure
from kmr.display.palette import MOVEMENTS, MUTED
from kmr.rules.rule import NULL, WINDOW, Movement, Rule
from kmr.sentence import Morpheme
from kmr.testbed.words.glosses import CREDIT, TAG_NAMES, glossed
from kmr.testbed.words.romanize import romanize

_PLACES = {
    -2: "two places before it",
    -1: "just before it",
    1: "just after it",
    2: "two places after it",
}
_PERSONS = {
    "1": "the subject is I or we",
    "2": "the subject is you",
    "3": "the subject is someone or something else",
    NULL: "no subject is named",
}
_ACTIONS = {Movement.DEL: "delete it", Movement.UNM: "leave it in place"}
_WIDTH = 640


def reading(rule: Rule) -> str:
    """A rule of the thesis's kind as an English sentence.

    >>> from kmr.rules.notation import parse_rule
    >>> reading(parse_rule("를|JKO → E(PM1(NNG))%DEL"))
    'For 를 reul (object): if a noun comes just before it, delete it.'
    """
    unit = " + ".join(_named(*morpheme) for morpheme in rule.unit)
    action = _ACTIONS.get(rule.movement, f"move it {rule.movement.description}")
    features = dict(rule.context)
    conditions = []
    for offset, place in _PLACES.items():
        at = {name[0]: value for name, value in features.items() if WINDOW.get(name) == offset}
        if NULL in at.values():
            conditions.append(f"nothing comes {place}")
        elif "M" in at:
            conditions.append(f"{_named(at['M'], at.get('P', ''))} comes {place}")
        elif at:
            conditions.append(f"{_with_article(TAG_NAMES[at['P']])} comes {place}")
    if kind := features.get("ST"):
        conditions.append(f"the sentence is {_with_article(SENTENCE_TYPES[kind])}")
    if person := features.get("SP"):
        conditions.append(_PERSONS[person])
    when = f"if {' and '.join(conditions)}" if conditions else "in any context"
    return f"For {unit}: {when}, {action}."


def _with_article(name: str) -> str:
    return f"{'an' if name[0] in 'aeiou' else 'a'} {name}"


def _named(form: str, tag: str) -> str:
    if not form.isalnum():
        return f"“{form}”"
    if tag:
        return glossed(Morpheme(form, tag))
    return form if romanize(form) == form else f"{form} {romanize(form)}"


def rule_card(rule: Rule) -> Figure:
    """The thesis's notation above its reading, beside a bar in the movement's colour."""
    text, canvas = Canvas(), Canvas()
    evidence = {"tag": rule.tag, "count": rule.count, "English": rule.english, "gain": rule.gain}
    facts = [f"{name}: {value}" for name, value in evidence.items() if value not in (None, "")]
    details = " · ".join([f"type: {rule.movement.major_type}", *facts])
    end = text.paragraph(rule.notation, 0, _WIDTH, 16)
    end = text.paragraph(reading(rule), end + 2, _WIDTH, 13)
    text.paragraph(details, end, _WIDTH, 11, MUTED)
    canvas.box(0, 0, 4, text.height, rx=2, fill=MOVEMENTS[rule.movement])
    canvas.place(text.figure(), 14, 0)
    return canvas.figure(rule.notation, reading(rule), details, notes=(CREDIT,))
