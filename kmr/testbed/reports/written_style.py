"""The style of written Korean, judged from its last letters. It shares no code with generation."""

import re
import unicodedata
from collections.abc import Iterable

from kmr.analysis.korean import tag_lines

# Matched against text in which each syllable is taken apart, so that 갑니다 shows its ㅂ.
_FORMAL = re.compile(unicodedata.normalize("NFD", "\u11b8(니다|니까|시오|시다)$"))
_POLITE, _PLAIN = re.compile("[요죠]$"), re.compile("[다니냐라자]$|는가$")


def styles_of(sentence: str) -> set[str]:
    """The styles that a sentence's last word is in. 가자, "let's go", is both plain and casual.

    >>> [sorted(styles_of(text)) for text in ("간다.", "가?", "가요!", "갑니까?", "가자.")]
    [['plain'], ['casual'], ['polite'], ['formal'], ['casual', 'plain']]
    """
    text = re.sub(r"\W+$", "", sentence)
    if _FORMAL.search(unicodedata.normalize("NFD", text)):
        return {"formal"}
    # ㄹ까 ("shall we?") has only two forms, each of which serves two styles.
    if re.search("\u11af\u1101\u1161(\u110b\u116d)?$", unicodedata.normalize("NFD", text)):
        return {"polite", "formal"} if text.endswith("요") else {"plain", "casual"}
    if _POLITE.search(text):
        return {"polite"}
    if text.endswith(("자", "몰라", "달라", "빨라", "골라", "놀라")):  # 모르 and 어 give 몰라
        return {"plain", "casual"} if text.endswith("자") else {"casual"}
    return {"plain" if _PLAIN.search(text) else "casual"}


def ending_in_a_verb(lines: Iterable[str]) -> list[str]:
    """The sentences of these lines in whose last word Kiwi finds a verb ending."""
    sentences = [part for line in lines for part in re.split(r"(?<=[.?!]) ", line)]
    found = []
    for text, morphemes in zip(sentences, tag_lines(sentences), strict=True):
        tags = [m.tag for m in morphemes if m.form.isalnum() and m != ("요", "JX")]
        if tags and tags[-1].startswith("E"):
            found.append(text)
    return found
