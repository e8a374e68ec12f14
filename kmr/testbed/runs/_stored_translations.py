"""Read a run folder back into the table that `translations` gives."""

from pathlib import Path
from typing import Any

import pandas as pd

from kmr._support.json_files import read_json
from kmr._support.text import read_lines
from kmr.errors import KmrError
from kmr.testbed.caching.fingerprints import digest
from kmr.testbed.corpus import Corpus, load_corpus
from kmr.testbed.corpus.export import _as_text
from kmr.testbed.experiment._jobs import output_name
from kmr.testbed.models._record import CHECKSUMS, check_file
from kmr.testbed.models.directions import KO_EN, direction
from kmr.testbed.runs.run_folder import _HELD_OUT, FORMAT, RECORD, RESULTS


class StoredRun:
    """A finished run, whose every file is checked against run.json before it is read.

    `results` says which systems it scored, at which limits, and whether it tuned them.
    """

    def __init__(self, folder: Path) -> None:
        if not (folder / RECORD).is_file() or not (folder / RESULTS).is_file():
            cause = f"is not the folder of a finished run, with {RECORD} and {RESULTS}"
            raise KmrError(cause, folder)
        self.folder, record = folder, read_json(folder / RECORD)
        try:
            if record["format"] > FORMAT:
                raise KmrError("was written by a newer release of kmr", folder)
            self._checksums, self._first_seed = dict(record[CHECKSUMS]), record["seeds"][0]
            self._corpora = {each["name"]: each["checksums"] for each in record["corpora"]}
            settings = dict(record["settings"])
            self._way = settings.get("direction", KO_EN)
            if RESULTS in self._checksums:  # earlier releases kept none for it
                check_file(folder / RESULTS, self._checksums[RESULTS], "run")
            # The table has an apostrophe before a name that a spreadsheet would evaluate.
            names = {_as_text(name): name for name in self._corpora}
            converters = {"system": str, "corpus": lambda cell: names.get(cell, cell)}
            table = pd.read_csv(folder / RESULTS, converters=converters)
            table = table[["corpus", "seed", "part", "system", "distortion", "bleu_signature"]]
            self.results = table.assign(
                tuned=settings["tune"], limit_chosen=settings.get("choose_limit", False)
            )
        except (LookupError, TypeError, ValueError) as error:
            raise KmrError(f"its {RECORD} or {RESULTS} is damaged ({error})", folder) from error

    def translations(self, result: pd.Series, corpus: Any = None) -> pd.DataFrame:
        """Read the sentences behind one row of `results`. `corpus` is the one that it ran on."""
        part, several = result.part, len(self._corpora) > 1
        home = f"{result.corpus}/" if several else ""
        home += "" if result.seed == self._first_seed else f"seed-{result.seed}/"
        held_out = f"{home}{_HELD_OUT}/{part}"
        pairs = home + part if part == "folds" else held_out
        holds_pairs = part == "folds" or self._holds(f"{pairs}.ko")
        only_chooses = several and isinstance(corpus, str) and corpus == result.corpus
        loaded = None
        if not holds_pairs or not (corpus is None or only_chooses):
            loaded = self._same_corpus(result, corpus)
        if loaded is None or part == "folds":
            texts = {"korean": self._lines(f"{pairs}.ko"), "english": self._lines(f"{pairs}.en")}
        else:
            texts = self._texts_of(loaded, part)
        texts["reference"] = texts.pop(direction(self._way).target)
        output = output_name(part, None if result.limit_chosen else result.distortion, self._way)
        texts["translation"] = self._lines(f"{home}{result.system}/{output}")
        if self._holds(order := f"{held_out}.{result.system}.order"):
            texts["reordered"] = self._lines(order)
        if len(set(map(len, texts.values()))) > 1:
            sizes = ", ".join(f"{name} {len(lines):,}" for name, lines in texts.items())
            cause = f"the files of {result.system} differ in their lines: {sizes}"
            raise KmrError(cause, self.folder / home)
        return pd.DataFrame(texts).assign(**result, line=lambda rows: rows.index + 1)

    def _holds(self, name: str) -> bool:
        """A run may be passed on without the whole of held-out/, which is the corpus's text."""
        return name in self._checksums and (self.folder / name).parent.is_dir()

    def _lines(self, name: str) -> list[Any]:
        check_file(self.folder / name, self._checksums.get(name), "run")
        return read_lines(self.folder / name, encoding="utf-8")

    def _same_corpus(self, result: pd.Series, corpus: Any) -> Corpus:
        if corpus is None and result.corpus != "phrasebook":
            cause = f"does not hold its sentences; give {result.corpus} as --corpus"
            raise KmrError(cause, self.folder)
        loaded = corpus if isinstance(corpus, Corpus) else load_corpus(corpus or "phrasebook")
        used = self._corpora.get(result.corpus, {})
        for part in ("train", "tune", "test") if result.part == "folds" else [result.part]:
            if digest(getattr(loaded, part)) != used.get(part):
                why = f"was not scored on the {part} pairs of {loaded.name}, as they are read today"
                raise KmrError(f"{why}; give another --corpus, or repeat the run", self.folder)
        return loaded

    def _texts_of(self, corpus: Corpus, part: str) -> dict[str, list[Any]]:
        pairs = getattr(corpus, part)
        texts = {"korean": [p.korean for p in pairs], "english": [p.english for p in pairs]}
        if self._way == KO_EN:  # further references are English
            texts |= {f"reference_{n}": s for n, s in enumerate(corpus.more_references(pairs), 2)}
        return texts
