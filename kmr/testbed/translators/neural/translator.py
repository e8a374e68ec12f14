"""A trained network with its vocabulary: tokens in, tokens out."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path

import numpy as np
import torch

from kmr._support.progress import progress
from kmr.testbed.translators.neural.network import Network, best_device
from kmr.testbed.translators.neural.search import Hypothesis, beam_search
from kmr.testbed.translators.neural.training import Curve
from kmr.testbed.translators.neural.vocabulary import PAD, SourceRows, Tokens, Vocabulary
from kmr.testbed.translators.smt.decoder import Translation
from kmr.testbed.translators.smt.storage import loading, pack_words, require, save_arrays
from kmr.testbed.translators.smt.translator import Alternatives

BEAM = 5
NETWORK, KIND = "network.npz", "neural translator"
_BATCH_TOKENS = 400


@dataclass(frozen=True, repr=False)
class NeuralTranslator:
    """It reads the first order of each sentence; with `positions`, also where its tokens began.

    `curve` has the loss, and BLEU on the tuning set by greedy search, after each epoch.
    """

    vocabulary: Vocabulary
    network: Network
    positions: bool = False
    curve: Curve = field(default_factory=list)
    beam: int = BEAM
    has_distortion_limit = False

    def translate_best_of(
        self, alternatives: Sequence[Alternatives], distortion: int | None = None
    ) -> list[Translation]:
        return [found[0] for found in self.nbest(alternatives)]

    def nbest(self, alternatives: Sequence[Alternatives]) -> list[list[Translation]]:
        """The beam's translations of each sentence, by log probability for each word."""
        sources, found = list(map(self._read, alternatives)), {}
        with progress("Translating", len(sources)) as advance:
            for batch in _by_length(sources):
                beams = beam_search(self.network, [sources[n] for n in batch], self.beam)
                for n, beam in zip(batch, beams, strict=True):
                    found[n] = self._ranked(beam, sources[n])
                advance(len(batch))
        return [found[n] for n in range(len(sources))]

    @torch.no_grad()
    def log_probabilities(self, orders: Alternatives, translations: Sequence[Tokens]) -> np.ndarray:
        """How likely the network finds each of these translations of one sentence."""
        source, network = self._read(orders), self.network
        memory, padding = network.encode(network.padded([source.rows]))
        numbers = network.padded([self.vocabulary.number(each, source) for each in translations])
        memory, padding = memory.expand(len(numbers), -1, -1), padding.expand(len(numbers), -1)
        states, wanted = network.decode(numbers[:, :-1], memory, padding), numbers[:, 1:]
        scores = network.logits(states).log_softmax(-1).gather(2, wanted[..., None])[..., 0]
        return scores.masked_fill(wanted == PAD, 0).sum(1).cpu().numpy()

    def save(self, folder: str | Path) -> None:
        settings = json.dumps([asdict(self.vocabulary), self.positions, self.curve, self.beam])
        weights = {name: w.cpu().numpy() for name, w in self.network.state_dict().items()}
        save_arrays(Path(folder, NETWORK), KIND, settings=pack_words([settings]), **weights)

    @classmethod
    def load(cls, folder: str | Path) -> "NeuralTranslator":
        with loading(Path(folder, NETWORK), KIND) as stored:
            [settings] = stored.words("settings")
            words, positions, curve, beam = json.loads(settings)
            require(isinstance(beam, int) and beam > 0, "its beam is no whole number from 1 up")
            vocabulary = Vocabulary(**words)
            network = Network(*vocabulary.sizes)
            for name, weights in network.state_dict().items():
                weights.copy_(torch.tensor(stored.array(name, np.float32, *weights.shape)))
        return cls(vocabulary, network.to(best_device()).eval(), positions, curve, beam)

    def _ranked(self, beam: list[Hypothesis], source: SourceRows) -> list[Translation]:
        """One that leaves out a required slot comes after the others, and gets it at its end."""
        ranked = []
        for words, total in beam:
            missing = [slot for slot in source.required if slot not in words]
            spelt, score = self.vocabulary.spell(words + missing, source), total / (len(words) + 1)
            ranked.append((len(missing), -score, Translation(spelt, score, {}, [])))
        return [translation for *_, translation in sorted(ranked)]

    def _read(self, orders: Alternatives) -> SourceRows:
        origins = getattr(orders, "origins", None) if self.positions else None
        return self.vocabulary.read(orders[0][0], origins)


def _by_length(sources: Sequence[SourceRows]) -> Iterator[list[int]]:
    """The sentences' numbers, in batches of like length."""
    batch: list[int] = []
    for n in sorted(range(len(sources)), key=lambda n: len(sources[n].rows)):
        if batch and len(batch) * len(sources[n].rows) > _BATCH_TOKENS:
            yield batch
            batch = []
        batch.append(n)
    if batch:
        yield batch
