"""A phrase-based and a neural translator pool their translations, and choose one together.

Either can judge any candidate: the network by its probability, and the phrase-based translator by
how many of its n-grams the n-best list holds, as in Stahlberg et al. (2017).
"""

import json
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice, product
from pathlib import Path
from typing import NamedTuple

import numpy as np
from nltk import everygrams
from sacrebleu import BLEU
from scipy.special import softmax

from kmr._support.files import write_lines
from kmr._support.progress import progress
from kmr.errors import KmrError
from kmr.testbed.translators.neural.translator import NeuralTranslator
from kmr.testbed.translators.smt.decoder import Translation
from kmr.testbed.translators.smt.storage import FORMAT_VERSION, require_version
from kmr.testbed.translators.smt.translator import Alternatives, Translator, flatten

NBEST, LONGEST_NGRAM = 30, 4
SETTINGS, PHRASES, NEURAL = "hybrid.json", "phrase-based", "neural"
Words = tuple[str, ...]


class Balance(NamedTuple):
    """What a candidate earns beside its log probability. Chosen on everyday's tuning set."""

    shared_ngram: float = 1.5
    word: float = 0.0


# The default comes first, so that it wins a tie.
GRID = [Balance(*pair) for pair in product((1.5, 0, 0.25, 0.5, 1, 2, 4, 8), (0, -0.5, 0.5, 1, 2))]


class Pool(NamedTuple):
    """One sentence's candidates."""

    candidates: list[Words]
    features: np.ndarray  # for each: its log probability, shared n-grams and words

    def best(self, balance: Balance) -> list[str]:
        return list(self.candidates[np.argmax(self.features @ np.array([1, *balance]))])


@dataclass(frozen=True, repr=False)
class Hybrid:
    """Unless it has `positions`, the network reads each sentence in its own order."""

    phrases: Translator
    neural: NeuralTranslator
    balance: Balance = GRID[0]

    def translate_best_of(
        self, alternatives: Sequence[Alternatives], distortion: int | None = None
    ) -> list[Translation]:
        pools = self.pools(alternatives, distortion)
        return [Translation(pool.best(self.balance), 0.0, {}, []) for pool in pools]

    def trials(
        self, alternatives: Sequence[Alternatives], references: Sequence[Sequence[str]]
    ) -> dict[Balance, float]:
        """BLEU against tokenised references, under each balance of the grid."""
        pools = self.pools(alternatives)
        bleu = BLEU(tokenize="none", force=True, references=[list(map(" ".join, references))])
        outputs = {each: [" ".join(pool.best(each)) for pool in pools] for each in GRID}
        return {each: bleu.corpus_score(lines, None).score for each, lines in outputs.items()}

    def pools(
        self, alternatives: Sequence[Alternatives], distortion: int | None = None
    ) -> list[Pool]:
        lists = iter(self.phrases.nbest(flatten(alternatives), NBEST, distortion))
        as_read = [
            orders if self.neural.positions else getattr(orders, "unmoved", orders)
            for orders in alternatives
        ]
        beams, pools = self.neural.nbest(as_read), []
        with progress("Rescoring", len(beams)) as advance:
            for orders, read, beam in zip(alternatives, as_read, beams, strict=True):
                listed = self._merged(orders, list(islice(lists, len(orders))))
                candidates = list(dict.fromkeys([*listed, *(tuple(each.tokens) for each in beam)]))
                trust: Counter[Words] = Counter()
                for words, share in zip(listed, softmax(list(listed.values())), strict=True):
                    trust.update(dict.fromkeys(_ngrams(words), share))
                counts = [(sum(trust[n] for n in _ngrams(c)), len(c)) for c in candidates]
                likelihoods = self.neural.log_probabilities(read, candidates)
                pools.append(Pool(candidates, np.column_stack([likelihoods, counts])))
                advance(1)
        return pools

    def save(self, folder: str | Path) -> None:
        self.phrases.save(Path(folder, PHRASES))
        self.neural.save(Path(folder, NEURAL))
        settings = {"version": FORMAT_VERSION, "weights": self.balance._asdict()}
        write_lines(Path(folder, SETTINGS), [json.dumps(settings, indent=1)])

    @classmethod
    def load(cls, folder: str | Path) -> "Hybrid":
        path = Path(folder, SETTINGS)
        try:
            settings = json.loads(path.read_bytes())
            require_version(settings["version"], path)
            balance = Balance(*(float(settings["weights"][name]) for name in Balance._fields))
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise KmrError(f"does not hold a hybrid's weights ({error})", path) from error
        phrases = Translator.load(Path(folder, PHRASES))
        return cls(phrases, NeuralTranslator.load(Path(folder, NEURAL)), balance)

    def _merged(self, orders: Alternatives, lists: list[list[Translation]]) -> dict[Words, float]:
        """The best translations over all the orders of a sentence, with their scores."""
        found = [
            (each.score + self.phrases.weights.prior * prior, tuple(each.tokens))
            for (_, prior), its_list in zip(orders, lists, strict=True)
            for each in its_list
        ]
        highest = Counter({words: score for score, words in sorted(found)})
        return dict(highest.most_common(NBEST))


def _ngrams(words: Words) -> list[Words]:
    """Each only once, or repeating itself would pay a candidate."""
    return list(dict.fromkeys(everygrams(words, max_len=LONGEST_NGRAM)))
