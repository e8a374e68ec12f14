"""Words and phrases as integers, so that a corpus or a model is a few flat arrays."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from kmr._support.packed import PackedText
from kmr._support.packed import ranges as ranges  # programs import it from here too
from kmr.errors import KmrError
from kmr.testbed.translators.smt.storage import StoredArrays, require

Tokens = Sequence[str]

ROOT = 0
MISSING = -1
BOUNDARY = -1
"""Stands before, between and after the sentences of an encoded corpus."""


class Vocabulary(dict[str, int]):
    """Numbers words from 0, in the order in which they are first looked up."""

    def __missing__(self, word: str) -> int:
        self[word] = len(self)
        return self[word]

    def numbers(self, words: Iterable[str]) -> np.ndarray:
        return np.fromiter(map(self.__getitem__, words), np.int32)

    def encode(self, sentences: Sequence[Tokens]) -> np.ndarray:
        """A whole corpus as one array.

        >>> Vocabulary().encode([["a", "b"], ["b"]]).tolist()
        [-1, 0, 1, -1, 1, -1]
        """
        if not isinstance(sentences, PackedText) and any(isinstance(s, str) for s in sentences):
            raise KmrError("a sentence must be a list of tokens, not one string")
        text = PackedText.pack(sentences)
        return np.insert(self.numbers(text.words)[text.numbers], text.starts, BOUNDARY)


def words_left(corpus: np.ndarray) -> np.ndarray:
    """For each position of an encoded corpus, the words from there to the sentence's end."""
    boundaries, positions = np.flatnonzero(corpus == BOUNDARY), np.arange(len(corpus))
    return boundaries[np.searchsorted(boundaries, positions)] - positions


def pair_keys(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Two 32-bit numbers as one, which sorts as the pair would."""
    return first.astype(np.int64) << 32 | second


@dataclass(frozen=True, eq=False)
class Trie:
    """A set of phrases. Each is a node: a shorter phrase, its parent, plus one word.

    Nodes are numbered in the order of their keys, (parent, word), so short phrases come first
    and a child is found by binary search. Node 0, the root, is the empty phrase.
    """

    keys: np.ndarray

    @classmethod
    def of_ngrams(cls, corpus: np.ndarray, reach: np.ndarray) -> tuple["Trie", np.ndarray]:
        """Collect the n-grams of up to `reach[p]` words that start at each position `p`.

        Also returns `nodes`, where `nodes[n, p]` is the n-gram at `p`.

        >>> trie, nodes = Trie.of_ngrams(np.array([7, 8, 7, 8]), np.array([2, 1, 2, 1]))
        >>> nodes[1:].tolist()
        [[1, 2, 1, 2], [3, -1, 3, -1]]
        """
        nodes = np.full((reach.max(initial=0) + 1, len(corpus)), MISSING, np.int32)
        nodes[0] = ROOT
        levels = [np.array([MISSING], np.int64)]
        for length in range(1, len(nodes)):
            starts = np.flatnonzero(reach >= length)
            keys = pair_keys(nodes[length - 1, starts], corpus[starts + length - 1])
            level, numbers = np.unique(keys, return_inverse=True)
            nodes[length, starts] = numbers + sum(map(len, levels))
            levels.append(level)
        return cls(np.concatenate(levels)), nodes

    @classmethod
    def of_phrases(cls, words: np.ndarray, lengths: np.ndarray) -> tuple["Trie", np.ndarray]:
        """Collect phrases that are laid end to end. Also returns the node of each."""
        starts = np.cumsum(lengths) - lengths
        nodes = np.full(len(lengths), ROOT, np.int32)
        levels = [np.array([MISSING], np.int64)]
        for done in range(lengths.max(initial=0)):
            longer = np.flatnonzero(lengths > done)
            keys = pair_keys(nodes[longer], words[starts[longer] + done])
            level, numbers = np.unique(keys, return_inverse=True)
            nodes[longer] = numbers + sum(map(len, levels))
            levels.append(level)
        return cls(np.concatenate(levels)), nodes

    @classmethod
    def stored(cls, stored: StoredArrays, name: str, vocabulary_size: int) -> "Trie":
        """Read a trie's keys, and check that they do form one."""
        trie = cls(stored.array(name, np.int64, None))
        in_order = trie.keys[:1].tolist() == [MISSING] and (trie.keys[1:] > trie.keys[:-1]).all()
        require(in_order, f"{name} is out of order")
        require((trie.parents < np.arange(len(trie))).all(), f"{name} has a loop")
        words = trie.last_words[1:]
        require(((words >= 0) & (words < vocabulary_size)).all(), f"{name} has an unlisted word")
        return trie

    def __len__(self) -> int:
        return len(self.keys)

    @cached_property
    def parents(self) -> np.ndarray:
        return (self.keys >> 32).astype(np.int32)

    @cached_property
    def last_words(self) -> np.ndarray:
        return self.keys.astype(np.int32)

    @cached_property
    def levels(self) -> list[slice]:
        """The nodes of the phrases of one word, of two words, and so on."""
        levels, start = [], 1
        while start < len(self):
            stop = int(np.searchsorted(self.keys, start << 32))
            levels.append(slice(start, stop))
            start = stop
        return levels

    def children(self, nodes: np.ndarray, words: np.ndarray) -> np.ndarray:
        """Each phrase with one more word, or MISSING. A negative node or word has no child."""
        keys = pair_keys(nodes, words)
        found = np.minimum(np.searchsorted(self.keys, keys), len(self) - 1)
        return np.where((self.keys[found] == keys) & (keys >= 0), found, MISSING)

    def spell(self, nodes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The words of these phrases, end to end, and the length of each."""
        lengths = np.searchsorted([level.start for level in self.levels], nodes, side="right")
        words, places = np.empty(lengths.sum(), np.int32), np.cumsum(lengths)
        while (unfinished := nodes != ROOT).any():
            nodes, places = nodes[unfinished], places[unfinished] - 1
            words[places] = self.last_words[nodes]
            nodes = self.parents[nodes]
        return words, lengths

    def phrases(self, nodes: np.ndarray, vocabulary: Tokens) -> list[tuple[str, ...]]:
        """These phrases as text."""
        words, lengths = self.spell(nodes)
        tokens = [vocabulary[word] for word in words.tolist()]
        spans = zip(np.cumsum(lengths).tolist(), lengths.tolist(), strict=True)
        return [tuple(tokens[end - length : end]) for end, length in spans]
