"""Imports point one way, so that each layer can be read knowing only those before it."""

import ast
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[1] / "kmr"
LAYERS = ["corpus", "analysis", "align", "rules", "reorder", "smt", "related", "experiment"]
LAYERS += ["reports", "display", "cli"]


@pytest.mark.parametrize("layer", LAYERS)
def test_a_layer_imports_only_earlier_ones(layer):
    imported = {
        node.module.split(".")[1]
        for path in (PACKAGE / layer).rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.ImportFrom) and (node.module or "").startswith("kmr.")
    }
    knows_no_korean = LAYERS[1:5] if layer == "smt" else []
    assert not imported & {*LAYERS[LAYERS.index(layer) + 1 :], *knows_no_korean}
