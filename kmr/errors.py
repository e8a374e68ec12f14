"""Define the one error that bad input raises."""

from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike


class KmrError(Exception):
    """A problem that the user can fix. The command line and notebooks show it with no traceback.

    >>> str(KmrError("no arrow in this rule", "my.rules", 3))
    'my.rules, line 3: no arrow in this rule'
    """

    def __init__(
        self, cause: str, file: str | PathLike[str] | None = None, line: int | None = None
    ) -> None:
        super().__init__(cause, file, line)
        self.cause, self.file, self.line = cause, file, line

    def __str__(self) -> str:
        place = [str(self.file)] if self.file else []
        if self.line is not None:
            place.append(f"line {self.line}")
        return f"{', '.join(place)}: {self.cause}" if place else self.cause

    def at(self, file: str | PathLike[str] | None, line: int | None = None) -> "KmrError":
        """Return a copy of this error that names a file and a line."""
        return KmrError(self.cause, file, line)

    def _render_traceback_(self) -> list[str]:
        """Give IPython the message alone, to show in place of a traceback."""
        return [str(self)]


@contextmanager
def _placed(file: str | PathLike[str] | None, line: int | None = None) -> Iterator[None]:
    """Make a `KmrError` from this block name a file, and `line` in place of its own if given."""
    try:
        yield
    except KmrError as error:
        raise error.at(file, line or error.line) from None
