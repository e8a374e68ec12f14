"""A trained system: raw text in, its translation out."""

import json
import tempfile
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import partial
from itertools import chain, islice
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from kmr._support.extras import require_torch
from kmr._support.files import _replace, write_lines, writing
from kmr._support.json_files import read_json
from kmr._support.limits import MAX_TRAINING_TOKENS
from kmr._support.processes import map_in_processes, stream_batches
from kmr._support.progress import progress
from kmr.analysis.final_marks import apart_from_pictures
from kmr.errors import KmrError
from kmr.sentence import Sentence
from kmr.testbed.caching.cache import entry_files
from kmr.testbed.models._record import (
    DESCRIPTION,
    check_file,
    check_present,
    record_files,
    recorded_files,
)
from kmr.testbed.models.analysers import spelling
from kmr.testbed.models.casing import CASING as CASING
from kmr.testbed.models.casing import Casing
from kmr.testbed.models.casing import as_text as as_text
from kmr.testbed.models.casing import write_casing as write_casing
from kmr.testbed.models.directions import Writer, direction
from kmr.testbed.models.front_end import SHIPPED, FrontEnd
from kmr.testbed.models.transcription import transcribed, with_numbers_sealed
from kmr.testbed.translators.smt import Translator, Weights, read_moses

MOSES_INI, MONOTONE = "moses.ini", "limit-0"
_CHOSEN_LIMIT, _USUAL_LIMIT = "limit.json", 6
# The translators that are not phrase-based, by the file that each stores. Each has `load(folder)`.
OTHER_TRANSLATORS = {
    "dictionary.json": "kmr.testbed.related.choi.fromto:FromTo",
    "hybrid.json": "kmr.testbed.translators.neural.hybrid:Hybrid",
    "network.npz": "kmr.testbed.translators.neural.translator:NeuralTranslator",
}
# Files that become part of a model merely by being in its folder.
_OPTIONAL = ("weights.dl*.json", _CHOSEN_LIMIT, f"{MONOTONE}/translator.json", *OTHER_TRANSLATORS)
Alternatives = list[tuple[list[str], float]]


class Orders(Alternatives):
    """A sentence's orders, each as tokens with a score.

    They remember the sentence, and in `origins` where in it each token of the first order stood.
    """

    def __init__(
        self,
        sentence: Sentence,
        orders: Iterable[tuple[list[str], float]],
        origins: Sequence[int] | None = None,
        surface_forms: bool = False,
    ) -> None:
        self.sentence, self.origins, self._surface_forms = sentence, origins, surface_forms
        super().__init__(orders)

    @property
    def unmoved(self) -> Alternatives:
        """The sentence in its own order, as its only one."""
        return [(list(map(spelling(self._surface_forms), self.sentence)), 0.0)]


class InPieces(Orders):
    """A sentence whose pieces are reordered and translated one by one.

    To tuning and to Moses it is an ordinary sentence with one order: the pieces end to end.
    """

    def __init__(self, front_end: FrontEnd, pieces: Iterable[Sentence]) -> None:
        self.pieces = [_alternatives(front_end, piece) for piece in pieces]
        tokens = [token for forms in self.pieces for token in forms[0][0]]
        whole = Sentence(word for forms in self.pieces for word in forms.sentence)
        super().__init__(whole, [(tokens, 0.0)])


