"""Give a study's sentences and links as plain lists, which are handier in a notebook."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import TypeVar

from kmr._support.packed import PackedLinks
from kmr.sentence import Links
from kmr.testbed.studies.parts import PackedPart, Part, Tokens

Plain = TypeVar("Plain")  # released, and no longer used here


class ListForms:
    """The attributes of `Study` that are lists. Each is made on first use, from packed arrays.

    One rule holds for all: once a user has the list, and so could edit it, the study reads the
    list and no longer the arrays.
    """

    _packed_part: Callable[[str], PackedPart]
    _packed_links: Callable[[], PackedLinks]
    _link: Callable[[Sequence[Tokens], Sequence[Tokens]], PackedLinks]

    @cached_property
    def train(self) -> Part:
        return self._packed_part("train").unpacked()

    @cached_property
    def tune(self) -> Part:
        return self._packed_part("tune").unpacked()

    @cached_property
    def test(self) -> Part:
        return self._packed_part("test").unpacked()

    @cached_property
    def links(self) -> list[Links]:
        return self._packed_links().tolist()

    def part(self, name: str) -> Part:
        """Return the part `train`, `tune` or `test`."""
        return getattr(self, name)

    def link(self, source: Sequence[Tokens], target: Sequence[Tokens]) -> list[Links]:
        """Align any two sides, and symmetrise the two directions."""
        return self._link(source, target).tolist()

    def _is_in_users_hands(self, name: str) -> bool:
        """Has this attribute been handed out, assigned, or overridden by a subclass?"""
        return name in vars(self) or getattr(type(self), name) is not getattr(ListForms, name)
