"""Count what a set of rules does to a corpus."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import partial

import numpy as np
import pandas as pd

from kmr.align.order import target_positions
from kmr.analysis.allomorphs import general_form
from kmr.reorder.by_rules import RuleReorderer
from kmr.reorder.reordering import Reordering
from kmr.rules.batches import map_batches
from kmr.rules.effects import crossings_removed, has_own_word
from kmr.rules.movements import landing
from kmr.rules.retention import without_stray_links
from kmr.rules.rule import Movement, Rule
from kmr.sentence import Links, Sentence

_MEASURES = ("wins", "better", "worse", "crossings_removed", "words_lost")


def coverage(reorderings: Iterable[Reordering]) -> dict[str, float]:
    """Count the morphemes that the rules match and move (the thesis's Table 17).

    As there, a morpheme counts as reordered when its rule moves or deletes it.

    Args:
        reorderings: What a `RuleReorderer` made of each sentence.
    """
    total = functional = matched = reordered = 0
    for reordering in reorderings:
        sentence = reordering.sentence
        moves = [move for move in reordering.moves if sentence[move.position].functional]
        total += len(sentence)
        functional += sum(morpheme.functional for morpheme in sentence)
        matched += len(moves)
        reordered += sum(move.movement != Movement.UNM for move in moves)
    counts = {"reordered": reordered, "matched": matched, "functional": functional}
    return counts | {
        "morphemes": total,
        "percent_matched": 100 * matched / max(functional, 1),
        "percent_of_functional": 100 * reordered / max(functional, 1),
        "percent_of_all": 100 * reordered / max(total, 1),
    }


def unmatched(reorderings: Iterable[Reordering]) -> pd.DataFrame:
    """Count the functional morphemes that no rule matches, in general forms, commonest first."""
    counts: Counter[tuple[str, str]] = Counter()
    for reordering in reorderings:
        ruled = {move.position for move in reordering.moves}
        for position, morpheme in enumerate(reordering.sentence):
            if morpheme.functional and position not in ruled:
                counts[general_form(morpheme), morpheme.tag] += 1
    rows = [(*morpheme, count) for morpheme, count in counts.most_common()]
    return pd.DataFrame(rows, columns=["form", "tag", "count"])


def rule_effects(
    reorderer: RuleReorderer, sentences: Sequence[Sentence], links: Sequence[Links]
) -> pd.DataFrame:
    """Measure each rule's effect wherever it wins, as if no other rule had moved anything.

    A move is judged by the crossings that it removes. Deleting never adds a crossing, so it is
    judged by `words_lost`: how often the morpheme had an English word that nothing else gives.
    An ending's link to the full stop counts for neither (`kmr.rules.retention.stray_links`).
    Landing places are those of `landing`, even for a reorderer that is `as_printed`.

    Args:
        reorderer: Its rules are judged.
        sentences: Tagged Korean.
        links: Each sentence's symmetrised links.
    """
    totals: dict[Rule, np.ndarray] = {
        rule: np.zeros(len(_MEASURES), int) for rule in reorderer.rules
    }
    for batch in map_batches(partial(_effects, reorderer), zip(sentences, links, strict=True)):
        for rule, wins in batch.items():
            totals[rule] += np.sum(wins, axis=0)
    rows = [(rule.tag, str(rule), rule.movement.value, *totals[rule].tolist()) for rule in totals]
    return pd.DataFrame(rows, columns=["tag", "rule", "movement", *_MEASURES])


def _effects(
    reorderer: RuleReorderer, lines: list[tuple[Sentence, Links]]
) -> dict[Rule, list[tuple[int, ...]]]:
    """List the `_MEASURES` of each rule, at each place where it wins."""
    effects: dict[Rule, list[tuple[int, ...]]] = defaultdict(list)
    for line, links in lines:
        targets = target_positions(len(line), without_stray_links(line, links))
        speaks = has_own_word(line, links)
        for span in line.spans():
            sentence, own = Sentence(line[span.start : span.stop]), targets[span.start : span.stop]
            for first, last, (rule, *_) in reorderer.winners(sentence):
                place = landing(rule.movement, sentence, first, last, reorderer.language)
                removed = 0 if place == first else crossings_removed(own, first, last, place)
                lost = rule.movement is Movement.DEL and speaks[span.start + first]
                effects[rule].append((1, removed > 0, removed < 0, removed, lost))
    return effects
