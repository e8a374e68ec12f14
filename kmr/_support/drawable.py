"""Lets a value draw itself in a notebook without the core depending on the drawing code."""

from importlib import import_module


class Drawable:
    """Mixin for the values that `kmr.display.draw` knows how to picture."""

    __slots__ = ()

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:

        return import_module("kmr.display.draw").mimebundle(self)
