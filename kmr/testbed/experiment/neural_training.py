"""From a system and a study to a neural translator. Only a run that has one imports this."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import torch

from kmr.reorder.reordering import reorder_with
from kmr.testbed.caching.fingerprints import code_of, constants, digest
from kmr.testbed.experiment.bitexts import Recipe, packed_bitext
from kmr.testbed.models.directions import Writer, direction
from kmr.testbed.models.front_end import FrontEnd
from kmr.testbed.models.model import Model, orders_to_decode
from kmr.testbed.scoring.evaluate import Scorer
from kmr.testbed.studies.study import Study
from kmr.testbed.translators.neural.muon import Muon
from kmr.testbed.translators.neural.network import Network, best_device
from kmr.testbed.translators.neural.training import Trainer
from kmr.testbed.translators.neural.translator import NeuralTranslator
from kmr.testbed.translators.neural.vocabulary import Vocabulary

CHECKPOINT = "checkpoint.npz"
MOST_WATCHED = 2000  # tuning sentences, for the learning curve


def learn_neural(
    front_end: FrontEnd, writer: Writer, recipe: Recipe, positions: bool, study: Study
) -> NeuralTranslator:
    """Train the translator between `front_end` and `writer`, or find it in the cache."""
    front_end, settings = replace(front_end, orders=1, transcribe=False), study.settings
    source, target, links = packed_bitext(recipe, study, front_end.reorderer)
    origins: list[Any] = [None] * len(source)
    if positions:
        origins = [reorder_with(front_end.reorderer, s).order for s in study.packed("train").tagged]
    # A recipe may repeat the pairs, which would double the budget and leave no word rare.
    firsts: dict[tuple[str, ...], Any] = {}
    for pair in zip(source, target, links, origins, strict=True):
        firsts.setdefault((*pair[0], "", *pair[1]), pair)
    pairs = list(firsts.values())
    tune = study.packed("tune")
    watched = tune.take(np.arange(len(tune.pairs))[:MOST_WATCHED])
    references = [getattr(pair, direction(settings.direction).target) for pair in watched.pairs]

    def train(folder: Path) -> None:
        vocabulary = Vocabulary.learn(*list(zip(*pairs, strict=True))[:3])
        examples = [vocabulary.example(tokens, words, order) for tokens, words, _, order in pairs]
        orders = orders_to_decode(front_end, watched.tagged)

        def measure(network: Network) -> dict[str, float]:
            greedy: Any = NeuralTranslator(vocabulary, network, positions, beam=1)
            lines = Model(front_end, greedy, writer).decode(orders)
            return {"tuning BLEU": Scorer(references).bleu(lines)} if lines else {}

        trainer = Trainer(examples, vocabulary.sizes, settings.epochs, settings.seed)
        trainer.run(folder.parent / CHECKPOINT, measure)  # the folder itself is gone after a kill
        NeuralTranslator(vocabulary, trainer.network, positions, trainer.curve).save(folder)

    choices = [constants(kind) for kind in (Vocabulary, Network, Muon, Trainer)]
    budget = settings.epochs, settings.seed, torch.__version__, best_device().type
    inputs = digest(pairs, watched.tagged, references, choices, budget)
    with torch.random.fork_rng([]):  # so that the caller's own seed survives
        folder = study.cache.entry("network", inputs, [code_of(NeuralTranslator)], train)
        with suppress(OSError):  # there is none, or the cache is read-only
            (folder.parent / CHECKPOINT).unlink()
        return NeuralTranslator.load(folder)
