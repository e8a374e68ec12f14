"""A whole translation model: its tables, its language model and its weights."""

import json
import math
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, field
from functools import partial
from itertools import accumulate
from numbers import Integral
from os import PathLike
from pathlib import Path

from kmr._support.files import write_lines
from kmr._support.processes import batch_slices
from kmr._support.progress import progress
from kmr._support.threads import Result, map_ahead
from kmr.errors import KmrError
from kmr.testbed.translators.smt.compiled import map_kernel
from kmr.testbed.translators.smt.decoder import STACK, Decoder, Translation
from kmr.testbed.translators.smt.language_model import LanguageModel
from kmr.testbed.translators.smt.options import gather
from kmr.testbed.translators.smt.phrase_table import PhraseTable
from kmr.testbed.translators.smt.storage import FORMAT_VERSION, require_version
from kmr.testbed.translators.smt.trie import Tokens
from kmr.testbed.translators.smt.weights import Weights

Alternatives = Sequence[tuple[Tokens, float]]
"""Several forms of one source sentence, each with a prior score: higher is likelier."""

BATCH = 2000
SETTINGS, TABLE, BACKOFF = "translator.json", "phrase-table.npz", "backoff-table.npz"
LANGUAGE_MODEL = "language-model.npz"


@dataclass(frozen=True)
class Translator:
    """A phrase-based translator that scores as Moses does.

    `backoff` is asked only for source phrases that `table` lacks. `distortion` is the limit used
    when a call names none: 0 keeps the source's order, and a negative one allows the longest jump
    there is, 62 words. Of each source phrase's translations, the best `table_limit` are tried.

    >>> from kmr.testbed.translators.smt import train_language_model, train_phrase_table
    >>> source = [["나", "물", "마시"], ["너", "차", "마시"]]
    >>> target = [["i", "drink", "water"], ["you", "drink", "tea"]]
    >>> table = train_phrase_table(source, target, [[(0, 0), (1, 2), (2, 1)]] * 2)
    >>> Translator(table, train_language_model(target)).translate([["나", "차", "마시"]])[0].tokens
    ['i', 'drink', 'tea']
    """

    table: PhraseTable
    language_model: LanguageModel
    weights: Weights = field(default_factory=Weights)
    backoff: PhraseTable | None = None
    distortion: int = 6
    table_limit: int = 20

    def __post_init__(self) -> None:
        if not isinstance(self.distortion, Integral):
            raise KmrError(f"the distortion limit must be a whole number, not {self.distortion!r}")
        if not isinstance(self.table_limit, Integral) or self.table_limit < 0:
            raise KmrError(f"the table limit must be 0 (none) or more, not {self.table_limit!r}")

    @property
    def tables(self) -> list[PhraseTable]:
        """The phrase tables, in the order in which they are asked."""
        return [self.table] if self.backoff is None else [self.table, self.backoff]

    def translate(
        self, sentences: Sequence[Tokens], distortion: int | None = None, stack: int = STACK
    ) -> list[Translation]:
        """The best translation of each sentence. A larger `stack` searches more thoroughly."""
        return [best for [best] in self.nbest(sentences, 1, distortion, stack)]

    def nbest(
        self, sentences: Sequence[Tokens], n: int, distortion: int | None = None, stack: int = STACK
    ) -> list[list[Translation]]:
        """Up to `n` different translations of each sentence, best first."""
        if n < 1:
            raise KmrError(f"an n-best list needs n of 1 or more, not {n}")
        alone = [[(sentence, 0.0)] for sentence in sentences]
        return self._search(
            alone, distortion, stack, lambda decoder, first, _: decoder.translations(first, n)
        )

    def translate_best_of(
        self,
        alternatives: Sequence[Alternatives],
        distortion: int | None = None,
        stack: int = STACK,
    ) -> list[Translation]:
        """Translate every form of each sentence, and keep the best once its prior is added."""
        flatten(alternatives)  # to refuse a bad sentence by its number in the whole list
        return self._search(alternatives, distortion, stack, Decoder._best_of)

    def _search(
        self,
        alternatives: Sequence[Alternatives],
        distortion: int | None,
        stack: int,
        search: Callable[[Decoder, int, list[float]], Result],
    ) -> list[Result]:
        """Call `search` for each sentence, with the number of its first form and all the priors."""
        limit = self.distortion if distortion is None else distortion
        size = max(1, BATCH * len(alternatives) // (sum(map(len, alternatives)) or 1))
        batches = [alternatives[at] for at in batch_slices(len(alternatives), size)]
        results: list[Result] = []

        def decoder_for(batch: Sequence[Alternatives]) -> Decoder:
            model = self.language_model
            candidates = gather(flatten(batch), self.tables, model)
            return Decoder(candidates, model, self.weights, self.table_limit, limit, stack)

        with progress("Translating", len(alternatives)) as advance:

            def search_one(decoder: Decoder, forms: tuple[int, list[float]]) -> Result:
                found = search(decoder, *forms)
                advance(1)
                return found

            for batch, decoder in zip(batches, map_ahead(decoder_for, batches), strict=True):
                results += map_kernel(partial(search_one, decoder), _numbered(batch))
        return results

    def save(self, folder: str | PathLike[str]) -> None:
        """Write the model into a folder, beside whatever else is there."""
        folder = Path(folder)
        for table, name in zip(self.tables, (TABLE, BACKOFF), strict=False):
            table.save(folder / name)
        self.language_model.save(folder / LANGUAGE_MODEL)
        settings = {
            "version": FORMAT_VERSION,
            "backoff": self.backoff is not None,
            "distortion": int(self.distortion),
            "table_limit": int(self.table_limit),
            "weights": {name: float(weight) for name, weight in asdict(self.weights).items()},
        }
        write_lines(folder / SETTINGS, [json.dumps(settings, indent=2)])

    @classmethod
    def load(cls, folder: str | PathLike[str]) -> "Translator":
        """Read what `save` wrote."""
        folder = Path(folder)
        path = folder / SETTINGS
        try:
            settings = json.loads(path.read_bytes())
            require_version(settings["version"], path)
            return cls(
                PhraseTable.load(folder / TABLE),
                LanguageModel.load(folder / LANGUAGE_MODEL),
                Weights(**settings["weights"]),
                PhraseTable.load(folder / BACKOFF) if settings["backoff"] else None,
                settings["distortion"],
                settings["table_limit"],
            )
        except OSError as error:
            raise KmrError(f"cannot be read: {error.strerror or error}", path) from error
        except (ValueError, KeyError, TypeError) as error:
            raise KmrError(f"does not hold a translator's settings ({error})", path) from error
        except KmrError as error:
            raise error.at(error.file or path) from error


def flatten(alternatives: Sequence[Alternatives]) -> list[Tokens]:
    """All the forms of all the sentences, in order."""
    for number, forms in enumerate(alternatives, 1):
        if not forms or not all(math.isfinite(prior) for _, prior in forms):
            raise KmrError(f"sentence {number} needs at least one form, each with a finite prior")
    return [tokens for forms in alternatives for tokens, _ in forms]


def _numbered(alternatives: Sequence[Alternatives]) -> list[tuple[int, list[float]]]:
    """For each sentence: where its forms start in what `flatten` gives, and their priors."""
    firsts = accumulate(map(len, alternatives), initial=0)
    return [(next(firsts), [prior for _, prior in forms]) for forms in alternatives]
