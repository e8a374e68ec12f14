"""A study's data as plain lists, which are handier in a notebook than packed arrays."""

from collections.abc import Callable, Sequence
from typing import Any, Generic, TypeVar

from kmr._support.packed import PackedLinks
from kmr.sentence import Links
from kmr.testbed.experiment.parts import PackedPart, Part, Tokens

Plain = TypeVar("Plain")


class _AsLists(Generic[Plain]):
    """Unpacks a value in its place. There is no second copy, so an edit to the lists counts."""

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, study: "ListForms", owner: type | None = None) -> Plain:
        if study is None:
            return self
        held = study._computed(self.name)
        if isinstance(held, PackedPart | PackedLinks):
            held = held.unpacked() if isinstance(held, PackedPart) else held.tolist()
        study._data[self.name] = held
        return held

    def __set__(self, study: "ListForms", lists: Plain) -> None:
        study._data[self.name] = lists

    def __delete__(self, study: "ListForms") -> None:
        study._data.pop(self.name, None)


class ListForms:
    """The part of `Study` that speaks in lists."""

    train, tune, test = _AsLists[Part](), _AsLists[Part](), _AsLists[Part]()
    links = _AsLists[list[Links]]()

    _data: dict[str, Any]
    _computed: Callable[[str], Any]
    _link: Callable[[Sequence[Tokens], Sequence[Tokens]], PackedLinks]

    def part(self, name: str) -> Part:
        """The part `train`, `tune` or `test`."""
        return getattr(self, name)

    def link(self, source: Sequence[Tokens], target: Sequence[Tokens]) -> list[Links]:
        """Align any two sides and symmetrise."""
        return self._link(source, target).tolist()

    def _is_overridden(self, name: str) -> bool:
        return getattr(type(self), name) is not getattr(ListForms, name) or name in vars(self)
