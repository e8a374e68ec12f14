"""Word choice (section 6): a bilingual dictionary and collocations, counted from linked pairs."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from kmr.analysis.allomorphs import lexical_tokens
from kmr.errors import KmrError
from kmr.sentence import FUNCTIONAL, NOUNS, PUNCTUATION, VERBS, Links, Sentence
from kmr.testbed.english_korean._lists import rewritten
from kmr.testbed.english_korean._negation import NEGATIVE_WORD, is_negative
from kmr.testbed.english_korean.lemmas import lemma
from kmr.testbed.english_korean.storage import Stored
from kmr.testbed.related.choi.chart import Tree, Word

SMOOTHING = 3  # how many sightings of a collocation weigh as much as the word alone
CHANCE = 2  # pairs of neighbours that are put down to chance
ENOUGH = 2  # sightings, before a compound unit or a participle has an entry of its own
_LONGEST = 4  # morphemes
_CONTENT = frozenset({"NNG", "NNP", "VV", "VA", "XR", "MAG"})
_CLASSES = {"NN": "noun", "VB": "verb", "JJ": "adjective", "RB": "adverb"}

Counts = dict[str, dict[str, int]]


@dataclass(frozen=True, repr=False)
class Dictionary(Stored):
    """How often each entry, such as `wear/verb`, had each translation.

    `collocations` counts the same for an entry beside another, such as `wear/verb hat/noun`.
    `neighbours` counts the content words that stand side by side in the Korean, such as 모자 and
    쓰. It needs no links, so it knows many more pairs.
    """

    words: Counts
    collocations: Counts
    neighbours: Counts

    def __post_init__(self) -> None:
        for table in self.words, self.collocations, self.neighbours:
            for entry, counts in table.items():
                if not counts or min(counts.values()) <= 0:
                    raise KmrError(f"the entry {entry!r} needs counts above zero")

    def choose(self, leaf: Tree, collocates: Sequence[Tree] = ()) -> Sentence | None:
        """The likeliest translation of a word among its collocates, by naive Bayes."""
        if not (entry := self._entry(leaf)):
            return None
        counts = self.words[entry]
        total = sum(counts.values())
        beside = [self.collocations.get(f"{entry} {entries(c)[0]}", {}) for c in collocates]
        korean = [str(words[0]) for words in map(self.choose, collocates) if words]

        def likelihood(translation: str) -> float:
            alone = counts[translation] / total
            lifts = [seen.get(translation, 0) / alone + SMOOTHING for seen in beside]
            lifts += [self._attraction(translation.split()[0], other) for other in korean]
            return alone * math.prod(lifts)

        return Sentence.parse(max(counts, key=likelihood))

    def _entry(self, leaf: Tree) -> str:
        known = [entry for entry in entries(leaf) if entry in self.words]
        sure = [entry for entry in known[:-1] if sum(self.words[entry].values()) >= ENOUGH]
        return next(iter(sure + known), "")

    def _attraction(self, one: str, other: str) -> float:
        """How much more often two Korean words are neighbours than chance would have it."""
        totals = self._neighbour_totals
        by_chance = totals[one] * totals[other] / max(totals[""], 1)
        return (self.neighbours.get(one, {}).get(other, 0) + CHANCE) / (by_chance + CHANCE)

    @cached_property
    def _neighbour_totals(self) -> Counter[str]:
        """How many neighbours each word has, and under "" the sum."""
        totals = Counter({word: sum(counts.values()) for word, counts in self.neighbours.items()})
        return totals + Counter({"": totals.total()})


def learn_dictionary(pairs: Iterable[tuple[Sequence[Tree], Sentence, Links]]) -> Dictionary:
    """Count from each pair's English trees, its Korean, and its links (English first)."""
    words, collocations, neighbours = (defaultdict[str, Counter[str]](Counter) for _ in range(3))
    for trees, korean, links in pairs:
        leaves = (node.word.form for tree in trees for node in tree.nodes() if node.word)
        negated = any(map(NEGATIVE_WORD.fullmatch, leaves))
        for leaf, collocates in (each for tree in trees for each in with_collocates(tree)):
            linked = sorted(ko for en, ko in links if en in _word(leaf).positions)
            found = _translation(word_class(leaf), korean, linked)
            if is_negative(found) and not NEGATIVE_WORD.fullmatch(entries(leaf)[0].split("/")[0]):
                # In "I don't know", 모르 stands for two words. Elsewhere it is a loose fit.
                found = Sentence(rewritten(found, "affirmation"))
                found = found if negated and not is_negative(found) else Sentence()
            if translation := " ".join(lexical_tokens(found)):
                for entry in entries(leaf)[: 1 if _word(leaf).unit else None]:
                    words[entry][translation] += 1
                    for other in collocates if not entry.endswith("/any") else ():
                        collocations[f"{entry} {entries(other)[0]}"][translation] += 1
        for one, next_one in pairwise(str(word) for word in korean if word.tag in _CONTENT):
            neighbours[one][next_one] += 1
            neighbours[next_one][one] += 1
    # A collocation says nothing if its word has one translation only.
    telling = {key: n for key, n in collocations.items() if len(words[key.split()[0]]) > 1}
    return Dictionary(
        *({k: dict(n) for k, n in each.items()} for each in (words, telling, neighbours))
    )


