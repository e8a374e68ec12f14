"""Write the folder of `kmr run -o DIR`: models, translations, scores, and a record of the run."""

import hashlib
import json
import platform
import re
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import fields
from importlib.metadata import version
from itertools import product
from pathlib import Path

import pandas as pd

from kmr.analysis._language import JAPANESE, KOREAN
from kmr.errors import KmrError
from kmr.testbed.caching.cache import library_versions
from kmr.testbed.corpus.export import csv_text
from kmr.testbed.experiment._jobs import output_name
from kmr.testbed.experiment.training import System
from kmr.testbed.models._record import CHECKSUMS, DESCRIPTION, RUN_RECORD
from kmr.testbed.models.directions import direction
from kmr.testbed.models.front_end import REORDERERS, name_of
from kmr.testbed.models.model import _optional_files
from kmr.testbed.runs.output_folder import OutputFolder
from kmr.testbed.studies.settings import Settings
from kmr.testbed.studies.study import Study

FORMAT = 1
RESULTS, RECORD = "results.csv", RUN_RECORD
_FOLD_TEXTS = {"korean": "folds.ko", "english": "folds.en"}
_HELD_OUT = "held-out"  # the folder of sentences that `kmr diff` shows beside the translations
_MODEL_FILES = [  # those that a system may write, besides the optional ones
    *(DESCRIPTION, "casing.json", "domains.json", "transfer.grammar", "moses.ini"),
    *("translator.json", "phrase-table.npz", "backoff-table.npz", "language-model.npz"),
    *(file for _, file in REORDERERS.values()),
]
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
        _check_names(systems, studies)
        _check_not_the_corpus(Path(path), studies.values())
        self.folder = OutputFolder(path)
        self.checksums: dict[str, str] = {}
        self.studies, self.systems, self.folds = studies, systems, folds
        self.settings = next(iter(studies.values())).settings
        homes = [home + name for home in studies for name in systems]
        texts = [home + name for home in studies for name in (_HELD_OUT, *_FOLD_TEXTS.values())]
        # In the order of removal: scores and a model.json must not outlive what they describe.
        self._stale = [RESULTS, RECORD, *(f"{h}/{DESCRIPTION}" for h in homes), *homes, *texts]
        self.folder.check(self._names(), self._stale)

    def write_model(self, home: str, files: Mapping[str, bytes]) -> None:
        self._write({f"{home}/{name}": content for name, content in files.items()})

    def write_results(self, results: pd.DataFrame, translations: pd.DataFrame) -> None:
        table = csv_text(results.round(4)).encode()
        self._write(self._texts(translations))
        self.checksums[RESULTS] = hashlib.sha256(table).hexdigest()
        self._write({RECORD: self._record().encode(), RESULTS: table})

    def _write(self, files: Mapping[str, bytes]) -> None:
        self.checksums |= self.folder.write(files, self._stale)
        self._stale = []

    def _names(self) -> Iterator[str]:
        """Yield the name of every file that the run may write."""
        part, way = "folds" if self.folds else self.settings.score_on, self.settings.direction
        limits = [None] if self.settings.choose_limit else self.settings.distortions
        yield from (RESULTS, RECORD)
        for home, system in product(self.studies, self.systems):
            yield from (home + name for name in self._text_names(part, system).values())
            files = [output_name(part, limit, way) for limit in limits]
            if not self.folds:
                files += [*_MODEL_FILES, *_optional_files(self.folder.path / home / system)]
            yield from (f"{home}{system}/{name}" for name in files)

    def _text_names(self, part: str, system: str) -> dict[str, str]:
        within = f"{_HELD_OUT}/{part}"
        pairs = _FOLD_TEXTS if self.folds else {"korean": f"{within}.ko", "english": f"{within}.en"}
        return pairs | {"reordered": f"{within}.{system}.order"}

    def _warn_of_leftovers(self) -> None:
        """Name the systems of earlier runs, which may be of another corpus."""
        earlier = [Path(name) for name in self.folder._ledger.keys() - self.checksums.keys()]
        marks = [path for path in earlier if path.name == DESCRIPTION or path.match("*/folds.*")]
        if left := {path.parent.as_posix() for path in marks if (self.folder.path / path).exists()}:
            warnings.warn(
                f"{self.folder.path} still holds {', '.join(sorted(left))} from an earlier run, "
                f"which {RESULTS} does not describe",
                stacklevel=5,
            )

    def _texts(self, translations: pd.DataFrame) -> dict[str, bytes]:
        """Return the files of held-out pairs and their new orders, and the folds' translations."""
        homes = {(s.corpus.name, s.settings.seed): home for home, s in self.studies.items()}
        way, chosen = self.settings.direction, self.settings.choose_limit
        translations = translations.rename(columns={"reference": direction(way).target})
        each_output = ["corpus", "seed", "system"] + ([] if chosen else ["distortion"])
        files = {}
        for _, rows in translations.groupby(each_output):
            first = rows.iloc[0]
            names = self._text_names(first.part, first.system)
            if self.folds:
                output = output_name("folds", None if chosen else first.distortion, way)
                names["translation"] = f"{first.system}/{output}"
            for column, name in names.items():
                text = "".join(f"{line}\n" for line in rows[column])
                files[homes[first.corpus, first.seed] + name] = text.encode()
        return files

    def _record(self) -> str:
        """Describe the run well enough to repeat it, and to tell whether it was repeated."""
        corpora = {study.corpus.name: study for study in self.studies.values()}
        neural = any(system.needs_torch(self.settings) for system in self.systems.values())
        languages = {name: study.corpus.language for name, study in corpora.items()}
        record = {
            "format": FORMAT,
            "versions": {"kmr": version("kmr"), "python": platform.python_version()}
            | library_versions()
            | library_versions(("torch",) if neural else ())
            | library_versions(("janome",) if JAPANESE in languages.values() else ()),
            "systems": list(self.systems),
            "aligners": {name: s.aligner for name, s in self.systems.items() if s.aligner},
            "seeds": list(dict.fromkeys(study.settings.seed for study in self.studies.values())),
            "folds": self.folds,
            "settings": _described(self.settings),
            "corpora": [
                study.corpus.report.summary()
                | {"name": name, "checksums": study.checksums}
                | ({} if languages[name] == KOREAN else {"language": languages[name].code})
                for name, study in corpora.items()
            ],
            CHECKSUMS: dict(sorted(self.checksums.items())),
        }
        return json.dumps(record, ensure_ascii=False, indent=1, default=name_of) + "\n"


