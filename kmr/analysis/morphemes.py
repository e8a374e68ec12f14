"""Read the tagged words of several taggers as morphemes with Sejong tags."""

import re
from ast import literal_eval
from contextlib import suppress
from functools import lru_cache

from kmr._support.encoding import HANGUL
from kmr._support.resources import _read_toml, _read_tsv
from kmr._support.text import clean_text
from kmr.errors import KmrError
from kmr.sentence import Morpheme, Sentence, plain_jamo, sejong_tag

_KAIST = {tag: row["tag"] for row in _read_tsv("language/tags.tsv") for tag in row["kaist"].split()}
_UNMAPPED = _read_toml("language/taggers.toml")["unmapped_tag_sets"]
# Where Sejong draws a line that the KAIST tags do not.
_KAIST_BY_FORM = {("아니", "VA"): "VCN"} | {
    (form, "NR"): "MM" for form in ("한", "두", "세", "네", "스무", "첫")
}

_TAG = r"[A-Za-z][A-Za-z_]{0,11}(?:-[IR])?"
_TAGS = rf"{_TAG}(?:\+{_TAG}){{0,9}}"
_TAGGED = re.compile(rf"(.+)([|/])({_TAGS})")
_JOINTS = {
    "/": re.compile(rf"(?<=.)/({_TAGS})[+|](?=.+/)"),
    "|": re.compile(rf"(?<=.)\|({_TAGS})\+(?=.+\|)"),
}
# Taggers make a morpheme even of a no-break or zero-width space.
_BLANK = r"[\xa0\u2000-\u200f\u202f\u2060\u3000\ufeff]{1,20}[|/][A-Z]+"
_BLANK_MORPHEME = re.compile(rf"\+{_BLANK}|(?<![^ \t]){_BLANK}\+?")
_NOUN = re.compile(r"[^/|]+[/|]NN[PG]\b")
_LONGEST_NAME = 10  # words
_HOMOGRAPH_NUMBER = re.compile(r"(?<=.)__\d+$")
_FACTORED = re.compile(r"[^|]++(?:\|[^|]++){2,}+")
_OWN_LEMMA = re.compile(r"(?<!\S)([^\s|]++)\|(?:[A-Z]++\|)?\1(?![^\s|])")  # so no bar is by chance
_STRING = re.compile(r"""u?('(?:[^'\\]|\\.)*+'|"(?:[^"\\]|\\.)*+")""")
_LIST = re.compile(rf"\s*+\[(?:[][(), ]|Token\(|[a-z_]++=\d*+|{_STRING.pattern})*\]\s*+")


def morpheme(form: str, tag: str) -> Morpheme:
    """Make a morpheme with a Sejong tag, given a Sejong, Kiwi, MeCab-ko or KAIST tag.

    >>> morpheme("은", "jxt"), morpheme("듣", "VV-I")
    (Morpheme(form='은', tag='JX'), Morpheme(form='듣', tag='VV'))
    """
    # A token cannot hold a space, though a name such as "New York" may.
    form = plain_jamo(_HOMOGRAPH_NUMBER.sub("", form)).replace(" ", "_")
    if kaist := _KAIST.get(tag.partition("+")[0]):
        number = kaist == "NR" and form[:1].isdigit()
        return Morpheme(form, "SN" if number else _KAIST_BY_FORM.get((form, kaist), kaist))
    try:
        return Morpheme(form, sejong_tag(tag))
    except KmrError as error:
        raise KmrError(f"{_tag_set(tag)}{error.cause}") from None


def _tag_set(tag: str) -> str:
    """Name the unmapped tag set that a tag belongs to, for an error message."""
    for name, tags in _UNMAPPED.items():
        if tag in tags.split():
            return f"{name} tags are not mapped to Sejong's: "
    return ""


