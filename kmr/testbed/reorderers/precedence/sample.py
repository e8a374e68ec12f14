"""The training sentences as arrays, in which the gaps that a condition fits are quick to find.

Morphemes are numbered through the whole sample, and a gap has the number of the one before it.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from kmr._support.packed import PackedLinks, PackedSentences
from kmr.analysis.allomorphs import general_form, names
from kmr.errors import KmrError
from kmr.sentence import Links, Sentence
from kmr.testbed.reorderers.precedence.kernels import Array
from kmr.testbed.reorderers.precedence.rule import Condition, Place
from kmr.testbed.reorderers.precedence.words import NONE, Word, kinds

# A few hundred rules need no more than this, so a larger corpus takes no longer to learn from.
MOST_MORPHEMES, MOST_PAIRS_OF_MORPHEMES = 400_000, 10_000_000
LONGEST_LINE = 200
MOST_FORMS, RAREST_FORM = 400, 5
COMMON, SELDOM = 30, 3  # seen 30 times, and linked less than one time in three
HELD_OUT = 5  # one pair in five


class Sample:
    """A seeded sample of linked sentences. `needed` are the words that given rules ask for."""

    def __init__(
        self, korean: Sequence[Sentence], links: Sequence[Links], seed: int, needed: Iterable[Word]
    ) -> None:
        text, linked = _drawn(PackedSentences.pack(korean), PackedLinks.pack(links), seed)
        self.size = len(text.numbers)
        self.english = _english_positions(text, linked)

        # As in Sentence.spans, a line's sentences are taken one by one.
        final = np.array([morpheme.tag == "SF" for morpheme in text.words])[text.numbers]
        begins = np.zeros(self.size + 1, bool)
        begins[text.starts] = True
        begins[1:-1] |= final[:-1] & ~final[1:]
        self.starts, self.sentence_of = np.flatnonzero(begins), np.cumsum(begins[:-1]) - 1
        self.gaps = np.flatnonzero(~begins[1:])
        line = np.searchsorted(text.starts, self.starts[:-1], side="right")
        self.held_out = line % HELD_OUT == 0

        self.words = _common_words(text)
        self._classify(text, {*self.words, *needed})
        self._at: dict[Place, Array] = {}

    def _classify(self, text: PackedSentences, known: set[Word]) -> None:
        """Morphemes that fit the same words are of one type. Type 0 lies beyond the edge."""
        types: dict[tuple[Word, ...], int] = {(NONE,): 0}
        type_of = []
        for morpheme in text.words:
            fit = (Word(form, kind) for kind in kinds(morpheme) for form in ("", *names(morpheme)))
            type_of.append(types.setdefault(tuple(filter(known.__contains__, fit)), len(types)))
        self.type = np.array(type_of, np.int16)[text.numbers]
        self.fits: dict[Word, Array] = defaultdict(lambda: np.zeros(len(types), bool))
        self.words_of = np.full((len(types), max(map(len, types)) + 1), -1, np.int16)
        number = {word: n for n, word in enumerate(self.words)}
        for words, n in types.items():
            numbers = [number[word] for word in words if word in number]
            self.words_of[n, : len(numbers)] = numbers
            for word in words:
                self.fits[word][n] = True

    def trusted_english(self) -> Array:
        """The English positions, but for morphemes so seldom linked that their links are noise."""
        seen = np.bincount(self.type)
        linked = np.bincount(self.type, ~np.isnan(self.english))
        noisy = (seen >= COMMON) & (linked * SELDOM < seen)
        return np.where(noisy[self.type], np.nan, self.english)

    def at(self, place: Place) -> Array:
        """The type of the morpheme at this place, as seen from each gap."""
        if place not in self._at:
            counted = self.fits[place.among][self.type]
            found = np.append(np.flatnonzero(counted), 0)
            index = np.cumsum(counted) + place.step - (place.step > 0)
            position = found[np.clip(index, 0, len(found) - 1)]
            there = (index >= 0) & (index < len(found) - 1)
            there &= self.sentence_of[position] == self.sentence_of
            self._at[place] = np.where(there, self.type[position], 0).astype(np.int16)
        return self._at[place]

    def fitting(self, conditions: Iterable[Condition], gaps: Array) -> Array:
        """Those of the gaps that meet all the conditions."""
        for place, words, negated in conditions:
            holds = np.any([self.fits[word] for word in words], axis=0) != negated
            gaps = gaps[holds[self.at(place)[gaps]]]
        return gaps


def _drawn(
    text: PackedSentences, links: PackedLinks, seed: int
) -> tuple[PackedSentences, PackedLinks]:
    if len(text) != len(links):
        raise KmrError(f"there are {len(text):,} sentences, but links for {len(links):,}")
    korean = links.positions[:, 0]
    if (links.positions < 0).any() or (korean >= np.repeat(text.lengths, links.lengths)).any():
        raise KmrError("a link names a morpheme that its sentence does not have")
    rows = np.random.RandomState(seed % 2**32).permutation(len(text))  # alike in every NumPy
    rows = rows[(text.lengths[rows] <= LONGEST_LINE) & (links.lengths[rows] > 0)]
    if not len(rows):
        raise KmrError("there are no linked sentences to learn from")
    lengths = text.lengths[rows]
    within = (lengths.cumsum() <= MOST_MORPHEMES) & (
        (lengths**2).cumsum() <= MOST_PAIRS_OF_MORPHEMES
    )
    return text.take(rows[within]), links.take(rows[within])


def _english_positions(text: PackedSentences, links: PackedLinks) -> Array:
    """The mean of each morpheme's links, or NaN if it has none."""
    korean, english = links.positions.T
    at = korean + np.repeat(text.starts[:-1], links.lengths)
    total, count = (np.bincount(at, weights, len(text.numbers)) for weights in (english, None))
    return np.where(count > 0, total / np.maximum(count, 1), np.nan)


def _common_words(text: PackedSentences) -> list[Word]:
    """What a learned rule may name: the edge, any class or tag, and the commonest morphemes."""
    counts: Counter[Word] = Counter()
    for morpheme, count in zip(text.words, np.bincount(text.numbers).tolist(), strict=True):
        if not any(map(str.isspace, morpheme.form)):
            counts[Word(general_form(morpheme), morpheme.tag)] += count
    forms = [word for word, count in counts.most_common(MOST_FORMS) if count >= RAREST_FORM]
    # Of two words that fit the same gaps the earlier is chosen, so tags come before classes.
    classes = sorted({kind for morpheme in text.words for kind in kinds(morpheme)} - {"any"})
    return [NONE, *(Word("", kind) for kind in classes), *forms]
