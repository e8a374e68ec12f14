"""A bottom-up chart parser that keeps the best tree of each category over each span.

NLTK's `ViterbiParser` does the same, but far too slowly to parse a training corpus.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from kmr.sentence import PUNCTUATION, Sentence
from kmr.testbed.english_korean._lists import LISTS
from kmr.testbed.english_korean.lemmas import lemma, possible_tags
from kmr.testbed.related.choi.grammar import Grammar, Prefix, Rule

RULE_COST = 10  # in hundredths, so that one long rule beats several short ones
OTHER_TAG_COST = 80  # for a tag that the tagger did not choose
_VERB_FORMS = LISTS["english"]["verb_forms"]


class Word(NamedTuple):
    """A word of the sentence, or a compound unit that counts as one."""

    form: str
    tags: tuple[str, ...]  # the tagger's choice first
    positions: tuple[int, ...]
    unit: str = ""  # its words' lemmas, such as look_for

    @classmethod
    def at(cls, sentence: Sentence, position: int) -> "Word":
        form, tag = sentence[position]
        others = () if tag in PUNCTUATION or tag == "NNP" else possible_tags(form.lower())
        return cls(form, tuple(dict.fromkeys([tag, *others])), (position,))


class Tree(NamedTuple):
    """A category over some words. A leaf has a `word` and no rule, and its category is a tag."""

    category: str
    score: int
    rule: Rule | None = None
    parts: tuple["Tree", ...] = ()
    word: Word | None = None

    def nodes(self) -> Iterator["Tree"]:
        yield self
        for part in self.parts:
            yield from part.nodes()

    def order(self) -> list[int]:
        """The positions of the English words, in Korean order."""
        if self.word:
            return list(self.word.positions)
        kept = self.rule.order if self.rule else range(len(self.parts))
        return [at for part in kept for at in self.parts[part].order()]

    def __str__(self) -> str:
        if self.word:
            return self.word.unit or self.word.form
        return f"({self.category} {' '.join(map(str, self.parts))})"


Cell = dict[str, Tree]
_Begun = dict[Prefix, tuple[int, tuple[Tree, ...]]]  # each prefix's best score, and its parts


class Chart:
    """All that a grammar finds in some words.

    `best[start, end]` maps each category to its best tree, and `rivals` to its second best.

    >>> grammar = Grammar(["PP -> to NNP => 2 1(에|JKB)"])
    >>> words = [Word("to", ("TO",), (0,)), Word("Seoul", ("NNP",), (1,))]
    >>> tree = Chart(grammar, words).whole("PP")
    >>> str(tree), tree.order()
    ('(PP to Seoul)', [1, 0])
    """

    def __init__(self, grammar: Grammar, words: Sequence[Word]) -> None:
        self.grammar, self.words = grammar, words
        self.best: dict[tuple[int, int], Cell] = {}
        self.rivals: dict[tuple[int, int], Cell] = {}
        # For each start, the rules begun there, with the end that they have reached.
        self._begun: list[list[tuple[int, _Begun]]] = [[] for _ in words]
        for end in range(1, len(words) + 1):
            for start in reversed(range(end)):
                self._fill(start, end)

    def whole(self, category: str) -> Tree | None:
        """The best tree of this category over all the words, if there is one."""
        return self.best.get((0, len(self.words)), {}).get(category)

    def _fill(self, start: int, end: int) -> None:
        cell: Cell = _leaves(self.words[start]) if end == start + 1 else {}
        rivals: Cell = {}
        begun: _Begun = {}
        weights = self.grammar.weights

        def offer(category: str, rule: Rule, score: int, parts: tuple[Tree, ...]) -> None:
            score += weights[rule.number] - RULE_COST
            if category not in cell:
                cell[category] = Tree(category, score, rule, parts)
            elif score > cell[category].score:
                rivals[category], cell[category] = (
                    cell[category],
                    Tree(category, score, rule, parts),
                )
            elif category not in rivals or score > rivals[category].score:
                rivals[category] = Tree(category, score, rule, parts)

        terminals = list(cell)
        for middle, prefixes in self._begun[start]:
            right = self.best.get((middle, end))
            for prefix, (so_far, parts) in prefixes.items() if right else ():
                for symbol in filter(prefix.following.__contains__, right or ()):
                    tree, longer = self.best[middle, end][symbol], prefix.following[symbol]
                    score = so_far + tree.score
                    for category, rule in longer.complete:
                        offer(category, rule, score, (*parts, tree))
                    if longer.following and (longer not in begun or score > begun[longer][0]):
                        begun[longer] = score, (*parts, tree)
        if cell:
            for symbol in filter(cell.__contains__, [*terminals, *self.grammar.chain]):
                for category, rule in self.grammar.makes_alone(symbol):
                    offer(category, rule, cell[symbol].score, (cell[symbol],))
            for symbol, tree in cell.items():
                if (first := self.grammar.start.following.get(symbol)) and first.following:
                    begun[first] = tree.score, (tree,)
            self.best[start, end], self.rivals[start, end] = cell, rivals
        if begun:
            self._begun[start].append((end, begun))


def _leaves(word: Word) -> Cell:
    """Every symbol by which a rule can name this word."""
    name = word.unit or word.form.lower()
    cell = {name: Tree(word.tags[0], 0, word=word)}
    for tag in () if name in ("not", "n't") else word.tags:
        leaf = Tree(tag, 0 if tag == word.tags[0] else -OTHER_TAG_COST, word=word)
        symbols = [tag]
        if tag in _VERB_FORMS:
            verb = word.unit or lemma(name, tag)
            symbols = [f"{each}.{_VERB_FORMS[tag]}" for each in [verb, "V"][: 1 + (verb != "be")]]
        for symbol in symbols:
            cell.setdefault(symbol, leaf)
    return cell