@lru_cache(maxsize=1 << 18)
def parse_word(word: str) -> tuple[Morpheme, ...]:
    """Read one token, or several joined by +. Each is split at its last separator.

    >>> [str(Sentence(parse_word(word))) for word in ("과일/NNG+을/JKO", "갔/VV+EP", "+/SW")]
    ['과일|NNG 을|JKO', '갔|VV', '+|SW']
    """
    last = _TAGGED.fullmatch(word)
    if not last:
        raise KmrError(f"{word[:40]!r} is not a tagged token such as 학교|NNG or 학교/NNG")
    morphemes, start = [], 0
    for joint in _JOINTS[last[2]].finditer(word):
        # A web address may hold a slash and a plus, so a joint needs a real tag.
        if start < joint.start() and joint.end() < last.start(2) and _is_tag(joint[1]):
            morphemes.append(morpheme(word[start : joint.start()], joint[1]))
            start = joint.end()
    return (*morphemes, morpheme(word[start : last.start(2)], last[3]))


@lru_cache(maxsize=1 << 16)
def _is_tag(tag: str) -> bool:
    try:
        morpheme("", tag)
    except KmrError:
        return False
    return True


def words_of(line: str) -> list[str]:
    """Split a line into tagged words, dropping the ` + ` that Sejong puts between morphemes."""
    if (printed := _printed_words(line)) is not None:
        return printed
    visible = line if line.isprintable() else _BLANK_MORPHEME.sub("", line)
    words = [word for word in clean_text(visible).split() if word != "+"]
    if len(words) > 1 and 2 * line.count("|") > 3 * len(words) and _OWN_LEMMA.search(line):
        words = list(map(_without_factors, words))
    return words if all(map(_TAGGED.fullmatch, words)) or "\t" in line else _with_names(words)


def _printed_words(line: str) -> list[str] | None:
    """Read a tagger's list as Python prints it: of pairs, of Kiwi's tokens or of tagged words.

    >>> _printed_words("[('물', 'NNG'), ('을', 'JKO')]"), _printed_words("['물', '불']")
    (['물|NNG', '을|JKO'], None)
    """
    if _LIST.fullmatch(line):
        with suppress(SyntaxError, ValueError):
            texts = [literal_eval(s) if "\\" in s else s[1:-1] for s in _STRING.findall(line)]
            words = list(map(clean_text, texts))
            if not all(map(_TAGGED.fullmatch, words)):
                words = [
                    f"{form}|{tag}"
                    for form, tag in zip(words[::2], words[1::2], strict=True)
                    if form
                ]
            return words if all(map(_TAGGED.fullmatch, words)) else None
    return None


def _without_factors(word: str) -> str:
    """Keep the form and the tag of one of Moses's factored tokens.

    >>> _without_factors("갔|가|VV"), _without_factors("다|EF|다")
    ('갔|VV', '다|EF')
    """
    if not _FACTORED.fullmatch(word):
        return word
    form, *factors = word.split("|")
    return f"{form}|{next(filter(_is_tag, reversed(factors)), factors[-1])}"


def _with_names(words: list[str]) -> list[str]:
    """Rejoin a name of several words, of which Komoran tags only the last.

    >>> _with_names("푸른 도서관/NNP 에/JKB".split())
    ['푸른 도서관/NNP', '에/JKB']
    """
    joined: list[str] = []
    loose: list[str] = []
    for word in words:
        if not _TAGGED.fullmatch(word):
            loose.append(word)
            continue
        is_name = len(loose) < _LONGEST_NAME and _NOUN.match(word)
        joined += [" ".join([*loose, word])] if is_name else [*loose, word]
        loose = []
    return joined + loose


def parse_line(line: str) -> Sentence:
    """Read a line of tagged text.

    >>> parse_line("1/2/SN //SP ||SW 집/NNG + 에/JKB")
    Sentence.parse('1/2|SN /|SP ||SW 집|NNG 에|JKB')
    """
    return Sentence([each for word in words_of(line) for each in parse_word(word)])


def looks_tagged(line: str, script: re.Pattern[str] = HANGUL) -> bool:
    """Is this `script` with tags of any set? `TCP/IP` in a sentence does not make it so."""
    return bool(script.search(line)) and all(map(_TAGGED.fullmatch, words_of(line)))
