"""A system that trains both kinds of translator, and joins them."""

from dataclasses import fields, replace
from typing import Any

from kmr._support.extras import require_torch
from kmr.errors import KmrError
from kmr.testbed.experiment.model import Model, orders_to_decode
from kmr.testbed.experiment.settings import Settings
from kmr.testbed.experiment.study import Study
from kmr.testbed.experiment.training import System


class HybridSystem(System):
    """The phrase-based half is this system as it stands, and the neural half does not reorder.

    With the setting `tune`, only the balance between them is fitted.
    """

    def is_neural(self, settings: Settings) -> bool:
        return False

    def needs_torch(self, settings: Settings) -> bool:
        return True

    def train(self, study: Study) -> Model:
        require_torch()
        from kmr.testbed.translators.neural.hybrid import Hybrid

        study = self.study(study).copy()
        study.settings = replace(study.settings, decoder="builtin")
        plain = System(**{field.name: getattr(self, field.name) for field in fields(self)})
        tune = plain.directed(study).packed("tune")
        if study.settings.tune and not tune.pairs:
            raise KmrError("tuning needs a tuning set, and this corpus has none")
        model, twin = plain.train(study), study.copy()
        twin.settings = replace(study.settings, decoder="neural")
        neural: Any = System(analysis=self.analysis).train(twin).translator
        hybrid: Any = Hybrid(model.translator, neural)
        if study.settings.tune:
            orders = orders_to_decode(replace(model.front_end, transcribe=False), tune.korean)
            trials = hybrid.trials(orders, tune.target)
            hybrid = replace(hybrid, balance=max(trials, key=trials.get))
        return Model(model.front_end, hybrid, model.writer)
