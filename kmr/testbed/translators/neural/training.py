"""Training. Each step draws its own random numbers, so a run can resume from any checkpoint."""

import json
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np
import torch
from torch.nn.attention import SDPBackend, sdpa_kernel

from kmr._support.archives import open_arrays
from kmr._support.files import replacing
from kmr._support.progress import notice, progress
from kmr.errors import KmrError
from kmr.testbed.translators.neural.muon import Muon
from kmr.testbed.translators.neural.network import Network, best_device
from kmr.testbed.translators.neural.vocabulary import PAD, Example

ADAM_RATE, MUON_RATE, WARM_UP = 0.002, 0.004, 0.08
WEIGHT_DECAY, LABEL_SMOOTHING = 0.1, 0.1
BATCH_WORDS, FEWEST_STEPS = 1000, 32  # a small corpus gets smaller batches
CHECKPOINT_SECONDS = 120
_WORDS_AT_ONCE = 512  # whose scores for every word of the vocabulary fit in the processor's cache
Curve = list[dict[str, float]]


class Trainer:
    """Trains `network` from seeded weights. `curve` gets a row for each epoch."""

    curve: Curve
    _losses: list[float]  # of the steps of this epoch

    def __init__(
        self, examples: Sequence[Example], sizes: tuple[int, int], epochs: int, seed: int
    ) -> None:
        self.examples, self.epochs, self.seed, self.device = examples, epochs, seed, best_device()
        self._words = np.array([len(target) - 1 for _, target in examples])
        self._lengths = self._words + [len(source) for source, _ in examples]
        self.steps = max(int(self._words.sum()) // BATCH_WORDS, FEWEST_STEPS)  # in an epoch
        self._sizes = sizes
        self._start()

    def run(self, checkpoint: Path, measure: Callable[[Network], dict[str, float]]) -> None:
        """Train to the end, going on from `checkpoint` if it is there. `measure` only watches."""
        if checkpoint.exists():
            self._resume(checkpoint)
        for epoch in range(len(self.curve), self.epochs):
            batches, saved = self._batches(epoch), time.monotonic()
            with progress(f"Epoch {epoch + 1} of {self.epochs}", self.steps) as advance:
                advance(len(self._losses))
                for step in range(len(self._losses), self.steps):
                    self._losses.append(self._step(epoch * self.steps + step, batches[step]))
                    advance(1)
                    if time.monotonic() - saved > CHECKPOINT_SECONDS:
                        saved = self._save(checkpoint)
                row = {"loss": sum(self._losses) / int(self._words.sum())}
                row |= measure(self.network.eval())
            self.curve, self._losses = [*self.curve, {"epoch": epoch + 1} | row], []
            self._save(checkpoint)
            notice("  " + ", ".join(f"{name} {value:.2f}" for name, value in row.items()))
        self.network.eval()

    def _start(self) -> None:
        self._reseed(0)
        self.network = Network(*self._sizes).to(self.device)
        weights = [w for name, w in self.network.named_parameters() if name != "embedding.weight"]
        others = [self.network.embedding.weight, *(w for w in weights if w.dim() == 1)]
        adam = torch.optim.AdamW(others, betas=(0.9, 0.98), weight_decay=WEIGHT_DECAY, fused=True)
        self.optimisers = [adam, Muon((w for w in weights if w.dim() == 2), MUON_RATE)]
        self.curve, self._losses = [], []

    def _reseed(self, draw: int) -> None:
        torch.manual_seed(int(np.random.default_rng([self.seed, 0, draw]).integers(2**32)))

    def _batches(self, epoch: int) -> list[np.ndarray]:
        """Pairs of like length go together, so that little is padding."""
        random = np.random.default_rng([self.seed, 1, epoch])
        order = np.argsort(self._lengths + 3 * random.random(len(self._lengths)), kind="stable")
        words = self._words[order].cumsum()
        cuts = np.searchsorted(words, words[-1] * np.arange(1, self.steps) / self.steps)
        batches = np.split(order, cuts)
        return [batches[n] for n in random.permutation(self.steps)]

    def _step(self, step: int, batch: np.ndarray) -> float:
        if not len(batch):
            return 0.0
        self._reseed(step + 1)
        network, done = self.network.train(), (step + 0.5) / (self.epochs * self.steps)
        sources, targets = map(network.padded, zip(*(self.examples[n] for n in batch), strict=True))
        wanted = targets[:, 1:]
        # On sentences this short, plain attention is quicker than the fused kinds.
        with self._precision(), sdpa_kernel(SDPBackend.MATH):
            states = network.decode(targets[:, :-1], *network.encode(sources))[wanted != PAD]
            wanted = wanted[wanted != PAD]
            pieces = zip(states.split(_WORDS_AT_ONCE), wanted.split(_WORDS_AT_ONCE), strict=True)
            cost = torch.nn.CrossEntropyLoss(reduction="sum", label_smoothing=LABEL_SMOOTHING)
            loss = torch.stack([cost(network.logits(s), words) for s, words in pieces]).sum()
        (loss / len(wanted)).backward()
        torch.nn.utils.clip_grad_norm_(network.parameters(), 1.0)
        share = min(done / WARM_UP, (1 - done) / (1 - WARM_UP))
        with self._precision():
            for optimiser, rate in zip(self.optimisers, (ADAM_RATE, MUON_RATE), strict=True):
                optimiser.param_groups[0]["lr"] = rate * share
                optimiser.step()
        network.zero_grad()
        return loss.item()

    def _precision(self) -> torch.autocast:
        """Half precision, where the processor has instructions that make it quicker."""
        native = self.device.type == "cpu" and torch.cpu.get_capabilities().get("avx512_bf16")
        return torch.autocast("cpu", torch.bfloat16, enabled=bool(native))

    def _save(self, path: Path) -> float:
        tensors = {f"network/{name}": w for name, w in self.network.state_dict().items()}
        for which, optimiser in enumerate(self.optimisers):
            for number, state in optimiser.state_dict()["state"].items():
                tensors |= {f"{which}/{number}/{name}": value for name, value in state.items()}
        arrays = {name: tensor.cpu().numpy() for name, tensor in tensors.items()}
        with replacing(path) as scratch, scratch.open("wb") as file:
            np.savez(file, allow_pickle=False, log=json.dumps([self.curve, self._losses]), **arrays)
        return time.monotonic()

    def _resume(self, path: Path) -> None:
        with suppress(KmrError), open_arrays(path, str) as arrays:
            self.curve, self._losses = json.loads(arrays["log"].item())
            names = self.network.state_dict()
            self.network.load_state_dict({n: torch.tensor(arrays[f"network/{n}"]) for n in names})
            for which, optimiser in enumerate(self.optimisers):
                stored = optimiser.state_dict()
                for key in (key for key in arrays if key.startswith(f"{which}/")):
                    _, number, name = key.split("/")
                    stored["state"].setdefault(int(number), {})[name] = torch.tensor(arrays[key])
                optimiser.load_state_dict(stored)
            notice(f"Resuming in epoch {len(self.curve) + 1}, from a checkpoint")
            return
        notice("The checkpoint is damaged, so training starts again")
        self._start()
