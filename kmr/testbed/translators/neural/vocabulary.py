"""Tokens to numbers and back. A rare word passes through the network in a numbered slot.

The network learns only where a slot belongs in the output. A dictionary made from the word links
then fills it, or else the word is copied (Luong et al. 2015).
"""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from kmr.sentence import Links

PAD, START, END, UNKNOWN, FIRST_SLOT = range(5)
SLOTS = 6
FIRST_WORD = FIRST_SLOT + SLOTS
FEWEST_SOURCE, FEWEST_TARGET = 2, 3  # sightings, for a word to get a number of its own
LONGEST_ENTRY = 3
Tokens = Sequence[str]
Example = tuple[np.ndarray, np.ndarray]  # a source's rows, and its translation's numbers
_SEALED = re.compile("[０-９]")  # marks a number that `--transcribe` wants in the output


class SourceRows(NamedTuple):
    """A sentence as the network reads it."""

    rows: np.ndarray  # for each token, then END: word, tag, usual translation, two positions
    slots: list[Tokens]  # what each of its slots stands for, in the target language
    required: list[int]  # the slots that no translation may leave out


Source = SourceRows  # its released name


@dataclass(frozen=True)
class Vocabulary:
    """One numbering of the target's words, then the source's words and tags.

    >>> words = Vocabulary(["to", "school"], ["에|JKB", "|JKB", "|NNP"], {"에|JKB": ["to"]})
    >>> source = words.read(["제주|NNP", "에|JKB"])
    >>> words.number(["to", "제주|NNP"], source).tolist() == [START, FIRST_WORD, FIRST_SLOT, END]
    True
    >>> words.spell([FIRST_WORD, FIRST_SLOT], source)
    ['to', '제주|NNP']
    """

    target: list[str]
    source: list[str]
    dictionary: Mapping[str, Tokens]  # what each source word is most often linked to

    @classmethod
    def learn(
        cls, source: Sequence[Tokens], target: Sequence[Tokens], links: Sequence[Links]
    ) -> "Vocabulary":
        seen: dict[str, Counter[tuple[str, ...]]] = defaultdict(Counter)
        for tokens, words, its_links in zip(source, target, links, strict=True):
            linked = defaultdict(list)
            for here, there in its_links:
                linked[here].append(there)
            for here, places in linked.items():
                if max(places) - min(places) < LONGEST_ENTRY:
                    seen[tokens[here]][tuple(words[min(places) : max(places) + 1])] += 1
        tags = sorted({_tag(token) for tokens in source for token in tokens})
        dictionary = {token: list(seen[token].most_common(1)[0][0]) for token in sorted(seen)}
        common = _common(target, FEWEST_TARGET)
        writable = set(common).issuperset  # or else only a slot can give the translation
        known = [t for t in _common(source, FEWEST_SOURCE) if writable(dictionary.get(t, ()))]
        return cls(common, known + tags, dictionary)

    def read(self, tokens: Tokens, origins: Sequence[int] | None = None) -> SourceRows:
        """`origins` says where each token stood before it was reordered."""
        known, places = self._source_numbers, range(len(tokens))
        rare = [token for token in dict.fromkeys(tokens) if token not in known]
        sealed = list(filter(_SEALED.match, rare))
        kept = list(dict.fromkeys(sealed + rare))[:SLOTS]
        rare = [token for token in rare if token in kept]
        rows = []
        for token, place, origin in zip(tokens, places, origins or places, strict=True):
            word = FIRST_SLOT + rare.index(token) if token in rare else known.get(token, UNKNOWN)
            usual = [self._target_numbers.get(w, UNKNOWN) for w in self.dictionary.get(token, ())]
            rarest = max(usual, default=UNKNOWN)
            rows.append((word, known.get(_tag(token), UNKNOWN), rarest, place, origin))
        rows.append((END, END, END, len(tokens), len(tokens)))
        slots = [self.dictionary.get(token, [token]) for token in rare]
        required = [slot for slot, token in enumerate(rare, FIRST_SLOT) if token in sealed]
        return SourceRows(np.array(rows), slots, required)

    def number(self, words: Tokens, source: SourceRows) -> np.ndarray:
        """A translation of `source`, between START and END."""
        numbers = [self._target_numbers.get(word, UNKNOWN) for word in words]
        left = list(words)
        for slot, filling in enumerate(source.slots, FIRST_SLOT):
            for start in range(len(left)):
                span = slice(start, start + len(filling))
                if left[span] == list(filling):
                    numbers[span], left[span] = [slot], [""]
                    break
        return np.array([START, *numbers, END])

    def example(self, tokens: Tokens, words: Tokens, origins: Sequence[int] | None) -> Example:
        source = self.read(tokens, origins)
        return source.rows, self.number(words, source)

    def spell(self, numbers: Sequence[int], source: SourceRows) -> list[str]:
        """The words behind the numbers that the network wrote."""
        words: list[str] = []
        for n in numbers:
            words += (
                source.slots[n - FIRST_SLOT] if n < FIRST_WORD else [self.target[n - FIRST_WORD]]
            )
        return words

    @property
    def sizes(self) -> tuple[int, int]:
        """How many numbers the network reads, and how many of the first of them it writes."""
        return FIRST_WORD + len(self.target) + len(self.source), FIRST_WORD + len(self.target)

    @cached_property
    def _target_numbers(self) -> dict[str, int]:
        return {word: number for number, word in enumerate(self.target, FIRST_WORD)}

    @cached_property
    def _source_numbers(self) -> dict[str, int]:
        return {token: number for number, token in enumerate(self.source, self.sizes[1])}


def _tag(token: str) -> str:
    return "|" + token.rpartition("|")[2]


def _common(sentences: Sequence[Tokens], fewest: int) -> list[str]:
    """The commonest first, and ties by spelling, so that word order cannot change a number."""
    counts = Counter(token for tokens in sentences for token in tokens)
    return sorted((w for w in counts if counts[w] >= fewest), key=lambda w: (-counts[w], w))