@contextmanager
def _run_folder(
    path: str | Path | None,
    studies: Mapping[str, Study],
    systems: Mapping[str, System],
    folds: int | None,
) -> Iterator[RunFolder | None]:
    """Hold the folder for one run. The last results stay in it until the block has finished."""
    if path is None:
        yield None
        return
    run = RunFolder(path, studies, systems, folds)
    with run.folder._as_one_change():
        yield run
    run._warn_of_leftovers()


def _described(settings: Settings) -> dict[str, object]:
    values = {field.name: getattr(settings, field.name) for field in fields(settings)}
    rules = settings.rule_list
    return values | {"rules": None if rules is None else list(map(str, rules))}


def _check_not_the_corpus(path: Path, studies: Iterable[Study]) -> None:
    folder = path.resolve()
    for report in (study.corpus.report for study in studies):
        inside = any(folder in Path(source.file).resolve().parents for source in report.sources)
        if inside and report.name in (folder.name, path.name):
            cause = "is the corpus, and results in it would be read as pairs"
            raise KmrError(f"{cause}; choose another -o, such as {path / 'run'}", path)


def _check_names(systems: Iterable[str], homes: Iterable[str]) -> None:
    taken = {RESULTS, RECORD, _HELD_OUT, *_FOLD_TEXTS.values()}
    for name in {part for home in homes for part in home.lower().split("/")} & taken:
        raise KmrError(f"a corpus's name is its folder's, and {name!r} cannot be; rename it")
    taken |= {Path(home).name for home in homes if Path(home).match("seed-*")}
    for name in systems:
        if not _FOLDER_NAME.fullmatch(name) or name.lower() in taken:
            raise KmrError(f"a system's name is its folder's, and {name!r} cannot be; rename it")
        taken.add(name.lower())  # some disks ignore case
