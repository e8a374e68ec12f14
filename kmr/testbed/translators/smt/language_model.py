"""A back-off n-gram language model, and the automaton through which the decoder asks it."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import NamedTuple

import numpy as np

from kmr.testbed.translators.smt.compiled import inlined, kernel
from kmr.testbed.translators.smt.storage import loading, pack_words, require, save_arrays
from kmr.testbed.translators.smt.trie import MISSING, ROOT, Tokens, Trie

MARKERS = ("<unk>", "<s>", "</s>")
UNKNOWN, START, END = range(len(MARKERS))

_STATE = np.dtype([("followers", "i8"), ("backoff", "f4"), ("shorter", "i4")], align=True)
_TRANSITION = np.dtype([("key", "i8"), ("log_probability", "f4"), ("state", "i4")], align=True)


class Automaton(NamedTuple):
    """A language model as states and transitions.

    A state is the longest end of the history that the model can make use of, as a node of its
    trie. Two histories in the same state give every continuation the same probability.
    """

    states: np.ndarray  # `followers` has bit (word mod 64) set for each word with a transition
    unigrams: np.ndarray  # the transitions from the root, by word
    transitions: np.ndarray  # the others, in a hash table by (state, word)
    start: int


@dataclass(frozen=True, eq=False, repr=False)
class LanguageModel:
    """The probability of each n-gram seen, and the weight with which each backs off.

    All logarithms are natural. Word numbers begin with the three `MARKERS` and go on with
    `words`, so a token spelt `<s>` is a word like any other.
    """

    words: list[str]
    ngrams: Trie
    log_probabilities: np.ndarray
    log_backoffs: np.ndarray

    @property
    def order(self) -> int:
        """The length of the longest n-gram."""
        return len(self.ngrams.levels)

    def __repr__(self) -> str:
        return f"LanguageModel(order {self.order}, {len(self.ngrams) - 1:,} n-grams)"

    def log_probability(self, tokens: Tokens) -> float:
        """The natural logarithm of the probability of a whole sentence, its end included."""
        words = np.append(self.numbers(tokens), np.int32(END))
        return float(self._score(words, np.array([0, len(words)]), self.automaton.start)[0])

    def score_phrases(self, words: np.ndarray, edges: np.ndarray) -> np.ndarray:
        """The log probability of each `words[edges[i] : edges[i + 1]]`, with nothing before it."""
        return self._score(words, edges, ROOT)

    def numbers(self, tokens: Iterable[str]) -> np.ndarray:
        """The model's number for each token."""
        return np.array([self._numbers.get(token, UNKNOWN) for token in tokens], np.int32)

    def save(self, path: str | PathLike[str]) -> None:
        """Write the model as one .npz file."""
        save_arrays(
            Path(path),
            "language model",
            words=pack_words(self.words),
            ngrams=self.ngrams.keys,
            log_probabilities=self.log_probabilities,
            log_backoffs=self.log_backoffs,
        )

    @classmethod
    def load(cls, path: str | PathLike[str]) -> "LanguageModel":
        """Read what `save` wrote."""
        with loading(Path(path), "language model") as stored:
            words = stored.words("words")
            size = len(MARKERS) + len(words)
            ngrams = Trie.stored(stored, "ngrams", size)
            require(ngrams.levels[:1] == [slice(1, size + 1)], "a word has no probability")
            return cls(
                words,
                ngrams,
                stored.array("log_probabilities", np.float32, len(ngrams)),
                stored.array("log_backoffs", np.float32, len(ngrams)),
            )

    @cached_property
    def automaton(self) -> Automaton:
        """The model in the form that kernels read."""
        ngrams, shorter = self.ngrams, suffixes(self.ngrams)
        states = np.zeros(len(ngrams), _STATE)
        states["backoff"], states["shorter"] = self.log_backoffs, shorter
        # A history that nothing follows, and that backs off for free, is as good as its suffix.
        useful = self.log_backoffs != 0
        useful[ngrams.levels[-1]] = False
        useful[ngrams.parents[1:]] = True
        arrivals = np.arange(len(ngrams))
        for level in ngrams.levels:
            arrivals[level] = np.where(useful[level], arrivals[level], arrivals[shorter[level]])
        listed = np.empty(len(ngrams), _TRANSITION)
        listed["key"], listed["state"] = ngrams.keys, arrivals
        listed["log_probability"] = self.log_probabilities
        unigrams, longer = listed[ngrams.levels[0]].copy(), listed[ngrams.levels[0].stop :]
        transitions = np.zeros(2 << len(longer).bit_length(), _TRANSITION)
        _index_transitions(longer, transitions, states)
        return Automaton(states, unigrams, transitions, int(unigrams[START]["state"]))

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {word: number for number, word in enumerate(self.words, len(MARKERS))}

    def _score(self, words: np.ndarray, edges: np.ndarray, state: int) -> np.ndarray:
        scores = np.empty(len(edges) - 1)
        _score_each(self.automaton, state, words, edges, scores)
        return scores


def suffixes(ngrams: Trie) -> np.ndarray:
    """For each n-gram, the longest shorter one that it ends with."""
    shorter = np.full(len(ngrams), ROOT, np.int32)
    for level in ngrams.levels[1:]:
        nodes, contexts = np.arange(level.start, level.stop), ngrams.parents[level]
        while len(nodes):  # once, unless the model was pruned
            contexts = shorter[contexts]
            shorter[nodes] = ngrams.children(contexts, ngrams.last_words[nodes])
            lacking = shorter[nodes] == MISSING
            nodes, contexts = nodes[lacking], contexts[lacking]
    return shorter


@inlined
def mix(value: int) -> int:
    """Scatter the bits of a 64-bit number, for hashing."""
    value *= 0x2545F4914F6CDD1D
    return value ^ ((value >> 32) & 0xFFFFFFFF)


@inlined
def _place(transitions: np.ndarray, key: int) -> int:
    """Where this key is in the hash table, or the free place where it would go."""
    last = len(transitions) - 1
    place = mix(key) & last
    while transitions[place].key != key and transitions[place].key != 0:
        place = (place + 1) & last
    return place


@inlined
def score_word(model: Automaton, state: int, word: int) -> tuple[float, int]:
    """The log probability of the next word, and the state after it."""
    backoff = 0.0
    while state != ROOT:
        history = model.states[state]
        if history.followers >> (word & 63) & 1:
            found = model.transitions[_place(model.transitions, state << 32 | word)]
            if found.key != 0:
                return backoff + found.log_probability, found.state
        backoff += history.backoff
        state = history.shorter
    return backoff + model.unigrams[word].log_probability, model.unigrams[word].state


@inlined
def score_words(
    model: Automaton, state: int, words: np.ndarray, start: int, stop: int
) -> tuple[float, int]:
    """The log probability of `words[start:stop]`, and the state after them."""
    total = 0.0
    for position in range(start, stop):
        score, state = score_word(model, state, words[position])
        total += score
    return total, state


@kernel
def _index_transitions(listed: np.ndarray, transitions: np.ndarray, states: np.ndarray) -> None:
    for index in range(len(listed)):
        key = listed[index].key
        transitions[_place(transitions, key)] = listed[index]
        states[key >> 32].followers |= 1 << (key & 63)


@kernel
def _score_each(
    model: Automaton, state: int, words: np.ndarray, edges: np.ndarray, scores: np.ndarray
) -> None:
    for phrase in range(len(scores)):
        scores[phrase] = score_words(model, state, words, edges[phrase], edges[phrase + 1])[0]
