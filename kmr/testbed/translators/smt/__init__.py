"""Train and run a phrase-based translator that stands in for Moses, on tokens and links alone."""

from kmr._support.lazy import _offer_stub

__all__, __getattr__ = _offer_stub(__name__)
