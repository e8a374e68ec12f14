"""English as a `Sentence` of words with Penn tags, so that any reorderer can work on it.

Punctuation has Sejong's tags (SF, SP, SS, SW), by which the reorderers find a sentence's end.
"""

import re
from collections.abc import Sequence

from kmr._support.text import clean_text
from kmr.analysis.english import tokenize
from kmr.sentence import Morpheme, Sentence
from kmr.testbed.english_korean._lists import LISTS
from kmr.testbed.english_korean._literals import ADDRESS, LITERAL
from kmr.testbed.english_korean.lemmas import lemma, listed_tag, possible_tags
from kmr.testbed.english_korean.style import COMMAND, PROPOSAL, QUESTION, STATEMENT

_MARKS = {"SF": re.compile(r"[.?!]"), "SP": re.compile(r"[,;:]"), "SS": re.compile(r"[\"'()\[\]]")}
_BEFORE_MONEY = re.compile(LISTS["english"]["before_won"])
_OBJECTS = ("DT", "PRP", "PRP$", "NNP", "RP")  # the tags that show the word before to be a verb
_SUBJECTS = frozenset({"i", "you", "we", "they", "he", "she", "it", "who"})
_BEFORE_AN_ORDER = frozenset({"please", "just", "never", "always", "now", "then", "so", "n't"})


def tag(text: str) -> Sentence:
    """Tag one line of English. Only a name keeps its capital.

    >>> print(tag("Book a room, please. I love Seoul."))
    book|VB a|DT room|NN ,|SP please|UH .|SF i|PRP love|VBP Seoul|NNP .|SF
    """
    words: list[str] = []
    for number, piece in enumerate(LITERAL.split(clean_text(text))):
        words += [piece] if number % 2 else tokenize(piece)  # an address or a number stays whole
    return tag_words(words)


def tag_words(words: Sequence[str]) -> Sentence:
    """`tag` for a line that is already split into words."""
    tagged: list[Morpheme] = []
    for at, word in enumerate(words):
        opens = not tagged or tagged[-1].tag in ("SF", "SS") or tagged[-1].form in (":", "-")
        if not any(map(str.isalnum, word)):
            mark = next((name for name, marks in _MARKS.items() if marks.fullmatch(word)), "SW")
            possessive = (
                word == "'"
                and not opens
                and tagged[-1].tag[:2] == "NN"
                and words[at - 1][-1] == "s"
            )
            tagged.append(Morpheme(word, "POS" if possessive else mark))
        elif ADDRESS.fullmatch(word) or _is_name(word, opens):
            tagged.append(Morpheme(word, "NNP"))
        elif word[0].isdigit() and word.isupper():  # 10GB keeps its capitals
            tagged.append(Morpheme(word, "CD"))
        elif word == "won" and tagged and _BEFORE_MONEY.fullmatch(str(tagged[-1])):
            tagged.append(Morpheme(word, "NNS"))
        else:
            following = possible_tags(words[at + 1].lower())[0] if at + 1 < len(words) else "."
            following = "NNP" if ADDRESS.fullmatch("".join(words[at + 1 : at + 2])) else following
            tagged.append(Morpheme(word.lower(), _in_context(word.lower(), tagged, following)))
    return Sentence(tagged)


def moods(line: Sentence) -> list[str]:
    """The mood of each sentence of an English line, which Korean must show in its ending.

    >>> moods(tag("It's late. Let's go. Don't run! Are you tired?"))
    ['statement', 'proposal', 'command', 'question']
    """
    return [_mood(line[span.start : span.stop]) for span in line.spans()]


def _korean_moods(line: Sentence) -> list[str]:
    """Give the mood that each sentence must have in Korean, which is not always the English one.

    >>> _korean_moods(tag("I don't smoke. You must not smoke. Tea, please. Shall we go?"))
    ['statement', 'statement or request', 'command', 'suggestion']
    """
    found: list[str] = []
    for span, mood in zip(line.spans(), moods(line), strict=True):
        tokens = str(Sentence(line[span.start : span.stop]))
        if found and not any(word.form[-1].isalnum() for word in line[span.start : span.stop]):
            found.append(found[-1])  # a closing bracket or quote is no new sentence
            continue
        exceptions = (row for row in LISTS["moods"] if row["english"] == mood)
        found += [row["korean"] for row in exceptions if re.search(row["if"], tokens)][:1] or [mood]
    return found


