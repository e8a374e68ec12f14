"""What TextBlob's lexicon, which gives each English word one tag, implies about a word."""

import re
from functools import cache, lru_cache

_IRREGULAR_VERBS = """
be am is are was were been being 'm 're, have has had 've, do does did done, go goes went gone,
arise arose arisen, awake awoke, bear bore borne, beat beaten, become became, begin began begun,
bend bent, bite bit bitten, bleed bled, blow blew blown, break broke broken, bring brought,
build built, burn burnt, buy bought, catch caught, choose chose chosen, come came, deal dealt,
die dying, dig dug, draw drew drawn, drink drank drunk, drive drove driven, eat ate eaten,
fall fell fallen, feed fed, feel felt, fight fought, find found, flee fled, fly flew flown,
forbid forbade forbidden, forget forgot forgotten, forgive forgave forgiven, freeze froze frozen,
get got gotten, give gave given, grow grew grown, hang hung, hear heard, hide hid hidden,
hold held, keep kept, know knew known, lay laid, lead led, learn learnt, leave left, lend lent,
lie lying lain, light lit, lose lost, make made, mean meant, meet met, overcome overcame, pay paid,
ride rode ridden, ring rang rung, rise rose risen, run ran, say said, see saw seen, seek sought,
sell sold, send sent, shake shook shaken, shine shone, shoot shot, show shown, sing sang sung,
sink sank sunk, sit sat, sleep slept, speak spoke spoken, spend spent, stand stood,
steal stole stolen, stick stuck, strike struck, swear swore sworn, sweep swept, swim swam swum,
take took taken, teach taught, tear tore torn, tell told, think thought, throw threw thrown,
understand understood, wake woke woken, wear wore worn, weep wept, win won, write wrote written
"""
_VERB_OF = {form: row.split()[0] for row in _IRREGULAR_VERBS.split(",") for form in row.split()[1:]}
_SINGULAR = {"men": "man", "women": "woman", "children": "child", "feet": "foot", "teeth": "tooth"}
_POSITIVE = {"better": "good", "best": "good", "worse": "bad", "worst": "bad"}
_UNCHANGING = frozenset({"cost", "cut", "hit", "hurt", "put", "quit", "read", "set", "shut"})
_CLOSED = {
    "that": "IN DT WDT", "her": "PRP$ PRP", "'s": "POS VBZ", "like": "IN VB", "please": "UH",
    "his": "PRP$", "no": "DT UH", "there": "EX RB", "as": "IN RB", "so": "RB", "one": "CD NN",
    "more": "JJR RBR", "most": "JJS RBS", "much": "JJ RB", "i": "PRP", "does": "VBZ", "is": "VBZ",
    "was": "VBD", "has": "VBZ", "were": "VBD", "did": "VBD", "been": "VBN", "are": "VBP",
    "am": "VBP", "'m": "VBP", "'re": "VBP", "'d": "MD", "'ll": "MD", "can": "MD", "will": "MD",
    "well": "RB UH", "up": "RP IN", "down": "RP IN", "out": "RP IN", "off": "RP IN", "yes": "UH",
    "back": "RB NN", "home": "NN RB", "hard": "JJ RB", "fast": "RB JJ", "late": "JJ RB",
    "early": "JJ RB", "long": "JJ RB", "cannot": "MD", "okay": "JJ UH", "ok": "JJ UH",
}  # fmt: skip


@cache
def _lexicon() -> dict[str, str]:
    from textblob.en import lexicon

    return dict(lexicon.items())


def listed_tag(word: str) -> str:
    """The commonest tag of a word, spelt just so; empty if it is not listed."""
    return _lexicon().get(word, "").split("|")[0]


@lru_cache(maxsize=1 << 16)
def possible_tags(word: str) -> tuple[str, ...]:
    """The Penn tags of a lower-case word, the likeliest first. Any noun with an -ed form is a verb.

    >>> possible_tags("love"), possible_tags("walked"), possible_tags("table-cloth")
    (('NN', 'VB'), ('VBD', 'VBN'), ('NN',))
    """
    if word in _CLOSED:
        return tuple(_CLOSED[word].split())
    tags = [listed_tag(word) or _guessed(word)]
    if tags[0].startswith(("NN", "VB", "JJ")):
        if _is_verb(word):
            tags += ["VB", "NN"] if tags[0].startswith("VB") else ["VB"]
        if word in _UNCHANGING or word in _VERB_OF or (word.endswith("ed") and _verb_stem(word)):
            tags += ["VBG"] if word.endswith("ing") else ["VBD", "VBN"] * (tags[0] != "VBZ")
        elif word.endswith("ing") and _verb_stem(word):
            tags += ["VBG", "NN"]
        elif word.endswith("s") and _verb_stem(word):
            tags += ["VBZ", "NNS"]
        if word in ("come", "become", "run"):
            tags.append("VBN")
    return tuple(dict.fromkeys(tags))


@lru_cache(maxsize=1 << 16)
def lemma(word: str, tag: str) -> str:
    """The dictionary form of a word with this Penn tag.

    >>> lemma("wore", "VBD"), lemma("shoes", "NNS"), lemma("stopping", "VBG"), lemma("'s", "VBZ")
    ('wear', 'shoe', 'stop', 'be')
    """
    word = word.lower()
    if tag.startswith("VB"):
        return "be" if word == "'s" else _VERB_OF.get(word) or _verb_stem(word) or word
    if tag == "NNS":
        nouns = (stem for stem in _stems(word) if listed_tag(stem).startswith(("NN", "VB")))
        return _SINGULAR.get(word) or next(nouns, word)
    if tag in ("JJR", "JJS"):
        adjectives = (stem for stem in _stems(word) if listed_tag(stem) in ("JJ", "RB"))
        return _POSITIVE.get(word) or next(adjectives, word)
    return word


def _stems(word: str) -> list[str]:
    """What a word might be a regular form of, the likeliest first."""
    if word.endswith("s"):
        shorter = [re.sub("ies$", "y", word), word[:-1], word.removesuffix("es")]
        return [] if word.endswith("ss") else [stem for stem in shorter if stem != word]
    if not (match := re.fullmatch("(..+)(?:ed|ing|er|est)", word)):
        return []
    stem = match[1]
    lost_e = re.search("([^aeiou][aeiou][^aeiouwxy]|th|ast|[aeiou]s)$", stem)  # hoped, but turned
    plain = [stem + "e", stem] if lost_e else [stem, stem + "e"]
    return [*plain, re.sub(r"(.)\1$", r"\1", stem), re.sub("i$", "y", stem)]


def _verb_stem(word: str) -> str:
    stems = [] if word.endswith(("er", "est")) or listed_tag(word) == "VB" else _stems(word)
    return next(filter(_is_verb, stems), "")


def _is_verb(word: str) -> bool:
    if listed_tag(word) in ("VB", "VBP") or word in _UNCHANGING or word in _VERB_OF.values():
        return True
    stems = [word.removesuffix("e"), word + word[-1:], re.sub("y$", "i", word)]
    inflects = any(listed_tag(stem + "ed") in ("VBD", "VBN") for stem in stems)
    return inflects and listed_tag(word) in ("NN", "JJ", "IN", "RB")


def _guessed(word: str) -> str:
    if word[:1].isdigit():
        return "CD"
    endings = {"ing": "VBG", "ed": "VBN", "ly": "RB", "ous": "JJ", "ful": "JJ", "s": "NNS"}
    return next((tag for ending, tag in endings.items() if word.endswith(ending)), "NN")
