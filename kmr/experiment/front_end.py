"""The Korean half of a model: analysis, then reordering. It loads without the translator."""

import json
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from kmr.errors import KmrError
from kmr.experiment.analysers import MORPHEMES, analyser
from kmr.experiment.cache import tagger_version
from kmr.files import write_lines
from kmr.reorder.reordering import Reorderer, Reordering
from kmr.resources import DATA
from kmr.sentence import Sentence

FORMAT = 1
DESCRIPTION = "model.json"
# Each kind of reorderer has `save(path)` and `load(path)`. A stored model names only a kind, so
# opening one can run no code but ours.
REORDERERS = {
    "rules": ("kmr.reorder.by_rules:RuleReorderer", "reorderer.rules"),
    "tree": ("kmr.reorder.tree.reorderer:TreeReorderer", "reorderer.npz"),
    "units": ("kmr.related.moon_lee.reorderer:UnitReorderer", "reorderer.units"),
}
SHIPPED = {"tree": DATA / "models" / "tree"}


@dataclass(frozen=True)
class FrontEnd:
    reorderer: Reorderer
    analysis: str = MORPHEMES
    orders: int = 1  # how many orders of each sentence the decoder tries

    def analyse(self, lines: Iterable[str]) -> Iterator[Sentence]:
        return analyser(self.analysis)(lines)

    def alternatives(self, sentence: Sentence) -> list[tuple[Reordering, float]]:
        """The orders to decode, each with its score."""
        if self.orders > 1 and hasattr(self.reorderer, "alternatives"):
            return self.reorderer.alternatives(sentence, self.orders)
        return [(self.reorderer.reorder(sentence), 0.0)]

    def save(self, folder: Path) -> None:
        reorderer: Any = self.reorderer
        name = f"{type(reorderer).__module__}:{type(reorderer).__name__}"
        kind = next(kind for kind, (known, _) in REORDERERS.items() if known == name)
        reorderer.save(folder / REORDERERS[kind][1])
        description = {"format": FORMAT, "tagger": tagger_version(), "analysis": self.analysis}
        description |= {"reorderer": kind, "orders": self.orders}
        write_lines(folder / DESCRIPTION, [json.dumps(description, indent=1)])

    @classmethod
    def load(cls, model: str | Path) -> "FrontEnd":
        """From a system's folder in a run, or by the name of a model that ships with kmr."""
        folder = Path(model)
        if model in SHIPPED and not (folder / DESCRIPTION).exists():
            folder = SHIPPED[str(model)]
        path = folder / DESCRIPTION
        if not path.is_file():
            cause = f"is not a model: it has no {DESCRIPTION}; give DIR/SYSTEM from kmr run -o DIR"
            raise KmrError(cause if folder.exists() else "no such folder", folder)
        description = read_json(path)
        try:
            if description["format"] > FORMAT or description["reorderer"] not in REORDERERS:
                raise KmrError("this model needs a newer release of kmr", path)
            if description["tagger"] != tagger_version():
                warnings.warn(
                    f"{folder} was trained on the tags of {description['tagger']}, but "
                    f"{tagger_version()} is installed; some morphemes may be unknown to it",
                    stacklevel=2,
                )
            kind, file = REORDERERS[description["reorderer"]]
            analysis, orders = str(description["analysis"]), int(description["orders"])
        except (KeyError, TypeError, ValueError) as error:
            raise KmrError(f"does not describe a model ({error!r})", path) from error
        return cls(resolve_name(kind).load(folder / file), analysis, orders)


def read_json(path: Path) -> dict[str, Any]:
    try:
        content = json.loads(path.read_bytes())
    except OSError as error:
        raise KmrError(f"cannot be read: {error.strerror}", path) from error
    except ValueError as error:
        raise KmrError(
            "is damaged: it is not JSON", path, getattr(error, "lineno", None)
        ) from error
    if not isinstance(content, dict):
        raise KmrError("is damaged: it is not a JSON object", path)
    return content
