"""Carries over what is not translated: addresses, numbers, amounts, brackets and quotes.

A decoder treats each of these as a word like any other, which it may drop, move or exchange.
"""

import re
from collections import defaultdict, deque
from collections.abc import Iterator
from itertools import groupby, takewhile

from kmr.sentence import NOUNS, Morpheme, Sentence, parse_morpheme
from kmr.testbed.english_korean._counters import NUMERAL
from kmr.testbed.english_korean._lists import LISTS, rewritten

ADDRESS, _NUMBER = (
    re.compile(LISTS["literals"][name], re.I | re.X) for name in ("address", "number")
)
LITERAL = re.compile(rf"(?<![\w'’&.-])({ADDRESS.pattern}|{_NUMBER.pattern})", ADDRESS.flags)
UNITS = {word + s: parse_morpheme(unit) for word, unit in LISTS["units"].items() for s in ("", "s")}
_SIGNS = {sign: parse_morpheme(unit) for sign, unit in LISTS["currency_signs"].items()}
_MAIN_VERBS = ("VV", "VA", "VCP", "VCN", "XSV", "XSA")


def with_literals(korean: Sentence, english: Sentence) -> Sentence:
    """Write each address and number of the English as it is, followed by its units.

    One that the Korean lacks takes the place of a numeral that the English lacks. Failing that, it
    goes before the last verb.

    >>> paid = Sentence.parse("만|NR 오천|NR 를|JKO 내|VV 었|EP")
    >>> print(with_literals(paid, Sentence.parse("15,000|NNG won|NNG")))
    15,000|SN 원|NNB 를|JKO 내|VV 었|EP
    """
    amounts = list(_amounts(english))
    units = {unit.form for amount in amounts for unit in amount[1:]}
    units |= {word for word, unit in (UNITS | _SIGNS).items() if unit.form in units}  # if copied
    words = [word for word in korean if word.form not in units]
    literals, places = {amount[0].form for amount in amounts}, defaultdict[str, deque[int]](deque)
    for at, word in enumerate(words):
        places[word.form].append(at)
    stray = [w.form not in literals and bool(NUMERAL.fullmatch(str(w))) for w in words]
    runs = (list(run) for strays, run in groupby(range(len(words)), stray.__getitem__) if strays)
    verbs = [
        at - 1 if w.tag[0] == "X" else at for at, w in enumerate(words) if w.tag in _MAIN_VERBS
    ]
    slots, homeless = [[word] for word in words], []
    for amount in amounts:
        own = places[amount[0].form]
        run = [own.popleft()] if own else next(runs, []) if amount[0].tag == "SN" else []
        for at in run:
            slots[at] = amount if at == run[0] else []
        homeless += [] if run else amount
    slots.insert(max(verbs[-1], 0) if verbs else 0, homeless)
    return Sentence(rewritten((word for slot in slots for word in slot), "repeated_units"))


def paired(korean: Sentence) -> Sentence:
    """Turn brackets that face the wrong way, fill empty ones, and drop any that has no partner.

    >>> print(paired(Sentence.parse('물|NNG )|SS 차|NNG (|SS "|SS')))
    물|NNG (|SS 차|NNG )|SS
    """
    words = list(korean)
    for opener, closer in ("(", ")"), ("[", "]"), ("{", "}"), ('"', '"'), ("'", "'"):
        waiting: list[int] = []  # marks that face one way, each in need of a partner
        for at in [at for at, word in enumerate(words) if word.form in (opener, closer)]:
            if not waiting or (words[at].form == words[waiting[-1]].form and opener != closer):
                waiting.append(at)
                continue
            start = waiting.pop()
            words[start], words[at] = Morpheme(opener, "SS"), Morpheme(closer, "SS")
            if at == start + 1 and at + 1 < len(words) and words[at + 1].tag in NOUNS:
                words[at], words[at + 1] = words[at + 1], words[at]
            elif at == start + 1 and start and words[start - 1].tag in NOUNS:
                words[start - 1], words[start] = words[start], words[start - 1]
        for at in reversed(waiting):
            del words[at]
    return Sentence(words)


def _amounts(english: Sentence) -> Iterator[list[Morpheme]]:
    """Each address or number, as a Korean morpheme, followed by its units."""
    for at, (form, _) in enumerate(english):
        if ADDRESS.fullmatch(form):
            yield [Morpheme(form, "SL")]
        elif _NUMBER.fullmatch(form):
            after = takewhile(UNITS.__contains__, (word.form for word in english[at + 1 : at + 4]))
            sign = [_SIGNS[word.form] for word in english[at - 1 : at] if word.form in _SIGNS]
            yield [Morpheme(form, "SN"), *dict.fromkeys([*map(UNITS.__getitem__, after), *sign])]
