"""Learn rules from links as the thesis does (its sections 4.1.2 to 4.2).

    usable links -> feature sets -> merged by translation -> the 50% filter -> rules

The thesis does not say how contexts merge or how a movement is chosen. Here a context keeps the
features that most of its occurrences share, and the movement is the one that removes the most
crossing links, the shortest on a tie. A morpheme with no translation is deleted.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

from kmr.align.order import target_positions
from kmr.analysis._language import KOREAN, SourceLanguage
from kmr.analysis.allomorphs import names_at
from kmr.rules.batches import map_batches
from kmr.rules.contexts import feature_set
from kmr.rules.effects import PLACEMENTS, try_movements
from kmr.rules.retention import LinkedPair, suggestions, without_stray_links
from kmr.rules.rule import NULL, Feature, Movement, Rule, in_reading_order
from kmr.sentence import Morpheme, Sentence

FILTER = 0.5  # a translation needs this share of the count of the commonest one
SHARED = 0.8  # a feature joins a context when this share of the occurrences has it
MIN_COUNT = 3


class FeatureSet(NamedTuple):
    """One usable occurrence of a functional morpheme (Table 7), in its general form."""

    morpheme: Morpheme
    english: str
    features: tuple[Feature, ...]
    trials: dict[Movement, tuple[int, int]]  # crossings removed, and distance

    @property
    def movement(self) -> Movement:
        return merge([self])[self.morpheme, self.english].movement()


@dataclass
class Merged:
    """All the feature sets of one morpheme that suggest one translation."""

    english: str
    count: int = 0
    features: Counter[Feature] = field(default_factory=Counter)
    removed: Counter[Movement] = field(default_factory=Counter)
    distance: Counter[Movement] = field(default_factory=Counter)

    def add(self, other: "Merged") -> None:
        self.count += other.count
        self.features.update(other.features)
        self.removed.update(other.removed)
        self.distance.update(other.distance)

    def context(self, shared: float = SHARED) -> tuple[Feature, ...]:
        return in_reading_order(f for f, n in self.features.items() if n > shared * self.count)

    def movement(self) -> Movement:
        if self.english == NULL:
            return Movement.DEL
        return min(PLACEMENTS, key=lambda tried: (-self.removed[tried], self.distance[tried]))


def feature_sets(
    pairs: Iterable[LinkedPair], *, as_printed: bool = False, language: SourceLanguage = KOREAN
) -> Iterator[FeatureSet]:
    """Yield a feature set for each usable link (4.1.2). `as_printed` is as in `suggestions`."""
    for pair in pairs:
        judged = suggestions(pair, as_printed=as_printed)
        usable = {found.position: found for found in judged if found.verdict.usable}
        links = pair.links if as_printed else without_stray_links(pair.korean, pair.links)
        line_targets = target_positions(len(pair.korean), links)
        for span in pair.korean.spans():
            sentence = Sentence(pair.korean[span.start : span.stop])
            for position, morpheme in enumerate(sentence):
                if found := usable.get(span.start + position):
                    targets = list(line_targets[span.start : span.stop])
                    targets[position] = found.english_position
                    where = sentence, targets, position, language
                    yield FeatureSet(
                        Morpheme(names_at(sentence, position)[-1], morpheme.tag),
                        found.english,
                        feature_set(sentence, position, position, language),
                        {} if found.english == NULL else try_movements(*where),
                    )


def merge(sets: Iterable[FeatureSet]) -> dict[tuple[Morpheme, str], Merged]:
    """Count and combine the feature sets that share a morpheme and a translation."""
    groups: dict[tuple[Morpheme, str], Merged] = {}
    for morpheme, english, features, trials in sets:
        if (morpheme, english) not in groups:
            groups[morpheme, english] = Merged(english)
        group = groups[morpheme, english]
        group.count += 1
        group.features.update(features)
        for movement, (removed, distance) in trials.items():
            group.removed[movement] += removed
            group.distance[movement] += distance
    return groups


def frequent_translations(
    groups: dict[tuple[Morpheme, str], Merged], min_count: int = MIN_COUNT
) -> dict[tuple[Morpheme, str], Merged]:
    """Drop each translation under half as common as its morpheme's commonest: the 50% filter."""
    top: dict[Morpheme, int] = defaultdict(int)
    for (morpheme, _), group in groups.items():
        top[morpheme] = max(top[morpheme], group.count)
    return {
        (morpheme, english): group
        for (morpheme, english), group in groups.items()
        if group.count >= max(FILTER * top[morpheme], min_count)
    }


def induce_rules(
    pairs: Iterable[LinkedPair],
    shared: float = SHARED,
    min_count: int = MIN_COUNT,
    *,
    as_printed: bool = False,
    language: SourceLanguage = KOREAN,
) -> tuple[Rule, ...]:
    """Learn rules by the thesis's method (its sections 4.1 and 4.2).

    Args:
        pairs: Training pairs with their links, such as `Study.linked_pairs()`.
        shared: A feature joins a rule's context when more than this share of its cases have it.
        min_count: The fewest cases of one translation that can make a rule.
        as_printed: Discard an ending that is linked to the full stop, as Table 5 does, rather than
            take it for untranslated. See `kmr.rules.retention.stray_links`.
        language: The pairs' source language, which tells a sentence's type and its subject.

    Returns:
        The rules, sorted by tag and form. Each carries its `count` and its `english`.
    """
    merged: dict[tuple[Morpheme, str], Merged] = {}
    for some in map_batches(partial(_merge_pairs, as_printed, language), pairs):
        for key, group in some.items():
            merged.setdefault(key, Merged(group.english)).add(group)
    groups = frequent_translations(merged, min_count)
    rules: dict[Rule, Rule] = {}
    for (morpheme, english), group in sorted(groups.items(), key=lambda g: (-g[1].count, g[0])):
        bare = Rule((morpheme,), group.context(shared), group.movement())
        # "in" and "to" may give one and the same rule; it keeps both, the commoner first.
        earlier = rules.get(bare)
        count = group.count + ((earlier.count or 0) if earlier else 0)
        words = f"{earlier.english}/{english}" if earlier else english
        rules[bare] = replace(bare, count=count, english=words)
    return tuple(sorted(rules.values(), key=lambda rule: (rule.tag, rule.form)))


def _merge_pairs(
    as_printed: bool, language: SourceLanguage, pairs: list[LinkedPair]
) -> dict[tuple[Morpheme, str], Merged]:
    return merge(feature_sets(pairs, as_printed=as_printed, language=language))
