"""Keep the module paths of earlier releases working, as other names for today's modules."""

import sys
from collections.abc import Callable
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import CodeType, ModuleType
from typing import Any

# Each old path within kmr, and today's. A package takes along every module that has no row.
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
                return ".".join([package, moved, *parts[length:]])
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

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, placeholder: ModuleType) -> None:
        # Python returns whatever it finds in sys.modules once this has run.
        sys.modules[placeholder.__name__] = import_module(self.current.name)

    def get_code(self, name: str) -> CodeType:
        """Return the module's code, for `python -m`."""
        loader: Any = self.current.loader
        return loader.get_code(self.current.name)


def install() -> None:
    """Put the hook first, or Python would load a second copy of a moved package's modules."""
    if OldPaths not in sys.meta_path:
        sys.meta_path.insert(0, OldPaths)
