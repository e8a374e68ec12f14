"""Keep the module paths of earlier releases working, as other names for today's modules."""

import sys
from collections.abc import Callable
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import CodeType, ModuleType
from typing import Any

# Each old path within kmr, and where it went, which may have moved again since.
# A package takes along every module that has no row.
MOVED = {
    "archives": "_support.archives",
    "compiling": "_support.compiling",
    "drawable": "_support.drawable",
    "extras": "_support.extras",
    "files": "_support.files",
    "lazy": "_support.lazy",
    "moses_home": "_support.moses_home",
    "packed": "_support.packed",
    "processes": "_support.processes",
    "progress": "_support.progress",
    "resources": "_support.resources",
    "threads": "_support.threads",
    "corpus": "testbed.corpus",
    "corpus.compressed": "_support.compressed",
    "corpus.encoding": "_support.encoding",
    "corpus.kinds": "_support.kinds",
    "corpus.limits": "_support.limits",
    "corpus.text": "_support.text",
    "corpus.morphemes": "analysis.morphemes",
    "align.aligner": "testbed.aligners.aligner",
    "align.giza": "testbed.aligners.giza",
    "align.supplied": "testbed.aligners.supplied",
    "align.thot_worker": "testbed.aligners.thot_worker",
    "rules.gain": "testbed.reorderers.gain",
    "reorder.precedence": "testbed.reorderers.precedence",
    "reorder.rule_files": "testbed.reorderers.rule_files",
    "reorder.tree": "testbed.reorderers.tree",
    "display.answers": "display.checks._answers",
    "smt": "testbed.translators.smt",
    "neural": "testbed.translators.neural",
    "evaluate": "testbed.scoring.evaluate",
    "experiment": "testbed.experiment",
    "english_korean": "testbed.english_korean",
    "related": "testbed.related",
    "reports": "testbed.reports",
    "workbench": "testbed.workbench",
    "testbed.experiment.cache": "testbed.caching.cache",
    "testbed.experiment.fingerprints": "testbed.caching.fingerprints",
    "testbed.experiment.model": "testbed.models.model",
    "testbed.experiment.front_end": "testbed.models.front_end",
    "testbed.experiment.analysers": "testbed.models.analysers",
    "testbed.experiment.casing": "testbed.models.casing",
    "testbed.experiment.transcription": "testbed.models.transcription",
    "testbed.experiment.directions": "testbed.models.directions",
    "analysis.segmentation": "testbed.models.segmentation",
    "analysis.glosses": "testbed.words.glosses",
    "analysis.romanize": "testbed.words.romanize",
    "analysis.numbers": "testbed.words.numbers",
    "testbed.experiment.settings": "testbed.studies.settings",
    "testbed.experiment.study": "testbed.studies.study",
    "testbed.experiment.parts": "testbed.studies.parts",
    "testbed.experiment.lists": "testbed.studies.lists",
    "testbed.experiment.folds": "testbed.studies.folds",
    "testbed.experiment.phrasebook": "testbed.studies.phrasebook",
    "testbed.experiment.executors": "testbed.workers.executors",
    "testbed.experiment.run": "testbed.runs.run",
    "testbed.experiment.comparison": "testbed.runs.comparison",
    "testbed.experiment.run_folder": "testbed.runs.run_folder",
    "testbed.experiment.output_folder": "testbed.runs.output_folder",
    "testbed.experiment.slips": "testbed.scoring.slips",
    "testbed.experiment.json_files": "_support.json_files",
    "testbed.experiment.word_order": "testbed.runs.comparison",
    "testbed.experiment.job": "testbed.runs._released",
    "testbed.experiment.grid": "testbed.runs._released",
}


def current_path(path: str) -> str:
    """Return today's dotted path for a module, or for a name in one.

    >>> current_path("kmr.smt.decoder"), current_path("kmr.rules.rule.Rule")
    ('kmr.testbed.translators.smt.decoder', 'kmr.rules.rule.Rule')
    """
    package, *parts = path.split(".")
    if package == "kmr":
        for length in range(len(parts), 0, -1):
            if moved := MOVED.get(".".join(parts[:length])):
                return current_path(".".join([package, moved, *parts[length:]]))
    return path


def moved_modules(old_package: str) -> Callable[[str], ModuleType]:
    """Return a `__getattr__` that finds the modules which have left this package."""

    def find(name: str) -> ModuleType:
        old = f"{old_package}.{name}"
        if old.removeprefix("kmr.") not in MOVED:
            raise AttributeError(f"module {old_package!r} has no attribute {name!r}")
        return import_module(current_path(old))

    return find


class OldPaths:
    """An import hook. Importing an old path gives the very module that stands at the new one."""

    def __init__(self, current: ModuleSpec) -> None:
        self.current = current

    @classmethod
    def find_spec(cls, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        if current_path(name) == name:
            return None
        from importlib.util import find_spec

        current = find_spec(current_path(name))
        if current is None:
            return None
        loader: Any = cls(current)
        spec = ModuleSpec(name, loader, origin=current.origin)
        spec.submodule_search_locations = current.submodule_search_locations
        return spec

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        """Give the finished module at once, so that another thread never meets a placeholder."""
        module = import_module(self.current.name)
        self.own_spec = module.__spec__
        return module

    def exec_module(self, module: ModuleType) -> None:
        module.__spec__ = self.own_spec  # Python has just put the old path's in its place

    def get_code(self, name: str) -> CodeType:
        """Return the module's code, for `python -m`."""
        loader: Any = self.current.loader
        return loader.get_code(self.current.name)


def install() -> None:
    """Put the hook first, or Python would load a second copy of a moved package's modules."""
    if OldPaths not in sys.meta_path:
        sys.meta_path.insert(0, OldPaths)
