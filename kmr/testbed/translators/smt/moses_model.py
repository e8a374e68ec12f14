"""A translator as Moses keeps it: `moses.ini`, and the files that it names."""

import os
import re
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from dataclasses import asdict, replace
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from kmr._support.files import write_lines
from kmr._support.resources import _read_toml
from kmr._support.text import read_lines
from kmr.errors import KmrError, _placed
from kmr.testbed.translators.smt.arpa import read_arpa, write_arpa
from kmr.testbed.translators.smt.moses_tables import read_tables, write_tables
from kmr.testbed.translators.smt.phrase_table import ORIENTATIONS, PHRASE_SCORES, SCORES
from kmr.testbed.translators.smt.translator import Translator
from kmr.testbed.translators.smt.weights import FEATURES, Weights

TABLE, REORDERING, MODEL = "PhraseDictionaryMemory", "LexicalReordering", "KENLM"
REORDERING_TYPE = "wbe-msd-bidirectional-fe"
WEIGHTS = {
    "UnknownWordPenalty": ("unknown_word",),
    "WordPenalty": ("word_penalty",),
    "PhrasePenalty": ("phrase_penalty",),
    TABLE: FEATURES[:PHRASE_SCORES],
    REORDERING: FEATURES[PHRASE_SCORES:SCORES],
    "Distortion": ("distortion",),
    MODEL: ("language_model",),
}
"""The Moses features that the built-in decoder has, and our names for their weights."""

_ANY = ".*"
_ACCEPTED = _read_toml(Path(__file__).with_suffix(".toml"))
_ARGUMENTS, _ARGUMENTS_OF_ALL = _ACCEPTED["arguments"], _ACCEPTED["arguments_of_every_feature"]
_SETTINGS, _IGNORED = _ACCEPTED["sections"], re.compile("|".join(_ACCEPTED["ignored_sections"]))


class _Feature(NamedTuple):
    arguments: dict[str, str]
    line: int

    @property
    def orientation(self) -> str:
        return "monotonicity" if "monotonicity" in self.arguments.get("type", "") else "msd"


def write_moses(translator: Translator, folder: str | PathLike[str]) -> Path:
    """Write a model that Moses loads when run from `folder`, and return the path of its moses.ini.

    Tokens are escaped, so Moses's input must go through `escape` and its output `unescape`.
    """
    folder = Path(folder)
    phrases, model = "phrase-table.gz", "lm.arpa.gz"
    reordering = f"reordering-table.{REORDERING_TYPE}.gz"
    write_tables(translator.tables, folder / phrases, folder / reordering)
    write_arpa(translator.language_model, folder / model)
    factors = "input-factor=0 output-factor=0"
    names = {kind: f"{kind}0" for kind in WEIGHTS} | {TABLE: "TranslationModel0", MODEL: "LM0"}
    arguments = {
        TABLE: f" num-features=4 table-limit={translator.table_limit} {factors} path={phrases}",
        REORDERING: f" num-features=6 type={REORDERING_TYPE}-allff {factors} path={reordering}",
        MODEL: f" factor=0 order={translator.language_model.order} path={model}",
    }
    weights = asdict(translator.weights)
    lines = ["[input-factors]", "0", "", "[mapping]", "0 T 0", ""]
    lines += ["[distortion-limit]", str(translator.distortion), "", "[feature]"]
    lines += [f"{kind} name={names[kind]}{arguments.get(kind, '')}" for kind in WEIGHTS]
    lines += ["", "[weight]"]
    for kind, ours in WEIGHTS.items():
        lines.append(f"{names[kind]}= {' '.join(str(weights[name]) for name in ours)}")
    write_lines(folder / "moses.ini", lines)
    return folder / "moses.ini"


