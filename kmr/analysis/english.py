"""Split English into tokens, tag them, and join tokens back into text.

Chinese, the other target language, goes through the same functions one character at a time.
"""

import html
import re
import sys
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from kmr._support.text import clean_text
from kmr.analysis.final_marks import EMOJI

_PLAIN_QUOTES = str.maketrans("‘’‚‛ʼ´“”„‟", "'" * 6 + '"' * 4)
_ESCAPE = re.compile(r"&(?:amp|lt|gt|apos|quot|nbsp|[lr][sd]quo|#\d{2,5}|#x[0-9a-fA-F]{2,4});")
# What the Penn Treebank's tokeniser and Moses's write for brackets, quotes and hyphens.
_STAND_INS = {"-lrb-": "(", "-rrb-": ")", "-lsb-": "[", "-rsb-": "]", "-lcb-": "{", "-rcb-": "}"}
_STAND_INS |= {"``": '"', "''": '"'}
_STAND_IN = re.compile(rf"(?<!\S)(?:{'|'.join(_STAND_INS)})(?!\S)", re.IGNORECASE)
_SPLIT_HYPHEN = re.compile(r" @([-/.,])@ ")
_SPLIT_APOSTROPHE = re.compile(
    r""" \ (?=(?:n't|'(?:s|m|d|re|ve|ll))(?![\w'-]))(?<=[\w.]\ )   # does n't, it 's
       | (?<=n)\ (?='t\b)   # doesn 't
       | (?<=\b[odly])(?<!'.)\ (?='\w) | (?<=\bma)\ (?='am\b)  # o 'clock
       | (?<=\w)\ (')\ (?=(?:s|t|m|d|re|ve|ll|clock)(?![\w'-]))  # doesn ' t""",
    re.IGNORECASE | re.VERBOSE,
)
_LOOSE_MARK = re.compile(r" [.?!,](?!\S)(?! \.)|(?<!\S)'(?!\S)")
_HAN = "\u3001-\u303f\u3400-\u9fff\uff01-\uff5e"
_LETTER = rf"[^\W{_HAN}]"
_CLITIC = r"(?:n't|'(?:s|m|d|re|ve|ll))\b"
_TOKEN = re.compile(
    rf"""(?:mr|mrs|ms|dr|st|mt|jr)\.            # titles
      | (?:[a-z]\.){{2,}}                       # U.S., a.m.
      | \d+(?:[.,:]\d+)+                        # 1,000.50 and 7:30
      | {_LETTER}+?(?={_CLITIC}) | {_CLITIC}
      | {_LETTER}+(?:(?!{_CLITIC})[-'&]{_LETTER}+)*  # well-known, o'clock, R&D
      | \.{{2,}} | -{{2,}} | \|+ | {EMOJI}+ | \S""",
    re.IGNORECASE | re.VERBOSE,
)
_JOINS_LEFT = re.compile(rf"{_CLITIC}|[.,;:!?%)\]}}]+|[—–°…{_HAN}]", re.IGNORECASE)
_JOINS_RIGHT = re.compile(rf"[(\[{{$€£¥₩#—–°]|[{_HAN}]")
_SHORTENED = re.compile(r"em|til|cause|tis|twas|bout|\d0s", re.IGNORECASE)  # 'em, '90s


def tokenize(text: str) -> list[str]:
    """Split text into tokens as the Penn Treebank does, keeping the case.

    >>> tokenize("Mr. Kim doesn't know it's 7:30.")
    ['Mr.', 'Kim', 'does', "n't", 'know', 'it', "'s", '7:30', '.']
    """
    return list(map(sys.intern, _TOKEN.findall(_whole_words(text))))