@dataclass(frozen=True, repr=False)
class Model:
    """A trained system, as `train` gives it and as `run` leaves it in DIR/SYSTEM."""

    front_end: FrontEnd
    translator: Translator
    casing: Mapping[str, str] | Writer = field(default_factory=dict)  # Korean has a Writer
    tuned: Mapping[int, Weights] = field(default_factory=dict)  # by distortion limit
    monotone: Translator | None = None  # one of its own for limit 0, as the thesis has
    chosen_limit: int | None = None  # under the fair protocol, the best on the tuning set

    @property
    def writer(self) -> Writer:
        return Casing(self.casing) if isinstance(self.casing, Mapping) else self.casing

    def translate(
        self, lines: Iterable[str], distortion: int | None = None, style: str | None = None
    ) -> list[str]:
        """Translate each of the `lines` of raw text.

        The `distortion` limit is by default the model's `chosen_limit`, or 6 if it has none.
        Korean can be asked for in a `style`: plain, casual, polite or formal.
        """
        if isinstance(lines, str):
            raise KmrError("translate takes a list of lines; put the one line in a list")
        return self.translate_tagged(list(self.front_end.analyse(lines)), distortion, style)

    def translate_tagged(
        self, sentences: Sequence[Sentence], distortion: int | None = None, style: str | None = None
    ) -> list[str]:
        return self.decode(orders_to_decode(self.front_end, sentences), distortion, style)

    def decode(
        self,
        alternatives: Sequence[Alternatives],
        distortion: int | None = None,
        style: str | None = None,
    ) -> list[str]:
        """Translate what `orders_to_decode` made."""
        distortion = self._limit(distortion)
        split = [each.pieces if isinstance(each, InPieces) else [each] for each in alternatives]
        flat = [forms for pieces in split for forms in pieces]
        found = self.translator_at(distortion).translate_best_of(flat, distortion)
        translated, writer, lines = zip(found, flat, strict=True), self.writer, []
        for orders, pieces in zip(alternatives, split, strict=True):
            output, source = [], []
            for best, forms in islice(translated, len(pieces)):
                output += best.tokens
                source += forms[best.alternative][0]
            if self.front_end.transcribe:
                output = transcribed(output, source)
            lines.append(writer.write(output, source, sentence_of(orders), style))
        return lines

    def _limit(self, asked_for: int | None) -> int:
        return next(n for n in (asked_for, self.chosen_limit, _USUAL_LIMIT) if n is not None)

    def transcribing(self, transcribe: bool = True) -> "Model":
        """Return this model with `--transcribe` switched on or off."""
        return replace(self, front_end=replace(self.front_end, transcribe=transcribe))

    def translator_at(self, distortion: int) -> Translator:
        """Return the translator with the weights tuned at this limit, or at the nearest one."""
        translator = self.monotone if self.monotone and distortion == 0 else self.translator
        if not self.tuned:
            return translator
        # Weights tuned at limit 0 never saw a jump, so they come last for any other limit.
        nearest = min(
            self.tuned, key=lambda n: ((n == 0) != (distortion == 0), abs(n - distortion))
        )
        return replace(translator, weights=self.tuned[nearest])

    def save(self, folder: str | Path) -> None:
        """Write the model and its checksums. One that is there stays until this is complete."""
        folder = Path(folder)
        with writing(folder, folder):
            folder.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(prefix=".", dir=folder) as scratch:
                paths = self._write(Path(scratch))
                for name in sorted(_optional_files(folder) - paths.keys()):
                    cause = "belongs to another kind of model; choose a new folder"
                    raise KmrError(cause, folder / name)
                # With the new checksums in place first, a save that stops half-way shows.
                for name in dict.fromkeys([DESCRIPTION, *paths]):
                    (folder / name).parent.mkdir(parents=True, exist_ok=True)
                    _replace(paths[name], folder / name)

    def _write(self, folder: Path) -> dict[str, Path]:
        self.translator.save(folder)
        if self.monotone:
            self.monotone.save(folder / MONOTONE)
        _write_tuning(self.tuned, self.chosen_limit, folder)
        self.writer.save(folder)
        self.front_end.save(folder)
        record_files(paths := entry_files(folder))
        return paths

    @classmethod
    def load(cls, model: str | Path, **own: Any) -> "Model":
        """Open DIR/SYSTEM. If it was trained behind your own `reorderer` or `tagger`, give that."""
        front_end, folder = FrontEnd.load(model, **own), Path(model)
        if model in SHIPPED and not folder.exists():
            raise KmrError(f"the shipped {model} only reorders; train a translator with kmr run")
        recorded = recorded_files(folder)
        for name in recorded:
            check_present(folder / name, "model")
        opened = cls.behind(front_end, folder)
        # Checking after reading also catches a run that replaced the files meanwhile.
        for name in sorted(recorded.keys() | _optional_files(folder)) if recorded else ():
            check_file(folder / name, recorded.get(name), "model")
        return opened

    @classmethod
    def behind(cls, front_end: FrontEnd, folder: Path) -> "Model":
        """Open the translator in a folder, and put it behind this front end."""
        limits = {
            p: p.stem.removeprefix("weights.dl") for p in sorted(folder.glob("weights.dl*.json"))
        }
        tuned = {int(n): read_weights(p) for p, n in limits.items() if n.lstrip("-").isdecimal()}
        monotone = _translator(folder / MONOTONE) if any((folder / MONOTONE).glob("*")) else None
        translator, writer = _translator(folder), direction(front_end.direction).load_writer(folder)
        return cls(front_end, translator, writer, tuned, monotone, _read_limit(folder))


