"""Hold the analysed training, tuning or test pairs: packed for work, or as plain lists."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np

from kmr._support.archives import open_arrays
from kmr._support.packed import PackedSentences, PackedText
from kmr._support.processes import batch_slices
from kmr._support.progress import progress
from kmr.analysis._language import KOREAN, SourceLanguage
from kmr.analysis.allomorphs import lexical_token, lexical_tokens
from kmr.analysis.cleanup import clean_up, match_final_mark
from kmr.analysis.english import tokenize
from kmr.sentence import Sentence
from kmr.testbed.corpus import Pair
from kmr.testbed.models.analysers import MORPHEMES, Analyser, Analysis, analyser

Tokens = list[str]


class Part(NamedTuple):
    """The training, tuning or test pairs, analysed."""

    pairs: list[Pair]
    korean: list[Sentence]
    english: list[Tokens]  # with their case
    target: list[Tokens]  # in lower case, as the aligner and the translator see them

    def source(self) -> list[Tokens]:
        return list(map(lexical_tokens, self.korean))


@dataclass(frozen=True, eq=False, repr=False)
class PackedPart:
    """A `Part` in integer arrays."""

    pairs: list[Pair]
    korean: PackedSentences
    english: PackedText
    target: PackedText

    @classmethod
    def of(cls, pairs: list[Pair], korean: PackedSentences, english: PackedText) -> "PackedPart":
        return cls(pairs, korean, english, english.map_words(str.lower))

    @classmethod
    def pack(cls, part: "Part | PackedPart") -> "PackedPart":
        if isinstance(part, PackedPart):
            return part
        english, target = PackedText.pack(part.english), PackedText.pack(part.target)
        return cls(part.pairs, PackedSentences.pack(part.korean), english, target)

    @classmethod
    def join(cls, parts: Sequence["PackedPart"]) -> "PackedPart":
        korean = PackedSentences.join(part.korean for part in parts)
        english = PackedText.join(part.english for part in parts)
        return cls.of([pair for part in parts for pair in part.pairs], korean, english)

    @property
    def tagged(self) -> PackedSentences:
        """The source side with its tags. Code that serves both directions says this."""
        return self.korean

    @property
    def cased(self) -> PackedText:
        """The target side with its case. Code that serves both directions says this."""
        return self.english

    def unpacked(self) -> Part:
        return Part(self.pairs, list(self.korean), list(self.english), list(self.target))

    @cached_property
    def source(self) -> PackedText:
        return self.korean.map_words(lexical_token)

    def take(self, rows: np.ndarray) -> "PackedPart":
        pairs = [self.pairs[row] for row in rows.tolist()]
        return PackedPart.of(pairs, self.korean.take(rows), self.english.take(rows))

    def save(self, path: Path) -> None:
        """Write the two texts, for the cache. The pairs are not written."""
        save_entry(path, self.korean.arrays("korean") | self.english.arrays("english"))

    @classmethod
    def load(cls, pairs: list[Pair], path: Path) -> "PackedPart":
        with open_arrays(path, damaged_entry) as arrays:
            korean = PackedSentences.from_arrays(arrays, "korean")
            return cls.of(pairs, korean, PackedText.from_arrays(arrays, "english"))


def save_entry(path: Path, arrays: dict[str, np.ndarray]) -> None:
    with path.open("wb") as file:
        np.savez(file, allow_pickle=False, **arrays)


def damaged_entry(_: Exception) -> str:
    return "is damaged; run kmr cache --clear"


def analyse(
    pairs: list[Pair],
    analysis: Analysis,
    already_tokens: bool = False,
    language: SourceLanguage = KOREAN,
) -> PackedPart:
    """Tag the Korean and tokenise the English. Our usual analysis keeps a corpus's own tags."""
    tag = analyser(analysis, language)
    if analysis == MORPHEMES:
        return with_english(pairs, keeping_tags(pairs, tag), already_tokens)
    return with_english(pairs, tag([pair.korean for pair in pairs]), already_tokens)


def keeping_tags(pairs: Sequence[Pair], tag: Analyser) -> Iterator[Sentence]:
    """Yield each pair's Korean with the corpus's own tags, or else with those of `tag`."""
    raw = [pair.korean for pair in pairs if pair.tagged is None]
    fresh = tag(raw) if raw else iter(())
    return (next(fresh) if pair.tagged is None else clean_up(pair.tagged) for pair in pairs)


def with_english(
    pairs: list[Pair], tagged_korean: Iterable[Sentence], already_tokens: bool = False
) -> PackedPart:
    """Tokenise the English, packing both sides a batch at a time as the tagger goes on."""
    split = str.split if already_tokens else tokenize
    sentences, korean, english = iter(tagged_korean), [], []
    with progress("Tagging", len(pairs)) as advance:
        for batch in batch_slices(len(pairs), 2000):
            tagged, tokens = [], []
            for pair, sentence in zip(pairs[batch], sentences, strict=False):
                tagged.append(sentence)
                tokens.append(match_final_mark(sentence, split(pair.english)))
            korean.append(PackedSentences.pack(tagged))
            english.append(PackedText.pack(tokens))
            advance(len(tagged))
    return PackedPart.of(pairs, PackedSentences.join(korean), PackedText.join(english))
