"""Beam search, for a batch of sentences at once."""

from collections.abc import Sequence

import torch

from kmr.testbed.translators.neural.network import Network
from kmr.testbed.translators.neural.vocabulary import END, FIRST_SLOT, FIRST_WORD, START, SourceRows

Hypothesis = tuple[list[int], float]  # the words, and the log probability of them and END


@torch.no_grad()
def beam_search(
    network: Network, sources: Sequence[SourceRows], beam: int
) -> list[list[Hypothesis]]:
    """Up to `beam` translations of each sentence. A beam narrows as its translations end."""
    memory, padding = network.encode(network.padded([source.rows for source in sources]))
    finished: list[list[Hypothesis]] = [[] for _ in sources]
    growing: list[tuple[int, list[int], float]] = [(n, [], 0.0) for n in range(len(sources))]
    while growing:
        sentences = [n for n, _, _ in growing]
        written = torch.tensor([[START, *words] for _, words, _ in growing], device=memory.device)
        states = network.decode(written, memory[sentences], padding[sentences])
        options = _options(network.logits(states[:, -1]).log_softmax(-1), beam)
        steps: dict[int, list[tuple[float, list[int]]]] = {n: [] for n in sentences}
        for (n, words, so_far), its_options in zip(growing, options, strict=True):
            allowed = (pair for pair in its_options if _may_follow(pair[0], words, sources[n]))
            steps[n] += [(so_far + score, [*words, word]) for word, score in allowed]
        growing = []
        for n, its_steps in steps.items():
            for score, words in sorted(its_steps, reverse=True)[: beam - len(finished[n])]:
                if words[-1] == END:
                    finished[n].append((words[:-1], score))
                else:
                    growing.append((n, words, score))
    return finished


def _options(scores: torch.Tensor, beam: int) -> list[list[tuple[int, float]]]:
    """For each row: END, the slots and the best few words, with their scores."""
    words = scores[:, FIRST_WORD:]
    best = words.topk(min(beam, words.size(1))).indices + FIRST_WORD
    always = torch.tensor([END, *range(FIRST_SLOT, FIRST_WORD)], device=scores.device)
    numbers = torch.cat([always.expand(len(scores), -1), best], 1)
    rows = zip(numbers.tolist(), scores.gather(1, numbers).tolist(), strict=True)
    return [list(zip(*row, strict=True)) for row in rows]


def _may_follow(word: int, words: list[int], source: SourceRows) -> bool:
    tokens = len(source.rows) - 1
    if tokens == len(source.slots):  # with no known word to go by, it would make a sentence up
        return word == (FIRST_SLOT + len(words) if len(words) < tokens else END)
    if word == END:
        return bool(words)
    unused_slot = word - FIRST_SLOT < len(source.slots) and word not in words
    return (word >= FIRST_WORD or unused_slot) and len(words) < 2 * tokens + 10
