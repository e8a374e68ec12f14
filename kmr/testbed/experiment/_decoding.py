"""Tune a trained model, and translate the held-out parts with it, through the cache."""

import json
from collections.abc import Callable
from functools import cached_property
from pathlib import Path

from kmr._support.files import write_lines
from kmr.errors import KmrError
from kmr.testbed.experiment.fingerprints import code_of, digest
from kmr.testbed.experiment.front_end import reorderer_digest
from kmr.testbed.experiment.model import Alternatives, orders_to_decode, read_weights, write_weights
from kmr.testbed.experiment.training import Training
from kmr.testbed.translators.smt import Weights, tune


class Decoding:
    """A trained model, with its weights for each distortion limit if the settings ask to tune."""

    def __init__(self, training: Training) -> None:
        self.training, self.study = training, training.study
        self._orders: dict[str, list[Alternatives]] = {}
        settings = self.study.settings
        if settings.choose_limit and not self.study.packed("tune").pairs:
            raise KmrError("the limit is chosen on a tuning set, and this corpus has none")
        limits = settings.distortions if settings.tune and training.phrase_based else ()
        self.tuned = {limit: self._tune(limit) for limit in limits}

    def translate(self, part: str, limit: int) -> list[str]:
        """Translate each sentence of a part of the corpus."""
        if not self.training.has_distortion_limit:
            limit = 0  # so that one cached translation serves every limit
        tuned = {limit: self.tuned[limit]} if self.tuned else {}

        def decode() -> list[str]:
            return self.training.decode(self._reordered(part), limit, tuned)

        inputs = digest(self.training, self._input(part), limit, tuned, self.study.settings.decoder)
        return self._cached_lines("translation", inputs, decode)

    def first_orders(self, part: str) -> list[str]:
        """Return each sentence of a part in its likeliest order, as the translator's tokens."""

        def spell() -> list[str]:
            return [" ".join(orders[0][0]) for orders in self._reordered(part)]

        return self._cached_lines("orders", self._input(part), spell)

    def _tune(self, limit: int) -> Weights:
        target, seed = self.study.packed("tune").target, self.study.settings.seed

        def fit() -> Weights:
            translator = self.training.model.translator_at(limit)
            return tune(translator, self._reordered("tune"), target, limit, seed)

        inputs = digest(self.training, self._input("tune"), target, limit, seed)
        files = write_weights, read_weights
        return self.study.cache.value("tuning", inputs, [code_of(self)], fit, *files)

    def _reordered(self, part: str) -> list[Alternatives]:
        if part not in self._orders:
            sentences = self.study.packed(part).tagged
            self._orders[part] = orders_to_decode(self.training.front_end, sentences)
        return self._orders[part]

    @cached_property
    def _reorderer_digest(self) -> str | None:
        return reorderer_digest(self.training.front_end.reorderer)

    def _input(self, part: str) -> str:
        """Digest what the translator is given. Only a user's own reorderer has to run for that."""
        front_end = self.training.front_end
        if known := self._reorderer_digest:
            choices = front_end.transcribe, front_end.orders, front_end.surface_forms
            return digest(known, choices, self.study.packed(part).tagged)
        orders = [getattr(each, "pieces", each) for each in self._reordered(part)]
        return digest(front_end.transcribe, orders)

    def _cached_lines(self, stage: str, inputs: str, make: Callable[[], list[str]]) -> list[str]:
        return self.study.cache.value(stage, inputs, self.training.code, make, _save, _load)


def _save(lines: list[str], path: Path) -> None:
    write_lines(path, [json.dumps(lines, ensure_ascii=False)])


def _load(path: Path) -> list[str]:
    return json.loads(path.read_bytes())
