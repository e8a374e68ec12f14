"""The five parts of a translator: the student's, from their notebooks, or the solutions'."""

import ast
import inspect
import re
import sys
from collections.abc import Callable, Iterable
from contextlib import redirect_stdout
from dataclasses import dataclass
from functools import cache
from io import StringIO
from operator import attrgetter
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from kmr import DATA, KmrError, display

from .saved_code import (
    Statement,
    needed_for,
    read_by_functions,
    read_statements,
    run,
    statements_of,
)

FOLDER = Path(__file__).parents[1]
SOLUTIONS = DATA.parent / "notebooks" / "solutions"  # the package's copy, as for the checks


class Lesson(NamedTuple):
    notebook: str
    checks: str
    exercises: tuple[str, str]


LESSONS = {
    "align": Lesson("build-1-aligner", "build_aligner", ("model1", "best_links")),
    "phrase_table": Lesson("build-2-phrases", "build_phrases", ("extract", "estimate")),
    "language_model": Lesson(
        "build-3-language-model", "build_language_model", ("count_ngrams", "probability")
    ),
    "decode": Lesson("build-4-decoder", "build_decoder", ("extend", "search")),
    "learn_reordering": Lesson(
        "build-5-reorderer", "build_reorderer", ("learn_rules", "apply_rules")
    ),
}


@dataclass(frozen=True)
class Parts:
    """The five functions, and a table of where each came from."""

    align: Callable[..., Any]
    phrase_table: Callable[..., Any]
    language_model: Callable[..., Any]
    decode: Callable[..., Any]
    learn_reordering: Callable[..., Any]
    origins: object = None


def solution(part: str, further: bool = False) -> dict[str, Any]:
    """Run a notebook's solutions and its part as given; `further` adds the improved part."""
    file = SOLUTIONS / f"{LESSONS[part].notebook}.md"
    blocks = re.findall(r"^```py(?:thon)?\n(.*?)^```", file.read_text("utf-8"), re.S | re.M)
    left_out = ("# Also right", "# Near miss", *([] if further else ["# Going further"]))
    source = "\n".join(block for block in blocks if not block.startswith(left_out))
    return run(statements_of(source, file.name), kit=sys.modules[str(__package__)])


@cache
def our_parts() -> Parts:
    """Return the five parts as the solutions have them, with no improvement."""
    return Parts(**{part: solution(part)[part] for part in LESSONS})


def my_parts(borrow: Iterable[str] = (), folder: Path = FOLDER) -> Parts:
    """Read the five parts from the saved notebooks. Those named in `borrow` are the solutions'."""
    borrowed = {borrow} if isinstance(borrow, str) else set(borrow)
    if unknown := borrowed - LESSONS.keys():
        raise KmrError(f"there is no part {unknown.pop()!r}; there are {', '.join(LESSONS)}")
    functions, rows = {}, []
    for part, lesson in LESSONS.items():
        try:
            names = solution(part) if part in borrowed else _load(part, folder)
        except KmrError as error:
            advice = f'Mend it and save it, or go on with borrow=["{part}"]'
            raise KmrError(f"{error}. {advice}") from error.__cause__
        failed = [name for name in lesson.exercises if not _passes(lesson, name, names.get(name))]
        state = f"not yet: {', '.join(failed)}" if failed else "both pass"
        functions[part] = names[part]
        rows.append(
            (part, "the solutions" if part in borrowed else f"{lesson.notebook}.ipynb", state)
        )
    frame = pd.DataFrame(rows, columns=["part", "read from", "checks"])
    source = display.Source.live("the notebooks as they were last saved")
    return Parts(**functions, origins=display.table(frame, source, "Your five parts"))


def saved(function: Callable[..., Any], folder: Path = FOLDER) -> None:
    """Say whether the saved notebook holds a part, and all that it uses, as they are now."""
    part = function.__name__
    if part not in LESSONS:
        raise KmrError(f"{part} is not one of the five parts: {', '.join(LESSONS)}")
    file = f"{LESSONS[part].notebook}.ipynb"
    statements = _statements(part, folder)
    on_disk = {node.name: node for node, _ in statements if isinstance(node, ast.FunctionDef)}
    live = inspect.unwrap(function).__globals__
    stale = [name for name, node in on_disk.items() if not _is_same(live.get(name), node)]
    if part not in on_disk:
        stale.append(part)
    if not stale:
        with redirect_stdout(StringIO()):
            values = _load(part, folder)
        used = sorted((read_by_functions(statements) & live.keys()) - on_disk.keys())
        stale = [n for n in used if n not in values or not _is_equal(live[n], values[n])]
    if stale:
        print(f"Not saved: {file} has another version of {', '.join(stale)}.")
        print("Run the cells that you edited, save the notebook under that name, and try again.")
    else:
        print(f"Saved. The last notebook will read {', '.join(on_disk)} from {file}.")


def _statements(part: str, folder: Path) -> list[Statement]:
    lesson = LESSONS[part]
    statements = read_statements(folder / f"{lesson.notebook}.ipynb")
    return needed_for([part, *lesson.exercises], statements)


def _load(part: str, folder: Path) -> dict[str, Any]:
    file, statements = f"{LESSONS[part].notebook}.ipynb", _statements(part, folder)
    try:
        names = run(statements)
    except Exception as error:
        raise KmrError(f"running its code led to {error!r}", file) from error
    if not callable(names.get(part)):
        raise KmrError(f"no cell defines the function {part}", file)
    return names


def _passes(lesson: Lesson, name: str, function: object) -> bool:
    with redirect_stdout(StringIO()) as said:
        display.check(f"{lesson.checks}.{name}", function)
    return said.getvalue().endswith("Correct!\n")


def _is_same(function: Any, node: ast.FunctionDef) -> bool:
    try:
        return ast.dump(ast.parse(inspect.getsource(function)).body[0]) == ast.dump(node)
    except (OSError, TypeError, SyntaxError):
        return False


def _is_equal(live: Any, saved: Any) -> bool:
    """Compare a constant's two values. What cannot be compared is taken to be the same."""
    if inspect.isfunction(live) and inspect.isfunction(saved):
        fields = attrgetter("co_code", "co_consts", "co_names")
        return fields(live.__code__) == fields(saved.__code__)
    if isinstance(saved, dict) and not saved and isinstance(live, dict):
        return True  # a cache, which has filled since
    if type(saved).__eq__ is object.__eq__:
        return type(live).__name__ == type(saved).__name__
    try:
        return bool(live == saved)
    except ValueError:  # arrays are compared item by item
        return repr(live) == repr(saved)
