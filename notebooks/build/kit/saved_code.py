"""Read functions out of a saved notebook, with whatever they use, and run nothing else of it.

The notebook is the only home of a student's code. Nothing is copied, so nothing can go stale or
be overwritten.
"""

import ast
import dis
import json
import linecache
from collections.abc import Iterable, Iterator
from pathlib import Path
from types import CodeType
from typing import Any, NamedTuple

from IPython.core.inputtransformer2 import TransformerManager

from kmr import KmrError


class Statement(NamedTuple):
    """One top-level statement of a cell."""

    node: ast.stmt
    code: CodeType


def statements_of(source: str, name: str) -> list[Statement]:
    """Compile each statement of `source`, so that a traceback shows `name` and the line."""
    name = f"<{name}>"
    lines = source.splitlines(keepends=True)
    linecache.cache[name] = len(source), None, lines, name
    nodes = ast.parse(source, name).body
    return [Statement(node, compile(ast.Module([node], []), name, "exec")) for node in nodes]


def read_statements(path: Path) -> list[Statement]:
    """Return the statements of a notebook's code cells, from top to bottom."""
    try:
        cells = json.loads(path.read_bytes())["cells"]
        sources = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
    except OSError as error:
        raise KmrError(f"cannot be read: {error.strerror}", path.name) from None
    except (ValueError, KeyError, TypeError):
        raise KmrError("is not a Jupyter notebook", path.name) from None
    found = []
    for number, source in enumerate(sources, start=1):
        if source.lstrip().startswith("%%time"):
            source = source.lstrip().partition("\n")[2]
        python = TransformerManager().transform_cell(source)
        try:
            found += statements_of(python, f"{path.name}, code cell {number}")
        except SyntaxError as error:
            if "def " in source:  # any other broken cell is taken for scrap
                where = f"code cell {number}, line {error.lineno}"
                raise KmrError(f"{where} is not Python: {error.msg}", path.name) from None
    return found


def needed_for(names: Iterable[str], statements: list[Statement]) -> list[Statement]:
    """Keep the statements that make or change `names`, or anything that those use in turn."""
    imports = [each for each in statements if isinstance(each.node, ast.Import | ast.ImportFrom)]
    modules = {name for each in imports for name in _names(each.code, "STORE_NAME")}
    made = [
        {*_names(each.code, "STORE_NAME", "STORE_GLOBAL")} | ({*_changed(each.node)} - modules)
        for each in statements
    ]
    wanted = set(names)
    while True:
        kept = [
            each
            for each, its_names in zip(statements, made, strict=True)
            if its_names & wanted or _imports_all(each.node)
        ]
        used = {name for each in kept for name in _names(each.code, "LOAD_NAME", "LOAD_GLOBAL")}
        if used <= wanted:
            return kept
        wanted |= used


def read_by_functions(statements: list[Statement]) -> set[str]:
    """Name what the functions read from outside themselves, in their bodies or their defaults."""
    names = {name for each in statements for name in _names(each.code, "LOAD_GLOBAL")}
    functions = [each for each in statements if isinstance(each.node, ast.FunctionDef)]
    return names | {name for each in functions for name in _names(each.code, "LOAD_NAME")}


def run(statements: list[Statement], **given: object) -> dict[str, Any]:
    """Run statements in a namespace of their own, and return it."""
    namespace: dict[str, Any] = {"__name__": "__main__", **given}
    for statement in statements:
        exec(statement.code, namespace)
    return namespace


def _names(code: CodeType, *operations: str) -> Iterator[str]:
    """Yield the names that these operations touch, in the code or any function within it."""
    yield from (step.argval for step in dis.get_instructions(code) if step.opname in operations)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant, *operations)


def _changed(node: ast.AST) -> Iterator[str]:
    """Yield each `x` of an `x[key] = ...` or an `x.add(...)` that stands outside any function."""
    if isinstance(node, ast.FunctionDef | ast.ClassDef):
        return
    target: ast.AST | None = None
    if isinstance(node, ast.Subscript | ast.Attribute) and isinstance(node.ctx, ast.Store):
        target = node
    elif isinstance(node, ast.Expr) and isinstance(node.value, ast.Call):
        target = node.value.func if isinstance(node.value.func, ast.Attribute) else None
    while isinstance(target, ast.Subscript | ast.Attribute):
        target = target.value
    if isinstance(target, ast.Name):
        yield target.id
    for child in ast.iter_child_nodes(node):
        yield from _changed(child)


def _imports_all(node: ast.stmt) -> bool:
    return isinstance(node, ast.ImportFrom) and node.names[0].name == "*"