def word_class(leaf: Tree) -> str:
    return _CLASSES.get(leaf.category[:2], "other")


def entries(leaf: Tree) -> list[str]:
    """The entries under which a word may be listed, the most exact first."""
    word, kind = _word(leaf), word_class(leaf)
    exact = [f"{word.unit}/{kind}"] if word.unit else []
    if leaf.category == "VBN" and not word.unit:  # "tired" is not simply "tire"
        exact.append(f"{word.form}/participle")
    return [*exact, f"{lemma(word.form, leaf.category)}/{kind}", f"{word.form.lower()}/any"]


def with_collocates(tree: Tree) -> Iterator[tuple[Tree, list[Tree]]]:
    """Each word that the dictionary must translate, with the words that the parse ties to it.

    Korean puts the head last, so a phrase's head is that of the last part that is translated.
    """
    found: dict[int, tuple[Tree, list[Tree]]] = {}

    def head(node: Tree) -> Tree | None:
        if node.word:
            if node.category in PUNCTUATION:
                return None
            return found.setdefault(id(node), (node, []))[0]
        if not node.rule:
            for part in node.parts:
                head(part)
            return None
        translated = [part for part, said in node.rule.korean if part is not None and said is None]
        heads = [leaf for part in translated if (leaf := head(node.parts[part]))]
        for dependent in heads[:-1]:
            found[id(dependent)][1].append(heads[-1])
            found[id(heads[-1])][1].append(dependent)
        return heads[-1] if heads else None

    head(tree)
    return iter(found.values())


def _word(leaf: Tree) -> Word:
    assert leaf.word
    return leaf.word


def _translation(kind: str, korean: Sentence, linked: list[int]) -> Sentence:
    """The whole Korean word that some links point at, if it is of a kind that can stand there."""
    content = [at for at in linked if korean[at].tag not in FUNCTIONAL | PUNCTUATION | {"VCP"}]
    if not content:
        return Sentence()
    start, end = content[0], content[-1] + 1
    if end - start > _LONGEST or any(
        at not in linked and not korean[at].functional for at in range(start, end)
    ):
        start, end = (end - 1, end) if kind == "verb" else (start, start + 1)
    while start and (korean[start].tag[:2] == "XS" or korean[start - 1].tag == "XPN"):
        start -= 1
    suffixes = ("XSN",) if kind == "noun" else ("XSN", "XSV", "XSA")
    while end < len(korean) and korean[end].tag in suffixes:
        end += 1
    words = list(korean[start:end])
    if kind == "noun":
        while words and (words[-1].tag in ("XSV", "XSA") or words[-1].form == "들"):
            words.pop()
        fits = bool(words) and words[-1].tag in NOUNS
    elif kind == "verb":
        if words[-2:] == [("고", "EC"), ("있", "VX")] and len(words) > 2:  # the grammar adds these
            del words[-2:]
        light = [m for m in korean[end : end + 2] if m.tag != "JKO"][:1]  # 운동을 하다
        if words[-1].tag == "NNG" and light == [("하", "VV")]:
            words.append(light[0]._replace(tag="XSV"))
        fits = words[-1].tag in VERBS and words[0].tag != "VX"
    else:
        if kind != "adjective" and words[-1].tag in VERBS:
            words += korean[end : end + 1]  # an adverb such as 빠르게 keeps its ending
        fits = words[-1].tag != "EP" and words[0].tag != "VX"
    return Sentence(words if fits else [])