def _is_name(word: str, opens: bool) -> bool:
    if word.islower() or word in ("I", "A") or not word[0].isalpha():
        return False
    common = listed_tag(word.lower())
    if opens or word.isupper():
        return not common or common == "NNP" or word in ("Tom", "Bill", "Bob", "Jack", "China")
    return not common or common.startswith(("NN", "JJ")) or listed_tag(word) == "NNP"


def _in_context(word: str, before: list[Morpheme], following: str) -> str:
    """Choose among a word's tags by the nearest word to its left that is no adverb."""
    tags = possible_tags(word)
    if len(tags) == 1:
        needs_verb = bool(before) and before[-1].form in ("please", "might", "must", "'ll")
        return "VB" if needs_verb and tags[0] == "NN" else tags[0]
    near = [each for each in before[-4:] if each.tag not in ("RB", "UH")]
    form, left = near[-1] if near else ("", "SF")
    verbs = [lemma(*each) for each in near[-2:] if each.tag.startswith(("VB", "MD"))]
    inverted = len(near) > 1 and left in ("PRP", "NNP") and near[-2].tag[:2] in ("VB", "MD")
    inverted &= len(near) < 3 or near[-3].tag[0] in "SW"
    helper = verbs[-1] if verbs and (inverted or left[:2] in ("VB", "MD")) else ""
    noun_follows = following.startswith(("NN", "JJ", "CD"))
    if word == "'s":
        wanted = "POS" if left.startswith("NN") and following not in ("DT", "RB") else "VBZ"
        return "PRP" if form == "let" else wanted
    if word in ("her", "that"):
        clause_follows = following in ("PRP", "DT", "NNP", "EX") and left != "SF"
        relative = left.startswith("NN") and following.startswith(("VB", "MD"))
        that = "IN" if clause_follows else "WDT" if relative else "DT"
        return that if word == "that" else "PRP$" if noun_follows else "PRP"
    if word == "there":
        return "EX" if helper == "be" or following.startswith(("VB", "MD", "POS")) else "RB"
    if left in ("DT", "PRP$", "POS", "JJ") and form not in ("this", "that", "all", "these"):
        wanted = {"JJ": "JJ NN NNS", "VBG": ""}.get(tags[0], "NN NNS VBN")
    elif helper in ("be", "have", "get"):
        wanted = "JJ VBN VBG" if tags[0] not in ("NN", "RB") else "VBG"
    elif helper == "do" and tags[0] == "NN" and before[-1].tag != "RB" and not inverted:
        wanted = "NN"
    elif left == "TO":
        wanted = "VB" if tags[0] != "NN" or following in _OBJECTS else ""
    elif helper == "do" or "MD" in (left, inverted and near[-2].tag) or form == "'s":
        wanted = "VB"
    elif left == "SF":
        ordered = following in _OBJECTS or (before and before[-1].tag == "UH")
        wanted = "VB" if ordered else ""
    elif form in _SUBJECTS:
        if "VB" in tags and form not in ("he", "she", "it"):
            return "VBP"
        wanted = "VBZ VBD"
    elif left.startswith("NN"):
        wanted = "VBZ VBD" if following in ("DT", "PRP", "PRP$", "TO") or left == "NNP" else ""
    else:
        wanted = "NN NNS" if left == "IN" and tags[0] in ("VB", "VBZ") else ""
    return next((name for name in wanted.split() if name in tags), tags[0])


def _mood(words: Sequence[Morpheme]) -> str:
    if any(word.form == "?" for word in words):
        return QUESTION
    # The main clause of "If it rains, take a taxi" follows the comma.
    commas = [at + 1 for at, word in enumerate(words) if word.tag == "SP"]
    has_subject = words[0].tag in ("PRP", "DT", "PRP$", "NNS")  # "We eat, drink and sing"
    for start in [0] if has_subject else [0, *commas[:1]]:
        clause = [w for w in words[start:] if w.form not in _BEFORE_AN_ORDER and w.tag != "SS"]
        opening = [word.form for word in clause[:2]]
        if opening in (["let", "'s"], ["let", "us"]):
            return PROPOSAL
        if opening[:1] in (["thank"], ["let"], ["see"]):  # "Thank you" orders nobody
            return COMMAND if opening[-1] in ("him", "her", "it", "them") else STATEMENT
        if clause and (clause[0].tag in ("VB", "VBP") or opening[0] in ("do", "have")):
            return COMMAND
    return STATEMENT
