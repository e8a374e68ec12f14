"""The steps that follow training: tune the weights, translate, and choose a limit."""

import tempfile
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from kmr._support.packed import PackedSentences, PackedText
from kmr.testbed.caching.fingerprints import digest
from kmr.testbed.experiment._trained import Trained
from kmr.testbed.models.directions import direction
from kmr.testbed.models.front_end import FrontEnd, reorderer_digest
from kmr.testbed.models.model import (
    MONOTONE,
    MOSES_INI,
    Alternatives,
    orders_to_decode,
    sentence_of,
)
from kmr.testbed.models.transcription import transcribed
from kmr.testbed.scoring.evaluate import Scorer
from kmr.testbed.studies.study import Study
from kmr.testbed.translators import smt
from kmr.testbed.translators.smt import Weights, write_moses
from kmr.testbed.translators.smt.moses_toolkit import decode_with_moses


@dataclass(frozen=True)
class Source:
    """Sentences to translate, without their references. They are reordered once, on first use."""

    front_end: FrontEnd
    sentences: PackedSentences

    @cached_property
    def orders(self) -> list[Alternatives]:
        return orders_to_decode(self.front_end, self.sentences)

    @cached_property
    def fingerprint(self) -> str:
        """Digest what the translator is given. Only a user's own reorderer has to run for that."""
        front_end = self.front_end
        if known := reorderer_digest(front_end.reorderer):
            choices = front_end.transcribe, front_end.orders, front_end.surface_forms
            return digest(known, choices, front_end.direction, self.sentences)
        return digest(front_end.transcribe, [getattr(each, "pieces", each) for each in self.orders])


def tune(trained: Trained, source: Source, target: PackedText, limit: int, seed: int) -> Weights:
    """Find the weights with which the translations of `source` come nearest to `target`."""
    return smt.tune(trained.model.translator_at(limit), source.orders, target, limit, seed)


def translate(trained: Trained, source: Source, limit: int, weights: Weights | None) -> list[str]:
    """Translate each sentence at one distortion limit, with tuned or with default weights."""
    tuned = {} if weights is None else {limit: weights}
    if trained.decoder == "moses" and trained.phrase_based:
        return _translate_with_moses(trained, source, limit, tuned)
    return replace(trained.model, tuned=tuned).decode(source.orders, limit)


def first_orders(source: Source) -> list[str]:
    """Spell each sentence in its likeliest order, as the translator sees it."""
    return [" ".join(orders[0][0]) for orders in source.orders]


def best_limit(study: Study, translations: dict[int, list[str]]) -> int:
    """Return the limit whose translations of the tuning set have the highest BLEU."""
    scores = bleu_by_limit(study, "tune", translations)
    return max(scores, key=scores.__getitem__)


def bleu_by_limit(study: Study, part: str, translations: dict[int, list[str]]) -> dict[int, float]:
    """Score each limit's translations of a part against its raw references."""
    side, pairs = direction(study.settings.direction).target, study.packed(part).pairs
    references = [getattr(pair, side) for pair in pairs]
    scorer = Scorer(references, study.corpus.more_references(pairs, side))
    return {limit: scorer.bleu(lines) for limit, lines in translations.items()}


def _translate_with_moses(
    trained: Trained, source: Source, limit: int, tuned: dict[int, Weights]
) -> list[str]:
    """Moses takes only the first order of each sentence."""
    tokens, folder = [orders[0][0] for orders in source.orders], trained.folder
    if limit == 0 and (folder / MONOTONE).is_dir():
        folder /= MONOTONE
    with tempfile.TemporaryDirectory() as scratch:
        if tuned or not trained.by_moses:
            folder = Path(scratch)
            write_moses(replace(trained.model, tuned=tuned).translator_at(limit), folder)
        outputs = decode_with_moses(folder / MOSES_INI, tokens, limit)
    if trained.front_end.transcribe:
        outputs = list(map(transcribed, outputs, tokens))
    rows = zip(outputs, tokens, map(sentence_of, source.orders), strict=True)
    return [trained.writer.write(*row, None) for row in rows]
