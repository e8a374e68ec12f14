"""A model on disk: one compressed npz of numbers, with a version and no pickle."""

from pathlib import Path

import numpy as np

from kmr._support.archives import open_arrays
from kmr._support.files import replacing
from kmr.errors import KmrError
from kmr.testbed.reorderers.tree.network import Weights, shapes

VERSION = 1


def write_model(path: Path, known: list[int], weights: Weights) -> None:
    arrays = {
        "kmr_tree_version": np.array(VERSION, "<i8"),
        "features": np.array(known, "<i8"),
        **{name: array.astype("<f2") for name, array in weights.items()},
    }
    with replacing(path) as scratch, scratch.open("wb") as file:
        np.savez_compressed(file, allow_pickle=False, **arrays)


def read_model(path: Path) -> tuple[list[int], Weights]:
    """Check everything here, because the compiled loops check no bounds."""
    with open_arrays(path, lambda _: "is not a tree model, or is damaged") as archive:
        try:
            arrays = {name: np.asarray(archive[name]) for name in archive.files}
        except MemoryError as error:  # a tree is small, so only a damaged header asks for so much
            raise ValueError from error
    version = arrays.get("kmr_tree_version")
    if version is None or version.shape or version.dtype != "<i8":
        raise KmrError("is not a tree model", path)
    if version != VERSION:
        raise KmrError(f"is a tree model of format {version}, but this kmr reads {VERSION}", path)

    def checked(name: str, dtype: str, shape: tuple[int, ...] | None = None) -> np.ndarray:
        array = arrays.get(name)
        if array is None or array.dtype != dtype or array.shape != (shape or (array.size,)):
            raise KmrError(f"is damaged: its {name} array is missing or misshapen", path)
        if not np.isfinite(array).all():
            raise KmrError(f"is damaged: its {name} array holds more than finite numbers", path)
        return array

    known = checked("features", "<i8").tolist()
    if len(set(known)) < len(known):
        raise KmrError("is damaged: a feature is listed twice", path)
    weights = {
        name: checked(name, "<f2", shape).astype(np.float32, order="C")
        for name, shape in shapes(len(known)).items()
    }
    return known, weights
