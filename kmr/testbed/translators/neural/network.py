"""The Transformer (Vaswani et al. 2017), from PyTorch's own layers."""

import os
import warnings
from collections.abc import Sequence

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn.utils.rnn import pad_sequence

from kmr.errors import KmrError
from kmr.testbed.translators.neural.vocabulary import FIRST_WORD, PAD, UNKNOWN

WIDTH, LAYERS, HEADS, FEED_FORWARD = 192, 2, 4, 512
DROPOUT, WORD_DROPOUT = 0.1, 0.05


class Network(nn.Module):
    """One table of embeddings serves the source, the target and the output."""

    def __init__(self, inputs: int, outputs: int) -> None:
        super().__init__()
        self.outputs, self.dropout = outputs, nn.Dropout(DROPOUT)
        self.embedding = nn.Embedding(inputs, WIDTH)
        nn.init.normal_(self.embedding.weight, std=0.5 / WIDTH**0.5)
        self.encoder = nn.ModuleList(_layer(nn.TransformerEncoderLayer) for _ in range(LAYERS))
        self.decoder = nn.ModuleList(_layer(nn.TransformerDecoderLayer) for _ in range(LAYERS))
        self.encoder_norm, self.decoder_norm = nn.LayerNorm(WIDTH), nn.LayerNorm(WIDTH)

    def encode(self, rows: Tensor) -> tuple[Tensor, Tensor]:
        """A vector for each source token, and which are padding.

        Attention treats the tokens as a set: all that it knows of their order is in the positions.
        """
        features, padding = rows[..., :3].clone(), rows[..., 0] == PAD
        if self.training:  # so that it learns to go by the tag and the usual translation too
            hidden = torch.rand(padding.shape, device=rows.device) < WORD_DROPOUT
            features[..., 0].masked_fill_(hidden & (rows[..., 0] >= FIRST_WORD), UNKNOWN)
        states = self._placed(self.embedding(features).sum(2), rows[..., 3:])
        for layer in self.encoder:
            states = layer(states, src_key_padding_mask=padding)
        return self.encoder_norm(states), padding

    def decode(self, written: Tensor, memory: Tensor, padding: Tensor) -> Tensor:
        """For each word written so far, a vector from which to choose the next."""
        places = torch.arange(written.size(1), device=written.device)
        future = nn.Transformer.generate_square_subsequent_mask(len(places), written.device)
        states = self._placed(self.embedding(written), places[:, None].expand(-1, 2))
        for layer in self.decoder:
            states = layer(states, memory, future, memory_key_padding_mask=padding)
        return self.decoder_norm(states)

    def logits(self, states: Tensor) -> Tensor:
        return nn.functional.linear(states, self.embedding.weight[: self.outputs]).float()

    def padded(self, sentences: Sequence[np.ndarray]) -> Tensor:
        """A batch, on this network's device."""
        batch = pad_sequence(list(map(torch.from_numpy, sentences)), True, PAD)
        return batch.to(self.embedding.weight.device)

    def _placed(self, vectors: Tensor, positions: Tensor) -> Tensor:
        """Add sine waves for two positions, each to half of the vector."""
        rates = torch.logspace(0, -3, WIDTH // 4).to(positions.device)  # no logspace on a Mac GPU
        angles = positions[..., None] * rates
        waves = torch.cat([angles.sin(), angles.cos()], -1).flatten(-2)
        return self.dropout(vectors * WIDTH**0.5 + waves)


def best_device() -> torch.device:
    """Choose the device in KMR_DEVICE, or else a GPU; or, if that fails, one core of the CPU.

    More threads would round sums differently, and they stall whenever another program is busy.
    """
    if "OMP_NUM_THREADS" not in os.environ:
        torch.set_num_threads(1)
    name = os.environ.get("KMR_DEVICE", "").strip().lower()
    try:
        device = torch.device(name or torch.accelerator.current_accelerator(True) or "cpu")
    except RuntimeError:
        raise KmrError(f"KMR_DEVICE must be such as cpu, cuda:0 or mps, not {name!r}") from None
    try:
        if device.type != "cpu":  # PyTorch also finds cards that its build has no code for
            weights = torch.ones(2, 2, device=device, requires_grad=True)
            (weights @ weights).sum().backward()
            torch.optim.AdamW([weights], fused=True).step()
            weights.sum().item()
    except (RuntimeError, AssertionError, ImportError) as error:
        cause = str(error).partition("\n")[0]
        warnings.warn(f"the device {device} cannot be used, so the CPU is: {cause}", stacklevel=1)
        return torch.device("cpu")
    return device


def _layer(kind: type) -> nn.Module:
    layer = kind(WIDTH, HEADS, FEED_FORWARD, dropout=0.0, batch_first=True, norm_first=True)
    for name, part in layer.named_children():
        if name in ("dropout1", "dropout2", "dropout3"):  # the inner ones cost a CPU too much
            part.p = DROPOUT
    for weights in layer.parameters():
        if weights.dim() == 2:
            nn.init.xavier_uniform_(weights, gain=0.5)
    return layer
