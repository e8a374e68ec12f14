"""Units from word links, which the paper leaves as future work.

Its test for a unit is that several morphemes translate as one word. So a run of morphemes is a
unit here if, most times that it occurs, all of them are linked to the same target word.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain, pairwise

from kmr.rules.units import frequent_units
from kmr.sentence import Links, Morpheme, Sentence
from kmr.testbed.related.moon_lee.languages import KOREAN_CLASSES
from kmr.testbed.related.moon_lee.recognition import Recogniser
from kmr.testbed.related.moon_lee.units import Component, Unit, UnitType, starter_units
from kmr.testbed.reorderers.gain import LONGEST_UNIT

MIN_COUNT = 5  # a rarer unit would be one more word that the translator hardly knows
MIN_SHARE = 0.5

_CLASS = {tag: name for name, tags in KOREAN_CLASSES.items() for tag in tags}
_Occurrence = tuple[tuple[Component, ...], int, Sequence[int]]  # its sentence, and its positions


def learn_units(
    sentences: Sequence[Sentence], target: Sequence[Sequence[str]], links: Sequence[Links]
) -> tuple[Unit, ...]:
    """A dictionary for one corpus: the starter and mined units that are common enough in it."""
    candidates = Recogniser([*starter_units(), *mine_units(sentences, target, links)])
    counts = Counter(match.unit for each in sentences for match in candidates.recognise(each))
    return tuple(unit for unit in candidates.units if counts[unit] >= MIN_COUNT)


def mine_units(
    sentences: Sequence[Sentence],
    target: Sequence[Sequence[str]],
    links: Sequence[Links],
    min_count: int = MIN_COUNT,
) -> tuple[Unit, ...]:
    """The runs that translate as one word, commonest first, with that word as their meaning.

    >>> park = Sentence.parse("주차|NNG 를|JKO 하|VV 어|EF")
    >>> [unit] = mine_units([park] * 5, [["park"]] * 5, [[(0, 0), (2, 0)]] * 5)
    >>> print(unit, unit.type, unit.meaning, sep="; ")
    주차(N,2) 하(V,0); verbal noun; park
    """
    seen: Counter[tuple[Component, ...]] = Counter()
    words: dict[tuple[Component, ...], Counter[str]] = defaultdict(Counter)
    for run, number, positions in chain(_grammatical(sentences, min_count), _lexical(sentences)):
        seen[run] += 1
        linked = ({word for ko, word in links[number] if ko == at} for at in positions)
        if shared := set.intersection(*linked):
            words[run][target[number][min(shared)]] += 1
    return tuple(
        Unit(run, _type_of(run), words[run].most_common(1)[0][0])
        for run in sorted(words, key=lambda run: (-words[run].total(), run))
        if words[run].total() >= max(min_count, MIN_SHARE * seen[run])
    )


def _grammatical(sentences: Sequence[Sentence], min_count: int) -> Iterator[_Occurrence]:
    """Runs that start with a particle or an ending: the same candidates as the rules of `gain`."""
    for morphemes, places in frequent_units(sentences, LONGEST_UNIT, min_count).items():
        if len(morphemes) > 1:
            run = _components(morphemes)
            yield from ((run, at, range(first, first + len(run))) for at, first in places)


def _lexical(sentences: Sequence[Sentence]) -> Iterator[_Occurrence]:
    """Noun and noun; noun and verb, perhaps with a particle between; verb, ending and verb."""
    for number, sentence in enumerate(sentences):
        classes = [_CLASS.get(morpheme.tag) for morpheme in sentence]
        for first in range(len(sentence) - 1):
            match classes[first : first + 3]:
                case ["N", "N" | "V" | "ADJ", *_]:
                    positions = [first, first + 1]
                case ["N", "j", "V" | "ADJ"]:
                    positions = [first, first + 2]
                case ["V", "mC", "V"]:
                    positions = [first, first + 1, first + 2]
                case _:
                    continue
            yield _components([sentence[at] for at in positions]), number, positions


def _components(morphemes: Sequence[Morpheme]) -> tuple[Component, ...]:
    """Section 2.2: a particle may slip in between a noun and its verb, and nowhere else."""
    classes = [_CLASS.get(morpheme.tag, morpheme.tag) for morpheme in morphemes]
    distances = [
        2 if this in ("N", "ND") and following in ("V", "ADJ") else 1
        for this, following in pairwise(classes)
    ]
    forms = (morpheme.form for morpheme in morphemes)
    return tuple(map(Component, forms, classes, [*distances, 0]))


def _type_of(run: tuple[Component, ...]) -> UnitType:
    """A guess from the shape. No shape tells an idiom or a colloquial phrase."""
    first, last = run[0], run[-1]
    if first.pos == "j":
        return UnitType.SEMI_WORD
    if first.pos not in ("N", "V"):
        return UnitType.MODALITY
    if first.pos == last.pos:
        return UnitType.COMPOUND_WORD
    return UnitType.VERBAL_NOUN if last.form in ("하", "되") else UnitType.COLLOCATION
