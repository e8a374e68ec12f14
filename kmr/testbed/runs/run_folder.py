"""Write the folder of `kmr run -o DIR`: models, translations, scores, and a record of the run."""

import json
import platform
import re
from collections.abc import Iterable, Mapping
from dataclasses import fields
from importlib.metadata import version
from pathlib import Path

import pandas as pd

from kmr.errors import KmrError
from kmr.testbed.caching.cache import library_versions
from kmr.testbed.corpus.export import csv_text
from kmr.testbed.experiment._jobs import output_name
from kmr.testbed.experiment.training import System
from kmr.testbed.models.directions import direction
from kmr.testbed.models.front_end import DESCRIPTION, name_of
from kmr.testbed.runs.output_folder import OutputFolder
from kmr.testbed.studies.settings import Settings
from kmr.testbed.studies.study import Study

FORMAT = 1
RESULTS, RECORD = "results.csv", "run.json"
_FOLD_TEXTS = {"korean": "folds.ko", "english": "folds.en"}
_HELD_OUT = "held-out"  # the folder of sentences that `kmr diff` shows beside the translations
# What every system allows, Windows included.
_FOLDER_NAME = re.compile(r"(?!(?i:con|prn|aux|nul|com\d|lpt\d)(\.|$))\w[\w +=,.()-]*(?<![ .])")


class RunFolder:
    """Refuses at once, before any long work, if it would overwrite what is not ours."""

    def __init__(
        self,
        path: str | Path,
        studies: Mapping[str, Study],
        systems: Mapping[str, System],
        folds: int | None,
    ) -> None:
        _check_names(systems)
        self.folder = OutputFolder(path)
        self.checksums: dict[str, str] = {}
        self.studies, self.systems, self.folds = studies, systems, folds
        self.settings = next(iter(studies.values())).settings
        part = "folds" if folds else self.settings.score_on
        way = self.settings.direction
        limits = [None] if self.settings.choose_limit else self.settings.distortions
        outputs = [output_name(part, limit, way) for limit in limits]
        homes = [home + name for home in studies for name in systems]
        names = [RESULTS, RECORD, *(f"{home}/{name}" for home in homes for name in outputs)]
        if folds:
            self.folder.check(names + [home + n for home in studies for n in _FOLD_TEXTS.values()])
        else:
            self.folder.check(names + [f"{home}/{DESCRIPTION}" for home in homes], homes)

    def write_model(self, home: str, files: Mapping[str, bytes]) -> None:
        self._write({f"{home}/{name}": content for name, content in files.items()}, home)

    def write_results(self, results: pd.DataFrame, translations: pd.DataFrame) -> None:
        self._write(self._texts(translations))
        table = csv_text(results.round(4))
        self.folder.write({RECORD: self._record().encode(), RESULTS: table.encode()})

    def _write(self, files: Mapping[str, bytes], *stale: str) -> None:
        # Scores of an earlier run must not outlive the translations that they describe.
        self.checksums |= self.folder.write(files, [RESULTS, RECORD, *stale])

    def _texts(self, translations: pd.DataFrame) -> dict[str, bytes]:
        """Return the files of held-out pairs and their new orders, and the folds' translations."""
        homes = {(s.corpus.name, s.settings.seed): home for home, s in self.studies.items()}
        way, chosen = self.settings.direction, self.settings.choose_limit
        translations = translations.rename(columns={"reference": direction(way).target})
        each_output = ["corpus", "seed", "system"] + ([] if chosen else ["distortion"])
        files = {}
        for _, rows in translations.groupby(each_output):
            first = rows.iloc[0]
            within = f"{_HELD_OUT}/{first.part}"
            names = {"korean": f"{within}.ko", "english": f"{within}.en"}
            if self.folds:
                output = output_name("folds", None if chosen else first.distortion, way)
                names = _FOLD_TEXTS | {"translation": f"{first.system}/{output}"}
            for column, name in (names | {"reordered": f"{within}.{first.system}.order"}).items():
                text = "".join(f"{line}\n" for line in rows[column])
                files[homes[first.corpus, first.seed] + name] = text.encode()
        return files

    def _record(self) -> str:
        """Describe the run well enough to repeat it, and to tell whether it was repeated."""
        corpora = {study.corpus.name: study for study in self.studies.values()}
        neural = any(system.needs_torch(self.settings) for system in self.systems.values())
        record = {
            "format": FORMAT,
            "versions": {"kmr": version("kmr"), "python": platform.python_version()}
            | library_versions()
            | library_versions(("torch",) if neural else ()),
            "systems": list(self.systems),
            "aligners": {name: s.aligner for name, s in self.systems.items() if s.aligner},
            "seeds": list(dict.fromkeys(study.settings.seed for study in self.studies.values())),
            "folds": self.folds,
            "settings": _described(self.settings),
            "corpora": [
                study.corpus.report.summary() | {"checksums": study.checksums}
                for study in corpora.values()
            ],
            "sha256": dict(sorted(self.checksums.items())),
        }
        return json.dumps(record, ensure_ascii=False, indent=1, default=name_of) + "\n"


def _described(settings: Settings) -> dict[str, object]:
    values = {field.name: getattr(settings, field.name) for field in fields(settings)}
    rules = settings.rule_list
    return values | {"rules": None if rules is None else list(map(str, rules))}


def _check_names(systems: Iterable[str]) -> None:
    taken = {RESULTS, RECORD, *_FOLD_TEXTS.values()}
    for name in systems:
        if not _FOLDER_NAME.fullmatch(name) or name.lower() in taken:
            raise KmrError(f"a system's name is its folder's, and {name!r} cannot be; rename it")
        taken.add(name.lower())  # some disks ignore case