def plain_text(text: str) -> str:
    """Prepare text for scoring: undo escapes, curly quotes and any earlier tokenising.

    >>> plain_text("She doesn’t."), plain_text("she doesn &apos;t eat duty @-@ free rice .")
    ("She doesn't.", "she doesn't eat duty-free rice.")
    """
    text = _whole_words(_ESCAPE.sub(lambda escape: html.unescape(escape[0]), text))
    return detokenize(text.split()) if _LOOSE_MARK.search(text) else text


def _whole_words(text: str) -> str:
    """Clean text, straighten its quotes, and rejoin the words that another tokeniser split."""
    text = clean_text(text).translate(_PLAIN_QUOTES)
    if "'" not in text and "-" not in text and "@" not in text and "`" not in text:
        return text
    text = _STAND_IN.sub(lambda stand_in: _STAND_INS[stand_in[0].lower()], text)
    return _SPLIT_APOSTROPHE.sub(r"\1", _SPLIT_HYPHEN.sub(r"\1", text))


def lowercase(tokens: Iterable[str]) -> list[str]:
    """Put tokens in lower case, as the translator needs them. `recase` undoes it."""
    return [sys.intern(token.lower()) for token in tokens]


def detokenize(tokens: Sequence[str]) -> str:
    """Join tokens into text, with no space before a clitic or a closing mark.

    >>> detokenize('she does n\\'t say " rice " .'.split())
    'she doesn\\'t say "rice".'
    """
    pieces: list[str] = []
    open_quotes: set[str] = set()
    joined = True
    for position, token in enumerate(tokens):
        joins_left, joins_right = _JOINS_LEFT.fullmatch(token), _JOINS_RIGHT.fullmatch(token)
        after = tokens[position + 1] if position + 1 < len(tokens) else ""
        if token == "'" and token not in open_quotes and _SHORTENED.fullmatch(after):
            pieces.append(token if joined else " " + token)
            joined = True
            continue
        ends_word = token == "'" and _ends_a_word(tokens, position)
        opens = token in ("'", '"') and token not in open_quotes and not ends_word
        closes = token in ("'", '"') and not opens
        open_quotes = open_quotes | {token} if opens else open_quotes - {token}
        pieces.append(token if joined or joins_left or closes else " " + token)
        joined = bool(joins_right or opens)
    return "".join(pieces)


def _ends_a_word(tokens: Sequence[str], position: int) -> bool:
    """Is this apostrophe that of students' or goin', and not a quotation's opening?"""
    if position == 0 or not tokens[position - 1][-1:].isalnum():
        return False
    closing = next((n for n in range(position + 1, len(tokens)) if tokens[n] == "'"), None)
    if closing is None:
        return True
    return all(tokens[n - 1].endswith(("s", "in")) for n in (position, closing))


def learn_casing(sentences: Iterable[Sequence[str]]) -> dict[str, str]:
    """Find the words that usually have a capital inside a sentence, such as I and Seoul."""
    counts = Counter(token for tokens in sentences for token in tokens[1:])
    usual = {token.lower(): token for token, _ in reversed(counts.most_common())}
    return {lower: token for lower, token in sorted(usual.items()) if lower != token}


def recase(tokens: Iterable[str], casing: Mapping[str, str]) -> list[str]:
    """Give each token its usual case, and each sentence a capital letter.

    >>> recase("yes . so am i .".split(), {"i": "I"})
    ['Yes', '.', 'So', 'am', 'I', '.']
    """
    cased, starts_sentence = [], True
    for token in tokens:
        token = casing.get(token, token)
        capital = starts_sentence and token.islower()  # an iPhone keeps its own
        cased.append(token[0].upper() + token[1:] if capital else token)
        waits = starts_sentence and (token == '"' or bool(re.match(EMOJI, token)))
        starts_sentence = token in (".", "?", "!") or waits
    return cased


def penn_tags(tokens: Sequence[str]) -> list[str]:
    """Tag English tokens with TextBlob's pattern tagger, which needs no download."""
    from textblob.en import parser

    return [tag for _, tag in parser.find_tags(list(tokens))]
