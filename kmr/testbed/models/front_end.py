"""The first half of a model: analysis, then reordering. It loads without the translator."""

import json
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from inspect import unwrap
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from kmr._support.files import write_lines
from kmr._support.json_files import read_json
from kmr._support.resources import DATA
from kmr.analysis._language import KOREAN, LANGUAGES, SourceLanguage, in_language, source_language
from kmr.errors import KmrError
from kmr.reorder.reordering import Reorderer, Reordering, as_reorderer, reorder_with
from kmr.sentence import Sentence
from kmr.testbed.caching.cache import tagger_version
from kmr.testbed.caching.fingerprints import code_digest, code_of, digest, saved_digest
from kmr.testbed.models._record import DESCRIPTION as DESCRIPTION
from kmr.testbed.models._record import check_file, recorded_files
from kmr.testbed.models.analysers import MORPHEMES, Analysis, LineByLine, spelling
from kmr.testbed.models.directions import DIRECTIONS, KO_EN, check_transcribes, direction

FORMAT = 2  # 2 has a language. A Korean model stays at 1, which earlier releases can open.
# Each kind of reorderer has `save(path)` and `load(path)`. A stored model names only a kind, so
# opening one can run no code but ours.
REORDERERS = {
    "rules": ("kmr.reorder.by_rules:RuleReorderer", "reorderer.rules"),
    "tree": ("kmr.testbed.reorderers.tree.reorderer:TreeReorderer", "reorderer.npz"),
    "precedence": (
        "kmr.testbed.reorderers.precedence.reorderer:PrecedenceReorderer",
        "reorderer.rules",
    ),
    "na": ("kmr.testbed.reorderers.na._reorderer:NaReorderer", "reorderer.npz"),
    "na and rules": ("kmr.testbed.reorderers.na._reorderer:NaThenRules", "reorderer.npz"),
    "reverse": ("kmr.testbed.reorderers.precedence.reverse:ReverseReorderer", "reorderer.txt"),
    "tree and rules": ("kmr.testbed.reorderers._together:TreeAndRules", "reorderer.npz"),
    "units": ("kmr.testbed.related.moon_lee.reorderer:UnitReorderer", "reorderer.units"),
    "grammar": ("kmr.testbed.related.choi.parser:Parser", "reorderer.grammar"),
    "tree and grammar": ("kmr.testbed.related.choi.with_tree:TreeAndGrammar", "reorderer.npz"),
}
SHIPPED = {"tree": DATA / "models" / "tree"}
OWN = "own"  # stored in place of a user's reorderer or tagger
_OLD_SURFACE_FORMS = "surface forms of "  # how earlier releases began the name of the analysis


