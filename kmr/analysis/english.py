"""English text to tokens and Penn tags, and tokens back to text.

Chinese, the other target language, goes through the same functions one character at a time.
"""

import re
import sys
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from kmr.corpus.text import clean_text

_PLAIN_QUOTES = str.maketrans("‘’“”", "''\"\"")
_HAN = "\u3001-\u303f\u3400-\u9fff\uff01-\uff5e"
_LETTER = rf"[^\W{_HAN}]"
_CLITIC = r"(?:n't|'(?:s|m|d|re|ve|ll))\b"
_TOKEN = re.compile(
    rf"""(?:mr|mrs|ms|dr|st|mt|jr)\.            # titles
      | (?:[a-z]\.){{2,}}                       # U.S., a.m.
      | \d+(?:[.,:]\d+)+                        # 1,000.50 and 7:30
      | {_LETTER}+?(?={_CLITIC}) | {_CLITIC}
      | {_LETTER}+(?:(?!{_CLITIC})[-'&]{_LETTER}+)*  # well-known, o'clock, R&D
      | \.{{2,}} | \|+ | \S""",
    re.IGNORECASE | re.VERBOSE,
)
_JOINS_LEFT = re.compile(rf"{_CLITIC}|[.,;:!?%)\]}}]+|[{_HAN}]", re.IGNORECASE)
_JOINS_RIGHT = re.compile(rf"[(\[{{$#]|[{_HAN}]")


def tokenize(text: str) -> list[str]:
    """Split as the Penn Treebank does, keeping the case.

    >>> tokenize("Mr. Kim doesn't know it's 7:30.")
    ['Mr.', 'Kim', 'does', "n't", 'know', 'it', "'s", '7:30', '.']
    """
    return list(map(sys.intern, _TOKEN.findall(clean_text(text).translate(_PLAIN_QUOTES))))


def lowercase(tokens: Iterable[str]) -> list[str]:
    """The translator works in lower case; `recase` undoes it."""
    return [sys.intern(token.lower()) for token in tokens]


def detokenize(tokens: Sequence[str]) -> str:
    """
    >>> detokenize('she does n\\'t say " rice " .'.split())
    'she doesn\\'t say "rice".'
    """
    pieces: list[str] = []
    open_quotes: set[str] = set()
    joined = True
    for position, token in enumerate(tokens):
        joins_left, joins_right = _JOINS_LEFT.fullmatch(token), _JOINS_RIGHT.fullmatch(token)
        possessive = token == "'" and position > 0 and tokens[position - 1].endswith("s")
        opens = token in ("'", '"') and token not in open_quotes and not possessive
        closes = token in ("'", '"') and not opens
        open_quotes = open_quotes | {token} if opens else open_quotes - {token}
        pieces.append(token if joined or joins_left or closes else " " + token)
        joined = bool(joins_right or opens)
    return "".join(pieces)


def learn_casing(sentences: Iterable[Sequence[str]]) -> dict[str, str]:
    """The words that are usually capitalised inside a sentence, such as I and Seoul."""
    counts = Counter(token for tokens in sentences for token in tokens[1:])
    usual = {token.lower(): token for token, _ in reversed(counts.most_common())}
    return {lower: token for lower, token in sorted(usual.items()) if lower != token}


def recase(tokens: Iterable[str], casing: Mapping[str, str]) -> list[str]:
    """
    >>> recase("yes . so am i .".split(), {"i": "I"})
    ['Yes', '.', 'So', 'am', 'I', '.']
    """
    cased, starts_sentence = [], True
    for token in tokens:
        token = casing.get(token, token)
        cased.append(token[0].upper() + token[1:] if starts_sentence else token)
        starts_sentence = token in (".", "?", "!") or (starts_sentence and token == '"')
    return cased


def penn_tags(tokens: Sequence[str]) -> list[str]:
    """Part-of-speech tags from TextBlob's pattern tagger, which needs no download."""
    from textblob.en import parser

    return [tag for _, tag in parser.find_tags(list(tokens))]
