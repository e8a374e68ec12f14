"""Send a job to a worker with the user's code and settings as they are now.

Pickle sends a class or a function by its name. A worker would then import its module afresh, and
miss whatever was changed after our own import. So the user's code goes by value.
"""

import dis
import io
import os
import pickle
import sys
from collections.abc import Iterator, Mapping
from dataclasses import is_dataclass
from types import CodeType
from typing import Any

import cloudpickle

from kmr.testbed.caching.fingerprints import is_ours

Numbers = Mapping[str, Mapping[str, float]]  # by module, then by name
_LOOKS_UP_NAMES = {"globals", "import_module", "__import__"}


def pickled(value: object, system: object) -> bytes:
    """Pickle `value`, which holds `system`. Raise an error if a worker would see other code."""
    own = _own_modules(system)
    added = own - cloudpickle.list_registry_pickle_by_value()
    for name in added:
        cloudpickle.register_pickle_by_value(sys.modules[name])
    try:
        _Pickler(file := io.BytesIO(), own).dump(value)
        return file.getvalue()
    finally:
        for name in added:
            cloudpickle.unregister_pickle_by_value(sys.modules[name])


def our_numbers() -> Numbers:
    """Return the numbers in capitals in kmr's loaded modules, which a notebook may have changed."""
    return {
        module.__name__: {
            name: value
            for name, value in vars(module).items()
            if name.isupper() and name[0] != "_" and isinstance(value, int | float)
        }
        for path, module in list(sys.modules.items())
        if path.startswith("kmr.")
    }


def adopt_numbers(numbers: Numbers) -> bool:
    """Set `numbers` in the modules that are loaded here, and say whether any was different."""
    differing = [name for name, ours in our_numbers().items() if numbers.get(name, ours) != ours]
    for name in differing:
        vars(sys.modules[name]).update(numbers[name])
    return bool(differing)


def _own_modules(system: object) -> set[str]:
    """Name the user's modules: all outside the libraries, and those that define a system's part."""
    packages = {str(part.__module__).partition(".")[0] for part in _parts(system)}
    own = set()
    for name, module in list(sys.modules.items()):
        package, file = name.partition(".")[0], str(getattr(module, "__dict__", {}).get("__file__"))
        is_library = f"-packages{os.sep}" in file and package not in packages
        is_known = (
            is_library or package in ("kmr", "__main__") or package in sys.stdlib_module_names
        )
        if not is_known and file.endswith(".py") and module.__name__ == name:
            own.add(name)
    return own


def _parts(value: Any) -> Iterator[Any]:
    """Find the reorderers and functions in a system, inside our wrappers too."""
    if (callable(value) or hasattr(value, "reorder")) and hasattr(value, "__module__"):
        yield value
    if is_ours(value) and is_dataclass(value):
        for inner in getattr(value, "__dict__", {}).values():
            yield from _parts(inner)


class _Pickler(cloudpickle.Pickler):
    """Refuses what would still reach one of the `own` modules by its name."""

    def __init__(self, file: io.BytesIO, own: set[str]) -> None:
        super().__init__(file)
        self.own = own

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, CodeType):
            steps = dis.get_instructions(value)
            imports = [step.argval for step in steps if step.opname == "IMPORT_NAME"]
            own_steps = {"", *".".join(self.own).split(".")}  # so relative imports match too
            is_own = any(name.partition(".")[0] in own_steps for name in imports)
            if is_own or _LOOKS_UP_NAMES & set(value.co_names):
                raise pickle.PicklingError(f"{value.co_name} looks up your module as it runs")
        reduced = super().reducer_override(value)
        is_wrapper = reduced is NotImplemented and hasattr(value, "__wrapped__")  # as by `cache`
        if is_wrapper and getattr(value, "__module__", None) in {"__main__", *self.own}:
            raise pickle.PicklingError(f"{value!r:.60} can be sent only by its name")
        return reduced