def orders_to_decode(front_end: FrontEnd, sentences: Sequence[Sentence]) -> list[Alternatives]:
    """Reorder each sentence, in one or several ways, and spell it as the translator does."""
    batches = list(stream_batches(sentences))
    with progress("Reordering"):
        found = map_in_processes(partial(_orders_of_batch, front_end), batches)
        return list(chain.from_iterable(found))


sources = orders_to_decode  # its name in release 1.0


def sentence_of(orders: Alternatives) -> Sentence:
    """Return the sentence that was reordered. Orders that were made by hand have none."""
    return getattr(orders, "sentence", Sentence())


def _orders_of_batch(front_end: FrontEnd, sentences: Sequence[Sentence]) -> list[Alternatives]:
    given = map(with_numbers_sealed, sentences) if front_end.transcribe else sentences
    return [_whole_or_in_pieces(front_end, sentence) for sentence in given]


def _alternatives(front_end: FrontEnd, sentence: Sentence) -> Orders:
    ways = front_end.alternatives(sentence)
    orders = [(front_end.tokens(way), score) for way, score in ways]
    return Orders(sentence, orders, ways[0][0].order if ways else None, front_end.surface_forms)


def _whole_or_in_pieces(front_end: FrontEnd, sentence: Sentence) -> Alternatives:
    """No model has seen an emoji as a word, or a sentence this long, so cut the line there."""
    pieces = apart_from_pictures(sentence)
    if len(pieces) <= 1 and len(sentence) <= MAX_TRAINING_TOKENS:
        return _alternatives(front_end, sentence)
    return InPieces(front_end, chain(*map(direction(front_end.direction).pieces, pieces)))


def _optional_files(folder: Path) -> set[str]:
    return {path.relative_to(folder).as_posix() for name in _OPTIONAL for path in folder.glob(name)}


def _translator(folder: Path) -> Translator:
    for file, kind in OTHER_TRANSLATORS.items():
        if (folder / file).exists():
            if kind.startswith("kmr.testbed.translators.neural"):
                require_torch()
            return resolve_name(kind).load(folder)
    by_moses = (folder / MOSES_INI).exists() and not (folder / "translator.json").exists()
    return read_moses(folder / MOSES_INI) if by_moses else Translator.load(folder)


def _write_tuning(tuned: Mapping[int, Weights], chosen_limit: int | None, folder: Path) -> None:
    for distortion, weights in tuned.items():
        write_weights(weights, folder / weights_name(distortion))
    if chosen_limit is not None:
        write_lines(folder / _CHOSEN_LIMIT, [json.dumps({"format": 1, "limit": int(chosen_limit)})])


def _read_limit(folder: Path) -> int | None:
    path = folder / _CHOSEN_LIMIT
    if not path.exists():
        return None
    match read_json(path):
        case {"format": 1, "limit": int(limit)}:
            return limit
    raise KmrError("does not hold a distortion limit, or needs a newer release of kmr", path)


def weights_name(distortion: int) -> str:
    return f"weights.dl{distortion}.json"


def write_weights(weights: Weights, path: Path) -> None:
    write_lines(path, [json.dumps(asdict(weights), indent=1)])


def read_weights(path: Path) -> Weights:
    try:
        return Weights(**read_json(path))
    except (TypeError, KmrError) as error:
        raise KmrError(f"does not hold a translator's weights ({error})", path) from error
