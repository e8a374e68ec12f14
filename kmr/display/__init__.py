"""Draw the diagrams, charts, tables and widgets of the notebooks, which begin with:

    from kmr import display
    display.setup()

The names in `__init__.pyi` load on first use, so that drawing one sentence does not import pandas
or Altair.
"""

from kmr._support.lazy import _offer_stub

_names, _find = _offer_stub(__name__)
__all__ = ["charts", *_names]


def __getattr__(name: str) -> object:
    found = _find(name)  # `romanize` is also a module, which can be called as its function is
    return globals().get(name, found)


def __dir__() -> list[str]:
    return __all__