@dataclass(frozen=True)
class FrontEnd:
    """What turns raw text into the orders that the decoder tries."""

    reorderer: Reorderer
    analysis: Analysis = MORPHEMES
    orders: int = 1  # how many orders of each sentence the decoder tries
    surface_forms: bool = False
    direction: str = KO_EN
    transcribe: bool = False
    language: SourceLanguage = KOREAN

    def __post_init__(self) -> None:
        object.__setattr__(self, "reorderer", in_language(self.reorderer, self.language))
        if self.transcribe:
            self.language._refuse_unless_korean("--transcribe")
            check_transcribes(self.direction)
            _check_transcribes(self.analysis)

    def analyse(self, lines: Iterable[str]) -> Iterator[Sentence]:
        return direction(self.direction).analyser(self.analysis, self.language)(lines)

    def alternatives(self, sentence: Sentence) -> list[tuple[Reordering, float]]:
        """Return the orders to decode, each with its score."""
        if self.orders > 1 and hasattr(self.reorderer, "alternatives"):
            return self.reorderer.alternatives(sentence, self.orders)
        return [(reorder_with(self.reorderer, sentence), 0.0)]

    def tokens(self, reordering: Reordering) -> list[str]:
        """Return a reordered sentence as the translator sees it."""
        return list(map(spelling(self.surface_forms), reordering.result))

    def save(self, folder: Path) -> None:
        """Write model.json and the reorderer. Of a user's own object, only the name is written."""
        reorderer: Any = self.reorderer
        kind, analysis, own = _kind(reorderer), self.analysis, {}
        if kind == OWN:
            own["reorderer"] = name_of(reorderer)
        else:
            reorderer.save(folder / REORDERERS[kind][1])
        if callable(analysis):
            own["tagger" if isinstance(analysis, LineByLine) else "analysis"] = name_of(analysis)
            analysis = OWN
        code, is_korean = self.language.code, self.language == KOREAN
        if self.language not in LANGUAGES.values():
            own["language"] = name_of(self.language)
        tagger = OWN if "language" in own else tagger_version(code)
        description = {"format": 1 if is_korean else FORMAT, "tagger": tagger, "analysis": analysis}
        description |= {} if is_korean else {"language": code}
        description |= {"reorderer": kind, "orders": self.orders} | ({OWN: own} if own else {})
        description |= {} if self.direction == KO_EN else {"direction": self.direction}
        description |= {"surface_forms": True} if self.surface_forms else {}
        description |= {"transcribe": True} if self.transcribe else {}
        write_lines(folder / DESCRIPTION, [json.dumps(description, indent=1)])

    @classmethod
    def load(cls, model: str | Path, **own: Any) -> "FrontEnd":
        """Open a system's folder from a run, or a model that ships with kmr by its name.

        `own` gives back the user's `reorderer`, `tagger`, `analysis` or `language`.
        """
        folder = Path(model)
        if model in SHIPPED and not (folder / DESCRIPTION).exists():
            folder = SHIPPED[str(model)]
        path = folder / DESCRIPTION
        if not path.is_file():
            cause = f"is not a model: it has no {DESCRIPTION}; give DIR/SYSTEM from kmr run -o DIR"
            raise KmrError(cause if folder.exists() else "no such folder", folder)
        description = _migrated(read_json(path))
        try:
            kind, analysis = description["reorderer"], str(description["analysis"])
            way = description.get("direction", KO_EN)
            known = kind in (*REORDERERS, OWN) and way in DIRECTIONS
            if description["format"] > FORMAT or not known:
                raise KmrError("this model needs a newer release of kmr", path)
            _check_given(dict(description.get(OWN, {})), own, folder)
            language = source_language(own.get("language", description.get("language", "ko")))
            installed = tagger_version(language.code)
            if description["tagger"] not in (installed, OWN) and analysis != OWN:
                warnings.warn(
                    f"{folder} was trained on the tags of {description['tagger']}, but "
                    f"{installed} is installed; some morphemes may be unknown to it",
                    stacklevel=2,
                )
            orders = int(description["orders"])
            home, file = ("", "") if "reorderer" in own else REORDERERS[kind]
        except (KeyError, TypeError, ValueError) as error:
            raise KmrError(f"does not describe a model ({error!r})", path) from error
        for name, checksum in recorded_files(folder).items():
            if name.startswith("reorderer."):
                check_file(folder / name, checksum, "model")
        reorderer = resolve_name(home).load(folder / file) if home else own["reorderer"]
        tagger = LineByLine(own["tagger"]) if "tagger" in own else own.get("analysis")
        surface_forms = description.get("surface_forms") is True
        choices = orders, surface_forms, way, description.get("transcribe") is True
        return cls(as_reorderer(reorderer), tagger or analysis, *choices, language)


def load_reorderer(model: str | Path = "tree") -> Reorderer:
    """Open the reorderer in DIR/SYSTEM; by default, the small tree that ships with kmr."""
    return FrontEnd.load(model).reorderer


def reorderer_digest(reorderer: Any) -> str | None:
    """Digest one of our reorderers, by its stored form and its code. A user's own gives None."""
    if _kind(reorderer) == OWN:
        return None
    language = getattr(reorderer, "language", None)
    return digest(saved_digest(reorderer.save), code_digest([code_of(reorderer)]), language)


def name_of(own: Any) -> str:
    """Return the name of a user's function or language, or of their object's class."""
    if isinstance(own, SourceLanguage):
        return own.name
    own = unwrap(own)
    return getattr(own, "__qualname__", type(own).__qualname__)


def _check_transcribes(analysis: Analysis) -> None:
    if isinstance(analysis, str) and analysis != MORPHEMES:
        raise KmrError(f"--transcribe cannot find the numbers in the analysis {analysis}")


def _migrated(description: dict[str, Any]) -> dict[str, Any]:
    """Return an earlier release's model.json as we would write it today."""
    analysis = str(description.get("analysis"))
    if not analysis.startswith(_OLD_SURFACE_FORMS):
        return description
    analysis = analysis.removeprefix(_OLD_SURFACE_FORMS)
    return description | {"analysis": analysis, "surface_forms": True}


def _kind(reorderer: Reorderer) -> str:
    """A subclass of ours is the user's own, and so is one of ours with a method replaced."""
    name = f"{type(reorderer).__module__}:{type(reorderer).__name__}"
    kind = next((kind for kind, (known, _) in REORDERERS.items() if known == name), OWN)
    its_own = getattr(reorderer, "__dict__", ())
    return OWN if any(callable(getattr(type(reorderer), n, None)) for n in its_own) else kind


def _check_given(needed: dict[str, str], given: dict[str, Any], folder: Path) -> None:
    if missing := needed.keys() - given.keys():
        parts = " and ".join(f"{part} {needed[part]}" for part in sorted(missing))
        arguments = ", ".join(f"{part}=..." for part in needed)
        raise KmrError(
            f"was trained behind your own {parts}, and a stored model holds no code; "
            f"give it again, in Python: kmr.Model.load(folder, {arguments})",
            folder,
        )
    for part, value in given.items():
        if part not in needed:
            raise KmrError(f"was not trained behind a user's own {part}, so give it none", folder)
        if name_of(value) != needed[part]:
            message = f"{folder} was trained behind the {part} {needed[part]}, not {name_of(value)}"
            warnings.warn(message, stacklevel=3)