def read_moses(ini_path: str | PathLike[str]) -> Translator:
    """Load a Moses model. Paths are relative to the ini file, and tokens come out unescaped.

    A feature or a setting that the built-in decoder lacks is refused by name.
    """
    ini = Path(ini_path)
    features: dict[str, _Feature] = {}
    weight_lines: dict[str, tuple[list[str], int]] = {}
    distortion = None
    for section, text, number in _entries(ini):
        with _placed(ini, number):
            if section == "feature":
                kind, arguments = _parse_feature(text)
                if kind in features:
                    raise KmrError(f"the built-in decoder takes only one {kind}")
                if any(arguments["name"] == other.arguments["name"] for other in features.values()):
                    raise KmrError(f"two features are named {arguments['name']}")
                features[kind] = _Feature(arguments, number)
            elif section == "weight":
                name, _, values = text.partition("=")
                if name.strip() in weight_lines:
                    raise KmrError(f"{name.strip()} has two lines under [weight]")
                weight_lines[name.strip()] = values.split(), number
            elif not re.fullmatch(_SETTINGS.get(section, _ANY), text):
                raise KmrError(f"the built-in decoder does not support [{section}] {text}")
            elif section == "distortion-limit":
                if distortion not in (None, int(text)):
                    raise KmrError(f"two distortion limits, {distortion} and {text}")
                distortion = int(text)
    for kind in TABLE, MODEL:
        if kind not in features:
            raise KmrError(f"there is no {kind} under [feature]", ini)
    weights = _parse_weights(features, weight_lines, ini)
    paths = {kind: _locate(features[kind], ini) for kind in _ARGUMENTS if kind in features}
    orientation = features[REORDERING].orientation if REORDERING in features else "msd"
    with ThreadPoolExecutor(1) as thread:  # with our context, in case it has a notice to give
        language_model = thread.submit(copy_context().run, read_arpa, paths[MODEL])
        table = read_tables(paths[TABLE], paths.get(REORDERING), orientation)
    return Translator(
        table,
        language_model.result(),
        weights,
        distortion=-1 if distortion is None else distortion,  # Moses's default is no limit
        table_limit=int(features[TABLE].arguments.get("table-limit", Translator.table_limit)),
    )


def _entries(ini: Path) -> Iterator[tuple[str, str, int]]:
    """Each line that is not blank or a comment, with its section and its number."""
    section = ""
    for number, line in enumerate(read_lines(ini), 1):
        text = line.partition("#")[0].strip()
        if text.startswith("[") and text.endswith("]"):
            section = text[1:-1].strip()
            if section not in ("feature", "weight", *_SETTINGS) and not _IGNORED.fullmatch(section):
                raise KmrError(f"the built-in decoder does not support [{section}]", ini, number)
        elif text and not section:
            raise KmrError("expected a section of a moses.ini, such as [feature]", ini, number)
        elif text:
            yield section, text, number


def _parse_feature(text: str) -> tuple[str, dict[str, str]]:
    kind, *settings = text.split()
    if kind not in WEIGHTS:
        raise KmrError(f"the built-in decoder lacks {kind}; it has {', '.join(WEIGHTS)}")
    allowed = _ARGUMENTS_OF_ALL | _ARGUMENTS.get(kind, {})
    arguments = {"name": f"{kind}0"}
    for setting in settings:
        key, _, value = setting.partition("=")
        if key not in allowed or not re.fullmatch(allowed[key], value):
            raise KmrError(f"the built-in decoder does not support {setting} in {kind}")
        arguments[key] = value
    return kind, arguments


def _parse_weights(
    features: dict[str, _Feature], lines: dict[str, tuple[list[str], int]], ini: Path
) -> Weights:
    """A feature that is not listed counts for nothing, except the cost of unknown words."""
    weights = Weights(**dict.fromkeys(set(FEATURES) - {"unknown_word", "prior"}, 0.0))
    names = [feature.arguments["name"] for feature in features.values()]
    for name, (_, line) in lines.items():
        if name.partition("_")[0] in names and name not in names:
            raise KmrError(f"the built-in decoder has no sparse weights, such as {name}", ini, line)
        if name not in names:
            cause = f"the weight {name} is for no feature; there are {', '.join(names)}"
            raise KmrError(cause, ini, line)
    for name, (kind, feature) in zip(names, features.items(), strict=True):
        columns = ORIENTATIONS[feature.orientation][: len(WEIGHTS[kind])]
        size = len(set(columns))
        if (stated := feature.arguments.get("num-features", str(size))) != str(size):
            cause = f"the built-in decoder does not support num-features={stated} in {kind}"
            raise KmrError(cause, ini, feature.line)
        if kind == "UnknownWordPenalty" and name not in lines:
            continue
        texts, line = lines.get(name, ([], feature.line))
        try:
            given = dict(zip(range(size), map(float, texts), strict=True))
        except ValueError:
            raise KmrError(f"{name} needs {size} number(s) under [weight]", ini, line) from None
        with _placed(ini, line):
            ours = zip(WEIGHTS[kind], columns, strict=True)
            weights = replace(weights, **{weight: given[column] for weight, column in ours})
    return weights


def _locate(feature: _Feature, ini: Path) -> Path:
    """The feature's file. Moses lets the name leave out `.gz`."""
    if not feature.arguments.get("path"):
        raise KmrError(f"{feature.arguments['name']} has no path", ini, feature.line)
    path = ini.parent / feature.arguments["path"]
    for candidate in path, Path(f"{path}.gz"):
        if os.path.exists(candidate):
            return candidate
    raise KmrError(f"no such file: {path}", ini, feature.line)
