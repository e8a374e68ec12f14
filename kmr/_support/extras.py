"""Telling a user which optional part to install, before its import would fail."""

from importlib.util import find_spec

from kmr.errors import KmrError


def require_torch() -> None:
    if find_spec("torch") is None:
        raise KmrError(
            "a neural translator needs PyTorch: install kmr with its extra, as in "
            "pip install '.[neural]'. There is none for Intel Macs"
        )


def require_janome() -> None:
    if find_spec("janome") is None:
        raise KmrError(
            "Japanese needs the tagger Janome: install kmr with its extra, as in "
            "pip install '.[japanese]'"
        )
