"""A network of format 1 must always mean the same. A real one is too large to keep, so this file
writes one as that format lays it out. Never change it."""

import json

import numpy as np
import pytest

from kmr.testbed.translators.neural.translator import NeuralTranslator


def shapes():
    yield "embedding.weight", (15, 192)
    for side, kinds in ("encoder", ["self_attn"]), ("decoder", ["self_attn", "multihead_attn"]):
        parts = {f"{side}_norm.": (192,)}
        for layer in (f"{side}.0", f"{side}.1"):
            parts |= {f"{layer}.linear1.": (512, 192), f"{layer}.linear2.": (192, 512)}
            parts |= {f"{layer}.norm{n + 1}.": (192,) for n in range(len(kinds) + 1)}
            parts |= {f"{layer}.{kind}.in_proj_": (576, 192) for kind in kinds}
            parts |= {f"{layer}.{kind}.out_proj.": (192, 192) for kind in kinds}
        for name, shape in parts.items():
            yield from [(f"{name}weight", shape), (f"{name}bias", shape[:1])]


def packed(text):
    return np.frombuffer(json.dumps([text]).encode(), np.uint8)


def test_it_scores_as_it_did(tmp_path):
    random = np.random.RandomState(1)
    weights = {
        name: random.normal(0, 1 if "norm" in name else 0.1, shape).astype(np.float32)
        for name, shape in shapes()
    }
    words = {"target": ["i", "go"], "source": ["나|NP", "가|VV", "|NP"]}
    words["dictionary"] = {"나|NP": ["i"], "집|NNG": ["home"]}
    head = {"kind": packed("neural translator"), "version": np.int64(1)}
    settings = packed(json.dumps([words, False, [], 5]))
    np.savez(tmp_path / "network.npz", settings=settings, **head, **weights)
    orders, translations = [(["나|NP", "집|NNG", "가|VV"], 0.0)], [["i", "go", "home"], ["go", "i"]]
    found = NeuralTranslator.load(tmp_path).log_probabilities(orders, translations)
    assert found.tolist() == pytest.approx([-15.858, -13.872], abs=0.002)
