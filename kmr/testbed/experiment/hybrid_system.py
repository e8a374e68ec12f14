"""Train a phrase-based and a neural translator, and join them."""

from dataclasses import replace
from typing import Any

from kmr._support.extras import require_torch
from kmr.errors import KmrError
from kmr.testbed.experiment.training import System, _Reordered
from kmr.testbed.models.directions import Writer
from kmr.testbed.models.model import orders_to_decode
from kmr.testbed.studies.settings import Settings
from kmr.testbed.studies.study import Study


class HybridSystem(System):
    """The phrase-based half is this system as it stands, and the neural half does not reorder.

    With the setting `tune`, only the balance between them is fitted.
    """

    def is_neural(self, settings: Settings) -> bool:
        return False

    def needs_torch(self, settings: Settings) -> bool:
        return True

    def _other_translator(self, study: Study, reordered: _Reordered, writer: Writer) -> Any:
        require_torch()
        from kmr.testbed.translators.neural.hybrid import Hybrid

        tune = study.packed("tune")
        if study.settings.tune and not tune.pairs:
            raise KmrError("tuning needs a tuning set, and this corpus has none")
        plain = System(analysis=self.analysis)
        phrases = plain._train(study._with(decoder="builtin"), reordered).model
        neural = study._with(decoder="neural")
        network: Any = plain._train(neural, plain._reorder(neural)).model
        hybrid = Hybrid(phrases.translator, network.translator)
        if not study.settings.tune:
            return hybrid
        orders = orders_to_decode(replace(reordered.front_end, transcribe=False), tune.tagged)
        trials = hybrid.trials(orders, tune.target)
        return replace(hybrid, balance=max(trials, key=trials.__getitem__))
