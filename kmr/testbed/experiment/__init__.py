"""Take one system from raw sentence pairs to its translations. Start at `pipeline.py`."""

from kmr._support._defaults import DEFAULT_SYSTEMS, EPOCHS
from kmr._support.moved import moved_modules

__all__ = ["DEFAULT_SYSTEMS", "EPOCHS"]
__getattr__ = moved_modules(__name__)
