"""What a decoder chooses from, and what it keeps while it searches."""

from collections.abc import Callable, Iterable, Mapping
from itertools import combinations
from typing import NamedTuple

from .phrasebook import Tokens, glossed

Phrase = tuple[str, ...]
Table = Mapping[Phrase, Mapping[Phrase, float]]
LanguageModel = Callable[[str, Phrase], float]

# Rough choices, made without the test pairs.
JUMP_COST = 0.3
WORD_BONUS = 1.0  # every word costs probability, so without this the output is too short
OPTIONS_PER_RUN = 4


class Option(NamedTuple):
    """One way to translate `korean[start:stop]`."""

    start: int
    stop: int
    english: Phrase
    score: float


class Hypothesis(NamedTuple):
    """The beginning of a translation."""

    score: float
    todo: frozenset[int]  # the Korean positions that are not yet translated
    end: int  # the `stop` of the last option
    history: Phrase  # the last two English words
    steps: tuple[Option, ...]  # the options so far


def options(korean: Tokens, table: Table) -> list[Option]:
    """List the best translations of each run of `korean`. An unknown token stands for itself.

    >>> for option in options(["물|NNG", "마시|VV"], {("마시|VV",): {("drink",): -0.25}}):
    ...     print(option)
    Option(start=0, stop=1, english=('물|NNG',), score=0.0)
    Option(start=1, stop=2, english=('drink',), score=0.75)
    """
    found = []
    for start, stop in combinations(range(len(korean) + 1), 2):
        run = tuple(korean[start:stop])
        scores = table.get(run, {})
        # Ties go by the words, so the order in which a table was filled changes nothing.
        ranked = sorted(scores, key=lambda words: (-round(scores[words], 6), len(words), words))
        for english in ranked[:OPTIONS_PER_RUN]:
            found.append(Option(start, stop, english, scores[english] + WORD_BONUS * len(english)))
        if not scores and len(run) == 1:
            found.append(Option(start, stop, run, 0.0))
    return found


def english_of(steps: Iterable[Option], gloss: bool = False) -> str:
    """Join the English of a decoder's steps. `gloss` explains the Korean that is left in it.

    >>> steps = [Option(1, 2, ("drink",), 0), Option(0, 1, ("물|NNG",), 0)]
    >>> english_of(steps), english_of(steps, gloss=True)
    ('drink 물', 'drink 물[water]')
    """

    def written(word: str) -> str:
        form = word.rpartition("|")[0]
        if not form:
            return word
        meaning = glossed([word]) if gloss else form
        return form if meaning == form else f"{form}[{meaning}]"

    return " ".join(written(word) for step in steps for word in step.english)
