"""Read a run folder back into the table that `translations` gives."""

from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from kmr._support.json_files import read_json
from kmr._support.text import read_lines
from kmr.errors import KmrError
from kmr.testbed.caching.fingerprints import digest
from kmr.testbed.corpus import Corpus, load_corpus
from kmr.testbed.experiment._jobs import output_name
from kmr.testbed.models.directions import KO_EN, direction
from kmr.testbed.runs.run_folder import _HELD_OUT, FORMAT, RECORD, RESULTS

_lines = partial(read_lines, encoding="utf-8")


def stored_results(folder: Path) -> pd.DataFrame:
    """Read which systems a run scored, at which limits, and whether it tuned them."""
    if not (folder / RECORD).is_file() or not (folder / RESULTS).is_file():
        raise KmrError(f"is not the folder of a finished run, with {RECORD} and {RESULTS}", folder)
    record = read_json(folder / RECORD)
    try:
        if record["format"] > FORMAT:
            raise KmrError("was written by a newer release of kmr", folder)
        settings, names = record["settings"], {"system": str, "corpus": str}
        table = pd.read_csv(folder / RESULTS, converters=names)
        table = table[["corpus", "seed", "part", "system", "distortion", "bleu_signature"]]
        return table.assign(
            tuned=settings["tune"], limit_chosen=settings.get("choose_limit", False)
        )
    except (KeyError, TypeError, ValueError) as error:
        raise KmrError(f"its {RECORD} or {RESULTS} is damaged ({error})", folder) from error


def stored_translations(folder: Path, result: pd.Series, corpus: Any = None) -> pd.DataFrame:
    """Read the sentences behind one row of `stored_results`. `corpus` is the one that it ran on."""
    record = read_json(folder / RECORD)
    way, part = record["settings"].get("direction", KO_EN), result.part
    several = len(record["corpora"]) > 1  # then `corpus` may be only a name to choose by
    home = folder / result.corpus if several else folder
    home = home if result.seed == record["seeds"][0] else home / f"seed-{result.seed}"
    held_out = home / _HELD_OUT / part
    pairs = home / part if part == "folds" else held_out
    if part == "folds" or ((corpus is None or several) and pairs.with_suffix(".ko").exists()):
        sides = {"korean": ".ko", "english": ".en"}
        texts = {side: _lines(pairs.with_suffix(suffix)) for side, suffix in sides.items()}
    else:
        texts = _from_corpus(folder, record, result, corpus)
    texts["reference"] = texts.pop(direction(way).target)
    output = output_name(part, None if result.limit_chosen else result.distortion, way)
    texts["translation"] = _lines(home / result.system / output)
    if (order := held_out.with_name(f"{part}.{result.system}.order")).exists():
        texts["reordered"] = _lines(order)
    if len(set(map(len, texts.values()))) > 1:
        sizes = ", ".join(f"{name} {len(lines):,}" for name, lines in texts.items())
        raise KmrError(f"the files of {result.system} differ in their lines: {sizes}", home)
    return pd.DataFrame(texts).assign(**result, line=lambda rows: rows.index + 1)


def _from_corpus(folder: Path, record: Any, result: pd.Series, corpus: Any) -> dict[str, list[Any]]:
    [used] = [each for each in record["corpora"] if each["name"] == result.corpus]
    if corpus is None and result.corpus != "phrasebook":
        raise KmrError(f"does not hold its sentences; give {result.corpus} as --corpus", folder)
    loaded = corpus if isinstance(corpus, Corpus) else load_corpus(corpus or "phrasebook")
    pairs = getattr(loaded, result.part)
    if digest(pairs) != used["checksums"][result.part]:
        why = f"was not scored on the {result.part} pairs of {loaded.name}, as they are read today"
        raise KmrError(f"{why}; give another --corpus, or repeat the run", folder)
    texts = {"korean": [p.korean for p in pairs], "english": [p.english for p in pairs]}
    if record["settings"].get("direction", KO_EN) == KO_EN:  # further references are English
        texts |= {f"reference_{n}": s for n, s in enumerate(loaded.more_references(pairs), 2)}
    return texts
