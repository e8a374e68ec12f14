"""What a rule can ask of one morpheme: its class, its tag or its form.

Rule files rely on these names, so a name may be added here but must never change its meaning.
"""

import re
from typing import NamedTuple

from kmr._support.resources import _read_tsv
from kmr.analysis.allomorphs import names
from kmr.rules._reading import LIST_MARK
from kmr.sentence import (
    ENDINGS,
    FUNCTIONAL,
    NOUNS,
    PARTICLES,
    PUNCTUATION,
    TAGS,
    VERBS,
    Morpheme,
)

CLASSES = {
    "noun": NOUNS,
    "verb": VERBS,
    "particle": PARTICLES,
    "ending": ENDINGS,
    "marker": FUNCTIONAL,
    "punctuation": PUNCTUATION,
}
NAME_OF_TAG = {row["tag"]: row["rule_name"] for row in _read_tsv("language/tags.tsv")}
QUESTION_WORDS = frozenset(
    {("누구", "NP"), ("누", "NP"), ("무엇", "NP"), ("뭐", "NP"), ("뭐", "IC"), ("어디", "NP")}
    | {("언제", "NP"), ("언제", "MAG"), ("왜", "MAG"), ("어떻", "VA"), ("어떻게", "MAG")}
    | {("얼마", "NNG"), ("얼마나", "MAG"), ("무슨", "MM"), ("어느", "MM"), ("어떤", "MM")}
    | {("몇", "MM"), ("몇", "NR")}
)
KINDS = (*CLASSES, "question-word", "any", "none")
AS_SPELT = frozenset({"SL", "SH", "SN"}) | PUNCTUATION  # Latin letters here are never a gloss

# Other languages' tags, such as Penn's NNS and VBD, join a class by how they begin.
_CLASS_OF_FOREIGN_TAG = {"NN": "noun", "PR": "noun", "VB": "verb", "MD": "verb"}
_CLASS_OF_FOREIGN_TAG |= {"IN": "marker", "TO": "marker", "CC": "marker"}
_NEEDS_ESCAPE = re.compile(r'[\\\[\]_#"“”‘’|/＿＃｜]|^[!=^$*…]|^\.(?=\.\.)|^[-=–:→⟶➔](?=>|$)')


class Word(NamedTuple):
    """A test of one morpheme. An empty form stands for any form."""

    form: str
    kind: str  # a tag, or one of KINDS

    def fits(self, morpheme: Morpheme | None) -> bool:
        """`None` is what lies beyond the sentence's edge. A form covers its other spellings.

        >>> Word("를", "JKO").fits(Morpheme("을", "JKO")), Word("", "verb").fits(None)
        (True, False)
        """
        if morpheme is None:
            return self == NONE
        return self.kind in kinds(morpheme) and (not self.form or self.form in names(morpheme))

    def __str__(self) -> str:
        form, kind = (_NEEDS_ESCAPE.sub(r"\\\g<0>", part) for part in self)
        if not form:
            return kind
        if could_be_a_name(self.form) and self.kind in {*TAGS, *KINDS} - AS_SPELT:
            form = f"={form}"
        written = form if kind == "any" else f"{form}|{kind}"
        return f"\\{written}" if LIST_MARK.match(f"{written} any") else written


ANY, NONE = Word("", "any"), Word("", "none")


def kinds(morpheme: Morpheme) -> list[str]:
    """The tag and every class that a morpheme belongs to, the narrowest first.

    >>> kinds(Morpheme("를", "JKO")), kinds(Morpheme("went", "VBD"))
    (['JKO', 'particle', 'marker', 'any'], ['VBD', 'verb', 'any'])
    """
    tag = morpheme.tag
    classes = [name for name, tags in CLASSES.items() if tag in tags]
    if tag not in TAGS and tag[:2] in _CLASS_OF_FOREIGN_TAG:
        classes.append(_CLASS_OF_FOREIGN_TAG[tag[:2]])
    return [tag, *["question-word"] * (morpheme in QUESTION_WORDS), *classes, "any"]


def could_be_a_name(form: str) -> bool:
    """Is it written in Latin letters, as a gloss and a romanisation are?"""
    return bool(re.search("[A-Za-z]", form)) and not re.search("[ㄱ-ㅣ가-힣]", form)
