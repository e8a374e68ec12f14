"""Hide from Kiwi what it would take apart, such as COVID-19, and put it back whole."""

import re
from bisect import bisect_left
from typing import NamedTuple

from kmr._support.text import clean_text
from kmr.analysis.final_marks import EMOJI, FACE, TONE

_HALF_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_HALF_WIDTH |= {ord(wide): ord(plain) for wide, plain in zip("。｡、､〜", "..,,~", strict=True)}
_LATIN = "A-Za-zÀ-ÖØ-öø-ɏ"
_LETTER = re.compile(f"[{_LATIN}]")
_WORTH_A_LOOK = re.compile(f"[{_LATIN}\\^:;<_~ㅋㅎㅠㅜㄷ]|{EMOJI}")
_EMOTICON = f"(?:{EMOJI}|{FACE}|{TONE})"
_CANDIDATE = re.compile(
    rf"""(?P<long>[!-~{_LATIN}]{{200,}})  # Kiwi's time grows with the square of such a run
      | (?P<address>(?:https?://|www\.|[\w.+-]{{1,64}}@(?a:\w))[!-~]+)
      | (?P<emoticon>{_EMOTICON}++)
      | [{_LATIN}\d]+(?:(?:[-'’&_/]|(?<=\d)[.,:](?=\d))[{_LATIN}\d]+)*(?:\+\+|\#(?!\w))?""",
    re.VERBOSE | re.ASCII,
)
# These stay two morphemes, so that a unit is one word whatever the number.
_MEASURE = re.compile(r"[-\d.,/]+(?:[kcm]?m|[km]?g|m?l|cc|kcal|km/h)")


class Masked(NamedTuple):
    """A line as Kiwi gets it, with one character in the place of each thing that is hidden.

    >>> Masked.of("COVID-19로 １２，０００원을 냈어요😊").text
    'X로 12,000원을 냈어요.'
    """

    text: str
    hidden: list[tuple[int, str, str]]  # where in `text`, what, and its tag

    @classmethod
    def of(cls, line: str) -> "Masked":
        """Clean a line, write full-width characters as ASCII, and hide what must stay whole."""
        line = clean_text(line).translate(_HALF_WIDTH)
        hidden: list[tuple[int, str, str]] = []
        shortened = 0

        def hide(match: re.Match[str]) -> str:
            nonlocal shortened
            found, kind = match[0], match.lastgroup
            if kind == "emoticon":
                # With a full stop in its place, the last words are tagged as they are before one.
                last = match.end() == len(line) and line[: match.start()].rstrip()[-1:].isalnum()
                stand_in, tag = "." if last else "♥", "SW" if found.strip("~") else "SO"
            elif _LETTER.search(found) and (kind == "long" or (not kind and _is_mixed(found))):
                stand_in, tag = "X", "SL"
            else:
                return found
            if tag == "SO" and stand_in != ".":
                return found
            hidden.append((match.start() - shortened, found.replace("’", "'"), tag))
            shortened += len(found) - 1
            return stand_in

        return cls(_CANDIDATE.sub(hide, line) if _WORTH_A_LOOK.search(line) else line, hidden)

    def unmask(self, start: int, stop: int, tag: str) -> tuple[str, str] | None:
        """Return the form and tag of Kiwi's token at this place, if it holds anything hidden."""
        held = self.hidden[bisect_left(self.hidden, (start,)) : bisect_left(self.hidden, (stop,))]
        if not held:
            return None
        characters = list(self.text[start:stop])
        for place, form, _ in held:
            characters[place - start] = form
        return "".join(characters), held[0][2] if len(characters) == 1 else tag


def _is_mixed(word: str) -> bool:
    return not word.isalpha() and not _MEASURE.fullmatch(word)
